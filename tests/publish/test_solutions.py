import copy

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from stochsim.publish import notebooks
from stochsim.publish.cli import main
from stochsim.publish.pages import Page
from stochsim.publish.solutions import CLOSING, COLLAPSED, OPENING, collapse


def solution(source, *tags, make=new_code_cell):
    """Return a cell as sets used to store it: folded, under no heading."""
    folded = {"source_hidden": True}
    return make(
        source, metadata={"tags": ["solution", *tags], "jupyter": folded}
    )


def collapsed(*cells):
    notebook = new_notebook(cells=list(cells))
    collapse(notebook)
    again = copy.deepcopy(notebook)
    collapse(again)
    assert again == notebook
    return notebook.cells


def sources(cells):
    return [cell.source for cell in cells]


@pytest.mark.parametrize(
    ("following", "closing"),
    [
        (new_markdown_cell("## 2. Next"), []),
        (new_markdown_cell("### Part (b)"), []),
        (new_markdown_cell("#### Part (b)"), [CLOSING]),
        (new_markdown_cell("Now part (b)."), [CLOSING]),
        (new_code_cell("# A comment"), [CLOSING]),
    ],
)
def test_only_the_solution_is_under_its_heading(following, closing):
    cells = collapsed(solution("1"), solution("2"), following)
    assert sources(cells) == [OPENING, "1", "2", *closing, following.source]
    assert [COLLAPSED in cell.metadata for cell in cells].count(True) == 1
    assert cells[0].metadata[COLLAPSED]


def test_one_click_opens_all_but_plots_and_claims():
    cells = solution("1"), solution("2", "hide-input"), solution("3")
    cells[2].metadata.jupyter.outputs_hidden = True
    views = [cell.metadata.get("jupyter") for cell in collapsed(*cells)[1:-1]]
    assert views == [None, {"source_hidden": True}, {"outputs_hidden": True}]


def test_past_a_heading_of_its_own_a_solution_stays_folded():
    heading = solution("### Another way", make=new_markdown_cell)
    cells = collapsed(solution("1"), heading, solution("2"))[1:-1]
    assert ["jupyter" in cell.metadata for cell in cells] == [0, 1, 1]


def test_an_opened_and_extended_solution_is_closed_again():
    opening, *rest = collapsed(solution("1"))
    del opening.metadata[COLLAPSED]
    cells = collapsed(solution("0"), opening, *rest, solution("2"))
    assert sources(cells) == [OPENING, "0", "1", "2", CLOSING]
    assert cells[0].id == opening.id and cells[0].metadata[COLLAPSED]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("minor", [2, 5])
def test_refresh_protects_an_old_set_and_its_page_is_the_same(tmp_path, minor):
    cells = [new_markdown_cell("## 1. Dice"), solution("215 / 7")]
    old = new_notebook(cells=cells)
    old.nbformat_minor = minor
    for cell in old.cells if minor < 5 else ():
        del cell["id"]
    path = tmp_path / "set.ipynb"
    nbformat.write(old, path)
    assert main(["refresh", str(path)]) == 0
    stored = notebooks.read(path)
    nbformat.validate(stored)
    assert sources(stored.cells) == ["## 1. Dice", OPENING, "215 / 7", CLOSING]
    [problem] = Page.find(tmp_path, "set").problems()
    assert sources(problem.cells) == sources(cells)
