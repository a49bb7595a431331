"""The buttons above a notebook's page."""

import zipfile

import nbformat
import pytest

from stochsim.publish.handouts import wheel_name
from stochsim.publish.notebooks import tags


def offered(page, words):
    page.get_by_label("Download this notebook").click()
    with page.expect_download() as started:
        page.get_by_role("link", name=words, exact=True).click()
    return started.value


def download(page):
    notebook = nbformat.read(offered(page, "Notebook").path(), as_version=4)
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
    saved = offered(visit(served, "chapters/04_inversion"), "Package")
    assert saved.suggested_filename == wheel_name()
    assert zipfile.is_zipfile(saved.path())


def test_launch_buttons_wait_for_an_address(root, served, visit):
    unset = 'url: ""' in (root / "_config.yml").read_text()
    page = visit(served, "chapters/04_inversion")
    assert page.get_by_label("Run online").count() == (0 if unset else 1)


def test_a_chapter_and_its_exercises_keep_apart_on_disk(served, site, visit):
    names = [
        offered(visit(served, f"{folder}/04_inversion"), "Notebook")
        for folder in ("chapters", "exercises")
    ]
    assert [name.suggested_filename for name in names] == [
        "04_inversion.ipynb",
        "04_inversion_exercises.ipynb",
    ]
    old_address = site / "notebooks/exercises/04_inversion.ipynb"
    assert names[1].path().read_bytes() == old_address.read_bytes()


@pytest.mark.parametrize("folder", ["chapters", "exercises"])
def test_one_archive_has_both_and_the_package(served, visit, folder):
    page = visit(served, f"{folder}/04_inversion")
    saved = offered(page, "Chapter and exercises")
    assert saved.suggested_filename == "04_inversion.zip"
    archive = zipfile.ZipFile(saved.path())
    assert {wheel_name(), "README.md"} <= {*archive.namelist()}
    assert wheel_name().encode() in archive.read("requirements.txt")
    chapter = archive.read("chapters/04_inversion.ipynb")
    exercises = archive.read("exercises/04_inversion.ipynb")
    assert b"](../exercises/04_inversion.ipynb)" in chapter
    assert b"](../chapters/04_inversion.ipynb)" in exercises
    assert b'"solution"' not in exercises
