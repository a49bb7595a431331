"""Keep a source notebook's solutions out of sight in JupyterLab.

A folded cell still shows its first line and its output. The cells under a
collapsed heading show nothing, as far as the next heading of its level.
"""

import itertools

import nbformat
from nbformat import NotebookNode

from stochsim.publish import myst, notebooks
from stochsim.publish.notebooks import tags

OPENING = "### Solution"
CLOSING = "### End of solution"
COLLAPSED = "jp-MarkdownHeadingCollapsed"


def _is_solution(cell: NotebookNode) -> bool:
    return "solution" in tags(cell)


def is_marker(cell: NotebookNode) -> bool:
    """Tell whether a cell only opens or closes a solution."""
    is_text = cell.cell_type == "markdown" and _is_solution(cell)
    return is_text and cell.source.strip() in (OPENING, CLOSING)


def drop_markers(notebook: NotebookNode) -> None:
    """Take out the headings: each edition labels solutions in its own way."""
    notebook.cells = [cell for cell in notebook.cells if not is_marker(cell)]


def _ends_a_section(cell: NotebookNode) -> bool:
    text = cell.source if cell.cell_type == "markdown" else ""
    return any(token.tag <= "h3" for token, _ in myst.headings(text))


def _marker(text: str, run: list[NotebookNode], has_id: bool) -> NotebookNode:
    """Return a run's own marker, or else a new one."""
    for cell in filter(is_marker, run):
        if cell.source.strip() == text:
            return cell
    cell = nbformat.v4.new_markdown_cell(text, metadata={"tags": ["solution"]})
    if not has_id:
        del cell["id"]
    return cell


def _unfold(cell: NotebookNode) -> None:
    """Let a cell show once its heading is opened, if its other tags allow."""
    view = cell.metadata.get("jupyter", {})
    view.pop("source_hidden", None)
    if not view:
        cell.metadata.pop("jupyter", None)
    notebooks.fold(cell)


def _collapsed(
    run: list[NotebookNode], following: list[NotebookNode], has_ids: bool
) -> list[NotebookNode]:
    body = [cell for cell in run if not is_marker(cell)]
    if not body:
        return run
    cells = [_marker(OPENING, run, has_ids), *body]
    cells[0].metadata[COLLAPSED] = True
    is_covered = True
    for cell in body:
        is_covered = is_covered and not _ends_a_section(cell)
        if is_covered:
            _unfold(cell)
        else:  # a heading of the solution's own has ended the collapsed part
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
    # At the notebook's end too: Run All opens the section of the last cell.
    if not any(map(_ends_a_section, following[:1])):
        cells.append(_marker(CLOSING, run, has_ids))
    return cells


def collapse(notebook: NotebookNode) -> None:
    """Put each run of solution cells, and no other, under a closed heading."""
    runs = [
        list(run) for _, run in itertools.groupby(notebook.cells, _is_solution)
    ]
    has_ids = notebook.nbformat_minor >= 5
    notebook.cells = []
    for run, following in itertools.pairwise([*runs, []]):
        if _is_solution(run[0]):
            notebook.cells += _collapsed(run, following, has_ids)
        else:
            notebook.cells += run
