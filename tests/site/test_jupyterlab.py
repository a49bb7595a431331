"""Explorers as widgets, in a real JupyterLab on loopback."""

import contextlib

import pytest
from browsing import in_jupyterlab, run_all_cells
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
