"""The two spreadsheets, which give the marks and also take them.

What differs from what we last wrote has been typed, and goes in the gradebook.
"""

import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path

from stochsim.publish.homework._marks import Marks, Part, give, out_of, score

MARKS, BY_HAND = "marks.csv", "by_hand.csv"
Table = list[list[str]]

_BY_HAND_COLUMNS = ["student", "part", "out of", "mark", "comment"]
_NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)")


def _as_text(words: str) -> str:
    """Keep a spreadsheet from taking words for a formula."""
    return f"'{words}" if re.match(r"\s*[=+@'-]", words) else words


def _column(label: str) -> str:
    # A bare 12.10 would become a date, or 12.1.
    return f"problem {label}"


def _written(marks: Marks) -> Iterator[tuple[str, Part]]:
    for label, parts in marks.items():
        written = [part for part in parts if part.is_written]
        for count, part in enumerate(written, 1):
            yield _column(label) + f" ({count})" * (len(written) > 1), part


def tables(class_marks: Mapping[str, Marks]) -> dict[str, Table]:
    """Return the rows of both files."""
    labels = next(iter(class_marks.values()), {})
    totals = [["student", *map(_column, labels), "total"]]
    by_hand = [_BY_HAND_COLUMNS]
    for student, marks in class_marks.items():
        points = [*map(score, marks.values())]
        points.append(round(sum(points), 4))
        totals.append([_as_text(student), *(f"{x:g}" for x in points)])
        for name, part in _written(marks):
            given = part.grade.manual_score
            if given is None:
                given = part.grade.auto_score
            by_hand.append(
                [
                    _as_text(student),
                    name,
                    f"{part.grade.max_score:g}",
                    "" if given is None else f"{given:g}",
                    _as_text(part.comment.comment or ""),
                ]
            )
    return {MARKS: totals, BY_HAND: by_hand}


def as_bytes(table: Table) -> bytes:
    """Return a CSV file. Excel needs a BOM to read accents, and only then."""
    csv.writer(text := io.StringIO()).writerows(table)
    is_plain = text.getvalue().isascii()
    return text.getvalue().encode("utf-8" if is_plain else "utf-8-sig")


def _decoded(content: bytes) -> str:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _folded(words: str) -> str:
    """Return what is left of a name when a spreadsheet has been at it."""
    words = " ".join(unicodedata.normalize("NFC", words).casefold().split())
    return words.lstrip("'").lstrip("0") or words


def _rows(path: Path, columns: list[str]) -> Iterator[dict[str, str]]:
    """Yield a file's rows, by our own names for its columns."""
    text = _decoded(path.read_bytes())
    ours = {_folded(name): name for name in columns}
    for mark in ",;\t|":
        lines = io.StringIO(text, newline=None)
        try:
            rows = [*csv.reader(lines, delimiter=mark, skipinitialspace=True)]
        except csv.Error:
            continue
        for start, row in enumerate(rows):
            header = [ours.get(_folded(word), "") for word in row]
            if sorted(filter(None, header)) != sorted(columns):
                continue
            for row in rows[start + 1 :]:
                if any(word.strip() for word in row[len(header) :]):
                    raise ValueError(
                        f"{path}: the row of {row[0]} is too long. Write 2.5 "
                        "for 2,5, and put a comment with commas in quotes"
                    )
                named = dict(zip(header, map(str.strip, row), strict=False))
                if not any(map(named.get, columns)):
                    continue
                if not {*columns} - {"mark", "comment"} <= {*named}:
                    raise ValueError(
                        f"{path}: the row of {row[0]} is too short"
                    )
                yield {"mark": "", "comment": ""} | named
            return
    raise ValueError(
        f"{path} needs one column each of {', '.join(columns)}. Mend it, or "
        "move it away to have it written afresh"
    )


def _points(word: str, most: float, where: str) -> float | None:
    if not word:
        return None
    if not _NUMBER.fullmatch(word) or float(word.replace(",", ".")) > most:
        raise ValueError(f"{where}: {word!r} is not a mark from 0 to {most:g}")
    return float(word.replace(",", "."))


def _is_same(word: str, ours: str) -> bool:
    if _NUMBER.fullmatch(word) and _NUMBER.fullmatch(ours):
        return float(word.replace(",", ".")) == float(ours)
    return word.lstrip("'").split() == ours.lstrip("'").split()


def _typed(path: Path, last: Table) -> Iterator[tuple[int, str, str]]:
    """Yield each entry that was typed: its row in `last`, column and text."""
    columns, *old = last
    keys = columns[: 1 + (path.name == BY_HAND)]
    met = set()
    for row in _rows(path, columns):
        key = [row[name] for name in keys]
        alike = [
            number
            for number, ours in enumerate(old)
            if [*map(_folded, ours[: len(keys)])] == [*map(_folded, key)]
        ]
        alike = [n for n in alike if old[n][0] == key[0]] or alike
        if len(alike) != 1 or alike[0] in met:
            fault = "a second row for" if alike else "no submission from"
            raise ValueError(
                f"{path}: there is {fault} {', '.join(key)!r}. Mend that row "
                "or take it out. For work on paper, hand in an empty folder "
                "in the student's name"
            )
        met.add(alike[0])
        for name, ours in zip(columns, old[alike[0]], strict=True):
            if name not in keys and not _is_same(row[name], ours):
                yield alike[0], name, row[name]


def take_typed(
    folder: Path, last: Mapping[str, Table], class_marks: Mapping[str, Marks]
) -> list[str]:
    """Give the marks that were typed in either file, and say which."""
    students = {_as_text(student): student for student in class_marks}
    said, totals = [], {}
    for name in BY_HAND, MARKS:
        path = folder / name
        if name not in last or not path.exists():
            continue
        for number, column, word in _typed(path, last[name]):
            row = last[name][number + 1]
            if (student := students.get(row[0])) is None:
                continue  # they were taken out of the gradebook
            marks = class_marks[student]
            groups = {_column(label): marks[label] for label in marks}
            if name == BY_HAND:
                groups = {"mark": [dict(_written(marks))[row[1]]]}
            what = f"{student}, {row[1] if name == BY_HAND else column}"
            if column == "comment":
                groups["mark"][0].comment.manual_comment = word or None
            elif column == "total":
                totals[student] = word
            elif parts := groups.get(column):
                if name == MARKS and _is_same(word, f"{score(parts):g}"):
                    continue  # as when the last run could write only this file
                give(parts, _points(word, out_of(parts), f"{path}: {what}"))
                said.append(f"{what}: {score(parts):g}, from {name}")
    for student, word in totals.items():
        total = round(sum(map(score, class_marks[student].values())), 4)
        if not _is_same(word, f"{total:g}"):
            said.append(
                f"{student}: the total is the problems' sum, {total:g}, not "
                f"{word!r}. Type a mark under its problem"
            )
    return said


def spare_copies(folder: Path, last: Mapping[str, Table]) -> dict[Path, bytes]:
    """Return a copy to keep of each file that is not as we wrote it."""
    copies = {}
    for path in filter(Path.is_file, (folder / MARKS, folder / BY_HAND)):
        if (content := path.read_bytes()) != as_bytes(last.get(path.name, [])):
            names = (f"edited/{path.stem}-{n}.csv" for n in itertools.count(1))
            free = next(name for name in names if not (folder / name).exists())
            copies[folder / free] = content
    return copies
