// Notes over the picture, one of each kind at a time.
(() => {
  "use strict";
  const NOTE_MS = 2000;

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  function noteBoard(board) {
    const notes = {};
    return (kind, ...content) => {
      notes[kind]?.remove();
      notes[kind] = content.length ? make("div", {}, ...content) : null;
      if (notes[kind]) board.append(notes[kind]);
      return notes[kind];
    };
  }

  async function copyLink(link, note, button) {
    try {
      await navigator.clipboard.writeText(link);
    } catch {
      const field = make("input", { value: link, readOnly: true });
      const shown = note("link", make("label", {}, "Copy this link: ", field));
      field.focus({ preventScroll: true });
      field.select();
      if (!document.execCommand?.("copy")) {
        field.onblur = () => setTimeout(() => shown.remove());
        field.onkeydown = ({ key }) => key === "Escape" && button.focus();
        return;
      }
      button.focus({ preventScroll: true });
    }
    const shown = note("link", "Link copied");
    setTimeout(() => shown.remove(), NOTE_MS);
  }

  Object.assign((window.stochsimExplorer ??= {}), { make, noteBoard, copyLink });
})();
