"""Bring a folder up to date, telling edited files from merely old ones.

A ledger in the folder has the digest of each file as we last wrote it.
Version 0.1 kept none, so `released.json` has the digests of what it wrote.
"""

import hashlib
import itertools
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from stochsim.publish.writing import check_room_for, write_files

LEDGER_FOLDER = ".stochsim"
LEDGER_VERSION = 1


@dataclass
class Delivery:
    """What became of the files; `behind` are kept ones that we changed too."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    behind: list[str] = field(default_factory=list)
    stranded: list[str] = field(default_factory=list)  # obsolete, but edited
    saved: dict[str, Path] = field(default_factory=dict)


def digest(content: bytes) -> str:
    """Digest a file, whichever line ends git has given it."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _read_ledger(path: Path) -> dict[str, str]:
    if not path.exists():
        return {}
    try:
        stored = json.loads(path.read_bytes())
        if stored["version"] == LEDGER_VERSION:
            return dict(stored["files"])
        cause = "is from a later stochsim"
    except (ValueError, KeyError, TypeError):
        cause = "is damaged"
    raise ValueError(
        f"{path} {cause}. If you delete it, every file that differs will be "
        "kept as though you had edited it."
    )


def _unused(stem: Path) -> Path:
    names = (Path(f"{stem}-{number}") for number in itertools.count(1))
    return next(name for name in names if not name.exists())


def deliver(
    files: Mapping[str, bytes],
    folder: Path,
    kind: str,
    *,
    attic: Path | None,
    is_obsolete: Callable[[str], bool] = lambda name: False,
) -> Delivery:
    """Write a copy or a handout, and keep the files that have been edited.

    With an `attic` they are replaced, once saved in a folder of that name.
    Unedited files of an earlier delivery are removed if they are obsolete.
    """
    ledger_path = folder / LEDGER_FOLDER / f"{kind}.json"
    check_room_for([*(folder / name for name in files), ledger_path])
    ledger = _read_ledger(ledger_path)
    released = json.loads(
        Path(__file__).with_name("released.json").read_text()
    )
    known = released[kind] | ledger
    attic = attic and _unused(attic)
    report, saves, writes = Delivery(), {}, {}
    for name, content in files.items():
        path, new = folder / name, digest(content)
        if not path.exists():
            report.added.append(name)
        elif digest(present := path.read_bytes()) == new:
            content = present
        elif digest(present) == known.get(name):
            report.updated.append(name)
        elif attic:
            report.saved[name] = attic / name
            saves[attic / name] = present
        else:
            report.kept.append(name)
            if known.get(name, new) != new:
                report.behind.append(name)
            continue
        writes[path], ledger[name] = content, new
    for name in sorted(filter(is_obsolete, ledger.keys() - files.keys())):
        path = folder / name
        inside = path.resolve().is_relative_to(folder.resolve())
        if inside and path.is_file():
            if digest(path.read_bytes()) != ledger[name]:
                report.stranded.append(name)
                continue
            report.removed.append(name)
        del ledger[name]
    record = {"version": LEDGER_VERSION, "files": ledger}
    text = json.dumps(record, indent=1, sort_keys=True) + "\n"
    write_files({**saves, **writes, ledger_path: text.encode()})
    for name in report.removed:
        (folder / name).unlink()
    return report
