"""Lay problems out as nbgrader's source notebook, with its checks apart."""

import os
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from stochsim.publish import notebooks, titles
from stochsim.publish.handouts import Editor
from stochsim.publish.homework import _code, _wording, examiner, numbers
from stochsim.publish.homework._sets import Choice, ProblemSet, is_given
from stochsim.publish.homework._tasks import Tasks
from stochsim.publish.homework.record import Check, Heading
from stochsim.publish.notebooks import tags
from stochsim.publish.pages import Problem

_ROLES = {
    "text": ("markdown", {"locked"}),
    "given": ("code", {"locked"}),
    "answer": ("code", {"solution"}),
    "check": ("code", {"grade", "locked"}),
    "written": ("markdown", {"grade", "solution"}),
    "program": ("code", {"grade", "solution"}),  # a blank with no check
}
_HEADING = re.compile(r"(?m)^## +\d+\. +(.*?)[ #]*$")
_CHECK = f"""\
# Marked automatically, from {{answers}}.
### BEGIN HIDDEN TESTS
from {examiner.__name__} import examine as _examine

_examine("{{name}}")
### END HIDDEN TESTS"""


def slug(name: str) -> str:
    """Return a name in the letters that nbgrader allows everywhere."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:40]


class Paper:
    """The cells of a homework, the files beside them, and its key's files."""

    def __init__(
        self,
        editor: Editor,
        choices: list[Choice],
        points: list[float],
        title: str | None,
    ) -> None:
        """With no title, it has the title and introduction of its one set."""
        self.editor = editor
        self.title = title or titles.plain(choices[0][0].page.title)
        self.cells: list[NotebookNode] = []
        self.headings: list[Heading] = []
        self.checks: dict[str, Check] = {}
        self.solutions: dict[str, str] = {}  # by the id of the cell
        self.solved: set[str] = set()  # the checks that have a solution
        self.files: dict[str, bytes] = {}
        self.key_files: dict[str, bytes] = {}
        self._sets = list(dict.fromkeys(source for source, _, _ in choices))
        self._guard: list[NotebookNode] = []
        total = _wording.in_points(round(sum(points), 2))
        rules, last = _wording.RULES.format(total=total), None
        for (source, problem, label), worth in zip(
            choices, points, strict=True
        ):
            start = len(self.cells)
            name = f"{slug(source.page.path.stem)}-{slug(label)}"
            with source.blamed(f", problem {problem.number}"):
                self._problem(source, problem, label, worth, name)
            own, self.cells = self.cells[start:], self.cells[:start]
            with source.blamed():
                if last is None:
                    self._top(source, title, rules)
                if source is not last:
                    self._set_up(source, f"{name}-set-up", bool(title))
                self.cells += own
                self._edit(source, self.cells[start:])
            last = source

    def _add(self, name: str, role: str, text: str) -> NotebookNode:
        kind, flags = _ROLES[role]
        name = f"{name}-{role}"
        name += f"-{1 + sum(c.id.startswith(name) for c in self.cells)}"
        about: dict[str, Any] = {"grade_id": name, "schema_version": 3}
        about |= {f: f in flags for f in ("grade", "locked", "solution")}
        make = getattr(nbformat.v4, f"new_{kind}_cell")
        self.cells.append(make(text, id=name, metadata={"nbgrader": about}))
        return self.cells[-1]

    def _text(self, name: str, old: NotebookNode, source: ProblemSet) -> None:
        text = numbers.filled(old.source, source.numbers)
        # Data from the key reaches a student under its own name.
        cell = self._add(name, "text", re.sub(r"`key\.(?=\w+`)", "`", text))
        if "attachments" in old:
            cell.attachments = old.attachments

    def _top(self, source: ProblemSet, title: str | None, rules: str) -> None:
        if title:
            top = f"# {titles.escaped(title)}\n\n{_wording.CONVENTIONS}"
            self._add("top", "text", top)
        else:
            for cell in filter(is_given, source.opening):
                if cell.cell_type == "markdown":
                    self._text("top", cell, source)
        self._add("top", "text", rules)

    def _set_up(self, source: ProblemSet, name: str, is_excerpt: bool) -> None:
        opening = [c for c in source.opening if is_given(c)]
        text = _code.joined(
            *(c.source for c in opening if c.cell_type == "markdown")
        )
        if is_excerpt and (said := _wording.conventions(text)):
            said = numbers.filled(said, source.numbers)
            self._add(name, "text", f"---\n\nFor what follows: {said}")
        if code := _code.joined(source.set_up, source.assignments(text)):
            self._add(name, "given", code)

    def _problem(
        self,
        source: ProblemSet,
        problem: Problem,
        label: str,
        points: float,
        name: str,
    ) -> None:
        if not problem.cells or not _HEADING.search(problem.cells[0].source):
            raise ValueError("its heading needs a cell of its own, after ##")
        start, tasks = len(self.cells), Tasks(source, problem)
        prose = [c for c in problem.solutions if c.cell_type == "markdown"]
        worked = _code.joined(*(cell.source for cell in prose))
        worked, lead = numbers.filled(worked, source.numbers), tasks.borrowed()
        texts = [cell.source for cell in problem.cells]
        if given := source.assignments(_code.joined(*lead, *texts)):
            lead.insert(0, given)
        for cell in problem.cells:
            is_blank = "blank" in tags(cell) and cell.cell_type == "code"
            if cell.cell_type == "markdown" and is_given(cell):
                self._text(name, cell, source)
                if "by-hand" in tags(cell):
                    self._written(name, "", worked)
            elif is_blank or (is_given(cell) and cell.cell_type == "code"):
                while lead:
                    self._given(name, tasks.give(lead.pop(0)))
                if is_blank:
                    self._blank(name, tasks, cell.source)
                else:
                    self._given(name, tasks.give(cell.source))
        cells = [c for each in source.problems for c in each.cells]
        is_tagged = any("by-hand" in tags(cell) for cell in cells)
        if not any(c.metadata.nbgrader.grade for c in self.cells[start:]):
            self._written(name, "", worked)
        elif not is_tagged:
            self._written(name, _wording.argued_parts(problem), worked)
        self._value(self.cells[start:], problem, label, points, source.numbers)

    def _given(self, name: str, code: str) -> None:
        if code:
            self._add(name, "given", code)

    def _written(self, name: str, parts: str | None, worked: str) -> None:
        if parts is not None:
            text = f"**Your written answer{parts}**"
            self.solutions[self._add(name, "written", text).id] = worked

    def _blank(self, name: str, tasks: Tasks, code: str) -> None:
        task = tasks.task(code)
        cell = self._add(
            name, "answer" if task.call else "program", task.blank
        )
        self.solutions[cell.id] = task.solution
        if task.call:
            cell = self._add(name, "check", "")
            answers = " and ".join(task.answers)
            cell.source = _CHECK.format(answers=answers, name=cell.id)
            self.checks[cell.id] = Check(
                self._script(tasks.source),
                task.given,
                task.call,
                [*task.answers],
            )
            self.solved |= {cell.id} if task.solution else set()

    def _value(
        self,
        cells: list[NotebookNode],
        problem: Problem,
        label: str,
        points: float,
        given: dict[str, Any],
    ) -> None:
        """Share out a problem's points, and say so in its cells."""
        worth = _wording.in_points(points)
        cells[0].source = _HEADING.sub(
            lambda old: f"## Problem {label}. {old[1]} ({worth})",
            cells[0].source,
            1,
        )
        title = problem.title.replace("★", "").strip()
        title = titles.plain(numbers.filled(title, given))
        self.headings.append(Heading(label, title, cells[0].id))
        marked = [cell for cell in cells if cell.metadata.nbgrader.grade]
        shares = _wording.shared(points, len(marked))
        for cell, share in zip(marked, shares, strict=True):
            cell.metadata.nbgrader.points = share
            worth = _wording.in_points(share)
            if cell.cell_type == "markdown":
                cell.source += f" ({worth}, marked by hand)"
            elif cell.id in self.checks:
                cell.source = cell.source.replace(".\n", f": {worth}.\n", 1)
            else:
                cell.source = f"# Marked by hand: {worth}.\n{cell.source}"

    def _script(self, source: ProblemSet) -> str:
        """Keep a set's key, with every file that the set reads."""
        page, folder = source.page, str(self._sets.index(source) + 1)
        script = f"{folder}/{page.name}-key.py"
        if script not in self.key_files:
            self.key_files[script] = source.script.encode()
            for path in page.files(page.read()):
                if path.is_relative_to(page.root):
                    name = path.relative_to(page.root).as_posix()
                    self.key_files[f"{folder}/{name}"] = path.read_bytes()
        return script

    def _edit(self, source: ProblemSet, cells: list[NotebookNode]) -> None:
        """Make the text plain Markdown, and fetch the files that go along."""
        page = source.page
        draft = nbformat.v4.new_notebook()
        draft.cells = [nbformat.v4.new_markdown_cell("# Title")]
        draft.cells += map(nbformat.from_dict, cells)
        files = self.editor.files(page, draft)
        edition = nbformat.reads(files.pop(f"{page.name}.ipynb").decode(), 4)
        _, guard, *edited = edition.cells
        self._guard = [guard]
        for cell, plain in zip(cells, edited, strict=True):
            cell.source = plain.source
        for name, content in files.items():
            way = Path(os.path.relpath(page.root / name, page.path.parent))
            old = way.as_posix()
            new = re.sub(r"^(\.\./)+", "", old)
            for cell in cells:  # the notebook is no longer in a subfolder
                cell.source = cell.source.replace(old, new)
            if self.files.setdefault(new, content) != content:
                raise ValueError(f"two sets have different files named {new}")
        self.files |= source.data

    def notebook(self) -> NotebookNode:
        """Return the source notebook, which has the solutions."""
        cells = list(map(nbformat.from_dict, self.cells))
        for cell in cells:
            if cell.id in self.solutions:
                gap = "\n" * (1 + (cell.cell_type == "markdown"))
                cell.source = (
                    f"{cell.source.rstrip()}{gap}### BEGIN SOLUTION\n"
                    f"{self.solutions[cell.id]}\n### END SOLUTION"
                )
        (guard,) = self._guard
        guard.id = "top-guard"
        guard.metadata.nbgrader = nbformat.from_dict(
            cells[0].metadata.nbgrader | {"grade_id": guard.id}
        )
        cells.insert(sum(cell.id.startswith("top-") for cell in cells), guard)
        notebook = nbformat.v4.new_notebook()
        notebook.cells = cells
        notebook.metadata = nbformat.from_dict(notebooks.METADATA)
        return notebook
