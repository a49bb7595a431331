// Of the layouts that fit the window, take the one with most picture.
(() => {
  "use strict";
  const { make } = window.stochsimExplorer;
  const PANEL_EMS = [28, 25, 22, 19.5];
  const LEGIBLE_PIXELS = 240;

  function arrange(root) {
    if (!root.clientWidth) return; // folded away
    const picture = root.querySelector("img");
    const panel = root.querySelector(".explorer-panel");
    const shape =
      picture.getAttribute("width") / picture.getAttribute("height");
    const use = (layout, ems) => {
      root.dataset.layout = layout;
      root.style.setProperty("--panel", `${ems ?? 0}em`);
    };
    let best = { width: Math.min(LEGIBLE_PIXELS, 0.7 * root.clientWidth) };
    for (const option of [
      ["stacked"],
      ...PANEL_EMS.map((n) => ["beside", n]),
    ]) {
      use(...option);
      const width = Math.min(picture.clientWidth, picture.clientHeight * shape);
      const fits = [root, panel].every(
        (e) => e.scrollHeight <= e.clientHeight + 1,
      );
      // A narrower panel must earn its place.
      const toBeat = best.width * (best.option ? 1.04 : 1);
      if (fits && width > toBeat) best = { width, option };
    }
    use(...(best.option ?? ["tall"]));
  }

  function keepArranged(root) {
    let pending, width;
    const soon = () => {
      cancelAnimationFrame(pending);
      pending = requestAnimationFrame(() => arrange(root));
    };
    arrange(root);
    addEventListener("resize", soon);
    new ResizeObserver(([{ contentRect }]) => {
      if (width !== contentRect.width) soon();
      width = contentRect.width;
    }).observe(root.parentElement);
  }

  // Full screen: a modal dialog, which needs no Fullscreen API, and the
  // whole screen where the browser grants it.
  function offerFullScreen(root, button) {
    let dialog = null;

    function relabel(words) {
      button.title = button.firstChild.textContent = words;
      arrange(root);
      button.focus({ preventScroll: true });
    }

    function enter() {
      const gap = make("div");
      gap.style.height = `${root.offsetHeight}px`;
      dialog = make("dialog", { className: "explorer-dialog" });
      dialog.setAttribute("aria-label", root.getAttribute("aria-label"));
      root.replaceWith(gap);
      gap.append(dialog);
      dialog.append(root);
      dialog.onclose = async () => {
        if (document.fullscreenElement === root)
          await document.exitFullscreen();
        gap.replaceWith(root);
        dialog = null;
        relabel("Full screen");
        root.scrollIntoView({ block: "nearest", behavior: "instant" });
      };
      dialog.showModal();
      relabel("Exit full screen");
      root.requestFullscreen?.().catch(() => {}); // the dialog will do
    }

    button.addEventListener("click", () => (dialog ? dialog.close() : enter()));
    root.addEventListener("fullscreenchange", () => {
      if (document.fullscreenElement !== root) dialog?.close();
    });
  }

  Object.assign((window.stochsimExplorer ??= {}), { keepArranged, offerFullScreen });
})();
