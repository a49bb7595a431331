"""Put a student's cells back into the release, whatever became of its own."""

import ast
import re
from collections import defaultdict
from dataclasses import dataclass, field

import nbformat
from nbformat import NotebookNode
from nbgrader.utils import is_solution

from stochsim.publish.homework import _code
from stochsim.publish.homework._marks import cell_name
from stochsim.publish.homework.execution import is_check

_HIDDEN = re.compile(r"(?s)### BEGIN HIDDEN TESTS.*END HIDDEN TESTS")
_PROBLEM = re.compile(r"(?m)^## Problem (\S+)\. ")


@dataclass
class Mended:
    """A notebook that has each cell of the release once, in its order."""

    notebook: NotebookNode
    notes: list[str] = field(default_factory=list)
    answered: int = 0
    is_homework: bool = False


def places(notebook: NotebookNode) -> list[str]:
    """Return for each cell the problem that it is in, in words."""
    found, place = [], "The opening"
    for cell in notebook.cells:
        is_ours = "nbgrader" in cell.metadata and not is_solution(cell)
        if is_ours and (heading := _PROBLEM.search(cell.source)):
            place = f"Problem {heading[1]}"
        found.append(place)
    return found


def _words(cell: NotebookNode) -> list[str]:
    return _HIDDEN.sub("", cell.source).split()


def _gives(cell: NotebookNode) -> set[str]:
    is_code = cell.cell_type == "code"
    return _code.gives(cell.source) if is_code else set()


def _open_names(code: str) -> set[str]:
    """Return the names that still have three dots for a value or a body."""
    names = set[str]()
    for line in map(ast.unparse, _code.statements(code)):
        if re.search(r"(?m)(^ *|= |return )[][(). ,]*\.\.\.[][(). ,]*$", line):
            names |= _code.gives(line)
    return names


def _append(cell: NotebookNode, other: NotebookNode) -> None:
    cell.source = _code.joined(cell.source, other.source)
    if cell.cell_type == "markdown" and "attachments" in other:
        cell.setdefault("attachments", {}).update(other.attachments)


class _Mender:
    """Each cell of the release is a slot, with added cells before it."""

    def __init__(self, release: NotebookNode) -> None:
        self.blank: list[NotebookNode] = release.cells
        self.slots = list(map(nbformat.from_dict, release.cells))
        self.places = places(release)
        self.added = defaultdict[int, list[NotebookNode]](list)
        self.seen: set[int] = set()
        self.answered: set[int] = set()
        self.notes: list[str] = []

    def note(self, slot: int, what: str) -> None:
        self.notes.append(f"{self.places[slot]}: {what}.")

    def slot_by_id(self, cell: NotebookNode) -> int | None:
        origin = cell.pop("origin")
        names = (cell_name(ours) in origin for ours in self.blank)
        return next((slot for slot, fits in enumerate(names) if fits), None)

    def slot_by_text(
        self, cell: NotebookNode, near: int, taken: set[int | None]
    ) -> int | None:
        """Know a cell whose id and metadata some editor has dropped."""
        for slot in (*range(near, len(self.blank)), *range(near)):
            ours = self.blank[slot]
            is_filled_in = (
                slot == near
                and is_solution(ours)
                and ours.cell_type == cell.cell_type == "code"
                and _code.gives(ours.source) & _code.gives(cell.source)
            )
            is_same = _words(ours) == _words(cell)
            if slot not in taken and (is_same or is_filled_in):
                return slot
        return None

    def take(self, cells: list[NotebookNode]) -> None:
        following, by_id = 0, list(map(self.slot_by_id, cells))
        for cell, slot in zip(cells, by_id, strict=True):
            if slot is None:
                slot = self.slot_by_text(cell, following, {*by_id, *self.seen})
            if slot is None:
                self.added[following] += [cell] if _words(cell) else []
                continue
            ours = self.blank[slot]
            is_edited = _words(cell) not in ([], _words(ours))
            if slot in self.seen:
                self.note(slot, "a cell was doubled")
                if not is_edited:
                    continue
                if slot in self.answered or following != slot + 1:
                    self.added[following].append(cell)
                    continue
            if is_edited and is_solution(ours):
                self.slots[slot].source = ""
                _append(self.slots[slot], cell)
                self.answered.add(slot)
            elif is_edited:  # it may hold an answer, or an import
                self.note(slot, "a given cell was edited, and was put back")
                is_text = cell.cell_type == "markdown"
                self.added[slot + is_text].append(cell)
            self.seen.add(slot)
            following = slot + 1

    def _added_in(self, place: str | None) -> list[NotebookNode]:
        return [
            cell
            for slot in sorted(self.added)
            for cell in self.added[slot]
            if place in (None, self.places[max(slot - 1, 0)])
        ]

    def find_writing(self, slot: int) -> None:
        """Take as a written answer any text that was added to its problem."""
        for cell in self._added_in(self.places[slot]):
            if cell.cell_type == "markdown":
                _append(self.slots[slot], cell)
                self.found(slot)

    def found(self, slot: int) -> None:
        self.answered.add(slot)
        self.note(slot, "an answer was found in another cell")

    def find_code(self, slot: int) -> NotebookNode | None:
        """Return any added cell that a blank's check must wait for."""
        code = self.slots[slot].source
        blank = self.blank[slot].source
        names = _open_names(blank) or _code.gives(blank)
        below = self.added[slot + 1] + self.added[slot + 2]
        given = _code.gives(code) if slot in self.answered else set()
        if missing := names - (given - _open_names(code)):
            for cells in (
                below,
                *map(self._added_in, (self.places[slot], None)),
            ):
                for cell in reversed(cells):
                    if missing & _gives(cell):
                        return cell
            return None
        # A function may be written again, or its helper written, further on.
        # A value may not: its name is often used again for scratch work.
        wanted = names | _code.takes(code)
        for cell in reversed(self.added[slot + 2]):
            defined = re.findall(r"(?m)^def (\w+)", cell.source)
            if wanted & _gives(cell) & {*defined}:
                return cell
        return None

    def cells(self) -> list[NotebookNode]:
        """Return the cells in order, each check after the cell it judges."""
        order = [
            cell
            for slot in range(len(self.slots) + 1)
            for cell in self.added[slot] + self.slots[slot : slot + 1]
        ]

        def position(cell: NotebookNode) -> int:
            return [each is cell for each in order].index(True)

        for slot, cell in enumerate(self.slots):
            if not is_solution(cell):
                continue
            if cell.cell_type == "markdown":
                if slot not in self.answered:
                    self.find_writing(slot)
            elif answer := self.find_code(slot):
                self.found(slot)
                if position(answer) < position(cell):
                    moved = order.pop(position(cell))
                    order.insert(position(answer), moved)
                for check in filter(is_check, self.slots[slot + 1 : slot + 2]):
                    if position(check) < position(answer):
                        order.pop(position(check))
                        order.insert(position(answer) + 1, check)
        return order


def mend(cells: list[NotebookNode], release: NotebookNode) -> Mended:
    """Return the release with a student's work in it."""
    mender = _Mender(release)
    mender.take(cells)
    notebook = nbformat.from_dict(release)
    notebook.cells = mender.cells()
    for count, cell in enumerate(notebook.cells):
        if "nbgrader" not in cell.metadata:
            cell.id = f"added-{count}"
    for slot, cell in enumerate(release.cells):
        if slot not in mender.seen and cell.cell_type == "code":
            mender.note(slot, "a cell was missing, and was put back")
    own = {s for s in mender.seen if not release.cells[s].id.startswith("top")}
    return Mended(
        notebook,
        list(dict.fromkeys(mender.notes)),
        len(mender.answered),
        bool(own or mender.answered),
    )
