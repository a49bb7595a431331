"""What nbval would let through, and the rules of docs/authoring.md."""

import copy
import re

import nbformat
import pytest

from stochsim.publish import myst, notebooks, refresh, solutions
from stochsim.publish.notebooks import tags

KNOWN_TAGS = {
    *("hide-input", "remove-cell", "nbval-ignore-output", "timing"),
    *("key", "blank", "solution"),
}
SLIDE_TAG = re.compile(r"no-slide|slide(-more|-output|(-say)?: .+)?")


@pytest.fixture
def notebook(root, notebook_name):
    return notebooks.read(root / f"{notebook_name}.ipynb")


@pytest.fixture
def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_it_is_in_the_table_of_contents(notebook_name, book):
    assert notebook_name in book.pages


def test_it_was_run_once_from_top_to_bottom(code):
    counts = [cell.execution_count for cell in code]
    assert counts == list(range(1, len(code) + 1))


def test_it_holds_text_outputs_only(notebook):
    cleaned = copy.deepcopy(notebook)
    refresh.keep_text_only(cleaned)
    assert notebook == cleaned
    assert notebook.metadata.keys() == notebooks.METADATA.keys()
    assert notebook.metadata.kernelspec.name == "python3"
    for cell in notebook.cells:
        ours = nbformat.from_dict({"metadata": {"tags": [*tags(cell)]}})
        notebooks.fold(ours)
        if cell.source == solutions.OPENING:
            ours.metadata[solutions.COLLAPSED] = True
        assert cell.metadata.keys() <= ours.metadata.keys(), cell.source


def test_it_stores_no_error_or_warning(code):
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr", output.text


def test_nbval_skips_timings_and_nothing_else(code):
    for cell in code:
        unknown = tags(cell) - KNOWN_TAGS
        assert all(map(SLIDE_TAG.fullmatch, unknown)), cell.source
        assert not re.search("#.*(NBVAL_|PYTEST_VALIDATE)", cell.source)
        skipped = "nbval-ignore-output" in tags(cell)
        assert skipped == ("timing" in tags(cell)), cell.source
        if skipped:
            clock = "repeat|time|perf_counter|seconds|efficiency"
            assert re.search(clock, f"{cell.source}{cell.outputs}"), (
                cell.source
            )
            assert not re.search(r"(?m)^\s*assert ", cell.source), cell.source


def test_one_line_sets_its_seed(code):
    source = "\n".join(cell.source for cell in code)
    assert len(re.findall(r"(?m)^SEED = \d+$", source)) == 1


def test_printed_lines_fit_the_page(code):
    for output in (output for cell in code for output in cell.outputs):
        text = output.get("text", output.get("data", {}).get("text/plain", ""))
        if not text.startswith("Explorer"):  # the page shows it as controls
            assert max(map(len, text.split("\n"))) <= 79, text
        assert not re.search(r"np\.\w+\(| at 0x", text), text


def test_it_uses_nothing_that_jupyterlab_cannot_show(notebook):
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            role_or_macro = r"\{[\w:]+\}`|\\newcommand|\\def\b|\\mathbbm"
            assert not re.search(role_or_macro, cell.source), cell.source


def test_a_chapter_has_an_explorer_and_its_closing_parts(root, chapter_name):
    cells = notebooks.read(root / f"{chapter_name}.ipynb").cells
    text = "\n".join(cell.source for cell in cells)
    exercises = chapter_name.replace("chapters/", "../exercises/")
    for part in "@explorer(", "## Summary", "## Further reading", exercises:
        assert part in text
    reading = text.partition("## Further reading")[2]
    for item in re.split(r"(?m)^- ", reading)[1:]:  # as the bibliography sorts
        assert re.match(r"(?s).+?\s\(\d{4}\)\.\s", item), item


def test_closed_headings_hide_the_solutions_and_nothing_else(root, set_name):
    is_hidden = False
    for cell in notebooks.read(root / f"{set_name}.ipynb").cells:
        text = cell.source if cell.cell_type == "markdown" else ""
        if any(myst.headings(text)):
            is_hidden = cell.metadata.get(solutions.COLLAPSED, False)
            assert ("solution" in tags(cell)) == solutions.is_marker(cell)
        else:
            assert ("solution" in tags(cell)) == is_hidden, cell.source
        if "key" in tags(cell):  # its first line and its output show
            assert cell.metadata.jupyter.source_hidden
            assert cell.source.startswith("# Set-up")
            assert not re.search(r"\b(key|claims)\b", str(cell.outputs))
            assert not re.search(r"(?m)^\s*assert ", cell.source)
    assert not is_hidden, "Run All would open the last solution"


def test_every_problem_is_graded_solved_and_checked(book, set_name):
    page = book.pages[set_name]
    problems = page.problems()
    headings = [c for c in page.read().cells if c.source.startswith("## ")]
    assert len(problems) == len(headings) >= 5
    for problem in problems:
        blanks, solved = problem.blanks, problem.solutions
        assert problem.title.endswith("★")
        assert solved
        for blank in blanks:
            assert "..." in blank.source
            assert "… " in str(blank.outputs), blank.source
        assert str(solved).count("✓ ") >= len(blanks), blanks[0].source
    assert refresh.failed_check(page.read()) is None
