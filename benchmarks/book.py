"""Time the book: its builds, its notebooks, its pages and its sliders."""

import functools
import http.server
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import nbformat
from playwright.sync_api import sync_playwright
from timing import report, seconds

from stochsim.course import _notebooks
from stochsim.course.handouts._sources import source_files
from stochsim.course.handouts._writing import write_files

EDITED = "chapters/12_importance_sampling.ipynb"
FETCHED = """() => performance.getEntries()
    .reduce((total, entry) => total + (entry.decodedBodySize ?? 0), 0)"""
# From the input event until the new frame is decoded and laid out; the screen
# shows it at its next refresh.
SLIDE = """async (slider) => {
    const picture = slider.closest(".explorer").querySelector("img");
    const times = [];
    for (let position = 0; position <= slider.max; position++) {
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        slider.value = position;
        slider.dispatchEvent(new Event("input", {bubbles: true}));
        await picture.decode();
        picture.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times;
}"""
# Run after a chapter: the time for which a moved slider keeps the kernel busy.
REDRAW = """
def _redraw_times():
    import json, statistics, time, timeit
    from stochsim.course import Explorer
    start, found = time.perf_counter(), []
    for shown in {v for v in globals().values() if isinstance(v, Explorer)}:
        control = shown._live_view().inputs[-1]
        def move():
            control.index = (control.index + 1) % len(control.options)
        times = timeit.repeat(move, number=1, repeat=5)
        found.append((1000 * statistics.median(times), shown.title))
    print(json.dumps([time.perf_counter() - start, found]))
_redraw_times()"""


def builds(book: Path) -> None:
    program = Path(sys.executable).with_name("jupyter-book")
    command = [str(program), "build", "-W", "-n", str(book)]
    build = functools.partial(
        subprocess.run, command, check=True, capture_output=True
    )
    report("cold build", seconds(build), "s", most=360)
    edited = book / EDITED
    text = edited.read_text("utf-8")
    edited.write_text(text.replace("SEED = ", "SEED = 1"), "utf-8")
    report(
        "build after editing a chapter's code", seconds(build), "s", most=45
    )


def live(book: Path) -> None:
    runs, redraws = [], []
    for path in sorted(book.glob("*/*.ipynb")):
        notebook = _notebooks.read(path)
        notebook.cells.append(nbformat.v4.new_code_cell(REDRAW))
        spent = seconds(
            functools.partial(_notebooks.run, notebook, path.parent)
        )
        extra, found = json.loads(notebook.cells[-1].outputs[-1].text)
        runs.append((spent - extra, f"{path.parent.name}/{path.stem}"))
        redraws += found
    report(f"slowest notebook, {max(runs)[1]}", max(runs)[0], "s", most=20)
    typical = statistics.median(time for time, _ in redraws)
    report("live redraw, median explorer", typical, "ms", most=250)
    for time, title in sorted(redraws)[:-4:-1]:
        report(f"live redraw, slowest: {title}", time, "ms", most=250)


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def pages(site: Path, chromium: str) -> None:
    handler = functools.partial(Quiet, directory=str(site))
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    weights, delays = [], []
    with server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for path in sorted(site.glob("chapters/[0-9]*.html")):
            page = browser.new_page()
            address = f"127.0.0.1:{server.server_port}/chapters/{path.name}"
            page.goto(f"http://{address}", wait_until="networkidle")
            weights.append(page.evaluate(FETCHED) / 1e6)
            for slider in page.locator(".explorer [type=range]").all():
                slider.scroll_into_view_if_needed()
                page.wait_for_timeout(1500)  # its frames load meanwhile
                delays.append(statistics.median(slider.evaluate(SLIDE)))
            page.close()
        server.shutdown()
    report("heaviest chapter, before a slider", max(weights), "MB", most=3)
    typical = statistics.median(delays)
    report("slider to frame in the site, median", typical, "ms", most=16)
    report("slider to frame in the site, slowest", max(delays), "ms", most=16)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder)
        write_files(source_files(), book, force=False)
        builds(book)
        if chromium := shutil.which("chromium"):
            pages(book / "_build/html", chromium)
        else:
            print("pages: missing Chromium")
        live(book)
