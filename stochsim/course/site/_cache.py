"""Execute notebooks side by side, again only when a result could differ."""

import base64
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging

import stochsim
from stochsim.course import _notebooks
from stochsim.course._medium import BUILD_VARIABLE, PICTURE_TYPE
from stochsim.course._notebooks import code_cells

FRAMES_FOLDER = "_frames"
_LIBRARIES = ("numpy", "scipy", "matplotlib", "pillow")
_LAST_CELL = (
    "from stochsim.course.explorers._explorer import assert_unchanged\n"
    "assert_unchanged()"
)

logger = logging.getLogger(__name__)


class NotebookError(SphinxError):
    """A notebook raised while the book was built."""

    category = "A notebook failed"


def _path(app: Sphinx, docname: str) -> Path:
    return Path(app.env.doc2path(docname))


def is_notebook(app: Sphinx, docname: str) -> bool:
    """Tell whether a page's source is a notebook."""
    return _path(app, docname).suffix == ".ipynb"


def _folder(app: Sphinx, docname: str) -> Path:
    return Path(app.doctreedir).parent / ".executed" / docname


def notebook_docnames(app: Sphinx) -> list[str]:
    """Return the pages whose source is a notebook."""
    return [d for d in sorted(app.env.found_docs) if is_notebook(app, d)]


def pictures(notebook: NotebookNode) -> Iterator[dict[str, Any]]:
    """Yield the figures and explorers of an executed notebook."""
    for cell in code_cells(notebook):
        for output in cell.outputs:
            if picture := output.get("data", {}).get(PICTURE_TYPE):
                yield picture


def package_fingerprint() -> str:
    """Digest all that results depend on, apart from a notebook's own code."""
    package = Path(stochsim.__file__).parent
    digest = hashlib.sha256(sys.version.encode())
    digest.update(repr([version(name) for name in _LIBRARIES]).encode())
    for path in sorted(package.rglob("*.py")):
        digest.update(path.relative_to(package).as_posix().encode())
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _key(path: Path, fingerprint: str) -> str:
    code = [cell.source for cell in code_cells(_notebooks.read(path))]
    return hashlib.sha256(repr([fingerprint, code]).encode()).hexdigest()


def _execute(path: Path, folder: Path, key: str) -> None:
    notebook = _notebooks.read(path)
    cells = code_cells(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell(_LAST_CELL))
    try:
        _notebooks.run(notebook, path.parent, **{BUILD_VARIABLE: "1"})
    except CellExecutionError as error:
        raise NotebookError(f"{path}\n{error}") from None
    shutil.rmtree(folder, ignore_errors=True)
    (folder / FRAMES_FOLDER).mkdir(parents=True)
    for picture in pictures(notebook):
        picture["frames"] = [
            _store_frame(frame, folder) for frame in picture["frames"]
        ]
    outputs = json.dumps([cell.outputs for cell in cells])
    (folder / "outputs.json").write_text(outputs)
    (folder / key).touch()  # last, so that an interrupted run is not trusted


def _store_frame(encoded: str, folder: Path) -> str:
    # Named by content: a browser never keeps an old frame, and twins merge.
    frame = base64.b64decode(encoded)
    name = hashlib.sha256(frame).hexdigest()[:16] + ".webp"
    (folder / FRAMES_FOLDER / name).write_bytes(frame)
    return name


def execute_stale(app: Sphinx, env: Any, *_: Any) -> list[str]:
    """Bring the cache up to date, and name the pages to read again."""
    fingerprint = package_fingerprint()
    keys = {
        docname: _key(_path(app, docname), fingerprint)
        for docname in notebook_docnames(app)
    }
    stale = [d for d in keys if not (_folder(app, d) / keys[d]).exists()]
    logger.info("executing %d of %d notebooks", len(stale), len(keys))
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 8))
    try:
        runs = {
            pool.submit(_execute, _path(app, d), _folder(app, d), keys[d]): d
            for d in stale
        }
        for done, finished in enumerate(as_completed(runs), 1):
            finished.result()
            logger.info("[%d/%d] %s", done, len(stale), runs[finished])
    finally:
        pool.shutdown(cancel_futures=True)
    last_read = getattr(env, "stochsim_keys", {})
    env.stochsim_keys = keys
    return [d for d in keys if d in stale or last_read.get(d) != keys[d]]


def executed(app: Sphinx, docname: str) -> NotebookNode:
    """Return a notebook with its current prose and its cached outputs."""
    notebook = _notebooks.read(_path(app, docname))
    stored = json.loads((_folder(app, docname) / "outputs.json").read_text())
    for cell, outputs in zip(code_cells(notebook), stored, strict=True):
        cell.outputs = nbformat.from_dict(outputs)
    if not app.config.stochsim_solutions:
        notebook.cells = [
            cell
            for cell in notebook.cells
            if "solution" not in _notebooks.tags(cell)
        ]
    return notebook


def publish_frames(app: Sphinx, error: Exception | None) -> None:
    """Put the current frames in the site, and no others."""
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir) / FRAMES_FOLDER
    site.mkdir(exist_ok=True)
    current = {
        name: _folder(app, docname) / FRAMES_FOLDER / name
        for docname in notebook_docnames(app)
        for picture in pictures(executed(app, docname))
        for name in picture["frames"]
    }
    present = {frame.name for frame in site.iterdir()}
    for name in present - current.keys():
        (site / name).unlink()
    for name in current.keys() - present:
        shutil.copyfile(current[name], site / name)
