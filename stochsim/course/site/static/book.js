// Let a keyboard reach whatever scrolls sideways: formulas, code and tables.
(() => {
  "use strict";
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
