// Controls over frames drawn at build time: no kernel and no network.
// A setting is a list: the sample, then the position of each control.
(() => {
  "use strict";
  const PRELOADS_AT_ONCE = 3; // of a server's six connections
  const UNNOTICED_MS = 120;
  const NOTE_MS = 2000;
  const DRAG_PIXELS = 8;
  const PANEL_EMS = [28, 25, 22, 19.5];
  const LEGIBLE_PIXELS = 240;

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const write = (element, text) => {
    if (element.textContent !== text) element.textContent = text;
  };

  // ---- Frames: the wanted one at once, and a few others meanwhile.

  function frameLoader(folder, worthHaving, onSettled) {
    const images = new Map();
    const loading = new Set();
    const failed = new Set();
    let wanted;

    function load(name, priority) {
      const image = make("img", { fetchPriority: priority, decoding: "sync" });
      image.onload = image.onerror = ({ type }) => {
        loading.delete(name);
        if (type === "error") {
          images.delete(name);
          failed.add(name);
        }
        if (name === wanted) onSettled();
        preload();
      };
      images.set(name, image);
      loading.add(name);
      image.src = `${folder}/${name}`;
    }

    function abandon(name) {
      const image = images.get(name);
      image.onload = image.onerror = null;
      image.removeAttribute("src");
      images.delete(name);
      loading.delete(name);
    }

    function preload() {
      const isNew = (name) => !images.has(name) && !failed.has(name);
      while (!loading.has(wanted) && loading.size < PRELOADS_AT_ONCE) {
        const name = worthHaving(isNew);
        if (!name) return;
        load(name, "low");
      }
    }

    return {
      preload,
      want(name) {
        // Else a drag would queue a request for each value that it passes.
        if (name !== wanted && loading.has(wanted)) abandon(wanted);
        wanted = name;
        // A connection that failed one frame has probably failed the rest.
        if (failed.has(name)) failed.clear();
        if (!images.has(name)) load(name, "high");
        preload();
      },
      hasFailed: () => failed.has(wanted),
      image: () => (loading.has(wanted) ? undefined : images.get(wanted)),
    };
  }

  // ---- The address: ?explorer-title=0.30_held_s2 for values and sample.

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

  // ---- Notes over the picture: one of each kind at a time.

  function noteBoard(board) {
    const notes = {};
    return (kind, ...content) => {
      notes[kind]?.remove();
      notes[kind] = content.length ? make("div", {}, ...content) : null;
      if (notes[kind]) board.append(notes[kind]);
      return notes[kind];
    };
  }

  async function copyLink(link, note, button) {
    try {
      await navigator.clipboard.writeText(link);
    } catch {
      const field = make("input", { value: link, readOnly: true });
      const shown = note("link", make("label", {}, "Copy this link: ", field));
      field.focus({ preventScroll: true });
      field.select();
      if (!document.execCommand?.("copy")) {
        field.onblur = () => setTimeout(() => shown.remove());
        field.onkeydown = ({ key }) => key === "Escape" && button.focus();
        return;
      }
      button.focus({ preventScroll: true });
    }
    const shown = note("link", "Link copied");
    setTimeout(() => shown.remove(), NOTE_MS);
  }

  // ---- A browser moves a slider as a finger lands, even if it then scrolls.
  // So under a finger only a tap or a sideways drag counts.

  function followFinger(slider, moveTo) {
    let touch = null;

    function follow({ clientX }) {
      const { left, width } = slider.getBoundingClientRect();
      const thumb = 1.3 * parseFloat(getComputedStyle(slider).fontSize);
      const share = (clientX - left - thumb / 2) / (width - thumb);
      touch.value = Math.round(Math.min(Math.max(share, 0), 1) * slider.max);
      moveTo(touch.value);
    }

    const on = (name, act) =>
      slider.addEventListener(name, act, { passive: true });
    on("touchstart", ({ targetTouches: [finger] }) => {
      const { clientX: x, clientY: y } = finger;
      touch ??= { value: slider.value };
      Object.assign(touch, { x, y, gesture: "tap" });
    });
    on("pointerdown", ({ pointerType }) => {
      touch = pointerType === "touch" ? { value: slider.value } : null;
    });
    on("touchmove", ({ targetTouches: [finger] }) => {
      if (touch?.gesture === "tap") {
        const across = Math.abs(finger.clientX - touch.x);
        const down = Math.abs(finger.clientY - touch.y);
        if (Math.max(across, down) < DRAG_PIXELS) return;
        touch.gesture = across > down ? "drag" : "scroll";
      }
      if (touch?.gesture === "drag") follow(finger);
    });
    on("pointercancel", () => {
      if (touch?.gesture === "tap") touch.gesture = "scroll";
    });
    on("touchend", ({ changedTouches: [finger] }) => {
      if (touch && touch.gesture !== "scroll") {
        follow(finger);
        slider.dispatchEvent(new Event("change", { bubbles: true }));
      }
      touch = null;
    });
    on("touchcancel", () => (touch = null));
    on("input", (event) => {
      if (!touch) return;
      slider.value = touch.value;
      event.stopPropagation();
    });
  }

  // ---- Layout: of those that fit the window, the one with most picture.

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

  // ---- Full screen: a modal dialog, which needs no Fullscreen API, and the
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

  // ---- One explorer.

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
