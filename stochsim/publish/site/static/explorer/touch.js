// A browser moves a slider as a finger lands, even if it then scrolls.
// So under a finger only a tap or a sideways drag counts.
(() => {
  "use strict";
  const DRAG_PIXELS = 8;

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

  Object.assign((window.stochsimExplorer ??= {}), { followFinger });
})();
