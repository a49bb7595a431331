"""What is released of a set, what is kept back, and what is refused."""

import re
import sys

import numpy as np
import pytest
from homework_drafts import VALUE, save_set

from stochsim.publish.cli import main
from stochsim.publish.handouts import Editor
from stochsim.publish.homework import _sets, _wording, numbers
from stochsim.publish.homework._paper import Paper


def sources(paper, role):
    return [cell.source for cell in paper.cells if f"-{role}-" in cell.id]


def test_the_numbers_are_given_and_their_seed_is_not(lay_out):
    paper = lay_out(seed=97531)
    rate = np.random.default_rng(97531).integers(2, 90)
    assert sources(paper, "given")[1:] == [
        f"rate = {rate}",
        f"rate = {rate}\nweights = np.array([0.25, 0.75])",
    ]
    text = "\n".join(cell.source for cell in paper.cells)
    assert f"\\frac{{1}}{{{rate}}}" in text and "of 0.25, 0.75." in text
    assert not re.search("97531|4321|SEED|_draw|key|Turn it|144|add up", text)
    assert "unseen" not in str(paper.notebook())


def test_the_tag_alone_decides_what_is_marked_by_hand(lay_out):
    (written,) = sources(lay_out(), "written")
    assert "(2 points, marked by hand)" in written


@pytest.mark.parametrize(
    ("words", "asked"),
    [
        ("12.1", None),  # "three dice all show a six"
        ("12.2", ""),
        ("12.3", " to (b)"),
        ("5.7", " to (a) and (c)"),
    ],
)
def test_an_argument_is_marked_by_hand(book, words, asked):
    ((_, problem, _),) = _sets.chosen(book, words, None)
    assert _wording.argued_parts(problem) == asked


def test_data_from_the_key_goes_in_a_file(book):
    choices = _sets.chosen(book, "mixtures.3", None)
    paper = Paper(Editor(book), choices, [4], "Homework")
    (name,) = paper.files
    assert f'readings = np.load("{name}")' in sources(paper, "answer")[0]


def test_a_file_that_only_the_key_reads_is_not_released(lay_out, tmp_path):
    for name in "public.csv", "private.csv":
        (tmp_path / name).write_text("1")
    paper = lay_out(
        ("key = ", "np.loadtxt('private.csv')\nkey = "),
        ("mean = ...", "data = np.loadtxt('public.csv')\nmean = ..."),
    )
    assert [*paper.files] == ["public.csv"]
    assert "1/private.csv" in paper.key_files


def test_dots_inside_a_check_become_a_name(lay_out):
    paper = lay_out(
        (f"mean = ...\n{VALUE}", VALUE.replace("mean,", "...,", 1))
    )
    assert sources(paper, "answer")[0] == "answer = ..."
    assert "answer = mean" in next(iter(paper.solutions.values()))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("{{ weights }}", "{{ wieghts }}", "problem 2: {{ wieghts }} is none"),
        ("_draw", "draw", "draw holds Generator"),
        ("0.75]", "np.nan]", "weights holds nan"),
        ("SEED = 4321", "SEED = int('1')", "no line SEED = n"),
        ("integers(2, 90)", "integers(2, 1)", "set-up raised ValueError"),
        ("mean = ...", f"mean = ...\n{VALUE}", "key.slips holds"),
        ("mean = ...", "mean = ...\ncheck_value(mean, 3)", "need check_value"),
        ("mean = ...", "other = ...", "checks nothing from its blank"),
        ("## ", "### ", "has no problem"),
    ],
)
def test_a_faulty_set_is_refused_by_name(lay_out, old, new, words):
    with pytest.raises(ValueError, match=r"own\.ipynb") as refusal:
        lay_out((old, new))
    assert words in str(refusal.value)


def test_numbers_that_cannot_be_drawn_again_are_refused():
    numbers.confirm({"x": np.array([0.1 + 0.2])}, {"x": [0.3]})
    with pytest.raises(ValueError, match="x was released as 3"):
        numbers.confirm({"x": 4}, {"x": 3})


@pytest.mark.parametrize(
    ("points", "parts", "shares"),
    [(4, 3, [1, 1.5, 1.5]), (1, 3, [0.33, 0.33, 0.34]), (2.2, 1, [2.2])],
)
def test_points_are_shared_out_in_full(points, parts, shares):
    assert _wording.shared(points, parts) == shares


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--problems 12", "not a chapter and a problem"),
        ("--problems 12.9", "are 1, 2, 3, 4, 5, 6, 7"),
        ("--problems 99.1", "there is no chapter 99"),
        ("--problems 11-12.1", "more than one chapter"),
        ("--problems 12.1,importance_sampling.1", "12.1 is there twice"),
        ("--problems 12.1,12.2 --points 1,2,3", "--points takes one"),
        ("--problems 12.1 --points nan", "--points takes one"),
        ("", "say what to set"),
        ("--set chains --problems 1,6", "no problem '6': give some of 1,2,3"),
        ("--set chain", "only chains, comparisons"),
        ("--set chains --seed -1", "--seed must be 0 or more"),
        ("--notebook absent.ipynb", "there is no notebook"),
    ],
)
def test_a_bad_command_writes_nothing(tmp_path, capsys, options, words):
    assert main(["homework", str(tmp_path / "hw"), *options.split()]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "hw").exists()


def test_some_problems_of_a_set_can_be_set(tmp_path):
    options = ["--set", "variates", "--problems", "4,2", "--seed", "7"]
    assert main(["homework", str(tmp_path / "hw"), *options]) == 0
    release = (tmp_path / "hw/release/hw/hw.ipynb").read_text("utf-8")
    assert re.findall(r'"## (?:Problem )?(\d)', release) == ["4", "2"]


def test_another_course_is_left_alone(tmp_path, capsys):
    own = save_set(tmp_path / "own.ipynb")
    (tmp_path / "source").mkdir()
    assert main(["homework", str(tmp_path), "--notebook", str(own)]) == 2
    assert "a folder of its own" in capsys.readouterr().err
    assert main(["mark", str(tmp_path), "handed_in"]) == 2
    assert "written by stochsim homework" in capsys.readouterr().err


@pytest.mark.parametrize("words", ["homework hw --set chains", "mark hw in"])
def test_the_missing_extra_is_named(monkeypatch, capsys, words):
    for name in [*sys.modules]:
        if name.startswith("stochsim.publish.homework"):
            monkeypatch.delitem(sys.modules, name)
        elif name.startswith("nbgrader"):
            monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delattr("stochsim.publish.homework", raising=False)
    assert main(words.split()) == 2
    assert "install stochsim[marking]" in capsys.readouterr().err
