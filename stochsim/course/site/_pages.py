"""Arrange an executed notebook as a page: pictures, blanks and solutions."""

import itertools
import re

import nbformat
from nbformat import NotebookNode

from stochsim.course._medium import PICTURE_TYPE
from stochsim.course._notebooks import METADATA, tags
from stochsim.course.site import _markup
from stochsim.course.site._cache import FRAMES_FOLDER, NotebookError

_STATEMENT = re.compile(r"^:::\{prf:(?!proof)\w+\}.*$(?!\n:label:)", re.M)
_OPEN_SOLUTION = (
    '<details class="solution"><summary>Solution</summary>\n\n'
    "```{raw} latex\n\\subsubsection*{Solution}\n```"
)


def prepare(notebook: NotebookNode, docname: str) -> None:
    """Rewrite a notebook, in place, into what myst-nb is to render."""
    notebook.metadata = nbformat.from_dict(METADATA)
    cells = [c for c in notebook.cells if not tags(c) & {"key", "remove-cell"}]
    for cell in cells:
        if "blank" in tags(cell):
            cell.outputs = []  # they say only that it is not answered yet
        _place_picture(cell, docname)
    _label_statements(cells, docname)
    notebook.cells = []
    for solved, run in itertools.groupby(
        cells, lambda cell: "solution" in tags(cell)
    ):
        group = list(run)
        if solved:
            group.insert(0, nbformat.v4.new_markdown_cell(_OPEN_SOLUTION))
            group.append(nbformat.v4.new_markdown_cell("</details>"))
        notebook.cells += group


def _label_statements(cells: list[NotebookNode], docname: str) -> None:
    """Label each theorem: sphinx-proof's own labels clash between pages."""
    page = re.sub(r"\W|_", "-", docname)
    labels = (f"{page}-{number}" for number in itertools.count(1))
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = _STATEMENT.sub(
                lambda line: f"{line[0]}\n:label: {next(labels)}", cell.source
            )


def _place_picture(cell: NotebookNode, docname: str) -> None:
    """Give a picture its HTML; other formats fall back on its still."""
    shown = [out for out in cell.get("outputs", ()) if "data" in out]
    if not any(PICTURE_TYPE in output.data for output in shown):
        return
    if len(shown) > 1:
        raise NotebookError(
            f"{docname}: a cell with a figure may print, but may display "
            f"nothing else. Split this one:\n{cell.source}"
        )
    picture = shown[0].data.pop(PICTURE_TYPE)
    folder = "../" * docname.count("/") + FRAMES_FOLDER
    is_explorer = "controls" in picture
    render = _markup.explorer if is_explorer else _markup.image
    shown[0].data["text/html"] = render(picture, folder)
    figure = {"caption": picture["caption"]}
    if is_explorer:
        figure["name"] = _markup.anchor(picture["title"])
    cell.metadata["mystnb"] = {
        "figure": figure,
        "image": {"alt": picture["alt"], "width": "80%"},
        "code_prompt_show": "Show the code for this figure",
        "code_prompt_hide": "Hide the code",
    }
