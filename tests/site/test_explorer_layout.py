"""Explorers in windows of every shape, on a projector and on paper."""

import pytest
from exploring import SHOWCASE, as_built, button, first_explorer, settled
from playwright.sync_api import expect

# A window's width and height, and the narrowest picture allowed in it.
WINDOWS = [(1366, 650, 440), (390, 844, 340), (360, 640, 280), (844, 390, 300)]
REPAINTED = """async () => {
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
}"""
PICTURE_WIDTH = """(picture) => Math.min(
    picture.width,
    picture.height * picture.getAttribute("width")
        / picture.getAttribute("height"),
)"""
OUT_OF_SIGHT = """(explorer) => {
    const header = document.querySelector(".bd-header-article");
    const top = explorer.closest("dialog")
        ? 0 : header.getBoundingClientRect().bottom;
    const card = explorer.getBoundingClientRect();
    const parts = "img, input, button, label, strong, dt, dd";
    return [...explorer.querySelectorAll(parts)].filter((part) => {
        const box = part.getBoundingClientRect();
        return box.top < top || box.left < card.left
            || box.bottom > Math.min(innerHeight, card.bottom)
            || box.right > Math.min(innerWidth, card.right);
    }).map((part) => part.outerHTML);
}"""
# Where things stand, at each position of each control in turn.
PLACES = """async (explorer) => {
    const places = new Set();
    for (const input of explorer.querySelectorAll("input")) {
        for (let position = 0; position <= (input.max || 0); position++) {
            if (input.max) input.value = position;
            input.dispatchEvent(new Event("input", {bubbles: true}));
            while ("waiting" in explorer.dataset) {
                await new Promise((later) => setTimeout(later));
            }
            const parts = explorer.querySelectorAll("img, input, button");
            const {top} = explorer.getBoundingClientRect();
            places.add([...parts].map((part) => {
                const box = part.getBoundingClientRect();
                return [box.left, box.bottom - top].map(Math.round);
            }).join());
        }
    }
    return places.size;
}"""


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.evaluate(REPAINTED)


def picture_width(explorer):
    return explorer.locator("img").evaluate(PICTURE_WIDTH)


def test_every_explorer_fits_every_window(site, visit, chapter_name):
    page = visit(site.as_uri(), chapter_name)
    for width, height, legible in WINDOWS:
        resize(page, width, height)
        for explorer in page.locator(".explorer").all():
            where = explorer.get_attribute("aria-label"), width
            explorer.evaluate("(e) => e.closest('figure').scrollIntoView()")
            assert explorer.evaluate(OUT_OF_SIGHT) == [], where
            assert picture_width(explorer) >= legible, where
            if width in (1366, 360):  # where the text has least room
                assert explorer.evaluate(PLACES) == 1, where


def test_a_tiny_window_scrolls_and_keeps_the_picture(served, visit):
    page = visit(served, SHOWCASE)
    resize(page, 320, 256)  # a laptop, zoomed to 400%
    explorer = first_explorer(page)
    assert picture_width(explorer) > 280
    assert explorer.evaluate("(e) => e.scrollHeight == e.clientHeight")


def test_an_explorer_in_a_fold_fits_once_it_is_opened(served, visit):
    page = visit(served, SHOWCASE)
    explorer = page.locator(".explorer").first
    explorer.evaluate("""(explorer) => {
        const fold = document.createElement("details");
        fold.className = "solution";
        fold.innerHTML = "<summary>Solution</summary>";
        explorer.closest("figure").before(fold);
        fold.append(explorer.closest("figure"));
    }""")
    resize(page, 844, 390)
    page.locator("details.solution > summary").click()
    page.evaluate(REPAINTED)
    assert first_explorer(page).evaluate(OUT_OF_SIGHT) == []
    assert picture_width(explorer) >= 300


@pytest.mark.parametrize("has_api", [True, False])
def test_full_screen_fills_a_projector(served, visit, has_api):
    page = visit(served, SHOWCASE)
    resize(page, 1920, 1080)
    if not has_api:
        page.evaluate("delete Element.prototype.requestFullscreen")
    explorer = first_explorer(page)
    place, text = explorer.bounding_box(), explorer.locator("dd").first
    small = text.bounding_box()["height"]
    for leave in (
        lambda: page.keyboard.press("Escape"),
        button(explorer, "Exit full screen").click,
        *[lambda: page.evaluate("document.exitFullscreen()")] * has_api,
    ):
        button(explorer, "Full screen").click()
        expect(page.locator(":fullscreen")).to_have_count(int(has_api))
        page.evaluate(REPAINTED)
        whole = {"x": 0, "y": 0, "width": 1920, "height": 1080}
        assert explorer.bounding_box() == whole
        assert explorer.evaluate(
            "e => e.contains(document.elementFromPoint(9, 9))"
        )
        assert explorer.evaluate(OUT_OF_SIGHT) == []
        assert picture_width(explorer) > 1000
        assert text.bounding_box()["height"] > 1.8 * small
        explorer.get_by_role("slider").press("Home")
        assert settled(explorer) == as_built(explorer, 0)
        leave()
        expect(page.locator(".explorer-dialog, :fullscreen")).to_have_count(0)
        expect(button(explorer, "Full screen")).to_be_focused()
        page.evaluate(REPAINTED)
        assert explorer.bounding_box() == pytest.approx(place, abs=1)


def test_paper_has_the_setting_and_no_buttons(served, visit):
    page = visit(served, SHOWCASE)
    resize(page, 844, 390)
    explorer = first_explorer(page)
    page.emulate_media(media="print")
    expect(explorer.get_by_role("button")).to_have_count(0)
    expect(explorer.locator(".explorer-label")).to_be_visible()
    assert picture_width(explorer) > 600
