"""`stochsim mark`: from a folder of submissions to marks and feedback."""

import contextlib
import os
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from tqdm import tqdm

from stochsim.publish import notebooks
from stochsim.publish.delivery import digest
from stochsim.publish.homework import (
    _feedback,
    _nbgrader,
    _sheets,
    _submissions,
    execution,
)
from stochsim.publish.homework._marks import Marks, marks_of
from stochsim.publish.homework.record import as_json, read_json, read_record
from stochsim.publish.needs import is_litter
from stochsim.publish.writing import write_files

_STATE = ".stochsim/marking.json"
_WRITTEN = ["autograded", "feedback", "key", "release", "source", "submitted"]


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _refuse_overlap(folder: Path, submissions: Path) -> None:
    ours, theirs = folder.resolve(), submissions.resolve()
    inside = any(theirs.is_relative_to(ours / name) for name in _WRITTEN)
    if inside or ours.is_relative_to(theirs):
        raise ValueError(
            f"{submissions} overlaps the homework's own files: keep the "
            "submissions in a folder of their own"
        )


def _printable(line: str) -> str:
    """Keep what a student wrote from steering the terminal."""
    return "".join(c if c.isprintable() else "?" for c in line)


class _Marker:
    """The state of a folder: who was marked on what, and the last sheets."""

    def __init__(self, folder: Path, say: Callable[[str], object]) -> None:
        self.shown, self.folder = folder, folder.resolve()
        self.say = lambda line: say(_printable(line))
        self.record = read_record(folder)
        _nbgrader.check_path(folder)
        self.config = _nbgrader.read_config(folder)
        self.release = notebooks.read(folder / self.record.notebook("release"))
        state = (
            read_json(folder / _STATE) if (folder / _STATE).exists() else {}
        )
        self.students: dict[str, dict[str, Any]] = state.get("students", {})
        self.sheets: dict[str, _sheets.Table] = state.get("sheets", {})
        self.changed: set[str] = set()

    def path(self, step: str, student: str) -> Path:
        """Return where nbgrader keeps a student's notebook."""
        own = f"{step}/{_submissions.student_id(student)}"
        return self.folder / self.record.notebook(own)

    def key_digest(self) -> str:
        """Return a digest of all that marks depend on, but the answers."""
        paths = [
            path
            for path in sorted(self.folder.glob("key/*/**/*"))
            if path.is_file() and not is_litter(path.relative_to(self.folder))
        ]
        paths.append(self.folder / self.record.notebook("source"))
        checks = repr((self.record.secret, self.record.checks)).encode()
        return digest(checks + b"".join(map(Path.read_bytes, paths)))

    def is_marked(self, student: str, mark: str) -> bool:
        """Tell whether this very work was marked, with as much time."""
        known = self.students.get(student, {})
        limit = self.config.Execute.get("timeout", 30)
        return (
            known.get("digest") == mark
            and known.get("timed_out", limit) == limit
            and self.path("autograded", student).exists()
        )

    def autograde(self, student: str, content: bytes) -> bool:
        """Run one student's notebook, and tell whether time ran out."""
        write_files({self.path("submitted", student): content})
        _nbgrader.convert(
            _nbgrader.AutogradeInThread,
            self.config,
            assignment_id=self.record.name,
            student_id=_submissions.student_id(student),
        )
        result = self.path("autograded", student).read_text("utf-8")
        return f'"ename": "{execution.TIMED_OUT}"' in result

    def state(self) -> dict[Path, bytes]:
        """Return the file that the next run starts from."""
        entries = {"students": self.students, "sheets": self.sheets}
        return {self.folder / _STATE: as_json(entries)}

    def run(self, jobs: dict[str, tuple[bytes, dict[str, Any]]]) -> int:
        """Mark students side by side, and count those that could not be."""
        failures, limit = 0, self.config.Execute.get("timeout", 30)
        (self.folder / "submitted").mkdir(exist_ok=True)
        (self.folder / "autograded").mkdir(exist_ok=True)
        execution.stopping.clear()
        # nbgrader moves there and back, which threads cannot do each alone.
        with (
            contextlib.chdir(self.folder),
            warnings.catch_warnings(),
            ThreadPoolExecutor(_cores()) as pool,
        ):
            warnings.filterwarnings("ignore", module="nbgrader")
            try:
                runs = {
                    pool.submit(self.autograde, student, content): student
                    for student, (content, _) in jobs.items()
                }
                for done in tqdm(
                    as_completed(runs), "Marking", len(runs), unit="student"
                ):
                    student = runs[done]
                    entry = jobs[student][1]
                    try:
                        entry |= {"timed_out": limit} if done.result() else {}
                    except ValueError as error:
                        self.say(f"{student} could not be marked: {error}")
                        failures += 1
                        continue
                    self.students[student] = entry
                    write_files(self.state())
            finally:
                execution.stopping.set()
                pool.shutdown(cancel_futures=True)
                execution.stopping.clear()
        return failures

    def _feedback(
        self, class_marks: dict[str, Marks]
    ) -> tuple[dict[Path, bytes], list[str]]:
        pages, said = {}, []
        for student, marks in class_marks.items():
            if not (path := self.path("autograded", student)).exists():
                continue
            notebook, known = notebooks.read(path), self.students[student]
            notes = known["notes"] + _feedback.incidents(notebook)
            page = _feedback.page(self.record, student, notebook, marks, notes)
            pages[self.folder / "feedback" / f"{student}.html"] = page
            if student in self.changed and any(
                part.grade.manual_score is not None
                for parts in marks.values()
                for part in parts
            ):
                notes.append("It has changed. The marks given by hand stand.")
            said += [f"{student}: {note}" for note in notes]
        return pages, said

    def settle(self, *, is_last: bool) -> list[str]:
        """Take what was typed in the sheets, write them, and say the rest."""
        with _nbgrader.gradebook(self.config) as book:
            there = {
                s.student_id
                for s in book.assignment_submissions(self.record.name)
            }
            for student in [*self.students]:
                if _submissions.student_id(student) not in there:
                    del self.students[student]
            class_marks = {
                student: marks_of(
                    book,
                    self.record,
                    self.release,
                    _submissions.student_id(student),
                )
                for student in sorted(self.students, key=str.casefold)
            }
            taken = _sheets.take_typed(self.shown, self.sheets, class_marks)
            files = _sheets.spare_copies(self.folder, self.sheets)
            for path in files:
                place = self.shown / path.relative_to(self.folder)
                taken.append(f"The file as you saved it is kept as {place}")
            tables = _sheets.tables(class_marks) if class_marks else {}
            pages, said = self._feedback(class_marks) if is_last else ({}, [])
            book.db.commit()
        for name, table in tables.items():
            if len(table) > 1:
                files[self.folder / name] = _sheets.as_bytes(table)
        self.sheets = tables
        write_files(files | pages | self.state())
        for line in taken:
            self.say(line)
        return said


def mark(
    folder: Path,
    submissions: Path,
    *,
    timeout: int | None = None,
    say: Callable[[str], object] = tqdm.write,
) -> int:
    """Mark what is new or changed, and count what could not be marked."""
    if timeout is not None and timeout < 1:
        raise ValueError(f"--timeout must be 1 or more, not {timeout}")
    marker = _Marker(folder, say)
    _refuse_overlap(folder, submissions)
    found, others = _submissions.find(submissions)
    if not found:
        raise ValueError(
            f"{submissions} has no NAME.ipynb, and no folder NAME. Unzip any "
            "archive first"
        )
    if timeout is not None:
        marker.config.Execute.timeout = timeout
    marker.settle(is_last=False)
    jobs, key = {}, marker.key_digest()
    for student, paths in found.items():
        paper = _submissions.homework_among(
            paths, marker.release, student, marker.record.name
        )
        content = notebooks.as_bytes(paper.notebook)
        entry = {
            "digest": digest(key.encode() + content),
            "notes": paper.notes,
        }
        if marker.is_marked(student, str(entry["digest"])):
            marker.students[student] |= entry
        else:
            jobs[student] = content, entry
            before = marker.path("submitted", student)
            if before.exists() and before.read_bytes() != content:
                marker.changed.add(student)
    try:
        failures = marker.run(jobs) if jobs else 0
    finally:
        said = marker.settle(is_last=True)
    said += [f"{path} is not a notebook, and was left out" for path in others]
    said.append(
        f"Marked: {len(jobs) - failures}. Unchanged: {len(found) - len(jobs)}."
        f" See {folder / _sheets.MARKS} and {folder / 'feedback'}"
    )
    by_hand = marker.sheets.get(_sheets.BY_HAND, [])
    if waiting := sum(not row[3] for row in by_hand):
        said.append(
            f"Still to mark by hand, and 0 until then: {waiting}. Fill in the "
            f"empty marks in {folder / _sheets.BY_HAND}, and run this again"
        )
    for line in said:
        marker.say(line)
    return failures
