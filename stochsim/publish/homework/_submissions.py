"""Find each student's notebook, however it was named and saved."""

import contextlib
import hashlib
import json
import re
import unicodedata
from collections import defaultdict
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from stochsim.publish.homework._mending import Mended, mend
from stochsim.publish.homework._paper import slug

_MAX_BYTES = 200 * 2**20
_SUFFIXES = re.compile(r"(?i)(\.(ipynb|json|txt))+$|\.\w+$")


def student_id(name: str) -> str:
    """Return a name that is safe in nbgrader's patterns and addresses."""
    if name == slug(name):
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore")
    mark = hashlib.sha256(name.encode()).hexdigest()[:8]
    return f"{slug(letters.decode()) or 'student'}-{mark}"


def _clean(text: Any) -> str:
    text = "".join(text).encode(errors="replace").decode()
    return re.sub(r"\r\n?", "\n", text)


def _cell(stored: dict[str, Any]) -> NotebookNode:
    """Keep a cell's text, its pictures, and in `origin` what it once was."""
    is_code = stored["cell_type"] == "code"
    cell = (
        nbformat.v4.new_code_cell if is_code else nbformat.v4.new_markdown_cell
    )(_clean(stored.get("source") or ""))
    if not is_code and stored.get("attachments"):
        text = _clean(json.dumps(stored["attachments"], ensure_ascii=False))
        with contextlib.suppress(nbformat.ValidationError):
            cell = nbformat.v4.new_markdown_cell(
                cell.source, attachments=json.loads(text)
            )
    metadata = stored.get("metadata") or {}
    marks = metadata.get("nbgrader") or {}
    names = marks.get("grade_id"), stored.get("id"), metadata.get("id")
    cell.origin = [str(name) for name in names if name]
    return cell


def _read(path: Path) -> list[NotebookNode]:
    """Read what can be read: outputs and metadata need not be valid."""
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise ValueError(f"{path.name} is too large to read")
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"{path.name}: {error.strerror}") from None
    if not content.strip():
        raise ValueError(f"{path.name} is empty")
    try:
        try:
            stored = json.loads(content)
        except UnicodeDecodeError:
            stored = json.loads(content.decode("cp1252", "replace"))
        return list(map(_cell, stored["cells"]))
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
    ):
        raise ValueError(
            f"{path.name} is damaged, or is not a notebook"
        ) from None


def _is_litter(path: Path) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in path.parts)


def _is_notebook(path: Path) -> bool:
    if ".ipynb" in path.name.lower():
        return True
    try:
        return bool(_read(path))
    except ValueError:
        return False


def find(folder: Path) -> tuple[dict[str, list[Path]], list[Path]]:
    """Return each student's notebooks, and the files that are nobody's."""
    if not folder.is_dir():
        raise NotADirectoryError(f"{folder} is not a folder of submissions")
    found, others = defaultdict[str, list[Path]](list), []
    for path in sorted(folder.iterdir()):
        name = unicodedata.normalize("NFC", _clean(path.name))
        if _is_litter(Path(name)):
            continue
        if path.is_dir():
            found[name] += [
                file
                for file in sorted(filter(Path.is_file, path.rglob("*")))
                if not _is_litter(file.relative_to(path))
                and _is_notebook(file)
            ]
        elif path.is_file() and _is_notebook(path):
            found[_SUFFIXES.sub("", name)].append(path)
        else:
            others.append(path)
    return found, others


def homework_among(
    paths: list[Path], release: NotebookNode, student: str, name: str
) -> Mended:
    """Return the likeliest of a student's files, or else a blank paper."""
    papers, faults = {}, []
    for path in paths:
        try:
            paper = mend(_read(path), release)
            if not paper.is_homework:
                raise ValueError(f"{path.name} is not this homework")
            papers[path] = paper
        except ValueError as error:
            faults.append(f"{_clean(str(error))}.")
    if not papers:
        notes = faults or ["No notebook was handed in."]
        return Mended(release, notes=notes)
    best = max(papers, key=lambda p: (papers[p].answered, p.stem == name))
    stem = unicodedata.normalize("NFC", best.name).removesuffix(".ipynb")
    if len(paths) > 1 or stem not in (name, student):
        among = f", of {len(paths)} notebooks" * (len(paths) > 1)
        faults.append(f"The file marked is {_clean(best.name)}{among}.")
    papers[best].notes[:0] = faults
    return papers[best]
