"""Explorers in the built pages, with no kernel and no network."""

from playwright.sync_api import expect

SHOWCASE = "chapters/12_importance_sampling"
SHOWN = """async (explorer) => {
    const picture = explorer.querySelector("img");
    await picture.decode();
    return {
        frame: picture.currentSrc,
        size: [picture.naturalWidth, picture.naturalHeight],
        readouts: explorer.querySelector(".explorer-readouts").innerText,
    };
}"""


def assert_changed(explorer, before, where):
    # Frames are named by their content, so a new name is a new picture.
    after = explorer.evaluate(SHOWN)
    assert after["frame"] != before["frame"], where
    assert after["readouts"] != before["readouts"], where
    assert after["size"] == before["size"], where


def test_every_control_changes_picture_and_readouts(
    root, site, visit, chapter_name
):
    page = visit(site.as_uri(), chapter_name)
    explorers = page.locator(".explorer").all()
    source = (root / f"{chapter_name}.ipynb").read_text("utf-8")
    assert len(explorers) == source.count("@explorer(") > 0
    for explorer in explorers:
        explorer.scroll_into_view_if_needed()
        title = explorer.get_attribute("aria-label")
        first = explorer.evaluate(SHOWN)
        for slider in explorer.get_by_role("slider").all():
            start = slider.input_value()
            for key, end in ("Home", "min"), ("End", "max"):
                if slider.get_attribute(end) != start:
                    slider.press(key)
                    assert_changed(explorer, first, (title, key))
            slider.fill(start)
        for group in explorer.get_by_role("radiogroup").all():
            options = group.get_by_role("radio").all()
            start = next(option for option in options if option.is_checked())
            for option in options:
                if option is not start:
                    option.check()
                    assert_changed(explorer, first, (title, option))
            start.check()
        assert explorer.evaluate(SHOWN) == first


def test_play_runs_to_the_end_and_stops(served, visit):
    explorer = visit(served, SHOWCASE).locator(".explorer").first
    slider = explorer.get_by_role("slider")
    last = int(slider.get_attribute("max"))
    slider.fill(str(last - 3))
    explorer.get_by_role("button", name="Play").click()
    expect(slider).to_have_value(str(last))
    expect(explorer.get_by_role("button")).to_have_text("Play")


def test_the_readouts_grow_and_do_not_shrink(served, visit):
    page = visit(served, SHOWCASE, width=390)
    explorer = page.locator(".explorer").first
    readouts = explorer.locator(".explorer-readouts")
    before = readouts.bounding_box()["height"]
    readouts.locator("dd").first.evaluate("""async (dd) => {
        dd.textContent = "a long readout ".repeat(20);
        for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    }""")
    grown = readouts.bounding_box()["height"]
    explorer.get_by_role("slider").press("ArrowRight")
    assert readouts.bounding_box()["height"] == grown > before


def test_a_finger_moves_a_slider(served, visit):
    page = visit(served, SHOWCASE, width=390, has_touch=True, is_mobile=True)
    explorer = page.locator(".explorer").first
    explorer.scroll_into_view_if_needed()
    first = explorer.evaluate(SHOWN)
    slider = explorer.get_by_role("slider")
    box = slider.bounding_box()
    slider.tap(position={"x": 0.95 * box["width"], "y": box["height"] / 2})
    assert_changed(explorer, first, "touch")


def test_the_first_frame_needs_no_javascript(served, visit):
    page = visit(served, SHOWCASE, java_script_enabled=False)
    explorer = page.locator(".explorer").first
    expect(explorer.locator("img")).to_be_visible()
    expect(explorer.locator("dd").first).not_to_be_empty()
    expect(explorer.get_by_role("slider")).to_be_disabled()
    assert explorer.locator("img").evaluate("(img) => img.naturalWidth") > 0
