"""A chapter can be changed in class, and owes nothing to its claims."""

import ast
import re

import pytest
from classroom import results, run_live, text_of

from stochsim.course.asides import RESULT_IS_OFF, TEXT_DIFFERS
from stochsim.publish.constants import constants_in
from stochsim.publish.notebooks import code_cells, drop_cells, tags


def suggestions(notebook):
    return {each.name: each.suggestion for each in constants_in(notebook)}


def assert_follows(page, values):
    notebook = run_live(page.read(), page.path, **values)
    assert results(notebook) != results(page.read())
    for cell in code_cells(notebook):
        text = text_of(cell)
        assert "stderr" not in [o.get("name") for o in cell.outputs], text
        assert not re.search(r"\bnan\b", text), cell.source
        assert RESULT_IS_OFF not in text, cell.source
        if "remove-cell" in tags(cell):
            assert text.strip() in ("", TEXT_DIFFERS), cell.source


def test_it_follows_its_constants(book, chapter_name):
    page = book.pages[chapter_name]
    values = suggestions(page.read())
    assert len(values) >= 2
    assert "claims(always=True)" in str(code_cells(page.read()))
    assert_follows(page, values)


@pytest.mark.exhaustive
def test_it_follows_each_constant_alone(book, chapter_name):
    page = book.pages[chapter_name]
    for name, value in suggestions(page.read()).items():
        assert_follows(page, {name: value})


def test_every_claim_is_set_aside(book, notebook_name):
    for cell in code_cells(book.pages[notebook_name].read()):
        tree = ast.parse(cell.source)
        if "remove-cell" in tags(cell):
            for statement in tree.body:
                assert ast.unparse(statement).startswith("with claims(")
        else:
            kinds = set(map(type, ast.walk(tree)))
            assert ast.Assert not in kinds, cell.source
        assert not re.search(r"def (agrees|seconds)\b", cell.source)


@pytest.mark.exhaustive
def test_without_its_claims_it_gives_the_same(book, notebook_name):
    page = book.pages[notebook_name]
    notebook = page.read()
    drop_cells(notebook, "remove-cell")
    live = run_live(notebook, page.path)
    assert results(live) == results(page.read())
