"""A student's work is found, whatever became of the file and its cells."""

import json

import nbformat
import pytest
from homework_drafts import RIGHT, Script
from nbformat.v4 import new_markdown_cell

from stochsim.publish.homework._submissions import (
    find,
    homework_among,
    student_id,
)


@pytest.fixture
def mended(release, tmp_path):
    def mend(script):
        path = script.save(tmp_path / "in/ann.ipynb")
        paper = homework_among([path], release, "ann", "hw")
        nbformat.validate(paper.notebook)
        ours = [c.id for c in paper.notebook.cells if "nbgrader" in c.metadata]
        assert sorted(ours) == sorted(cell.id for cell in release.cells)
        return paper

    return mend


def judged(paper, name="mean", problem=1):
    """Return what a name holds when its check is reached."""
    names = {}
    for cell in paper.notebook.cells:
        if cell.id == f"own-{problem}-check-1":
            return names[name]
        if cell.cell_type == "code":
            exec(cell.source, names)


def test_a_tidy_notebook_draws_no_remark(release, mended):
    paper = mended(
        Script(release, mean="mean = 7").add("1-check-1", "mean = 0")
    )
    assert (judged(paper), paper.notes, paper.answered) == (7, [], 3)


@pytest.mark.parametrize(
    "below", ["top-guard", "1-answer-1", "1-check-1", "3-check-1"]
)
@pytest.mark.parametrize("blank", ["", "mean = ...  # see below", "deleted"])
def test_an_answer_in_a_new_cell_counts(release, mended, below, blank):
    script = Script(release, mean=blank).add(below, "mean = 7")
    if blank == "deleted":
        script.delete("1-answer-1")
    paper = mended(script)
    assert judged(paper) == 7
    is_in_its_place = (below, blank) == ("1-answer-1", "deleted")
    assert is_in_its_place or "found in another cell" in paper.notes[0]


def test_a_function_written_again_below_counts(release, mended):
    script = Script(release).add("3-check-1", "def square(x): return 7")
    assert judged(mended(script), "square", 3)(2) == 7


def test_an_answer_in_the_cell_of_the_check_counts(release, mended):
    script = Script(release, mean="")
    script["1-check-1"].source += "\nmean = 7"
    script["1-check-1"].metadata.nbgrader.points = 100
    paper = mended(script)
    assert judged(paper) == 7 and "100" not in str(paper.notebook.cells)


@pytest.mark.parametrize(
    ("first", "second"),
    [("mean = 1", "mean = 7"), ("mean = 7", "mean = ..."), ("", "mean = 7")],
)
def test_of_a_doubled_cell_the_last_answer_counts(
    release, mended, first, second
):
    script = Script(release, mean=first)
    twin = nbformat.from_dict(script["1-answer-1"] | {"source": second})
    paper = mended(script.add("1-answer-1", twin))
    assert judged(paper) == 7
    assert paper.notes == ["Problem 1: a cell was doubled."]


def test_a_given_number_is_put_back(release, mended):
    script = Script(release)
    script["1-given-1"].source = "rate = 1"
    assert judged(mended(script)) == judged(mended(Script(release))) < 1


def test_cells_are_known_without_their_ids(release, mended):
    script = Script(release, mean="mean = 7")
    for cell in script.cells:
        cell.metadata, cell.id = {}, "x"
    paper = mended(script)
    assert (judged(paper), paper.notes, paper.answered) == (7, [], 3)


def test_text_in_a_new_cell_is_a_written_answer(release, mended):
    script = Script(release).add("2-written-1", new_markdown_cell("Because."))
    assert "Because." in Script(mended(script).notebook)["written-1"].source


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_editors_encoding_is_read(release, tmp_path, encoding):
    script = Script(release, mean="# é\r\nmean = 7")
    script["1-answer-1"].outputs = [{"output_type": "nonsense"}]
    text = json.dumps(script.notebook, ensure_ascii=False)
    (path := tmp_path / "a.ipynb").write_text(text, encoding, "replace")
    assert judged(homework_among([path], release, "a", "hw")) == 7


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ('{"cells": [{"cell_ty', "is damaged"),
        ('{"cells": [3]}', "is damaged"),
        ("[" * 100_000, "is damaged"),
        ('{"cells": []}', "is not this homework"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_a_blank_paper(release, tmp_path, content, words):
    (path := tmp_path / "a.ipynb").write_text(content)
    paper = homework_among([path], release, "a", "hw")
    assert paper.notebook == release and words in paper.notes[0]


def test_the_answered_notebook_is_chosen(release, tmp_path):
    folder = tmp_path / "in"
    blank = Script(release, **dict.fromkeys(RIGHT, ""))
    blank.save(folder / "Zoë B/hw.ipynb")
    blank.save(folder / "Zoë B/.ipynb_checkpoints/hw-checkpoint.ipynb")
    blank.save(folder / "j.smith.ipynb.txt")
    Script(release).save(folder / "Zoë B/week 1/hw (2).ipynb")
    (folder / "list.csv").write_text("a,b")
    found, others = find(folder)
    assert sorted(found) == ["Zoë B", "j.smith"]
    assert others == [folder / "list.csv"]
    paper = homework_among(found["Zoë B"], release, "Zoë B", "hw")
    assert paper.notes == ["The file marked is hw (2).ipynb, of 2 notebooks."]


def test_odd_names_get_plain_and_distinct_ids():
    names = [
        "a b",
        "a-b",
        "a*b",
        "=1+1",
        "<b>",
        "李",
        "王",
        "é" * 99,
        "e" * 99,
    ]
    ids = set(map(student_id, names))
    assert len(ids) == len(names)
    assert all(i.isascii() and i.replace("-", "").isalnum() for i in ids)
