"""Weigh the pages and time their sliders, in Chromium."""

import statistics
import tempfile
from pathlib import Path

from browsing import bytes_fetched, in_jupyterlab, run_all_cells, serving
from playwright.sync_api import Browser
from timing import report

# Both clocks run from the input event until the new frame is decoded and laid
# out; the screen shows it at its next refresh.
SLIDE = """async (slider) => {
    const soon = (done) => setTimeout(done);
    const explorer = slider.closest(".explorer");
    const times = [];
    for (let position = 0; position <= slider.max; position++) {
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        slider.value = position;
        slider.dispatchEvent(new Event("input", {bubbles: true}));
        while ("waiting" in explorer.dataset) await new Promise(soon);
        const picture = explorer.querySelector("img");
        await picture.decode();
        picture.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times;
}"""
SLIDE_LIVE = """async (handle) => {
    const picture = handle.closest(".explorer").querySelector("img");
    // One way only: a position met before may have its simulation cached.
    const left = Number(handle.ariaValueNow);
    const right = Number(handle.ariaValueMax) - left;
    const key = left > right ? "ArrowLeft" : "ArrowRight";
    const times = [];
    while (times.length < Math.min(Math.max(left, right), 7)) {
        await new Promise((rested) => setTimeout(rested, 100));
        const start = performance.now();
        await new Promise((loaded, failed) => {
            picture.addEventListener("load", loaded, {once: true});
            setTimeout(failed, 30000, new Error("no new frame came"));
            handle.dispatchEvent(new KeyboardEvent("keydown", {key}));
        });
        await picture.decode();
        picture.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times;
}"""


def report_delays(
    where: str, delays: list[tuple[float, str]], most: float
) -> None:
    """Report the median slider, the slowest, and any other that is late."""
    what = f"slider to frame {where}"
    typical = statistics.median(time for time, _ in delays)
    report(f"{what}, median of {len(delays)}", typical, "ms", most=most)
    late = sum(time > most for time, _ in delays)
    for time, chapter in sorted(delays, reverse=True)[: max(late, 1)]:
        report(f"{what}, slowest: {chapter}", time, "ms", most=most)


def in_the_site(browser: Browser, site: Path) -> None:
    weights, delays = [], []
    with serving(site) as address:
        for path in sorted(site.glob("chapters/[0-9]*.html")):
            page = browser.new_page()
            chapter = f"{address}/chapters/{path.name}"
            page.goto(chapter, wait_until="networkidle")
            weights.append(bytes_fetched(page) / 1e6)
            for slider in page.locator(".explorer [type=range]").all():
                slider.scroll_into_view_if_needed()
                page.wait_for_timeout(1500)  # its frames load meanwhile
                times = slider.evaluate(SLIDE)
                delays.append((statistics.median(times), path.stem))
            page.close()
    report("heaviest chapter, before a slider", max(weights), "MB", most=3)
    report_delays("in the site", delays, 16)


def in_the_lab(browser: Browser, chapters: Path) -> None:
    delays = []
    for path in sorted(chapters.glob("[0-9]*.ipynb")):
        with (
            tempfile.TemporaryDirectory() as home,
            in_jupyterlab(path, Path(home)) as address,
            browser.new_page() as page,
        ):
            run_all_cells(page, address)
            page.wait_for_timeout(1500)  # the widgets appear meanwhile
            for handle in page.locator(".explorer .noUi-handle").all():
                handle.scroll_into_view_if_needed()
                times = handle.evaluate(SLIDE_LIVE)
                delays.append((statistics.median(times), path.stem))
    report_delays("in JupyterLab", delays, 250)
