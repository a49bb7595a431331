"""Each student's marks, problem by problem, as the gradebook has them."""

from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.utils import is_grade, is_solution, is_task

from stochsim.publish.homework.record import Record


@dataclass
class Part:
    """A marked cell of one student's notebook; `grade` is nbgrader's."""

    cell: str
    is_written: bool
    grade: Any
    comment: Any

    @property
    def awaits(self) -> bool:
        """Whether somebody has still to mark it."""
        return self.grade.auto_score is self.grade.manual_score is None

    @property
    def points(self) -> float:
        """nbgrader's `score`, which itself lags until it is stored."""
        by_hand, automatic = self.grade.manual_score, self.grade.auto_score
        own = (automatic or 0) if by_hand is None else by_hand
        return float(own + (self.grade.extra_credit or 0))


Marks = dict[str, list[Part]]  # by the problem's label


def score(parts: list[Part]) -> float:
    """Return the points that some parts have earned so far."""
    return round(sum(part.points for part in parts), 4)


def out_of(parts: list[Part]) -> float:
    """Return the points that some parts are worth."""
    return round(sum(part.grade.max_score for part in parts), 4)


def by_problem(
    notebook: NotebookNode, record: Record
) -> dict[str, list[NotebookNode]]:
    """Return each problem's cells; the first has the opening too."""
    starts = {each.cell: each.label for each in record.problems}
    cells: dict[str, list[NotebookNode]] = {k: [] for k in starts.values()}
    label = record.problems[0].label
    for cell in notebook.cells:
        label = starts.get(cell_name(cell), label)
        cells[label].append(cell)
    return cells


def cell_name(cell: NotebookNode) -> str:
    """Return the name by which the gradebook knows a cell, if it does."""
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def marks_of(
    book: Gradebook, record: Record, release: NotebookNode, student: str
) -> Marks:
    """Return a student's marks, which can be changed through the result."""
    name = record.name
    submission = book.find_submission_notebook(name, name, student)
    grades = {grade.name: grade for grade in submission.grades}
    comments = {comment.name: comment for comment in submission.comments}
    marks: Marks = {}
    for label, cells in by_problem(release, record).items():
        marks[label], comment = [], None
        for cell in cells:
            # A comment is made on the answer, and the mark on its check.
            comment = comments.get(cell_name(cell), comment)
            if is_grade(cell) or is_task(cell):
                is_written = is_solution(cell) or is_task(cell)
                grade = grades[cell_name(cell)]
                marks[label].append(
                    Part(cell_name(cell), is_written, grade, comment)
                )
                comment = None
    return marks


def give(parts: list[Part], points: float | None) -> None:
    """Mark some parts by hand so that they add up, or take that back.

    The written parts take up the difference first.
    """
    for part in parts:
        part.grade.manual_score = None
    if points is not None:
        lacking = points - score(parts)
        for part in sorted(parts, key=lambda part: not part.is_written):
            old = part.grade.auto_score or 0
            new = min(max(old + lacking, 0), part.grade.max_score)
            lacking -= new - old
            if part.is_written or abs(new - old) > 1e-9:
                part.grade.manual_score = round(new, 4)
    for part in parts:
        part.grade.needs_manual_grade = part.awaits
