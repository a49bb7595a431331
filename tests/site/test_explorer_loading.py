"""Explorers on a connection that is slow, out of order or broken."""

import pytest
from exploring import (
    SHOWCASE,
    as_built,
    button,
    data_of,
    first_explorer,
    on_show,
    settled,
)
from playwright.sync_api import expect

START = 6  # of the showcase's slider


class Line:
    """A page whose explorer gets its frames only as the test lets them by."""

    def __init__(self, page, address):
        self.page, self.held = page, {}
        page.goto(address)
        self.explorer = page.locator(".explorer").first
        self.frames = data_of(self.explorer)["frames"]
        self.slider = self.explorer.get_by_role("slider")
        self.status = self.explorer.get_by_role("status")
        page.route(lambda url: url[-21:] in self.frames, self._hold)
        page.evaluate("async () => await MathJax.startup.promise")
        first_explorer(page)

    def _hold(self, route):
        self.held[self.frames.index(route.request.url[-21:])] = route

    def request_for(self, frame):
        for _ in range(2400):
            if frame in self.held:
                return self.held.pop(frame)
            self.page.wait_for_timeout(50)
        pytest.fail(f"frame {frame} was never asked for")

    def deliver(self, frame):
        route = self.request_for(frame)
        with self.page.expect_event("requestfinished"):
            route.continue_()


@pytest.fixture
def line(served, new_page):
    line = Line(new_page(), f"{served}/{SHOWCASE}.html")
    yield line
    assert [f for f in line.page.faults if "ERR_FAILED" not in f] == []


def test_numbers_wait_for_their_picture(line):
    line.deliver(START)
    line.slider.press("End")
    expect(line.status).to_contain_text("Loading… Proposal's rate λ₀: 2.5")
    assert on_show(line.explorer) == as_built(line.explorer, START)
    line.deliver(27)
    assert settled(line.explorer) == as_built(line.explorer, 27)
    expect(line.status).to_be_empty()


def test_a_late_frame_does_not_replace_the_wanted_one(line):
    line.deliver(START)
    late = line.request_for(START + 1)
    line.slider.fill("20")
    line.deliver(20)
    assert settled(line.explorer) == as_built(line.explorer, 20)
    with line.page.expect_event("requestfinished"):
        late.continue_()
    line.request_for(19)  # preloading has gone on, so the page has it
    assert settled(line.explorer) == as_built(line.explorer, 20)


def test_the_wanted_frame_is_not_queued_behind_others(line):
    line.deliver(START)
    line.request_for(START + 1)
    assert len(line.held) <= 2
    line.slider.fill("15")
    passed = line.request_for(15).request
    with line.page.expect_event("requestfailed", lambda r: r == passed):
        line.slider.fill("16")
    line.deliver(16)
    assert settled(line.explorer) == as_built(line.explorer, 16)


def test_play_waits_for_its_frame(line):
    line.deliver(START)
    line.page.clock.install(time=0)
    line.page.clock.pause_at(3600)
    button(line.explorer, "Play").click()
    line.page.clock.run_for(60_000)
    assert line.slider.input_value() == str(START + 1)
    line.deliver(START + 1)
    assert settled(line.explorer) == as_built(line.explorer, START + 1)
    line.page.clock.run_for(1000)
    assert line.slider.input_value() == str(START + 2)


def test_a_failed_frame_can_be_tried_again(line):
    line.deliver(START)
    button(line.explorer, "Play").click()
    line.request_for(START + 1).abort()
    expect(line.status).to_contain_text("could not be loaded")
    expect(button(line.explorer, "Play")).to_be_visible()
    assert on_show(line.explorer) == as_built(line.explorer, START)
    button(line.explorer, "Try again").click()
    line.deliver(START + 1)
    assert settled(line.explorer) == as_built(line.explorer, START + 1)
    expect(line.status).to_be_empty()


def test_a_failed_first_frame_is_words_and_no_broken_icon(served, new_page):
    page = new_page()
    page.route("**/*.webp", lambda route: route.abort())
    page.goto(f"{served}/{SHOWCASE}.html")
    explorer = first_explorer(page)
    expect(explorer.get_by_role("status")).to_contain_text("could not be")
    expect(explorer.locator("img")).to_be_hidden()
    page.unroute("**/*.webp")
    button(explorer, "Try again").click()
    assert settled(explorer) == as_built(explorer, START)
    expect(explorer.locator("img")).to_be_visible()


def test_a_sample_is_loaded_only_once_it_is_asked_for(served, visit):
    page = visit(served, SHOWCASE)
    frames = data_of(page.locator(".explorer").first)["frames"]
    fetched = """(frames) => frames.filter((name) => performance
        .getEntriesByType("resource").some((e) => e.name.endsWith(name)))"""
    assert set(page.evaluate(fetched, frames)) <= {frames[START]}
    explorer = first_explorer(page)
    for count in 28, 56:
        enough = f"(frames) => ({fetched})(frames).length >= {count}"
        page.wait_for_function(enough, arg=frames)
        assert page.evaluate(fetched, frames) == frames[:count]
        button(explorer, "Another sample").click()
