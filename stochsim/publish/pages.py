"""One page of a course, with its problems and the files that it needs."""

import functools
import posixpath
import re
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from stochsim.publish import myst, needs, notebooks, titles
from stochsim.publish.notebooks import tags
from stochsim.publish.solutions import drop_markers

# In Sphinx's order of preference; we cannot look inside the last.
SUFFIXES = (".ipynb", ".md", ".rst")


@dataclass(frozen=True)
class Problem:
    """The cells under a heading such as `## 2. A pump's lifetime ★`."""

    number: int
    title: str
    cells: list[NotebookNode]

    @property
    def heading(self) -> str:
        """Its number and its title, as they are written."""
        return f"{self.number}. {self.title}"

    @property
    def statement(self) -> str:
        """The text that a student is given."""
        return "\n\n".join(
            cell.source
            for cell in self.cells
            if cell.cell_type == "markdown" and "solution" not in tags(cell)
        )

    @property
    def blanks(self) -> list[NotebookNode]:
        """The cells that a student fills in."""
        return [cell for cell in self.cells if "blank" in tags(cell)]

    @property
    def solutions(self) -> list[NotebookNode]:
        """The cells that a student does not get."""
        return [cell for cell in self.cells if "solution" in tags(cell)]


def problem_number(heading: str) -> int | None:
    """Return the number of the problem that a heading opens, if it does."""
    number = heading.partition(". ")[0]
    return int(number) if number.isdecimal() else None


def problems_in(notebook: NotebookNode) -> list[Problem]:
    """Return the numbered problems of a notebook."""
    problems: list[Problem] = []
    for cell in notebook.cells:
        text = cell.source if cell.cell_type == "markdown" else ""
        for token, heading in myst.headings(text):
            number = problem_number(heading)
            if token.tag == "h2" and number is not None:
                title = heading.partition(". ")[2]
                problems.append(Problem(number, title, []))
        if problems:
            problems[-1].cells.append(cell)
    return problems


@dataclass(frozen=True)
class Page:
    """A source file; its name is its path in `root`, without the suffix."""

    root: Path
    name: str
    suffix: str

    @classmethod
    def find(cls, root: Path, entry: str) -> "Page | None":
        """Return the page that a path means, with or without its suffix."""
        entry = posixpath.normpath(entry)
        for suffix in () if entry.startswith(("/", "../")) else SUFFIXES:
            page = cls(root, entry.removesuffix(suffix), suffix)
            if page.path.is_file():
                return page
        return None

    @property
    def path(self) -> Path:
        """Where its source is."""
        return self.root / f"{self.name}{self.suffix}"

    @property
    def number(self) -> int | None:
        """The number in its file's name, which commands and settings use."""
        digits = re.match(r"([0-9]+)(?:[_ .-]|$)", self.path.stem)
        return int(digits[1]) if digits else None

    @functools.cached_property
    def _source(self) -> NotebookNode:
        # Read once, so that a save during a build cannot mix two versions.
        if self.suffix == ".rst":
            return nbformat.v4.new_notebook()
        notebook = notebooks.read(self.path)
        drop_markers(notebook)
        return notebook

    @property
    def is_notebook(self) -> bool:
        """Whether it has cells, and not prose alone."""
        return self.suffix == ".ipynb" or "kernelspec" in self._source.metadata

    @functools.cached_property
    def title(self) -> str:
        """Its first heading or else its file's name, as Markdown."""
        try:
            heading = titles.title_of(self._source)
        except ValueError:  # a dropped page need not be readable
            heading = ""
        return heading or titles.escaped(self.path.stem)

    def read(self) -> NotebookNode:
        """Return its cells, which the caller may change."""
        return nbformat.from_dict(self._source)

    def problems(self) -> list[Problem]:
        """Return its numbered problems."""
        return problems_in(self.read())

    def files(self, edition: NotebookNode) -> list[Path]:
        """Return the files that must go with an edition of this page."""
        places = self.path.parent, self.root
        read = needs.read_by_code(edition, *places)
        shown = needs.shown_by_text(edition, *places)
        # A page goes as an edition or not at all: its source has solutions.
        found = {path for path in shown if path.suffix not in SUFFIXES}
        return sorted(found | set(filter(_is_data, read)))


def _is_data(path: Path) -> bool:
    if path.suffix == ".md":
        return b"{code-cell}" not in path.read_bytes()
    return path.suffix != ".ipynb"
