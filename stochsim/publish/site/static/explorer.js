// Controls over frames drawn at build time: no kernel and no network.
(() => {
  "use strict";
  const PLAY_SECONDS = 8;

  function activate(root) {
    const data = JSON.parse(root.querySelector("script").textContent);
    const picture = root.querySelector("img");
    const readouts = root.querySelector(".explorer-readouts");
    const button = root.querySelector(".explorer-play");
    const controls = [...root.querySelectorAll(".explorer-control")];
    const sliders = controls.map((c) => c.querySelector("[type=range]"));
    const played = controls[Math.max(0, sliders.findIndex(Boolean))];
    const alt = picture.alt;
    const preloaded = [];
    let timer = null;

    const position = (control) =>
      Number(control.querySelector("[type=range], :checked").value);

    function showReadouts(pairs) {
      while (readouts.children.length > pairs.length) {
        readouts.lastChild.remove();
      }
      pairs.forEach(([label, text], i) => {
        const row =
          readouts.children[i] ??
          readouts.appendChild(readouts.firstChild.cloneNode(true));
        row.firstChild.textContent = label;
        row.lastChild.textContent = text;
      });
    }

    const frameAt = (positions) =>
      positions.reduce((sum, at, i) => sum * data.texts[i].length + at, 0);
    const address = (name) => `${data.folder}/${name}`;

    function update() {
      const positions = controls.map(position);
      const settings = controls.map((control, i) => {
        const text = data.texts[i][positions[i]];
        if (sliders[i]) {
          sliders[i].setAttribute("aria-valuetext", text);
          control.querySelector(".explorer-value").textContent = text;
        }
        return `${control.firstChild.textContent}: ${text}.`;
      });
      picture.src = address(data.frames[frameAt(positions)]);
      picture.alt = [alt, ...settings].join(" ");
      showReadouts(data.readouts[frameAt(positions)]);
    }

    function preload() {
      if (preloaded.length) return;
      for (const name of new Set(data.frames)) {
        const image = new Image();
        image.src = address(name);
        preloaded.push(image);
      }
    }

    // The box may grow but never shrinks, so the text below stays put.
    function holdHeight() {
      readouts.style.minHeight = getComputedStyle(readouts).height;
    }

    function moveTo(index) {
      const slider = played.querySelector("[type=range]");
      if (slider) slider.value = index;
      else played.querySelectorAll("input")[index].checked = true;
      update();
    }

    function pause() {
      clearInterval(timer);
      timer = null;
      button.textContent = "Play";
      readouts.setAttribute("aria-live", "polite");
    }

    function play() {
      const last = data.texts[controls.indexOf(played)].length - 1;
      if (position(played) === last) moveTo(0);
      button.textContent = "Pause";
      readouts.setAttribute("aria-live", "off");
      timer = setInterval(
        () => {
          moveTo(position(played) + 1);
          if (position(played) === last) pause();
        },
        Math.min(800, (1000 * PLAY_SECONDS) / last),
      );
    }

    root.addEventListener("input", (event) => {
      if (played.contains(event.target)) pause();
      update();
    });
    button.addEventListener("click", () => (timer ? pause() : play()));
    new ResizeObserver(holdHeight).observe(readouts);
    addEventListener("resize", () => {
      readouts.style.minHeight = "";
      holdHeight();
    });
    new IntersectionObserver(
      (seen) => (seen.at(-1).isIntersecting ? preload() : pause()),
    ).observe(root);
    root.querySelectorAll(":disabled").forEach((e) => (e.disabled = false));
  }

  document.querySelectorAll(".explorer").forEach(activate);
})();
