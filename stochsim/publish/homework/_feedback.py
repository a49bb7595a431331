"""A student's page of feedback: their answers, the verdicts and the marks.

nbgrader's own page fetches MathJax, and shows whatever the student's code
printed. This one is plain text, and needs nothing else.
"""

import re
from html import escape

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from stochsim.publish.homework import execution
from stochsim.publish.homework._marks import (
    Marks,
    Part,
    by_problem,
    cell_name,
    out_of,
    score,
)
from stochsim.publish.homework._mending import places
from stochsim.publish.homework.record import Record

_PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}: {student}</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ font: 1rem/1.5 system-ui, sans-serif; max-width: 46rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }}
h2 {{ display: flex; justify-content: space-between; gap: 1rem;
  font-size: 1.2rem; margin-top: 2.5rem; border-bottom: 1px solid #8886; }}
h2 span {{ white-space: nowrap; }}
pre, blockquote {{ white-space: pre-wrap; background: #8882; margin: 1rem 0 0;
  padding: .6rem .8rem; }}
pre {{ font-size: .85rem; }}
.mark {{ border-left: .3rem solid #888; margin: 0; padding: .5rem .8rem; }}
.full {{ border-color: #009e73; }}
.none {{ border-color: #d55e00; }}
</style>
<main>
<h1>{title}</h1>
<p><b>{student}</b>: {total}</p>
{body}
</main>
</html>
"""
_PROMPTS = re.compile(
    r"\*\*Your written answer.*by hand\)|\*Double-click here.*it\.\*"
)
_NO_INPUT = "StdinNotImplementedError"


def incidents(notebook: NotebookNode) -> list[str]:
    """Say what went wrong as a notebook ran, other than wrong answers."""
    said = []
    for place, cell in zip(places(notebook), notebook.cells, strict=True):
        if verdict := execution.verdict_in(cell):
            if verdict["is_exact"] or " raised " in verdict["message"]:
                said.append(f"{place}: {verdict['message']}")
            continue
        what = "the check" if execution.is_check(cell) else "a cell"
        for error in execution.errors_in(cell.get("outputs", [])):
            name, _, reason = error.partition(": ")
            if name in (execution.STOPPED, execution.TIMED_OUT):
                said.append(f"{place}: {what} was stopped, as {reason}.")
            elif name == _NO_INPUT:
                said.append(f"{place}: {what} asked for input, and got none.")
            else:
                said.append(f"{place}: {what} raised {error}")
    return list(dict.fromkeys(said))


def _fraction(parts: list[Part]) -> str:
    so_far = " so far" * any(part.awaits for part in parts)
    return f"{score(parts):g} / {out_of(parts):g}{so_far}"


def _mark(part: Part, cell: NotebookNode) -> str:
    words = []
    if verdict := execution.verdict_in(cell):
        words.append(f"{'✗✓'[verdict['passed']]} {verdict['message']}")
    elif not part.is_written and not part.grade.auto_score:
        words.append("✗ The check did not finish.")
    if part.awaits:
        words.append("Your answer is still to be marked by hand.")
    elif part.grade.manual_score is not None:
        words.append("Marked by hand.")
    elif part.is_written:
        words.append("No written answer.")
    if part.comment and part.comment.manual_comment:
        words.append(part.comment.manual_comment)
    points, most = score([part]), out_of([part])
    is_none = not points and not part.awaits
    kind = "full" if points >= most else "none" if is_none else ""
    shown = "?" if part.awaits else f"{points:g}"
    return (
        f'<p class="mark {kind}"><b>{shown} / {most:g}</b> '
        f"{escape(' '.join(words))}</p>"
    )


def page(
    record: Record,
    student: str,
    notebook: NotebookNode,
    marks: Marks,
    notes: list[str],
) -> bytes:
    """Return the page, given the notebook as it was run."""
    body = [f"<li>{escape(note)}</li>" for note in notes]
    if body:
        body = ["<p>About your notebook:</p>", "<ul>", *body, "</ul>"]
    cells = by_problem(notebook, record)
    parts = {part.cell: part for each in marks.values() for part in each}
    for problem in record.problems:
        heading = escape(f"Problem {problem.label}. {problem.title}")
        earned = _fraction(marks[problem.label])
        body.append(f"<h2>{heading} <span>{earned}</span></h2>")
        for cell in cells[problem.label]:
            if is_solution(cell) or not cell_name(cell):
                tag, text = "pre", cell.source.strip()
                if cell.cell_type == "markdown":
                    tag = "blockquote"
                    text = _PROMPTS.sub("", text).strip()
                body.append(f"<{tag}>{escape(text)}</{tag}>" if text else "")
            if part := parts.get(cell_name(cell)):
                body.append(_mark(part, cell))
    return _PAGE.format(
        title=escape(record.title),
        student=escape(student),
        total=_fraction([*parts.values()]),
        body="\n".join(body),
    ).encode(errors="replace")
