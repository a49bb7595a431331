"""Execute notebooks side by side, again only when a result could differ."""

import base64
import hashlib
import itertools
import json
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.util import logging

from stochsim.course.medium import PICTURE_TYPE
from stochsim.publish import kernel, needs, runner
from stochsim.publish.book import running_code
from stochsim.publish.notebooks import code_cells, drop_cells, tags
from stochsim.publish.pages import Page
from stochsim.publish.site import _answers, _markup
from stochsim.publish.site._build import Build, build_of, plain_errors
from stochsim.publish.versions import digest_of
from stochsim.publish.writing import write_files

FRAMES_FOLDER = "_frames"
_RECORD = "record-1.json"  # a new layout takes a new name
_LIBRARIES = ("numpy", "scipy", "matplotlib", "pillow")
_RUNNING_TAGS = {"raises-exception", "skip-execution"}

logger = logging.getLogger(__name__)


def pictures(notebook: NotebookNode) -> Iterator[dict[str, Any]]:
    """Yield the figures and explorers of an executed notebook."""
    for cell in code_cells(notebook):
        for output in cell.outputs:
            if picture := output.get("data", {}).get(PICTURE_TYPE):
                yield picture


def _fingerprint() -> str:
    """Digest what results depend on, apart from a notebook and its files."""
    files = running_code()
    for module in kernel, runner:
        files[module.__name__] = Path(str(module.__file__)).read_bytes()
    versions = [sys.version, *map(version, _LIBRARIES)]
    return digest_of(files | {"versions": repr(versions).encode()})


def _digests(page: Page, paths: Iterable[Path]) -> dict[str, str]:
    digests = {}
    for path in filter(Path.is_file, paths):
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        digests[os.path.relpath(path, page.root)] = digest
    return digests


class _Entry:
    """The stored outputs of one page."""

    def __init__(self, page: Page, cache: Path, fingerprint: str) -> None:
        self.page, self.notebook = page, page.read()
        self.folder = cache / quote(page.name, safe="")
        self.cells = code_cells(self.notebook)
        code = [
            (c.source, sorted(tags(c) & _RUNNING_TAGS)) for c in self.cells
        ]
        named = needs.read_by_code(self.notebook, page.path.parent, page.root)
        self.named = _digests(page, sorted(named))
        about = repr([fingerprint, code, self.named])
        self.key = hashlib.sha256(about.encode()).hexdigest()

    def load(self) -> bool:
        """Put the stored outputs in the notebook, if they still hold."""
        try:
            record = json.loads((self.folder / _RECORD).read_bytes())
        except (OSError, ValueError):
            return not self.cells
        opened = [self.page.root / name for name in record["opened"]]
        now = self.key, _digests(self.page, opened)
        if now != (record["key"], record["opened"]):
            return False
        for cell, outputs in zip(self.cells, record["outputs"], strict=True):
            cell.outputs = nbformat.from_dict(outputs)
        for name in record["opened"]:
            logger.info(
                "%s reads %s, which will not go with it to students: spell "
                "its name in a string, and keep it in the course's folder",
                self.page.path,
                name,
            )
        return True

    def to_run(self) -> NotebookNode:
        """Return the notebook's own cells, between two of the build's."""
        run = nbformat.v4.new_notebook()
        first, last = kernel.FIRST_CELL, kernel.LAST_CELL
        new_cell = nbformat.v4.new_code_cell
        run.cells = [new_cell(first), *self.cells, new_cell(last)]
        return run

    def store(self, run: NotebookNode) -> None:
        """Keep the outputs of a run, with its frames in files of their own."""
        files = {}
        for picture in pictures(self.notebook):
            frames = map(base64.b64decode, picture["frames"])
            picture["frames"] = []
            for frame in frames:
                # By content: no browser keeps an old frame, and twins merge.
                name = hashlib.sha256(frame).hexdigest()[:16] + ".webp"
                files[self.folder / name] = frame
                picture["frames"].append(name)
        reported = run.cells[-1].outputs[-1].data[kernel.FILES_TYPE]
        root, opened = self.page.root.resolve(), []
        for path, was_relative in sorted(reported.items()):
            name = os.path.relpath(path, root)
            inside = Path(path).is_relative_to(root)
            theirs = (
                not needs.is_litter(Path(name)) if inside else was_relative
            )
            if theirs and name not in self.named:
                opened.append(self.page.root / name)
        record = {
            "key": self.key,
            "opened": _digests(self.page, opened),
            "outputs": [cell.outputs for cell in self.cells],
        }
        files[self.folder / _RECORD] = json.dumps(record).encode()
        (self.folder / _RECORD).unlink(missing_ok=True)
        shutil.rmtree(self.folder, ignore_errors=True)
        write_files(files)
        self.load()


def _run(stale: list[_Entry]) -> None:
    entries = {entry.page.path: entry for entry in stale}
    runs = {path: entry.to_run() for path, entry in entries.items()}
    done = itertools.count(1)

    def finished(path: Path) -> None:
        entries[path].store(runs[path])
        name = entries[path].page.name
        logger.info("[%d/%d] %s", next(done), len(stale), name)

    runner.run_all(runs, finished, **kernel.VARIABLES)


def _publish(entries: list[_Entry], build: Build) -> None:
    """Hand the build its notebooks, and the frames of what they show."""
    anchors: set[str] = set()
    for entry in entries:
        if not build.course.shows_solutions(entry.page):
            drop_cells(entry.notebook, "solution")
        drop_cells(entry.notebook, "remove-cell")
        _answers.set_markings_aside(entry.notebook)
        build.notebooks[entry.page.name] = entry.notebook
        for picture in pictures(entry.notebook):
            for name in picture["frames"]:
                build.files[f"{FRAMES_FOLDER}/{name}"] = entry.folder / name
            if "controls" in picture:
                anchor = first = _markup.anchor(picture["title"])
                twins = itertools.count(2)
                while anchor in anchors:
                    anchor = f"{first}-{next(twins)}"
                anchors.add(anchor)
                picture["anchor"] = anchor


@plain_errors()
def execute_stale(app: Sphinx, env: Any, *_: Any) -> list[str]:
    """Bring the cache up to date, and give every notebook its outputs."""
    build = build_of(app)
    for name in *build.course.pages, *sorted(env.found_docs):
        page = build.course.find(Path(env.doc2path(name)))
        if page and name in env.found_docs:
            build.pages[name] = page
    cache = Path(app.doctreedir).parent / ".executed"
    fingerprint = _fingerprint()
    entries = [
        _Entry(page, cache, fingerprint)
        for page in build.pages.values()
        if page.is_notebook
    ]
    stale = [entry for entry in entries if not entry.load()]
    logger.info("executing %d of %d notebooks", len(stale), len(entries))
    _run(stale)
    _publish(entries, build)
    return []
