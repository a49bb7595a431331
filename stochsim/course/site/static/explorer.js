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

    function update() {
      let frame = 0;
      const settings = controls.map((control, i) => {
        const text = data.texts[i][position(control)];
        frame = frame * data.texts[i].length + position(control);
        if (sliders[i]) {
          sliders[i].setAttribute("aria-valuetext", text);
          control.querySelector(".explorer-value").textContent = text;
        }
        return `${control.firstChild.textContent}: ${text}.`;
      });
      picture.src = `${data.folder}/${data.frames[frame]}`;
      picture.alt = [alt, ...settings].join(" ");
      // The box may grow but never shrinks, so the text below stays put.
      readouts.style.minHeight = `${readouts.offsetHeight}px`;
      showReadouts(data.readouts[frame]);
    }

    function preload() {
      if (preloaded.length) return;
      for (const name of new Set(data.frames)) {
        const image = new Image();
        image.src = `${data.folder}/${name}`;
        preloaded.push(image);
      }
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
    addEventListener("resize", () => (readouts.style.minHeight = ""));
    new IntersectionObserver(
      (seen) => (seen.at(-1).isIntersecting ? preload() : pause()),
    ).observe(root);
    root.querySelectorAll(":disabled").forEach((e) => (e.disabled = false));
  }

  document.querySelectorAll(".explorer").forEach(activate);
})();
