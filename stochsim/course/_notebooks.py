"""Run the book's notebooks, and store them with their text outputs alone."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

CELL_TIMEOUT_SECONDS = 900
# nbval skips these, and fails if an output of any other type is not stored.
_DROPPED_TYPES = (
    "image/png",
    "image/jpeg",
    "application/vnd.jupyter.widget-view+json",
)
_FOLDED_TAGS = {"hide-input", "hide-cell", "remove-cell", "key", "solution"}
_SEED_LINE = re.compile(r"^SEED = (\d+)$", re.MULTILINE)
METADATA = {
    "kernelspec": {
        "display_name": "Python 3",
        "language": "python",
        "name": "python3",
    },
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def read(path: Path) -> NotebookNode:
    """Read a notebook."""
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def tags(cell: NotebookNode) -> set[str]:
    """Return a cell's tags."""
    return set(cell.metadata.get("tags", ()))


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """Return a notebook's code cells."""
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def run(notebook: NotebookNode, folder: Path, **variables: str) -> None:
    """Execute a notebook in place, in a new kernel of this very Python."""
    # Imported here: students install neither, and need only the rest.
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    with tempfile.TemporaryDirectory() as sockets:
        # Kernels that start side by side can race for one TCP port.
        local: dict[str, Any] = {"transport": "ipc", "ip": f"{sockets}/k"}
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            **(local if os.name == "posix" else {}),
        )
        client = NotebookClient(
            notebook,
            km=manager,
            timeout=CELL_TIMEOUT_SECONDS,
            startup_timeout=CELL_TIMEOUT_SECONDS,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            resources={"metadata": {"path": str(folder)}},
        )
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, **variables}
        environment.pop("MPLBACKEND", None)
        client.execute(env=environment, cleanup_kc=True)


def keep_text_only(notebook: NotebookNode) -> None:
    """Drop images and widgets, and fold in JupyterLab what the site folds."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        kept: dict[str, Any] = {"tags": sorted(tags(cell))}
        if tags(cell) & _FOLDED_TAGS:
            kept["jupyter"] = {"source_hidden": True}
        cell.metadata = nbformat.from_dict(kept if tags(cell) else {})
        for output in cell.get("outputs", ()):
            if "data" in output:
                output.metadata = {}
                output.data = {
                    kind: text
                    for kind, text in output.data.items()
                    if kind not in _DROPPED_TYPES
                }


def refresh(path: Path) -> None:
    """Run a notebook and store its text outputs; an error leaves it as is."""
    notebook = read(path)
    run(notebook, path.parent)
    keep_text_only(notebook)
    draft = path.with_suffix(".tmp")
    draft.write_bytes((nbformat.writes(notebook) + "\n").encode())
    draft.replace(path)


def run_with_other_seed(path: Path, number: int) -> NotebookNode:
    """Run a notebook with its line ``SEED = n`` changed, storing nothing."""
    notebook = read(path)
    code = code_cells(notebook)
    if not any(_SEED_LINE.search(cell.source) for cell in code):
        raise ValueError(f"{path} has no line of the form SEED = 4")
    for cell in code:
        cell.source = _SEED_LINE.sub(
            lambda line: f"SEED = {int(line[1]) + 1000 * number}", cell.source
        )
    run(notebook, path.parent)
    return notebook


def failed_check(notebook: NotebookNode) -> str | None:
    """Return the first verdict against one of a notebook's solutions."""
    for cell in notebook.cells:
        if "solution" in tags(cell):
            for output in cell.get("outputs", ()):
                shown = output.get("data", {}).get("text/plain", "")
                text = output.get("text", shown)
                if re.search("^[✗…] ", text, re.MULTILINE):
                    return text
    return None
