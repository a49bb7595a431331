"""However an editor saved a notebook, it is handed out the same."""

import json

import nbformat
import pytest

TEXT = "# Buses\n\n:::{note}\n\nThey bunch.\n\n:::"
MYST = f"""\
---
jupytext:
  text_representation: {{format_name: myst}}
kernelspec: {{name: mine, display_name: Mine}}
---
{TEXT}

```{{code-cell}} ipython3
:tags: []
x = 1
x
```
"""


def with_crlf(stored):
    for cell in stored["cells"]:
        cell["source"] = "".join(cell["source"]).replace("\n", "\r\n")
    return json.dumps(stored, indent=1).replace("\n", "\r\n")


def older(minor, ids=False):
    def save(stored):
        for cell in [] if ids else stored["cells"]:
            del cell["id"]
        return json.dumps(stored | {"nbformat_minor": minor})

    return save


SAVED = {
    "BOM": lambda stored: "\ufeff" + json.dumps(stored),
    "CRLF": with_crlf,
    **{f"4.{minor}": older(minor) for minor in range(6)},
    "4.4 with ids": older(4, ids=True),
    "another kernel": lambda stored: json.dumps(
        stored
        | {"metadata": {"kernelspec": {"name": "a", "display_name": ""}}}
    ),
}


@pytest.fixture
def path(course):
    course.list("a")
    return course.notebook("a", "x = 1\nx", text=TEXT)


@pytest.fixture
def clean(course, path):
    assert course.handout() == 0
    notebook = course.handed_out("a")
    assert "> **Note**" in notebook.cells[0].source
    (course.handed / "a.ipynb").unlink()
    return notebook


@pytest.mark.parametrize("way", SAVED)
def test_the_way_it_was_saved_does_not_show(course, path, clean, way):
    course.write(path.name, SAVED[way](json.loads(path.read_bytes())))
    assert course.handout() == 0
    assert course.handed_out("a") == clean


def test_a_markdown_chapter_becomes_a_notebook(course, path, clean):
    path.unlink()
    course.write("a.md", MYST)
    assert course.handout() == 0
    assert course.handed_out("a") == clean


def test_a_chapter_of_prose_comes_without_its_front_matter(course, clean):
    course.write("a.md", f"---\norphan: true\n---\n{TEXT}\n")
    course.list("a.md")
    assert course.handout() == 0
    assert course.handed_out("a").cells == clean.cells[:2]


def test_one_without_cells_takes_its_files_name(course, path):
    nbformat.write(nbformat.v4.new_notebook(), path)
    assert course.handout() == 0
    assert course.handed_out("a").cells[0].source == "# 1. a"


def test_raw_cells_pictures_and_metadata_are_kept(course, path):
    theirs = {"slideshow": {"slide_type": "slide"}, "nbgrader": {"points": 2}}
    pasted = {"image.png": {"image/png": "AAAA"}}
    cells = [
        nbformat.v4.new_raw_cell(":::{raw}", metadata=theirs),
        nbformat.v4.new_markdown_cell(
            "![A bus](attachment:image.png)", attachments=pasted
        ),
    ]
    notebook = nbformat.read(path, 4)
    notebook.cells += cells
    notebook.metadata["rise"] = {"scroll": True}
    nbformat.write(notebook, path)
    assert course.handout() == 0
    handed = course.handed_out("a")
    assert handed.metadata.rise == {"scroll": True}
    for given, kept in zip(cells, handed.cells[-2:], strict=True):
        assert kept == given | {"id": kept.id}


@pytest.mark.parametrize(
    "content",
    [
        "",
        "[1]",
        '{"cells": []}',
        '{"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": [1]}',
        '{"nbformat": 9, "nbformat_minor": 0}',
        "<<<<<<< HEAD\n{}",
        "{}".encode("utf-16"),
    ],
)
def test_a_broken_one_gets_one_line_that_names_it(
    course, path, capsys, content
):
    course.write(path.name, content)
    assert course.handout() == 2
    [message] = capsys.readouterr().err.splitlines()
    assert str(path) in message
    assert not course.handed.exists()


@pytest.mark.parametrize(
    ("heading", "title"),
    [
        ("# </script><i>x</i>", r"\</script>\<i>x\</i>"),
        ("# $5 or $6", r"\$5 or \$6"),
        (r"# The $\chi^2$ *test*, `a<b`", r"The $\chi^2$ *test*, `a<b`"),
        ("(label)=\nUnderlined\n===", "Underlined"),
    ],
)
def test_a_title_is_text_but_for_formulas_and_code(course, heading, title):
    course.list("a")
    course.notebook("a", text=heading)
    assert course.handout() == 0
    assert course.handed_out("a").cells[0].source == f"# 1. {title}"
