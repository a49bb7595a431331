"""The constants that a chapter invites a class to change."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from nbformat import NotebookNode

from stochsim.publish.notebooks import code_cells

_LINE = re.compile(r"(?m)^([A-Z][A-Z0-9_]*) = (.+?)  # (.+); try (.+)$")


@dataclass(frozen=True)
class Constant:
    """A line such as ``WALL = 4  # its height in metres; try 6``."""

    name: str
    value: str
    meaning: str
    suggestion: str


def constants_in(notebook: NotebookNode) -> Iterator[Constant]:
    """Yield a notebook's constants, in order."""
    for cell in code_cells(notebook):
        yield from (Constant(*line) for line in _LINE.findall(cell.source))
