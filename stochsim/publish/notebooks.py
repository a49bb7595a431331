"""Read a notebook however an editor saved it, and tell its cells apart."""

import json
import warnings
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from stochsim.publish import myst

_FOLDED_TAGS = {"hide-input", "hide-cell", "remove-cell", "key"}
METADATA = {
    "kernelspec": {
        "display_name": "Python 3",
        "language": "python",
        "name": "python3",
    },
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def read_text(path: Path) -> str:
    """Read a text file, with or without a byte order mark."""
    try:
        return path.read_text("utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not in UTF-8: save it as that") from None


def _from_json(text: str) -> NotebookNode:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of cells' ids, which it mends
        stored = json.loads(text)
        if not isinstance(stored, dict) or "nbformat" not in stored:
            raise ValueError("it has no entry 'nbformat'")
        notebook = nbformat.convert(nbformat.reader.reads(text), 4)
        nbformat.validate(notebook, relax_add_props=True)
    return notebook


def _from_markdown(text: str, path: Path) -> NotebookNode:
    _, body = myst.split_front_matter(text)
    has_cells = any(
        token.info.startswith("{code-cell}")
        or (token.type == "myst_block_break" and token.content)
        for token in myst.parser().parse(body)
    )
    if not has_cells:
        prose = nbformat.v4.new_markdown_cell(body)
        return nbformat.v4.new_notebook(cells=[prose])
    # Imported here: it comes with the extra "book" alone.
    from myst_nb.core.read import read_myst_markdown_notebook

    notebook = read_myst_markdown_notebook(text, path=path)
    notebook.metadata.pop("jupytext", None)  # it describes the Markdown file
    notebook.metadata.setdefault("kernelspec", METADATA["kernelspec"])
    return notebook


def read(path: Path) -> NotebookNode:
    """Read a notebook, or a Markdown page as one."""
    text = read_text(path)
    try:
        if path.suffix == ".md":
            notebook = _from_markdown(text, path)
        else:
            notebook = _from_json(text)
    except ImportError as error:
        raise ImportError(f"{path} has code cells. {error}") from None
    except Exception as error:  # the readers raise many kinds, unnamed
        cause = str(error).partition("\n")[0][:200]
        raise ValueError(f"{path} is not a valid notebook: {cause}") from None
    for cell in notebook.cells:
        cell.source = cell.source.replace("\r\n", "\n").replace("\r", "\n")
    return notebook


def as_bytes(notebook: NotebookNode) -> bytes:
    """Return a notebook as Jupyter would save it."""
    return (nbformat.v4.writes(notebook) + "\n").encode()


def tags(cell: NotebookNode) -> set[str]:
    """Return a cell's tags."""
    return set(cell.metadata.get("tags", ()))


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """Return a notebook's code cells."""
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def text_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """Return a notebook's Markdown cells."""
    return [cell for cell in notebook.cells if cell.cell_type == "markdown"]


def drop_cells(notebook: NotebookNode, *unwanted: str) -> None:
    """Take out the cells that have any of some tags."""
    notebook.cells = [c for c in notebook.cells if not tags(c) & {*unwanted}]


def number_cells(notebook: NotebookNode) -> None:
    """Give cells ids that are not random, so that a second run matches."""
    notebook.nbformat_minor = nbformat.v4.nbformat_minor  # which has ids
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"


def fold(cell: NotebookNode) -> None:
    """Fold a cell in JupyterLab if its tags hide its code in the site."""
    if tags(cell) & _FOLDED_TAGS:
        cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
