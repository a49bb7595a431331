"""A handout: a folder of plain notebooks, and what it takes to run them."""

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path

from stochsim.publish import links, titles
from stochsim.publish.book import LICENCES, book_folder
from stochsim.publish.delivery import Delivery, deliver
from stochsim.publish.handouts._editions import Editor
from stochsim.publish.handouts._wheel import student_wheel, wheel_name
from stochsim.publish.model import Course, read_course
from stochsim.publish.notebooks import code_cells, drop_cells, read, tags

# Binder's own default is older than the package allows.
_RUNTIME = "python-3.11\n"
_README = """\
# {title}

{byline}With Python 3.11 or later, in this folder:

```sh
python -m pip install -r requirements.txt
python -m jupyterlab
```

Open a chapter's notebook and run all its cells. In its exercises, replace each
`...` with your answer and run the cell to have it checked. In VS Code, choose
the Python that you installed into. In Colab, upload a notebook, the wheel
(`.whl`) and any file that the notebook reads: the first cell says what to do.

`LICENSE-TEXT` has the terms and the credit for the text, and `LICENSE` for the
code.
"""


def installation_files(course: Course) -> dict[str, bytes]:
    """Return what a student needs beside the notebooks."""
    author = titles.escaped(course.settings.author)
    readme = _README.format(
        title=titles.escaped(course.settings.title),
        byline=f"By {author}\n\n" if author else "",
    )
    files = {
        "README.md": readme.encode(),
        "requirements.txt": f"./{wheel_name()}\njupyterlab\n".encode(),
        "runtime.txt": _RUNTIME.encode(),
        wheel_name(): student_wheel(),
    }
    for name in LICENCES:
        own = course.root / name
        licence = own if own.is_file() else book_folder() / name
        files[name] = licence.read_bytes()
    return files


def _refuse_sources(
    course: Course, folder: Path, names: Iterable[str]
) -> None:
    """Refuse to write among the sources of this course, or of any other."""
    place, courses = folder.resolve(), [course]
    used = {(folder / name).resolve().parent for name in names}
    for above in {parent for home in used for parent in home.parents}:
        with contextlib.suppress(OSError, ValueError):
            courses.append(read_course(above))
    pages = [page for each in courses for page in each.pages.values()]
    taken = {page.path.parent.resolve() for page in pages}
    roots = {page.root.resolve() for page in pages}
    used |= (taken - roots) & {*place.parents}
    taken |= {page.path.resolve().parent for page in pages}  # through links
    if (place / "_toc.yml").exists():
        taken.add(place)
    if clash := sorted(used & taken):
        raise ValueError(
            f"{clash[0]} holds a course's sources, and a handout in {folder} "
            "could replace them: give the handout a folder of its own"
        )


def _solutions_in(course: Course, folder: Path) -> list[Path]:
    """Return the files of a folder that only a solved edition has."""
    solved, secret, public = [], set(), set()
    for page in course.pages.values():
        with contextlib.suppress(OSError, ValueError):
            there = read(folder / f"{page.name}.ipynb")
            if any("solution" in tags(cell) for cell in there.cells):
                solved.append(folder / f"{page.name}.ipynb")
        notebook = page.read()
        secret.update(page.files(notebook))
        drop_cells(notebook, "solution")
        public.update(page.files(notebook))
    names = (os.path.relpath(path, course.root) for path in secret - public)
    return solved + sorted(filter(Path.is_file, (folder / n for n in names)))


def write_handout(
    course: Course,
    folder: Path,
    chapters: str | None,
    *,
    solutions: bool,
    force: bool,
) -> tuple[int, Delivery, list[str]]:
    """Write a handout; return its number of files, their fate, and notes."""
    whole = chapters is None
    chosen = course.chapters
    if chapters is not None:
        chosen = course.choose(chapters, "--chapters")
    pages = [page for chapter in chosen for page in chapter.pages]
    if not pages:
        raise ValueError(f"{course.toc} lists no chapter to hand out")
    editor = Editor(course, pages, solutions=solutions)
    files: dict[str, bytes] = {}
    for page in pages:
        if page.suffix == ".rst":
            raise ValueError(f"{page.path} is not a notebook, nor Markdown")
        notebook = page.read()
        for cell in code_cells(notebook):
            cell.outputs = []  # the stored text has no figures to go with it
        files |= editor.files(page, notebook)
    if extras := [name for name in files if not name.endswith(".ipynb")]:
        editor.notes.append(f"With the notebooks go: {', '.join(extras)}")
    files |= installation_files(course)
    was_there = folder.exists()
    _refuse_sources(course, folder, files)
    # Not inside the folder: what is saved may hold solutions.
    attic = Path(f"{folder.resolve()}-replaced") if force else None
    report = deliver(
        files,
        folder,
        "handout",
        attic=attic,
        is_obsolete=lambda name: whole or name.endswith("-py3-none-any.whl"),
    )
    if was_there and not solutions:
        for path in _solutions_in(course, folder):
            editor.notes.append(f"{path} has solutions, from earlier")
    if editor.unlinked:
        editor.notes.append(links.summary(editor.unlinked, "the handout"))
    return len(files), report, list(dict.fromkeys(editor.notes))
