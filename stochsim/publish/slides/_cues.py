"""What an author's tags ask of a cell, and its way through Sphinx.

A page's HTML does not say where a Markdown cell ends. So a comment follows
each cell that has a cue, and another the cell before it.
"""

import dataclasses
import json
import re
from collections.abc import Sequence
from urllib.parse import quote, unquote

import nbformat
from nbformat import NotebookNode

from stochsim.publish.notebooks import tags

_LEAD = "slide-cue "
_COMMENT = re.compile(f"<!--{_LEAD}[^>]*-->")
_PLACES = {"no-slide": "notes", "slide-more": "more", "slide": "slide"}
_OUTPUT, _SAY = "slide-output", "slide-say"
# Jupyter's own "Slide Type", for a cell that has none of our tags.
_SLIDE_TYPES = {
    "slide": "slide",
    "subslide": "slide",
    "fragment": "more",
    "skip": "notes",
    "notes": "notes",
}


@dataclasses.dataclass(frozen=True)
class Cue:
    """Where a cell goes: "slide", "more", "notes", or "" for the default."""

    place: str = ""
    title: str = ""
    output_only: bool = False
    said: Sequence[str] = ()  # how each sentence starts that is only spoken


def _take_cue(cell: NotebookNode) -> Cue:
    """Read a cell's cue, and remove the tags that gave it."""
    found, said = {}, []
    for tag in sorted(tags(cell)):
        name, _, words = tag.partition(":")
        if name in (*_PLACES, _OUTPUT):
            found[name] = words.strip()
        elif name == _SAY:
            said.append(words.strip())
        else:
            continue
        cell.metadata.tags.remove(tag)
    if tags(cell) & {"solution", "blank"}:
        return Cue()
    slide_type = cell.metadata.get("slideshow", {}).get("slide_type")
    default = "slide" if found else _SLIDE_TYPES.get(slide_type, "")
    place = next((_PLACES[name] for name in _PLACES if name in found), default)
    title = max(found.values(), default="")
    return Cue(place, title, _OUTPUT in found, tuple(said))


def insert_cues(notebook: NotebookNode) -> list[str]:
    """Turn a notebook's tags into comments; return any that look misspelt."""
    cells, notebook.cells = notebook.cells, []
    cues = [*map(_take_cue, cells), Cue()]
    for cell, cue, following in zip(cells, cues, cues[1:], strict=False):
        notebook.cells.append(cell)
        if cue != Cue() or following != Cue():
            packed = quote(json.dumps(dataclasses.astuple(cue)))
            comment = f"<!--{_LEAD}{packed.replace('-', '%2D')}-->"
            raw = "```{raw} html\n" + comment + "\n```"
            notebook.cells.append(nbformat.v4.new_markdown_cell(raw))
    left = {tag for cell in cells for tag in tags(cell)}
    return sorted(tag for tag in left if "slide" in tag.lower())


def read_cue(comment: str) -> Cue | None:
    """Return the cue of the cell that a comment ends, if it is one of ours."""
    if not comment.startswith(_LEAD):
        return None
    return Cue(*json.loads(unquote(comment.removeprefix(_LEAD))))


def without_cues(html: str) -> str:
    """Return a page as its reader gets it."""
    return _COMMENT.sub("", html)
