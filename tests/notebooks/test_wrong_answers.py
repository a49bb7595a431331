"""Each problem as a student meets it: after the set-up cell, and no other."""

import pytest
import wrong_answers
from students import functions_of, set_up, verdict_on

from stochsim.publish.notebooks import code_cells

WRONG = wrong_answers.collect()


def test_one_cell_sets_up_every_blank(book, set_name):
    page = book.pages[set_name]
    for problem in page.problems():
        for blank in problem.blanks:
            assert not verdict_on(page, problem, blank).answered


def test_the_set_up_cell_defines_what_it_says(book, set_name):
    page = book.pages[set_name]
    said = code_cells(page.read())[0].outputs[0].text.partition("defines")[2]
    names = {word.strip(",.") for word in said.split()} - {"and"}
    assert "np" in names
    assert names <= set_up(page).keys()


def test_every_coding_blank_has_a_wrong_answer(book, set_name):
    page = book.pages[set_name]
    for problem in page.problems():
        place = page.number, problem.number
        tried = {w.blank for w in WRONG if (w.chapter, w.problem) == place}
        for names in filter(None, map(functions_of, problem.blanks)):
            assert names & tried, (place, names)


@pytest.mark.parametrize(
    "wrong",
    WRONG,
    ids=lambda w: f"{w.chapter}.{w.problem}-{w.function.__name__}",
)
def test_a_wrong_answer_fails_and_is_told_why(book, wrong):
    [chapter] = book.choose(str(wrong.chapter), "a wrong answer")
    [page] = chapter.sections
    problem = page.problems()[wrong.problem - 1]
    [blank] = [b for b in problem.blanks if wrong.blank in functions_of(b)]
    verdict = verdict_on(page, problem, blank, **{wrong.blank: wrong.function})
    assert verdict.answered and not verdict.passed
    assert wrong.says in verdict.message


def test_an_alias_table_that_forgets_a_donor_fails(book):
    page = book.pages["exercises/05_discrete"]
    problem = page.problems()[2]
    table = {"keep": [0.4, 0.6, 1, 1], "alias": [2, 3, 2, 3]}
    verdict = verdict_on(page, problem, *problem.blanks, **table)
    assert verdict.answered and not verdict.passed
