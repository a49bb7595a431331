// Controls over frames drawn at build time: no kernel and no network.
// A setting is a list: the sample, then the position of each control.
(() => {
  "use strict";
  const parts = window.stochsimExplorer; // from the files in explorer/
  const { address, spell, read, holdLanding, followFinger, frameLoader } = parts;
  const { make, noteBoard, copyLink, keepArranged, offerFullScreen } = parts;
  const UNNOTICED_MS = 120;

  const write = (element, text) => {
    if (element.textContent !== text) element.textContent = text;
  };

  function activate(root) {
    const data = JSON.parse(root.querySelector("script").textContent);
    const part = (name) => root.querySelector(`.explorer-${name}`);
    const boxes = [...root.querySelectorAll(".explorer-control")];
    const sliders = boxes.map((box) => box.querySelector("[type=range]"));
    const sizes = [data.samples, ...data.controls.map((c) => c.texts.length)];
    const played = 1 + Math.max(0, sliders.findIndex(Boolean));
    const note = noteBoard(part("notes"));
    let picture = root.querySelector("img");
    const alt = picture.alt;
    let shown = read("", data);
    let wanted = shown;
    let inView, playing, playTimer, waitTimer;

    const settings = sizes.reduce(
      (all, size) =>
        all.flatMap((start) =>
          [...Array(size).keys()].map((i) => [...start, i]),
        ),
      [[]],
    );
    const frameOf = (setting) =>
      setting.reduce((sum, at, i) => sum * sizes[i] + at, 0);
    const inWords = (setting) =>
      setting.map((at, i) => {
        const control = data.controls[i - 1];
        return i
          ? `${control.label}: ${control.texts[at]}`
          : `Sample ${at + 1}`;
      });

    // Of this sample only, and first those that one control can reach.
    function nearestFrame(isNew) {
      if (!inView) return;
      let nearest,
        least = Infinity;
      settings.forEach((setting, frame) => {
        if (setting[0] !== wanted[0] || !isNew(data.frames[frame])) return;
        const gaps = setting.map((at, i) => Math.abs(at - wanted[i]));
        const far = gaps.reduce((sum, gap) => sum + (gap && 1000 + gap), 0);
        if (far < least) [nearest, least] = [data.frames[frame], far];
      });
      return nearest;
    }
    const frames = frameLoader(data.folder, nearestFrame, render);

    // The only place where the picture or a number changes, so that they agree.
    function show(image) {
      shown = wanted;
      if (image !== picture) {
        for (const name of ["class", "width", "height"]) {
          image.setAttribute(name, picture.getAttribute(name));
        }
        picture.replaceWith(image);
        picture = image;
      }
      const words = inWords(shown).slice(data.samples > 1 ? 0 : 1);
      picture.alt = `${alt} ${words.join(". ")}.`;
      boxes.forEach((box, i) => {
        const text = data.controls[i].texts[shown[i + 1]];
        if (sliders[i]) write(box.querySelector("b span"), text);
      });
      const [labels, ...texts] = data.readouts[frameOf(shown)];
      [...part("readouts").children].forEach((row, i) => {
        write(row.querySelector("dt span"), data.labels[labels][i] ?? "");
        write(row.querySelector("dd span"), texts[i] ?? "");
      });
      if (data.samples > 1) {
        write(part("count"), `Sample ${shown[0] + 1} of ${data.samples}`);
      }
      root.classList.remove("explorer-blank");
    }

    function tell(...content) {
      clearTimeout(waitTimer);
      waitTimer = null;
      root.classList.toggle("explorer-stale", content.length > 0);
      note("frame", ...content);
    }

    function tellOfWait() {
      const news = inWords(wanted).filter((_, i) => wanted[i] !== shown[i]);
      tell(news.length ? `Loading… ${news.join(", ")}` : "Loading…");
    }

    function render() {
      const image = frames.image();
      root.toggleAttribute("data-waiting", !image);
      if (image) {
        show(image);
        tell();
        if (playing) playOn();
      } else if (frames.hasFailed()) {
        pause();
        const retry = make("button", { type: "button" }, "Try again");
        retry.onclick = () => {
          part("play").focus({ preventScroll: true });
          go(wanted);
        };
        tell("The picture could not be loaded.", retry);
      } else if (root.matches(".explorer-stale")) tellOfWait();
      else waitTimer ??= setTimeout(tellOfWait, UNNOTICED_MS);
    }

    function go(setting) {
      clearTimeout(playTimer);
      wanted = setting;
      boxes.forEach((box, i) => {
        const at = wanted[i + 1];
        if (!sliders[i]) {
          box.querySelectorAll("input")[at].checked = true;
          return;
        }
        sliders[i].value = at;
        sliders[i].setAttribute("aria-valuetext", data.controls[i].texts[at]);
        const [back, forward] = box.querySelectorAll("button");
        back.setAttribute("aria-disabled", at === 0);
        forward.setAttribute("aria-disabled", at === sizes[i + 1] - 1);
      });
      frames.want(data.frames[frameOf(wanted)]);
      render();
    }

    const move = (i, to) => go(wanted.map((at, j) => (j === i ? to : at)));
    const remember = () =>
      address.set(data.anchor, spell(wanted, data.controls));

    function moveByHand(i, to) {
      if (i === played) pause();
      move(i, to);
    }

    function setPlaying(now) {
      playing = now;
      clearTimeout(playTimer);
      write(part("play").firstChild, now ? "Pause" : "Play");
      part("readouts").setAttribute("aria-live", now ? "off" : "polite");
    }
    const pause = () => setPlaying(false);
    const atEnd = () => wanted[played] === sizes[played] - 1;

    function advance() {
      move(played, atEnd() ? 0 : wanted[played] + 1);
      remember();
    }

    // Called once a frame is on show, so that each gets its full time.
    function playOn() {
      const { seconds } = data.controls[played - 1];
      if (atEnd()) pause();
      else playTimer = setTimeout(advance, 1000 * seconds);
    }

    boxes.forEach((box, control) => {
      const i = control + 1;
      box.addEventListener("input", (e) =>
        moveByHand(i, Number(e.target.value)),
      );
      box.addEventListener("change", remember);
      if (sliders[control])
        followFinger(sliders[control], (to) => moveByHand(i, to));
      box.querySelectorAll("button").forEach((button, isForward) => {
        button.addEventListener("click", () => {
          const to = wanted[i] + (isForward ? 1 : -1);
          if (to < 0 || to >= sizes[i]) return;
          moveByHand(i, to);
          remember();
        });
      });
    });
    part("play").addEventListener("click", () => {
      setPlaying(!playing);
      if (playing) advance();
    });
    part("again")?.addEventListener("click", () => {
      move(0, (wanted[0] + 1) % data.samples);
      remember();
    });
    part("link").addEventListener("click", () => {
      remember();
      copyLink(address.url(data.anchor).href, note, part("link"));
    });
    offerFullScreen(root, part("screen"));

    const blank = () => root.classList.add("explorer-blank");
    picture.addEventListener("error", blank);
    if (picture.complete && !picture.naturalWidth) blank();
    new IntersectionObserver((seen) => {
      inView = seen.at(-1).isIntersecting;
      if (inView) go(wanted);
      else pause();
    }).observe(root);
    addEventListener("online", () => frames.hasFailed() && go(wanted));

    function followAddress() {
      const setting = read(address.get(data.anchor), data);
      if (frameOf(setting) === frameOf(wanted)) return;
      pause();
      go(setting);
    }
    addEventListener("popstate", followAddress);
    followAddress();
    root.querySelectorAll(":disabled").forEach((e) => (e.disabled = false));
    keepArranged(root);
    if (location.hash === `#${data.anchor}`) {
      holdLanding(document.getElementById(data.anchor) ?? root);
    }
  }

  document.querySelectorAll(".explorer").forEach(activate);
})();
