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
    link.download = "";
  }

  for (const arrow of document.querySelectorAll(".bd-sidenav summary")) {
    const chapter = arrow.parentNode.previousElementSibling.textContent;
    arrow.setAttribute("aria-label", `Pages of ${chapter}`);
  }

  // Each school has its own hub, so only the reader knows the address.
  window.openOnHub = (query) => {
    const last = localStorage.getItem("hub") ?? "https://";
    const hub = prompt("The address of your JupyterHub:", last)?.trim();
    if (!/^https?:\/\/./.test(hub)) return;
    localStorage.setItem("hub", hub);
    open(`${hub.replace(/\/+$/, "")}/hub/user-redirect/git-pull?${query}`);
  };

  // Let a keyboard reach whatever scrolls sideways.
  function markScrollable() {
    const boxes = "article :is(pre, div.math, .pst-scrollable-table-container)";
    for (const box of document.querySelectorAll(boxes)) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    markScrollable();
  });
  addEventListener("resize", markScrollable);
  document.addEventListener("toggle", markScrollable, true);
})();
