"""Page through a deck as a lecturer does, and see what the room sees."""

SMALLEST_TEXT, SMALLEST_CODE = 22, 19  # pixels, of a slide 720 high
SEEN = """([smallestText, smallestCode]) => {
  const slide = Reveal.getCurrentSlide(), faults = [];
  const all = (selector) => [...slide.querySelectorAll(selector)];
  const words = (element) => element.textContent.trim().slice(0, 40);
  const size = (element) => parseFloat(getComputedStyle(element).fontSize);
  const boxes = ".body, pre, div.math, .explorer, .explorer-panel";
  for (const box of all(boxes)) {
    const isTall = box.scrollHeight > box.clientHeight + 1;
    if (box.scrollWidth > box.clientWidth + 1
        || isTall && !box.matches("div.math")) {
      faults.push(`overflows: ${words(box)}`);
    }
  }
  for (const element of all("h1, header, .body, .body > *")) {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    if (Math.min(left, top) < -1 || right > 1281 || bottom > 721) {
      faults.push(`off the screen: ${words(element)}`);
    }
  }
  for (const text of all(".body :is(p, li, td, figcaption, pre)")) {
    if (size(text) < (text.matches("pre") ? smallestCode : smallestText)) {
      faults.push(`too small, so too much: ${words(text)}`);
    }
  }
  for (const math of all(":is(header, .body) .math")) {
    if (!math.querySelector("mjx-math") || math.querySelector("mjx-merror")) {
      faults.push(`not typeset: ${words(math)}`);
    }
  }
  if (all(".body").some((body) => !body.innerText.trim() && !all("img")[0])) {
    faults.push("empty");
  }
  return faults.slice(0, 2);
}"""
# Every picture is there, and an explorer has chosen its layout.
SETTLE = """async () => {
  const images = Reveal.getCurrentSlide().querySelectorAll(".body img");
  await Promise.all([...images].map((image) => image.decode()));
  for (const _ of images.length ? [1, 2, 3] : []) {
    await new Promise(requestAnimationFrame);
  }
}"""
TO_THE_END_OF = "(number) => Reveal.slide(number - 1, 0, 999)"


def open_deck(page, address):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(address)
    page.wait_for_selector(".reveal.ready")
    return page


def each_slide(page):
    """Show each slide whole; yield its number and what is wrong with it."""
    for number in range(1, page.evaluate("Reveal.getTotalSlides()") + 1):
        page.evaluate(TO_THE_END_OF, number)
        page.evaluate(SETTLE)
        yield number, page.evaluate(SEEN, [SMALLEST_TEXT, SMALLEST_CODE])
