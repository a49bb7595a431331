"""The student's and the solved edition of a notebook, and of the course."""

import re
from collections.abc import Container
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from stochsim.course import _notebooks
from stochsim.course._notebooks import tags
from stochsim.course.handouts._markdown import plain_markdown
from stochsim.course.handouts._sources import notebook_names
from stochsim.course.handouts._wheel import WHEEL_NAME, student_wheel

_GUARD = '''\
# Is the course's package installed?
from importlib.util import find_spec

if not find_spec("stochsim"):
    raise ModuleNotFoundError("""This notebook needs the stochsim package.
{advice}
Run that line in a new cell, restart the kernel, and start again.""")'''
_FROM_FILE = f"""\
It is the file {WHEEL_NAME}, in the handout's
folder or under the download button of the book's site. Put it beside
this notebook (in Colab, upload it), and install it with
    %pip install {WHEEL_NAME}"""
_README = """\
# Stochastic Simulation

With Python 3.11 or later, in this folder:

```sh
python -m pip install -r requirements.txt
python -m jupyterlab
```

Open a notebook of `chapters/` and run all its cells; its problems are in
`exercises/`. There, replace each `...` with your answer and run the cell to
have it checked. In VS Code, choose the Python that you installed into. In
Colab, upload a notebook and the `.whl` file: the first cell says what to do.

By the stochsim developers. Text under CC BY 4.0, code under the MIT licence.
"""


def plain_edition(
    notebook: NotebookNode,
    name: str,
    *,
    solutions: bool = False,
    present: Container[str] = (),
    repository: str = "",
) -> bytes:
    """Return notebook `name` for any viewer, using up the one given."""
    left_out = {"remove-cell", "blank" if solutions else "solution"}
    cells: list[NotebookNode] = []
    solved = False
    for cell in notebook.cells:
        if tags(cell) & left_out:
            continue
        if "solution" in tags(cell):
            cell.metadata.pop("jupyter", None)  # unfolded
            if not solved:
                cells.append(nbformat.v4.new_markdown_cell("**Solution**"))
        solved = "solution" in tags(cell)
        if cell.cell_type == "markdown":
            cell.source = plain_markdown(cell.source, name, present)
        else:
            cell.execution_count = None
        cells.append(cell)
    if number := re.match(r"chapters/0?(\d+)_", name):
        cells[0].source = re.sub("^# ", f"# {number[1]}. ", cells[0].source)
    from_git = f"Install it with\n    %pip install git+{repository}"
    guard = _GUARD.format(advice=from_git if repository else _FROM_FILE)
    cells.insert(1, nbformat.v4.new_code_cell(guard))
    cells[1].metadata.jupyter = {"source_hidden": True}
    for position, cell in enumerate(cells):
        cell.id = f"cell-{position}"  # not random: a second run must match
    notebook.cells = cells
    return (nbformat.writes(notebook) + "\n").encode()


def installation_files() -> dict[str, bytes]:
    """Return what a student needs beside the notebooks."""
    return {
        "README.md": _README.encode(),
        "requirements.txt": f"./{WHEEL_NAME}\njupyterlab\n".encode(),
        WHEEL_NAME: student_wheel(),
    }


def handout_files(
    book: Path, chapters: str | None, solutions: bool
) -> dict[str, bytes]:
    """Return a whole handout, by relative path."""
    names = notebook_names(book, chapters)
    files = installation_files()
    for name in names:
        notebook = _notebooks.read(book / name)
        for cell in _notebooks.code_cells(notebook):
            cell.outputs = []  # the stored text has no figures to go with it
        files[name] = plain_edition(
            notebook, name, solutions=solutions, present=names
        )
    return files
