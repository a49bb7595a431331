"""Run one blank as a student would: after the set-up cell, and no other."""

import ast
import functools

import matplotlib

from stochsim.publish.notebooks import code_cells, tags


@functools.cache
def set_up(page):
    names = {"__name__": "__main__"}
    with matplotlib.rc_context():  # the cell sets the book's plot style
        exec(code_cells(page.read())[0].source, names)
    return names


def functions_of(blank):
    statements = ast.parse(blank.source).body
    return {s.name for s in statements if isinstance(s, ast.FunctionDef)}


def verdict_on(page, problem, blank, /, **answers):
    """Return the value of a blank's last line, with some names set anew."""
    names = dict(set_up(page))
    for cell in problem.cells[: problem.cells.index(blank)]:
        if cell.cell_type == "code" and not tags(cell) & {"solution", "blank"}:
            exec(cell.source, names)
    *statements, check = ast.parse(blank.source).body
    exec(ast.unparse(statements), names)
    names.update(answers)
    return eval(ast.unparse(check), names)
