"""Explorers and closed solutions, in a real JupyterLab on loopback."""

import contextlib

import pytest
from browsing import KERNEL_IS_READY, RUN_ALL, in_jupyterlab, run_all_cells
from playwright.sync_api import expect


@pytest.fixture
def run_all(root, tmp_path, new_page):
    def run(name):
        lab = in_jupyterlab(root / f"{name}.ipynb", tmp_path)
        page = new_page()
        run_all_cells(page, servers.enter_context(lab))
        errors = "[data-mime-type='application/vnd.jupyter.stderr']"
        assert page.locator(errors).all_inner_texts() == []
        return page

    with contextlib.ExitStack() as servers:
        yield run


def assert_redraws(explorer, move):
    picture = explorer.locator("img")
    readouts = explorer.locator(".explorer-readouts")
    expect(readouts).to_contain_text(":")
    frame, text = picture.get_attribute("src"), readouts.text_content()
    move()
    expect(picture).not_to_have_attribute("src", frame)
    expect(readouts).not_to_have_text(text)
    expect(readouts.get_by_role("alert")).to_have_count(0)
    assert picture.evaluate("(img) => img.decode().then(() => img.width)") > 0


def readouts_of_other_samples(explorer, count):
    picture = explorer.locator("img")
    for _ in range(count):
        frame = picture.get_attribute("src")
        explorer.get_by_text("Another sample").click()
        expect(picture).not_to_have_attribute("src", frame)
        yield explorer.locator(".explorer-readouts").text_content()


def slide_to_an_end(slider):
    track = slider.locator(".noUi-base")
    handle = slider.locator(".noUi-handle")
    box = track.bounding_box()
    past_half = handle.bounding_box()["x"] > box["x"] + box["width"] / 2
    x = 2 if past_half else box["width"] - 2
    track.click(position={"x": x, "y": box["height"] / 2})


def test_the_lambda_slider_and_the_buttons_redraw(run_all):
    page = run_all("chapters/12_importance_sampling")
    explorer = page.locator(".explorer").first
    slider = explorer.locator(".widget-slider", has_text="λ₀")
    # The button is unseeded, and samples can agree on every readout: often at
    # the slider's far end, where floods are rare; here, hardly ever five.
    assert len(set(readouts_of_other_samples(explorer, 5))) > 1
    assert_redraws(explorer, lambda: slide_to_an_end(slider))
    other = page.locator(".explorer").last
    assert_redraws(other, other.locator("button:has(.fa-play)").click)
    assert ":::{" not in page.locator(".jp-Notebook").inner_text()


def test_a_solution_shows_only_once_it_is_opened(root, tmp_path, new_page):
    path, page = root / "exercises/04_inversion.ipynb", new_page()
    with in_jupyterlab(path, tmp_path) as address:
        page.goto(address)
        page.wait_for_function(KERNEL_IS_READY)
        notebook = page.locator(".jp-Notebook")
        shown = notebook.locator(".jp-Cell:visible")
        verdicts = shown.filter(has_text="✓")
        closed = shown.locator(".jp-showHiddenCellsButton")
        expect(closed).to_have_count(7)
        expect(verdicts).to_have_count(0)
        expect(shown.filter(has_text="Not answered yet")).to_have_count(8)
        before = shown.count()
        page.evaluate(RUN_ALL)
        expect(shown).to_have_count(before)
        expect(verdicts).to_have_count(0)
        closed.first.click()
        expect(shown).to_have_count(before + 2)
        expect(verdicts).to_contain_text("-np.log1p(")
        expect(verdicts.locator(".jp-InputPlaceholder")).to_have_count(0)


@pytest.mark.exhaustive
def test_every_explorer_works_after_run_all(root, run_all, chapter_name):
    page = run_all(chapter_name)
    source = (root / f"{chapter_name}.ipynb").read_text("utf-8")
    explorers = page.locator(".explorer")
    expect(explorers).to_have_count(source.count("@explorer("))
    for explorer in explorers.all():
        for menu in explorer.locator("select").all():
            start = menu.evaluate("(menu) => menu.selectedIndex")
            for i in int(not start), start:
                assert_redraws(
                    explorer, lambda m=menu, i=i: m.select_option(index=i)
                )
        for slider in explorer.locator(".widget-slider").all():
            assert_redraws(explorer, lambda s=slider: slide_to_an_end(s))
