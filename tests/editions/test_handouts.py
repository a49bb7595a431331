"""What the handed-out notebooks hold, and that they run.

nbval has run each source. An edition is the same code less some cells, so it
does the same if no cell that stays reads what a cell that left had set. Blanks
can call what their solutions redefine, so the student's sets are really run.
"""

import ast
import re
import subprocess
import symtable
import sys

import nbformat
import pytest

from stochsim.publish import notebooks
from stochsim.publish.book import running_code
from stochsim.publish.notebooks import code_cells, drop_cells, tags
from stochsim.publish.runner import run
from stochsim.publish.site._lite_files import BUNDLED, PACKAGES

LEFT_OUT = {"student": "solution", "solved": "blank"}


def globals_read(table):
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name()
    for child in table.get_children():
        yield from globals_read(child)


def borrowed_names(cells, stays):
    """Return the names that cells which stay take from cells which leave."""
    from_leavers, borrowed = set(), set()
    for cell in cells:
        table = symtable.symtable(cell.source, "cell", "exec")
        bound = {s.get_name() for s in table.get_symbols() if s.is_local()}
        if stays(cell):
            from_leavers -= bound
            borrowed |= from_leavers & set(globals_read(table))
        else:
            from_leavers |= bound
    return borrowed


def test_a_name_from_a_cell_that_leaves_is_noticed():
    sources = [
        "n = m = 1",
        "n = m = 2  # out",
        "m = 3",
        "def f(): return n, m",
    ]
    cells = map(nbformat.v4.new_code_cell, sources)
    assert borrowed_names(cells, lambda c: "out" not in c.source) == {"n"}


def test_it_is_ordinary_markdown_with_no_dead_link(
    editions, assert_plain, notebook_name
):
    path = editions / "solved" / f"{notebook_name}.ipynb"
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert_plain(notebook, path.parent)


@pytest.mark.parametrize("edition", LEFT_OUT)
def test_it_has_its_share_of_the_source(
    book, editions, edition, notebook_name
):
    source = book.pages[notebook_name].read()
    drop_cells(source, "remove-cell", LEFT_OUT[edition])
    notebook = notebooks.read(editions / edition / f"{notebook_name}.ipynb")
    assert not any(LEFT_OUT[edition] in tags(cell) for cell in notebook.cells)
    first, *rest = [cell.source for cell in code_cells(notebook)]
    guard = re.search(r'(?s)# Is the course.*again\.""".\s*', first)[0]
    exec(guard, {})
    code = filter(None, [first.replace(guard, ""), *rest])
    assert list(code) == [cell.source for cell in code_cells(source)]


def test_the_solved_edition_needs_no_cell_that_it_lacks(book, notebook_name):
    cells = code_cells(book.pages[notebook_name].read())
    left_out = {"remove-cell", "blank"}
    assert borrowed_names(cells, lambda c: not tags(c) & left_out) == set()


@pytest.mark.parametrize("edition", LEFT_OUT)
def test_no_name_is_used_before_it_is_set(editions, edition):
    ruff = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache"]
    found = subprocess.run(
        [*ruff, "--select", "F821", editions / edition],
        capture_output=True,
        text=True,
    )
    assert found.returncode == 0, found.stdout


def test_the_solved_edition_passes_every_check(book, assert_solved, set_name):
    notebook = book.pages[set_name].read()  # with the outputs that nbval sees
    drop_cells(notebook, "remove-cell", "blank")
    assert_solved(notebook)


def test_the_student_edition_runs_unanswered(
    editions, assert_unanswered, set_name
):
    path = editions / "student" / f"{set_name}.ipynb"
    notebook = notebooks.read(path)
    run(notebook, path)
    assert_unanswered(notebook)


@pytest.mark.parametrize("folder", ["chapters", "exercises"])
def test_without_the_package_the_first_cell_says_what_to_do(editions, folder):
    path = editions / "student" / folder / "04_inversion.ipynb"
    notebook = notebooks.read(path)
    bare_python = [sys.executable, "-I", "-S", "-c"]
    result = subprocess.run(
        [*bare_python, code_cells(notebook)[0].source],
        capture_output=True,
        text=True,
    )
    wheel = re.search(r"%pip install (\S+)", result.stderr)[1]
    assert (editions / "student" / wheel).is_file()


def imported_by(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                name = getattr(node, "module", alias.name)
                yield from (name.partition(".")[0], f"{name}.{alias.name}")


def assert_a_browser_can_import(sources):
    names = {name for source in sources for name in imported_by(source)}
    loaded = {*PACKAGES, *BUNDLED, "IPython", "PIL", "cycler", "stochsim"}
    known = loaded | sys.stdlib_module_names - {
        "multiprocessing",
        "subprocess",
    }
    assert {name for name in names if "." not in name} <= known
    assert not any(name.endswith("PoolExecutor") for name in names)


def test_a_browser_has_all_that_it_imports(book, notebook_name):
    cells = code_cells(book.pages[notebook_name].read())
    assert_a_browser_can_import(cell.source for cell in cells)


def test_a_browser_has_all_that_the_package_imports():
    assert_a_browser_can_import(running_code().values())
