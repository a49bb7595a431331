// Small repairs to the theme's pages.
(() => {
  "use strict";

  // A line may break after a formula: keep its comma or full stop with it.
  for (const formula of document.querySelectorAll("article span.math")) {
    const next = formula.nextSibling;
    if (next?.nodeType !== Node.TEXT_NODE) continue;
    const marks = next.data.match(/^[,.;:?!)]+/);
    if (!marks) continue;
    next.splitText(marks[0].length);
    const pair = document.createElement("span");
    pair.className = "unbroken";
    formula.before(pair);
    pair.append(formula, next);
  }

  for (const link of document.querySelectorAll(".dropdown-download-buttons a")) {
    link.download ||= "";
  }

  for (const arrow of document.querySelectorAll(".bd-sidenav summary")) {
    const chapter = arrow.parentNode.previousElementSibling.textContent;
    arrow.setAttribute("aria-label", `Pages of ${chapter}`);
  }

  // Search fetches each page that it finds, which file:// forbids.
  if (location.protocol === "file:") {
    DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
  }

  // Each school has its own hub, so only the reader knows the address.
  window.openOnHub = (query) => {
    const last = localStorage.getItem("hub") ?? "https://";
    const hub = prompt("The address of your JupyterHub:", last)?.trim();
    if (!/^https?:\/\/./.test(hub)) return;
    localStorage.setItem("hub", hub);
    open(`${hub.replace(/\/+$/, "")}/hub/user-redirect/git-pull?${query}`);
  };

  function fitBoxes() {
    // A printed table cannot wrap, so it shrinks, though not past reading.
    for (const output of document.querySelectorAll(".cell_output pre")) {
      output.style.fontSize = "";
      const share = output.clientWidth / output.scrollWidth;
      if (share < 1) {
        const size = parseFloat(getComputedStyle(output).fontSize) * share;
        output.style.fontSize = `${Math.max(8, size - 0.1)}px`;
      }
    }
    // Let a keyboard reach whatever still scrolls sideways.
    const boxes = "article :is(pre, div.math, .pst-scrollable-table-container)";
    for (const box of document.querySelectorAll(boxes)) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
    document.querySelectorAll(".pst-scrollable-table-container").forEach(fade);
  }

  // A phone shows no scroll bar, so a table that goes on fades at its edge.
  function fade(box) {
    const hidden = box.scrollWidth - box.clientWidth - box.scrollLeft;
    box.classList.toggle("goes-on", hidden > 2);
    box.onscroll = () => fade(box);
  }

  // Opening many folds at once is one change, not many.
  let pending;
  function fitSoon() {
    cancelAnimationFrame(pending);
    pending = requestAnimationFrame(fitBoxes);
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    fitSoon();
  });
  addEventListener("resize", fitSoon);
  document.addEventListener("toggle", fitSoon, true);
})();
