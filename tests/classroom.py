"""Run a notebook as a class does: live, and perhaps with other constants."""

import re

from stochsim.course.asides import STRICT_VARIABLE
from stochsim.publish.notebooks import code_cells, tags
from stochsim.publish.runner import run_all


def run_live(notebook, path, **values):
    """Give some constants other values, as source text, and Run All."""
    for name, value in values.items():
        line, count = re.compile(f"(?m)^{name} = .*$"), 0
        for cell in code_cells(notebook):
            cell.source, found = line.subn(f"{name} = {value}", cell.source)
            count += found
        assert count == 1, f"{name} is set {count} times"
    run_all({path: notebook}, lambda _: None, **{STRICT_VARIABLE: ""})
    return notebook


def text_of(cell):
    return "\n".join(
        output.get("text") or output.data.get("text/plain", "")
        for output in cell.outputs
    )


def results(notebook):
    """Return what each cell shows, but for the claims and the timings."""
    return [
        text_of(cell)
        for cell in code_cells(notebook)
        if not tags(cell) & {"remove-cell", "timing"}
    ]
