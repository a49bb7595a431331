"""Marks that are typed into the CSV files, as spreadsheets save them."""

from types import SimpleNamespace

import pytest

from stochsim.publish.homework import _sheets
from stochsim.publish.homework._marks import Part, score


def part(automatic, is_written=False):
    grade = SimpleNamespace(
        auto_score=automatic, manual_score=None, extra_credit=None, max_score=2
    )
    return Part("", is_written, grade, SimpleNamespace(comment=None))


@pytest.fixture
def marks():
    return {
        name: {"1": [part(0)], "2": [part(2), part(None, is_written=True)]}
        for name in ("=1+1", "Zoë", "007")
    }


@pytest.fixture
def typed(marks, tmp_path):
    def take(text, name="marks.csv", encoding="utf-8-sig"):
        last = _sheets.tables(marks)
        (tmp_path / name).write_bytes(text.encode(encoding))
        return _sheets.take_typed(tmp_path, last, marks)

    return take


def test_a_name_is_never_a_formula(marks):
    table = _sheets.tables(marks)["marks.csv"]
    assert table[:2] == [
        ["student", "problem 1", "problem 2", "total"],
        ["'=1+1", "0", "2", "2"],
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_marks_are_read_as_excel_saves_them(marks, typed, encoding):
    said = typed(
        "sep=;\r\nStudent;problem 2;problem 1;total;notes\r\n"
        "7;2,00;0,5;2;late\r\n;;;;\r\nZoë;3,5;0;3,5\r\n'=1+1;2;0;2\r\n",
        encoding=encoding,
    )
    assert said == [
        "007, problem 1: 0.5, from marks.csv",
        "Zoë, problem 2: 3.5, from marks.csv",
    ]
    assert [p.grade.manual_score for p in marks["Zoë"]["2"]] == [None, 1.5]
    assert marks["007"]["2"][1].awaits


def test_a_mark_can_be_lowered_and_taken_back(marks, typed):
    heading = "student,problem 1,problem 2,total\n"
    typed(heading + "Zoë,0,0.5,2")
    assert score(marks["Zoë"]["2"]) == 0.5
    typed(heading + "Zoë,0,,0.5")
    assert score(marks["Zoë"]["2"]) == 2 and marks["Zoë"]["2"][1].awaits
    assert "Type a mark under its problem" in typed(heading + "Zoë,0,2,4")[0]


def test_a_written_answer_takes_a_mark_and_a_comment(marks, typed):
    rows = "student,part,out of,mark,comment\nZoë,problem 2,2,0,Why?"
    typed(rows, "by_hand.csv")
    written = marks["Zoë"]["2"][1]
    assert not written.awaits and written.comment.manual_comment == "Why?"


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Zoë,3,2,2", "Zoë, problem 1: '3' is not a mark from 0 to 2"),
        ("Zoë,-1,2,2", "'-1' is not a mark"),
        ("Zoë,01-May,2,2", "'01-May' is not a mark"),
        ("Zoë,1,5,2,2", "too long"),
        ("Zoë,1", "too short"),
        ("Bob,1,2,2", "no submission from 'Bob'"),
        ("Zoë,1,2,2\nZoë,0,2,2", "a second row for 'Zoë'"),
    ],
)
def test_what_is_not_a_mark_is_refused(typed, rows, words):
    with pytest.raises(ValueError, match=words):
        typed(f"student,problem 1,problem 2,total\n{rows}")


def test_a_file_without_its_columns_is_refused(typed):
    with pytest.raises(ValueError, match="needs one column each of"):
        typed("student,total\nZoë,2")
