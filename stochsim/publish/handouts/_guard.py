"""The first code of a handout, which says so if the package is missing."""

import re
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

from stochsim.publish.handouts._wheel import wheel_name
from stochsim.publish.notebooks import tags

_GUARD = '''\
# Is the course's package installed?
from importlib.util import find_spec

if not find_spec("stochsim"):
    raise ModuleNotFoundError("""This notebook needs the stochsim package.
{advice}
Run that line in a new cell, restart the kernel, and start again.""")'''
_FROM_FILE = """\
It is the file {wheel}, in the
handout's folder or under the download button of the book's site. Put it
beside this notebook (in Colab, upload it), and install it with
    %pip install {wheel}"""
_SET_UP = (
    "# Set-up: run this cell first. It holds the answers too, so no peeking."
)
_MUST_COME_FIRST = re.compile(r"(?m)^\s*(%%|from __future__ )")


def _guard(address: str) -> str:
    advice = _FROM_FILE.format(wheel=wheel_name())
    if address:
        wheel = f"{address}/{quote(wheel_name())}"
        advice = f"Install it with\n    %pip install {wheel}"
    return _GUARD.format(advice=advice)


def _set_up_cells(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Return an exercise set's first code, up to its key, if it can be one."""
    code = [cell for cell in cells if cell.cell_type == "code"][:2]
    if code and "key" in tags(code[0]):
        del code[1:]
    elif (
        len(code) < 2
        or "key" not in tags(code[1])
        or tags(code[0]) & {"blank", "solution"}
    ):
        return []
    return [] if any(_MUST_COME_FIRST.search(c.source) for c in code) else code


def add_guard(cells: list[NotebookNode], place: int, address: str) -> None:
    """Put the guard in a set's one set-up cell, or else in a cell at `place`.

    The wheel can be installed from the folder at `address`, if there is one.
    """
    guard, set_up = _guard(address), _set_up_cells(cells)
    if not set_up:
        folded = {"jupyter": {"source_hidden": True}}
        cells.insert(place, nbformat.v4.new_code_cell(guard, metadata=folded))
        return
    first, key = set_up[0], set_up[-1]
    source = "\n\n".join(cell.source for cell in set_up)
    # JupyterLab shows the first line of a folded cell.
    heading, _, rest = source.partition("\n")
    if first is not key or not heading.startswith("#"):
        heading, rest = _SET_UP, source
    first.source = f"{heading}\n{guard}\n\n{rest}"
    if first is not key:  # as in version 0.1, where the imports stood apart
        first.metadata = key.metadata
        first.outputs += key.outputs
        cells[:] = [cell for cell in cells if cell is not key]
