"""A page's title: finding it, changing it, and keeping it text."""

import re

import nbformat
from nbformat import NotebookNode

from stochsim.publish import myst
from stochsim.publish.notebooks import text_cells

_MARKUP = re.compile(r"[\\`*_{}[\]<>$&#|~]")


def escaped(text: str) -> str:
    """Return Markdown that shows a plain text just as it is."""
    return _MARKUP.sub(r"\\\g<0>", text)


def plain(markdown: str) -> str:
    """Return the words of a line of Markdown."""
    [line] = myst.parser().parseInline(markdown)
    return "".join(token.content for token in line.children or ())


def _tamed(title: str) -> str:
    """Make tags and prices text, and leave formulas and code alone."""
    # Pandoc's rule: "$5 or $6" is no formula, for its space and its digit.
    strict = myst.parser(dmath_allow_space=False, dmath_allow_digits=False)
    cuts = [0]
    for token, start, end in myst.pieces(title, strict.parseInline(title)):
        if token.type != "html_inline":
            cuts += [start, end]
    parts = [title[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=True)]
    parts[::2] = (re.sub(r"(?<!\\)[<$]", r"\\\g<0>", p) for p in parts[::2])
    return "".join(parts)


def _heading(
    notebook: NotebookNode,
) -> tuple[NotebookNode, list[int], str] | None:
    """Return the cell, the lines and the text of the first heading."""
    for cell in text_cells(notebook):
        for token, text in myst.headings(cell.source):
            return cell, token.map or [], text
    return None


def title_of(notebook: NotebookNode) -> str:
    """Return the first heading, as Markdown; it is empty if there is none."""
    heading = _heading(notebook)
    return _tamed(heading[2]) if heading else ""


def set_title(notebook: NotebookNode, title: str) -> NotebookNode:
    """Change the first heading or add one, and return its cell."""
    if heading := _heading(notebook):
        cell, (first, last), _ = heading
        lines = cell.source.split("\n")
        cell.source = "\n".join([*lines[:first], f"# {title}", *lines[last:]])
    else:
        cell = nbformat.v4.new_markdown_cell(f"# {title}")
        notebook.cells.insert(0, cell)
    return cell
