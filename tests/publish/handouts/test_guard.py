"""One cell sets up an exercise set, whatever the format of its source."""

import pytest

from stochsim.publish.cli import main
from stochsim.publish.notebooks import code_cells, read, tags

KEY = "# The answers.\nkey = math.pi", ["key"]
BLANK = "answer = key", ["blank"]


def handed_out(course, *cells):
    course.notebook("set", *cells)
    course.list("set")
    assert course.handout() == 0
    return code_cells(course.handed_out("set"))


@pytest.mark.parametrize(
    ("cells", "first_line"),
    [
        ([("# Run me.\nimport math\nkey = math.pi", ["key"])], "# Run me."),
        ([("import math\nkey = math.pi", ["key"])], "# Set-up: run this"),
        (["import math", KEY], "# Set-up: run this"),
    ],
)
def test_the_guard_the_imports_and_the_key_are_one(course, cells, first_line):
    set_up, blank = handed_out(course, *cells, BLANK)
    assert set_up.source.startswith(first_line)
    assert 'find_spec("stochsim")' in set_up.source
    assert tags(set_up) == {"key"} and set_up.metadata.jupyter.source_hidden
    names = {}
    exec(set_up.source, names)
    exec(blank.source, names)
    assert round(names["answer"], 2) == 3.14


@pytest.mark.parametrize(
    "cells",
    [
        ["import math", "print(1)", KEY],
        [BLANK, KEY],
        ["%%time\nimport math", KEY],
        ["from __future__ import annotations", KEY],
    ],
)
def test_cells_that_cannot_be_joined_stay_apart(course, cells):
    guard, *rest = handed_out(course, *cells)
    assert 'find_spec("stochsim")' in guard.source
    sources = [cell if isinstance(cell, str) else cell[0] for cell in cells]
    assert [cell.source for cell in rest] == sources


def test_each_set_of_version_1_gets_one_set_up_cell(old_copy_source, tmp_path):
    source = ["--source", str(old_copy_source)]
    assert main(["handout", str(tmp_path / "out"), *source]) == 0
    sets = list(tmp_path.glob("out/exercises/*.ipynb"))
    assert sets
    for path in sets:
        first, *rest = code_cells(read(path))
        assert "import numpy" in first.source and "key = " in first.source
        assert not any("key" in tags(cell) for cell in rest)
