"""A chapter on a narrow screen, under a finger."""

import pytest
from playwright.sync_api import expect

CHAPTER = "chapters/04_inversion"
# For each line of code: where it begins, and where its later rows do.
MARGINS = """() => [...document.querySelectorAll(".cell_input .line")]
    .filter((line) => line.offsetHeight && line.firstElementChild)
    .map((line) => {
        const words = [...line.children].filter((e) => e.textContent.trim());
        const [first, ...rest] = words.flatMap((e) => [...e.getClientRects()]);
        const later = rest.filter((box) => box.top > first.bottom - 2);
        return later.map((box) => box.left - first.left);
    }).flat()"""


@pytest.fixture
def page(served, visit):
    return visit(served, CHAPTER, width=390, has_touch=True, is_mobile=True)


def test_nothing_floats_over_the_text_on_the_way_up(page):
    for top in 6000, 5000:
        page.evaluate("(top) => scrollTo({top, behavior: 'instant'})", top)
        page.evaluate("new Promise(requestAnimationFrame)")
    assert page.locator("#pst-back-to-top").evaluate("e => e.style.display")
    expect(page.get_by_text("Back to top")).to_be_hidden()


def test_the_contents_close_on_the_heading_that_is_tapped(page):
    page.locator(".secondary-toggle:visible").tap()
    page.locator("dialog[open] a[href='#summary']").tap()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#summary > h2")).to_be_in_viewport()


def test_wrapped_code_keeps_its_indentation_and_its_text(served, visit, page):
    margins = page.evaluate(MARGINS)
    assert len(margins) > 10 and min(margins) > 0
    wide = visit(served, CHAPTER).locator("article pre").all_text_contents()
    assert page.locator("article pre").all_text_contents() == wide


def test_sentences_wrap_and_tables_scroll_at_full_size(served, visit):
    page = visit(served, "chapters/11_control_variates", width=390)
    outputs = page.locator(".cell_output pre")
    for output in outputs.all():
        expect(output).to_have_css("font-size", "12px")
    sentence = outputs.filter(has_text="95% confidence").first
    assert sentence.evaluate("e => e.scrollWidth <= e.clientWidth + 1")
    table = outputs.filter(has_text="-----").first
    expect(table).to_have_class("goes-on")


def test_headings_figures_and_theorems_show_their_links(page):
    for place in "h2", "figcaption", ".proof > .admonition-title":
        expect(
            page.locator(f"article {place} a.headerlink").first
        ).to_be_visible()
    page.get_by_title("Link to this theorem").first.tap()
    assert page.url.endswith("#theorem-inversion")
    assert page.locator("#theorem-inversion").count() == 1
    figure = page.locator("figure#figure-even-heights-uneven-landings")
    assert figure.locator("#id1").count() == 1  # its older address
