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
