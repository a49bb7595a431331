"""Explorers' controls in the built pages, with no kernel and no network."""

import pytest
from exploring import (
    SHOWCASE,
    as_built,
    button,
    data_of,
    first_explorer,
    settled,
)
from playwright.sync_api import expect

PHONE = {"width": 390, "has_touch": True, "is_mobile": True}


def assert_changed(explorer, before, where):
    # Frames are named by their content, so a new name is a new picture.
    after = settled(explorer)
    assert after["frame"] != before["frame"], where
    assert after["readouts"] != before["readouts"], where


def test_every_control_changes_picture_and_readouts(
    root, site, visit, chapter_name
):
    page = visit(site.as_uri(), chapter_name)
    explorers = page.locator(".explorer").all()
    source = (root / f"{chapter_name}.ipynb").read_text("utf-8")
    assert len(explorers) == source.count("@explorer(") > 0
    assert button(page, "Another sample").count() == source.count(" samples=")
    for explorer in explorers:
        explorer.scroll_into_view_if_needed()
        title = explorer.get_attribute("aria-label")
        first = settled(explorer)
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
        if (samples := data_of(explorer)["samples"]) > 1:
            frames = set()
            for _ in range(samples):
                button(explorer, "Another sample").press("Enter")
                frames.add(settled(explorer)["frame"])
            assert len(frames) == samples >= 4, title
        assert settled(explorer) == first


def test_another_sample_keeps_the_setting(served, visit):
    explorer = first_explorer(visit(served, SHOWCASE))
    explorer.get_by_role("slider").fill("9")
    button(explorer, "Another sample").click()
    assert settled(explorer) == as_built(explorer, 9, sample=1)
    explorer.get_by_role("slider").fill("3")
    assert settled(explorer) == as_built(explorer, 3, sample=1)
    expect(explorer).to_contain_text("Sample 2 of 4")


def test_step_buttons_suit_a_finger_and_stop_at_the_ends(served, visit):
    explorer = first_explorer(visit(served, SHOWCASE, **PHONE))
    back, forward = button(explorer, "previous"), button(explorer, "next")
    for box in back.bounding_box(), forward.bounding_box():
        assert min(box["width"], box["height"]) >= 44
    explorer.get_by_role("slider").fill("1")
    back.tap()
    expect(back).to_be_disabled()
    back.tap(force=True)
    assert settled(explorer) == as_built(explorer, 0)
    forward.tap()
    forward.tap()
    assert settled(explorer) == as_built(explorer, 2)


def test_play_runs_to_the_end_and_then_starts_again(served, visit):
    explorer = first_explorer(visit(served, SHOWCASE))
    slider = explorer.get_by_role("slider")
    last = int(slider.get_attribute("max"))
    slider.fill(str(last - 3))
    button(explorer, "Play").click()
    expect(slider).to_have_value(str(last))
    expect(button(explorer, "Play")).to_be_visible()
    explorer.page.clock.install(time=0)
    explorer.page.clock.pause_at(3600)
    button(explorer, "Play").click()
    assert settled(explorer) == as_built(explorer, 0)


@pytest.mark.parametrize("name", ["18_metropolis_hastings", "19_gibbs"])
def test_play_leaves_a_second_to_read_a_chains_step(served, visit, name):
    page = visit(served, f"chapters/{name}")
    explorer = first_explorer(page)
    slider = explorer.get_by_role("slider").first
    slider.fill("0")
    page.clock.install(time=0)
    page.clock.pause_at(3600)
    button(explorer, "Play").click()
    settled(explorer)
    page.clock.run_for(1000)
    assert slider.input_value() == "1"
    page.clock.run_for(1000)
    assert slider.input_value() == "2"
    button(explorer, "Pause").click()
    page.clock.run_for(10_000)
    assert slider.input_value() == "2"


def swipe(slider, share, across, down):
    """Put a real finger on a slider, move it by some pixels, and lift it."""
    box = slider.bounding_box()
    x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
    device = slider.page.context.new_cdp_session(slider.page)

    def touch(kind, *points):
        event = {"type": kind, "touchPoints": points}
        device.send("Input.dispatchTouchEvent", event)

    touch("touchStart", {"x": x, "y": y})
    for part in (step / 20 for step in range(1, 21) if across or down):
        touch("touchMove", {"x": x + part * across, "y": y + part * down})
    touch("touchEnd")


@pytest.mark.parametrize("across", [0, 60])
def test_a_vertical_swipe_on_a_slider_only_scrolls(served, visit, across):
    page = visit(served, SHOWCASE, **PHONE)
    explorer = first_explorer(page)
    slider = explorer.get_by_role("slider")
    before = settled(explorer), slider.input_value(), page.url
    top = page.evaluate("scrollY")
    explorer.evaluate("""(explorer) => {
        const note = () => (window.flickered = true);
        const changes = {subtree: true, childList: true};
        new MutationObserver(note).observe(explorer, changes);
    }""")
    swipe(slider, 0.7, across, -200)
    page.wait_for_function("top => scrollY > top + 100", arg=top)
    assert (settled(explorer), slider.input_value(), page.url) == before
    assert not page.evaluate("window.flickered")


def test_a_tap_or_a_sideways_drag_sets_a_slider(served, visit):
    page = visit(served, SHOWCASE, **PHONE)
    explorer = first_explorer(page)
    slider = explorer.get_by_role("slider")
    last = int(slider.get_attribute("max"))
    swipe(slider, 0.98, 0, 0)
    expect(slider).to_have_value(str(last))
    assert settled(explorer) == as_built(explorer, last)
    swipe(slider, 0.5, -slider.bounding_box()["width"] / 2, 15)
    expect(slider).to_have_value("0")
    assert settled(explorer) == as_built(explorer, 0)
    assert "proposal=0.02" in page.url
    slider.press("ArrowRight")
    assert settled(explorer) == as_built(explorer, 1)


def test_the_first_frame_needs_no_javascript(served, visit):
    page = visit(served, SHOWCASE, java_script_enabled=False)
    page.set_viewport_size({"width": 1366, "height": 650})
    explorer = first_explorer(page)
    expect(explorer.locator("img")).to_be_in_viewport(ratio=1)
    expect(explorer.locator("dd").first).not_to_be_empty()
    expect(explorer.get_by_role("slider")).to_be_disabled()
    explorer.locator("img").evaluate("(picture) => picture.decode()")
