"""Every page, as a reader meets it: wide and light, narrow and dark."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from browsing import bytes_fetched
from playwright.sync_api import expect

MAX_PAGE_BYTES = 3_000_000
UNFOLD = (
    "document.querySelectorAll('article details').forEach(d => d.open = 1)"
)
BAD_MATH = """() => [...document.querySelectorAll("article .math")]
    .filter((math) => !math.querySelector("mjx-container")
        || math.querySelector("mjx-merror, [style*='color: red']"))
    .map((math) => math.textContent)"""
SCROLLING_CODE = """() => [...document.querySelectorAll("article pre")]
    .filter((code) => code.scrollWidth > code.clientWidth + 1)
    .map((code) => code.textContent)"""


def serious_faults(page):
    page.evaluate("new Promise((done) => setTimeout(done, 400))")  # fades end
    # Its preloading of style sheets cannot work from file://.
    options = {"resultTypes": ["violations"], "preload": False}
    found = Axe().run(page, options=options)
    return [
        (fault["id"], node["html"][:200], node["failureSummary"])
        for fault in found.response["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"][:3]
    ]


def test_on_a_laptop_from_a_server(served, visit, page_name):
    page = visit(served, page_name)
    assert bytes_fetched(page) < MAX_PAGE_BYTES
    page.evaluate(UNFOLD)
    assert page.evaluate(BAD_MATH) == []
    assert page.evaluate(SCROLLING_CODE) == []
    # Axe is slow, and sees every page below. Three chapters stand for all.
    if not re.search(r"/(?!04|12|17)\d\d_", page_name):
        assert serious_faults(page) == []


@pytest.mark.exhaustive
def test_in_the_light_too_it_is_accessible(served, visit, page_name):
    page = visit(served, page_name)
    page.evaluate(UNFOLD)
    assert serious_faults(page) == []


def test_on_a_phone_in_the_dark_from_a_file(site, visit, page_name):
    page = visit(site.as_uri(), page_name, width=390, color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.evaluate(UNFOLD)
    assert page.evaluate(BAD_MATH) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert serious_faults(page) == []


@pytest.mark.parametrize(("width", "theme"), [(1280, "light"), (390, "dark")])
def test_from_a_chapter_to_its_source_and_back(site, visit, width, theme):
    """One source page stands for all: they differ only in their code."""
    options = {"width": width, "color_scheme": theme}
    page = visit(site.as_uri(), "chapters/06_rejection", **options)
    page.locator(".in-the-package").get_by_text("rejection").click()
    expect(page.locator(".source .line").first).to_be_in_viewport()
    page.wait_for_load_state()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(SCROLLING_CODE) == []
    buttons = page.locator(".article-header-buttons .dropdown, .copybtn")
    assert buttons.filter(visible=True).count() == 0
    assert serious_faults(page) == []
    page.get_by_label("rejection in the reference").click()
    page.locator("dt:target").get_by_text("[source]").click()
    expect(page.locator(".line:target")).to_contain_text("def rejection(")
    expect(page.locator(".line:target")).to_be_in_viewport()


def test_the_phone_menu_leads_to_a_chapter(served, visit):
    page = visit(served, "chapters/index", width=390)
    page.locator(".primary-toggle:visible").click()
    page.locator("dialog[open] a[href='04_inversion.html']").click()
    expect(page.locator("article h1")).to_contain_text("Inversion")


def test_a_wide_table_fades_until_its_end_is_reached(served, visit):
    page = visit(served, "chapters/notation", width=320)
    table = page.locator(".goes-on").first.element_handle()
    assert "gradient" in table.evaluate("t => getComputedStyle(t).maskImage")
    table.evaluate("t => t.scrollTo({left: 1e4, behavior: 'instant'})")
    page.wait_for_function("t => !t.matches('.goes-on')", arg=table)


def test_a_solution_is_folded_until_asked_for(served, visit):
    page = visit(served, "exercises/04_inversion")
    solution = page.locator("details.solution").first
    expect(solution.locator(".cell_input")).to_be_hidden()
    solution.locator("summary").first.click()
    expect(solution.locator(".cell_input")).to_be_visible()
    assert "SimpleNamespace" not in page.content()


@pytest.mark.parametrize("dash", ["-", "–", "—", "--", " ", " - "])
def test_search_finds_box_muller(site, visit, dash):
    page = visit(site.as_uri(), "chapters/index")
    page.locator(".search-button__button:visible").first.click()
    page.keyboard.type(f"Box{dash}Muller")
    page.keyboard.press("Enter")
    results = page.locator("#search-results a[href*='07_gaussians']")
    expect(results.first).to_be_visible()
