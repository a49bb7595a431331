"""The buttons above a notebook's page."""

import zipfile

import nbformat

from stochsim.publish.handouts import wheel_name
from stochsim.publish.notebooks import tags


def download(page):
    page.get_by_label("Download this notebook").click()
    with page.expect_download() as started:
        page.get_by_role("link", name="Notebook", exact=True).click()
    notebook = nbformat.read(started.value.path(), as_version=4)
    nbformat.validate(notebook)
    return notebook


def test_a_chapter_comes_plain_with_its_figures(served, visit):
    page = visit(served, "chapters/04_inversion")
    notebook = download(page)
    pictures = [
        output
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if "image/png" in output.get("data", ())
    ]
    assert len(pictures) == page.locator("img.plot").count()
    assert not any(":::" in cell.source for cell in notebook.cells)


def test_exercises_come_as_the_student_edition(served, visit):
    notebook = download(visit(served, "exercises/04_inversion"))
    found = set().union(*map(tags, notebook.cells))
    assert {"blank", "key"} <= found
    assert "solution" not in found


def test_the_package_comes_under_the_name_that_pip_needs(served, visit):
    page = visit(served, "chapters/04_inversion")
    page.get_by_label("Download this notebook").click()
    with page.expect_download() as started:
        page.get_by_role("link", name="Package", exact=True).click()
    assert started.value.suggested_filename == wheel_name()
    assert zipfile.is_zipfile(started.value.path())


def test_launch_buttons_wait_for_an_address(root, served, visit):
    unset = 'url: ""' in (root / "_config.yml").read_text()
    page = visit(served, "chapters/04_inversion")
    assert page.get_by_label("Run online").count() == (0 if unset else 1)
