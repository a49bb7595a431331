"""Turn the blanks of a page into answer boxes and bare problems."""

import base64
import collections
import json
import math
import re
from html import escape
from typing import Any

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx

from stochsim.course.checks.marking import MARKING_TYPE
from stochsim.publish import blanks
from stochsim.publish.notebooks import code_cells, tags
from stochsim.publish.pages import Page, Problem, problem_number, problems_in
from stochsim.publish.site import _lite
from stochsim.publish.site._build import Build

# A field that no notebook format has, so no download keeps it.
_MARKING = "marking"
_QUOTED_WORDS = re.compile(r"`[\"']([^`\n]+)[\"']`")


def connect(app: Sphinx) -> None:
    """Register this part with Sphinx."""
    app.connect("doctree-read", _mark_problems)
    app.connect("html-page-context", _add_scripts)


def set_markings_aside(notebook: NotebookNode) -> None:
    """Move what `check_value` sent to the build out of the outputs."""
    for cell in code_cells(notebook):
        for output in list(cell.outputs):
            if table := output.get("data", {}).get(MARKING_TYPE):
                cell[_MARKING] = table
                cell.outputs.remove(output)


def pose_problems(
    notebook: NotebookNode, build: Build, page: Page, *, boxes: bool
) -> None:
    """Take the checks out of sight; with `boxes`, put forms in their place."""
    homes = {
        id(cell): problem
        for problem in problems_in(notebook)
        for cell in problem.cells
    }
    seen = collections.Counter[str]()
    cells, notebook.cells = notebook.cells, []
    for cell in cells:
        table = cell.pop(_MARKING, None)
        if cell.cell_type != "code" or not tags(cell) & {"blank", "solution"}:
            notebook.cells.append(cell)
            continue
        question, html = blanks.question(cell.source) if table else None, ""
        _hide_check(cell)
        if boxes and "blank" in tags(cell):
            problem = homes.get(id(cell), Problem(0, "", []))
            if not question or question.needs_notebook:
                heading = problem.heading if problem.cells else ""
                html = _lite.button(build, page, heading)
            if question:
                # Students' browsers keep answers under this name.
                name = f"{problem.number}:{','.join(question.names)}"
                seen[name] += 1
                name += f":{seen[name]}" * (seen[name] > 1)
                cell.source = question.given
                html += _form(name, question, table, problem.statement)
        if cell.source or cell.outputs:
            notebook.cells.append(cell)
        if html:
            raw = "```{raw} html\n" + html + "\n```"
            notebook.cells.append(nbformat.v4.new_markdown_cell(raw))


def _hide_check(cell: NotebookNode) -> None:
    """Take a closing check out of a cell, and its verdict with it."""
    source, cell.source = cell.source, blanks.without_check(cell.source)
    if "blank" in tags(cell):
        cell.outputs = []  # they say only that it is not answered yet
    elif cell.source != source and cell.outputs:
        last = cell.outputs[-1].get("data", {}).get("text/plain", "")
        if last.startswith("✓ "):
            cell.outputs.pop()


def _choices(right: list[Any], statement: str) -> list[str]:
    """Return the words to choose from, if the problem quotes them."""
    if all(isinstance(option, bool) for option in right):
        return ["True", "False"]
    quoted = list(dict.fromkeys(_QUOTED_WORDS.findall(statement)))
    offered = [" ".join(words.casefold().split()) for words in quoted]
    return quoted if all(option in offered for option in right) else []


def _capital(words: str) -> str:
    """Begin with a capital, but not a symbol: m is not M."""
    is_word = re.match(r"[a-z]{2}", words)
    return escape(words[0].upper() + words[1:] if is_word else words)


def _form(
    name: str, question: blanks.Question, table: Any, statement: str
) -> str:
    shape = table["shape"]
    heading, labels = question.wording(math.prod(shape or [1]))
    layout, attributes, datalist = '"answer-entries"', "", ""
    if shape is None:
        attributes = ' placeholder="all of them, with commas between"'
    elif len(shape) == 2:
        # Its comment would be about Python's way to write a matrix.
        heading = f"the matrix {question.names[0]}"
        layout = f'"answer-matrix" style="--columns: {shape[1]}"'
        labels = [
            f"row {row + 1}, column {column + 1}"
            for row in range(shape[0])
            for column in range(shape[1])
        ]
    right = [options[0] for options in table["rules"][0]["entries"]]
    if shape is not None and (choices := _choices(right, statement)):
        place = escape("choices-" + re.sub(r"\W", "-", name))
        options = "".join(f'<option value="{escape(c)}">' for c in choices)
        attributes = f' list="{place}"'
        datalist = f'<datalist id="{place}">{options}</datalist>'
    inputs = "".join(
        f'<label><span>{_capital(label)}</span><input type="text"{attributes} '
        'autocomplete="off" autocapitalize="off" autocorrect="off" '
        'spellcheck="false" enterkeyhint="go"></label>'
        for label in labels
    )
    legend = f"<legend>{_capital(heading)}</legend>" if heading else ""
    # Encoded against a chance glance at the source; it is no secret.
    packed = json.dumps(table, separators=(",", ":"))
    marking = base64.b64encode(packed.encode()).decode()
    return (
        f'<form class="answer" data-name="{escape(name)}" '
        f'data-marking="{marking}"><fieldset disabled>{legend}'
        f"<div class={layout}>{inputs}<button>Check</button></div></fieldset>"
        f'{datalist}<p role="status"></p>'
        "<noscript>Checking an answer needs JavaScript.</noscript></form>"
    )


def _mark_problems(app: Sphinx, doctree: nodes.document) -> None:
    """Give each problem's section the classes by which a sheet finds it."""
    for section in doctree.findall(nodes.section):
        if section.parent.parent is doctree and section.children:
            number = problem_number(section[0].astext())
            if number is not None:
                section["classes"][:0] = ["problem", f"problem-{number}"]


def _add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    body, scripts = context.get("body", ""), []
    if '<section class="problem ' in body:
        scripts.append("sheet.js")  # first: the count is of a sheet's boxes
    if '<form class="answer"' in body:
        scripts += ["reading.js", "answers.js"]
    for script in scripts:
        app.add_js_file(script, loading_method="defer")
    if scripts:
        app.add_css_file("problems.css", priority=900)
