"""Store a notebook's text outputs, or try its claims on other seeds."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from stochsim.publish import notebooks, solutions
from stochsim.publish.notebooks import METADATA, code_cells, tags
from stochsim.publish.runner import NotebookError, run
from stochsim.publish.writing import write_files

# nbval skips these, and fails if an output of any other type is not stored.
_DROPPED_TYPES = (
    "image/png",
    "image/jpeg",
    "application/vnd.jupyter.widget-view+json",
)
_SEED_LINE = re.compile(r"^SEED = (\d+)$", re.MULTILINE)


def keep_text_only(notebook: NotebookNode) -> None:
    """Drop images and widgets, and fold in JupyterLab what the site folds."""
    metadata, standard = notebook.metadata, nbformat.from_dict(METADATA)
    metadata.pop("widgets", None)
    metadata.setdefault("kernelspec", standard.kernelspec)
    metadata.language_info = standard.language_info  # with no version in it
    solutions.collapse(notebook)
    for cell in notebook.cells:
        notebooks.fold(cell)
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
    if path.suffix == ".md":
        raise ValueError(f"{path} is Markdown, which stores no outputs")
    executed = notebooks.read(path)
    run(executed, path)
    # The outputs go into the file as it is now: it may have been saved since.
    saved = path.read_bytes()
    notebook = notebooks.read(path)
    results, cells = code_cells(executed), code_cells(notebook)
    same_code = [c.source for c in results] == [c.source for c in cells]
    for cell, result in zip(cells, results, strict=False):
        cell.outputs = result.outputs
        cell.execution_count = result.execution_count
    keep_text_only(notebook)
    refreshed = notebooks.as_bytes(notebook)
    if not same_code or path.read_bytes() != saved:
        raise NotebookError(
            f"{path} was edited while it ran, and is as you saved it: "
            "refresh it again"
        )
    write_files({path: refreshed})


def run_with_other_seed(path: Path, number: int) -> NotebookNode:
    """Run a notebook with its line ``SEED = n`` changed, storing nothing."""
    notebook = notebooks.read(path)
    code = code_cells(notebook)
    if not any(_SEED_LINE.search(cell.source) for cell in code):
        raise ValueError(f"{path} has no line of the form SEED = 4")
    for cell in code:
        cell.source = _SEED_LINE.sub(
            lambda line: f"SEED = {int(line[1]) + 1000 * number}", cell.source
        )
    run(notebook, path)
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
