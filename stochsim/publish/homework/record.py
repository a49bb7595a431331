"""What `stochsim homework` leaves for `stochsim mark`, in `key/`."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

RECORD = "key/homework.json"
VERSION = 1


@dataclass
class Check:
    """How one blank is judged.

    The expression `call` sees the names of the `script` in `key/`, those of
    the code `given`, and from the student's notebook only the `answers`.
    """

    script: str
    given: str
    call: str
    answers: list[str]
    errors: list[float] = field(default_factory=list)  # the solution's own


@dataclass
class Heading:
    """A problem's number and title, and the id of its first cell."""

    label: str
    title: str
    cell: str


@dataclass
class Record:
    """A homework: `seed` draws its numbers, and `secret` seeds its checks."""

    name: str
    title: str
    seed: int | None
    secret: int
    problems: list[Heading]
    checks: dict[str, Check]
    files: dict[str, str] = field(default_factory=dict)  # digests, as written

    def notebook(self, step: str) -> str:
        """Return where the notebook is in one of nbgrader's folders."""
        return f"{step}/{self.name}/{self.name}.ipynb"

    def as_bytes(self) -> bytes:
        """Return the file that `read_record` reads."""
        return as_json(asdict(self))


def as_json(entries: dict[str, Any]) -> bytes:
    """Return a file of the folder, marked with the format's version."""
    stored = {"version": VERSION, **entries}
    return (json.dumps(stored, indent=1) + "\n").encode()


def read_json(path: Path) -> dict[str, Any]:
    """Read what `as_json` wrote."""
    try:
        stored = json.loads(path.read_bytes())
        version = stored.pop("version")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{path} is damaged: restore it") from None
    if version != VERSION:
        raise ValueError(f"{path} is from a later stochsim: upgrade it")
    return stored


def read_record(folder: Path) -> Record:
    """Read the record of the homework in a folder."""
    path = folder / RECORD
    if not path.is_file():
        raise FileNotFoundError(
            f"there is no {path}: give a folder written by stochsim homework"
        )
    stored = read_json(path)
    try:
        record = Record(**stored)
        record.problems = [Heading(**each) for each in stored["problems"]]
        record.checks = {k: Check(**v) for k, v in stored["checks"].items()}
    except (TypeError, AttributeError):
        raise ValueError(f"{path} is damaged: restore it") from None
    return record
