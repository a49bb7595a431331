"""`stochsim homework`: write an nbgrader course, and release its notebook."""

import itertools
import math
import secrets
import tempfile
from pathlib import Path

from nbgrader.converters import GenerateAssignment

from stochsim.publish import notebooks
from stochsim.publish.delivery import digest
from stochsim.publish.handouts import Editor, installation_files
from stochsim.publish.homework import _nbgrader, _sets, _wording, execution
from stochsim.publish.homework._paper import Paper, slug
from stochsim.publish.homework.record import RECORD, Record, read_record
from stochsim.publish.model import Course
from stochsim.publish.pages import Page
from stochsim.publish.writing import write_files

_TAKEN = ["_toc.yml", "gradebook.db", "key", "marks.csv", "release", "source"]
_LEAST_SECONDS = 30
_REHEARSAL_SECONDS = 900
_README = """\
# Homework

With Python 3.11 or later, in this folder:

```sh
python -m pip install -r requirements.txt
python -m jupyterlab {name}.ipynb
```

In VS Code, choose the Python that you installed into. In Colab, upload the
notebook, the wheel (`.whl`) and any file that the notebook reads: its first
code cell says what to do.

When you have answered, restart the kernel, run all the cells and save. Hand in
`{name}.ipynb` alone.

`LICENSE-TEXT` has the terms and the credit for the text, and `LICENSE` for the
code.
"""


def _earlier(folder: Path) -> Record | None:
    """Return the homework that is in a folder, which must hold no other."""
    if (folder / RECORD).exists():
        return read_record(folder)
    for name in (*_TAKEN, _nbgrader.CONFIG_FILE):
        if (folder / name).exists():
            raise ValueError(
                f"{folder} has a {name} that stochsim homework did not "
                "write: give each homework a folder of its own"
            )
    return None


def _rehearse(paper: Paper, record: Record, files: dict[str, bytes]) -> float:
    """Mark the solutions, note their errors, and return the longest time."""
    notebook = paper.notebook()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files = files | {RECORD: record.as_bytes()}
        for script in {check.script for check in record.checks.values()}:
            home = f"{Path(script).parent.as_posix()}/"
            for name, content in paper.key_files.items():
                if name.startswith(home):  # a solution may read it too
                    name = f"source/{record.name}/{name.removeprefix(home)}"
                    files.setdefault(name, content)
        write_files({folder / name: files[name] for name in files})
        slowest = execution.execute(
            notebook, folder, record.name, _REHEARSAL_SECONDS, frank=True
        )
    labels = {each.cell: each.label for each in record.problems}
    label, errors = "", list[str]()
    for cell in notebook.cells:
        label = labels.get(cell.id, label)
        verdict = execution.verdict_in(cell)
        if cell.id in paper.solved:
            if not (verdict and verdict["passed"]):
                said = verdict["message"] if verdict else "It gave no verdict."
                raise ValueError(
                    f"the solution of problem {label} fails its own check, "
                    f"so nothing was written. {said} {' '.join(errors)}"
                )
            record.checks[cell.id].errors = verdict["errors"]
        errors += execution.errors_in(cell.get("outputs", []))
    return slowest


def _refuse_another(folder: Path, old: Record, new: Record) -> None:
    """Refuse to change the questions under submissions that were marked."""
    same = [p.cell for p in old.problems] == [p.cell for p in new.problems]
    if not same or old.seed != new.seed or [*old.checks] != [*new.checks]:
        raise ValueError(
            f"{folder} has marks for other problems, or for another seed: "
            "give this homework a folder of its own"
        )


def _make_way(
    folder: Path, old: Record, files: dict[str, bytes], force: bool
) -> list[str]:
    """Save the edited files that are to be replaced, and return notes."""
    edited = {
        name: path.read_bytes()
        for name, known in old.files.items()
        if (path := folder / name).is_file()
        and digest(path.read_bytes()) != known
    }
    if edited.pop(_nbgrader.CONFIG_FILE, None) is not None:
        del files[_nbgrader.CONFIG_FILE]
    if not edited:
        return []
    if not force:
        raise ValueError(
            f"{folder / next(iter(edited))} was edited, so nothing was "
            "changed. --force saves it and replaces it"
        )
    attics = (folder / f"replaced-{count}" for count in itertools.count(1))
    attic = next(path for path in attics if not path.exists())
    write_files({attic / name: edited[name] for name in edited})
    return [f"The files that you had edited are saved in {attic}"]


def _own_set(path: Path) -> Page:
    if not path.is_file():
        raise FileNotFoundError(f"there is no notebook {path}")
    return Page(path.resolve().parent, path.resolve().stem, path.suffix)


def _choose(
    course: Course, page: Page | None, problems: str | None, seed: int | None
) -> list[_sets.Choice]:
    """Return problems of the set on a page, or else of the course."""
    if page:
        choices = _sets.whole_set(page, seed)
        if problems is not None:
            choices = _sets.part_of_set(choices, problems)
    elif problems is not None:
        choices = _sets.chosen(course, problems, seed)
    else:
        raise ValueError("say what to set: --set, --problems or --notebook")
    labels = [label for _, _, label in choices]
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise ValueError(f"problem {twice[0]} is there twice")
    return choices


def write_homework(
    course: Course,
    folder: Path,
    *,
    problems: str | None = None,
    set_name: str = "",
    notebook: Path | None = None,
    seed: int | None = None,
    points: str | None = None,
    force: bool = False,
) -> list[str]:
    """Write a homework from one of three sources, and return what to say."""
    _nbgrader.check_path(folder)
    old = _earlier(folder)
    seed = old.seed if old and seed is None else seed
    if seed is not None and seed < 0:
        raise ValueError(f"--seed must be 0 or more, not {seed}")
    page = _own_set(notebook) if notebook else None
    page = _sets.ready_set(set_name) if set_name else page
    choices = _choose(course, page, problems, seed)
    worth = _wording.read_points(points, [each for _, each, _ in choices])
    name = old.name if old else slug(folder.resolve().name) or "homework"
    editor = Editor(course)
    title = None if page else f"Homework: {name}"
    paper = Paper(editor, choices, worth, title)
    is_drawn = any(source.is_drawn for source, _, _ in choices)
    record = Record(
        name,
        paper.title,
        seed if is_drawn else None,
        old.secret if old else secrets.randbits(96),
        paper.headings,
        paper.checks,
    )
    if old and any(folder.glob("submitted/*/*")):
        _refuse_another(folder, old, record)

    beside = installation_files(course) | paper.files
    beside["README.md"] = _README.format(name=name).encode()
    beside[f"{name}.ipynb"] = notebooks.as_bytes(paper.notebook())
    files = {f"source/{name}/{file}": beside[file] for file in beside}
    files |= {f"key/{file}": paper.key_files[file] for file in paper.key_files}
    slowest = _rehearse(paper, record, files)
    seconds = _LEAST_SECONDS * max(1, math.ceil(4 * slowest / _LEAST_SECONDS))
    files[_nbgrader.CONFIG_FILE] = _nbgrader.CONFIG.format(
        seconds=seconds
    ).encode()
    record.files = {file: digest(files[file]) for file in files}
    notes = _make_way(folder, old, files, force) if old else []
    files[RECORD] = record.as_bytes()
    write_files({folder / file: files[file] for file in files})
    _release(folder, record, old)

    if seed is not None and not is_drawn:
        notes.append("These problems have fixed numbers: --seed changes none")
    elif seed is None and set_name:
        notes.append("These are the published numbers: --seed N draws others")
    labels = [each.label for each in record.problems]
    listed = map("{} ({:g})".format, labels, worth)
    return [
        *dict.fromkeys(editor.notes + notes),
        f"Problems (and points): {', '.join(listed)}",
        f"Give students the folder {folder / 'release' / name}, and no other",
    ]


def _release(folder: Path, record: Record, old: Record | None) -> None:
    """Have nbgrader write the release, and note it among our files."""
    release = record.notebook("release")
    for file in old.files.keys() - record.files.keys() if old else ():
        for path in (file, file.replace("source/", "release/", 1)):
            if (folder / path).resolve().is_relative_to(folder.resolve()):
                (folder / path).unlink(missing_ok=True)
    _nbgrader.start_gradebook(config := _nbgrader.read_config(folder))
    _nbgrader.convert(
        GenerateAssignment,
        config,
        assignment_id=record.name,
        notebook_id=record.name,
    )
    record.files[release] = digest((folder / release).read_bytes())
    write_files({folder / RECORD: record.as_bytes()})
