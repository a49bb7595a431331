// The address keeps values and sample: ?explorer-title=0.30_held_s2
(() => {
  "use strict";

  const address = (() => {
    const unwritten = new Map();
    let written = [];
    let anchor, timer;

    function url(hash) {
      // As text, since URLSearchParams would respell the other parameters.
      const parts = location.search.slice(1).split("&");
      const kept = parts.filter((p) => p && !unwritten.has(p.split("=")[0]));
      for (const [key, value] of unwritten) {
        if (value) kept.push(`${key}=${encodeURIComponent(value)}`);
      }
      const search = kept.join("&");
      return Object.assign(new URL(location), { search }, hash && { hash });
    }

    function flush() {
      clearTimeout(timer);
      timer = null;
      if (!unwritten.size) return;
      written.push(performance.now());
      try {
        history.replaceState(history.state, "", url(anchor));
        unwritten.clear();
      } catch {
        // A sandboxed frame may refuse. "Copy link" still has the setting.
      }
    }

    addEventListener("click", (e) => e.target.closest?.("a") && flush(), true);
    addEventListener("popstate", () => unwritten.clear());
    return {
      url,
      get: (key) => new URLSearchParams(location.search).get(key) ?? "",
      set(key, value) {
        unwritten.set(key, value);
        anchor = document.getElementById(key) && key;
        // Safari throws at the 101st change of address within 30 seconds.
        written = written.filter((time) => time > performance.now() - 30_000);
        if (written.length < 40) flush();
        else timer ??= setTimeout(flush, 750);
      },
    };
  })();

  // Values, not positions: a link outlives a change to a slider's values.
  const asWord = (text) => text.replaceAll("_", " ");

  function spell([sample, ...positions], controls) {
    const words = controls.map((c, i) => asWord(c.texts[positions[i]]));
    const moved = controls.some((c, i) => c.start !== positions[i]);
    if (sample) words.push(`s${sample + 1}`);
    return sample || moved ? words.join("_") : "";
  }

  function read(spelt, { controls, samples }) {
    const words = spelt.split("_");
    const sample = Number(words[controls.length]?.match(/^s(\d+)$/)?.[1]);
    const positions = controls.map(({ texts, start }, i) => {
      const found = texts.map(asWord).indexOf(words[i]);
      return found < 0 ? start : found;
    });
    return [sample >= 1 && sample <= samples ? sample - 1 : 0, ...positions];
  }

  // Formulas that are typeset late push a link's target down the page.
  async function holdLanding(target) {
    for (let e = target; e; e = e.parentElement.closest("details")) {
      if (e.matches("details")) e.open = true;
    }
    // After a reload or Back, the browser knows where the reader was.
    const [visit] = performance.getEntriesByType("navigation");
    let moved = visit?.type !== "navigate";
    for (const name of ["wheel", "pointerdown", "keydown"]) {
      addEventListener(name, () => (moved = true), { once: true });
    }
    await new Promise((loaded) => addEventListener("load", loaded));
    await window.MathJax?.startup?.promise;
    if (!moved) target.scrollIntoView({ behavior: "instant" });
  }

  Object.assign((window.stochsimExplorer ??= {}), { address, spell, read, holdLanding });
})();
