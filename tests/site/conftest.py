"""The built site in the system's Chromium, cut off from the network."""

from urllib.parse import urlsplit

import pytest
from browsing import find_chromium, serving
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000  # only a failing test waits this long


@pytest.fixture(scope="session")
def site(root):
    folder = root / "_build" / "html"
    assert (folder / "index.html").exists(), "build the site first: make book"
    return folder


@pytest.fixture(scope="session")
def browser(do_without):
    program = find_chromium()
    if program is None:
        do_without("the browser tests need Chromium, which is not on the PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def served(site):
    with serving(site) as address:
        yield address


def is_outside(url):
    parts = urlsplit(url)
    return parts.scheme.startswith("http") and parts.hostname != "127.0.0.1"


@pytest.fixture
def new_page(browser):
    """Open tabs that record, in `faults`, all that goes wrong in them."""
    contexts = []

    def open_tab(width=1280, **options):
        viewport = {"width": width, "height": 844}
        contexts.append(browser.new_context(viewport=viewport, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.faults = []

        def block(route):
            page.faults.append(f"outside request: {route.request.url}")
            route.abort()

        def note_error(message):
            if message.type == "error":
                page.faults.append(f"{message.text} {message.location['url']}")

        page.route(is_outside, block)
        page.on("pageerror", lambda error: page.faults.append(str(error)))
        page.on("console", note_error)
        return page

    yield open_tab
    for context in contexts:
        context.close()


@pytest.fixture
def visit(new_page):
    """Load a page, and fail the test if it throws or reaches outside."""
    pages = []

    def load(base, name, **options):
        page = new_page(**options)
        pages.append(page)
        page.goto(f"{base}/{name}.html")
        if options.get("java_script_enabled", True):
            page.evaluate("async () => await window.MathJax?.startup?.promise")
        return page

    yield load
    assert [fault for page in pages for fault in page.faults] == []
