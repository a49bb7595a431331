// Start a deck: typeset it, fit each slide's type to it, and run reveal.js.
(async () => {
  "use strict";
  const SMALLEST = 0.6; // of the full type; beyond that a slide scrolls
  const slides = [...document.querySelectorAll(".slides > section")];

  // The theme that the reader chose in the book, or else the system's.
  let mode;
  try {
    mode = localStorage.getItem("mode");
  } catch {} // storage may be refused
  if (!["light", "dark"].includes(mode)) {
    mode = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  }
  const isForPrint = location.search.includes("print-pdf");
  document.documentElement.dataset.theme = isForPrint ? "light" : mode;

  function fit(slide) {
    const body = slide.querySelector(".body");
    if (!body || slide.matches(".of-explorer")) return;
    const boxes = [body, ...body.querySelectorAll("pre, div.math, figure")];
    const spills = () =>
      body.scrollHeight > body.clientHeight + 1 ||
      boxes.some((box) => box.scrollWidth > box.clientWidth + 1);
    for (let percent = 100; percent >= 100 * SMALLEST; percent -= 4) {
      slide.style.setProperty("--fit", percent / 100);
      if (!spills()) return;
    }
    body.tabIndex = 0;
    body.dataset.preventSwipe = "";
  }

  // The speaker's window has no MathJax, but a browser can show MathML.
  async function spellOutNotes() {
    for (const formula of document.querySelectorAll(".notes .math")) {
      const tex = formula.textContent.match(/\\[([]([^]*)\\[)\]]/)?.[1];
      const display = formula.matches("div");
      const source = tex ?? formula.textContent;
      formula.innerHTML = await MathJax.tex2mmlPromise(source, { display });
    }
  }

  // A clicker sends these keys, and must not move the slider last touched.
  addEventListener(
    "keydown",
    (event) => {
      if (event.key.startsWith("Page")) document.activeElement.blur();
      const isButton = event.target.matches?.(".explorer button");
      if (isButton && event.key === " ") event.stopPropagation();
    },
    true,
  );
  for (const explorer of document.querySelectorAll(".explorer")) {
    explorer.dataset.preventSwipe = "";
  }

  // Until reveal.js starts, every slide is laid out and can be measured.
  await window.MathJax.startup.promise;
  await MathJax.typesetPromise?.(document.querySelectorAll("header, h1, .body"));
  document.body.offsetHeight; // a layout, which asks for the formulas' fonts
  await document.fonts.ready;
  slides.forEach(fit);
  if (MathJax.tex2mmlPromise) await spellOutNotes();

  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 6,
    center: false,
    display: "flex",
    hash: true,
    slideNumber: "c/t",
    transition: "none",
    controlsTutorial: false,
    pdfSeparateFragments: false,
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
  Reveal.on("slidechanged", () => document.activeElement.blur());
})();
