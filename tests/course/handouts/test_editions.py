"""What the handed-out notebooks hold, and that they run."""

import re
import subprocess
import sys

import nbformat
import pytest
from stochsim.course._notebooks import code_cells, tags
from stochsim.course.handouts._markdown import plain_markdown

from stochsim.course import _notebooks
from stochsim.course.cli import main


@pytest.fixture(scope="session")
def editions(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editions")
    assert main(["handout", str(folder / "student")]) == 0
    assert main(["handout", str(folder / "solved"), "--solutions"]) == 0
    return folder


def run(editions, edition, name):
    path = editions / edition / f"{name}.ipynb"
    notebook = _notebooks.read(path)
    _notebooks.run(notebook, path.parent)
    return notebook


def test_it_is_ordinary_markdown_with_no_dead_link(editions, notebook_name):
    path = editions / "solved" / f"{notebook_name}.ipynb"
    notebook = _notebooks.read(path)
    nbformat.validate(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            assert not re.search(r":::|```\{|\{\w+\}`", cell.source)
            prose = re.sub(r"(?s)(\$\$|\$|```|`).*?\1", "", cell.source)
            for target in re.findall(r"\]\((?!http)([^)]+)\)", prose):
                assert (path.parent / target).is_file()


def test_the_student_edition_runs_unanswered(root, editions, notebook_name):
    source = _notebooks.read(root / f"{notebook_name}.ipynb")
    notebook = run(editions, "student", notebook_name)
    assert not any("solution" in tags(cell) for cell in notebook.cells)
    blanks = [cell for cell in notebook.cells if "blank" in tags(cell)]
    assert len(blanks) == sum("blank" in tags(cell) for cell in source.cells)
    for cell in blanks:
        assert "… " in str(cell.outputs), cell.source
        assert not re.search("[✓✗] ", str(cell.outputs)), cell.source


def test_the_solved_edition_passes_every_check(editions, chapter_name):
    name = chapter_name.replace("chapters", "exercises")
    outputs = str(
        [c.outputs for c in code_cells(run(editions, "solved", name))]
    )
    assert "✓ " in outputs
    assert not re.search("[✗…] ", outputs)


def test_without_the_package_the_first_cell_says_what_to_do(editions):
    notebook = _notebooks.read(
        editions / "student/chapters/04_inversion.ipynb"
    )
    bare_python = [sys.executable, "-I", "-S", "-c"]
    result = subprocess.run(
        [*bare_python, code_cells(notebook)[0].source],
        capture_output=True,
        text=True,
    )
    wheel = re.search(r"%pip install (\S+)", result.stderr)[1]
    assert (editions / "student" / wheel).is_file()


def test_a_link_to_a_page_left_out_becomes_words():
    text = "[in](05_a.ipynb), [out](06_b.ipynb), [up](../exercises/04_c.ipynb)"
    present = ["chapters/05_a.ipynb", "exercises/04_c.ipynb"]
    assert plain_markdown(text, "chapters/04_c.ipynb", present) == (
        "[in](05_a.ipynb), out, [up](../exercises/04_c.ipynb)"
    )


def test_a_theorem_is_quoted_with_its_formula_on_one_line():
    text = ":::{prf:theorem} Name\n\nIf\n\n$$\na >\nb\n$$\n\n:::"
    assert plain_markdown(text, "", []) == (
        "> **Theorem (Name)**\n>\n> If\n>\n> $$a > b$$"
    )
