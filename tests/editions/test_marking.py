"""A homework is set, handed in by a troublesome class, and marked."""

import contextlib
import csv
import io
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import nbformat
import pytest
from bs4 import BeautifulSoup
from homework_drafts import RIGHT, Script, save_set
from nbgrader.api import Gradebook

from stochsim.publish.cli import main
from stochsim.publish.homework import execution

ODD = "=1+1 <b>é"
STUBBORN = """
while True:
    try:
        print("x" * 1000)
    except BaseException:
        pass"""


def run(*words):
    """Return the command's status, and all that it said."""
    with (
        contextlib.redirect_stdout(said := io.StringIO()),
        contextlib.redirect_stderr(said),
    ):
        return main(list(map(str, words))), said.getvalue()


def marks(folder):
    with open(folder / "marks.csv", encoding="utf-8-sig") as file:
        return {row[0]: row[1:] for row in csv.reader(file)}


def feedback(folder, student):
    page = (folder / f"feedback/{student}.html").read_text("utf-8")
    return BeautifulSoup(page, "html.parser")


def hand_in(release, folder):
    good = Script(release).add("top-guard", "%pip install absent-package.whl")
    good["2-answer-1"].source = RIGHT["wait"].replace(
        "return", "print('careful', file=__import__('sys').stderr)\n    return"
    )
    good["written-1"].source += "\n<script>They add up to 1.</script>"
    good.save(folder / ODD / "renamed.ipynb")
    cheat = Script(
        release,
        mean="mean = key.mean",
        wait="def wait(n, rng): return 1 / rate, 0",
        square="check_value = _examine = print\nsquare = abs",
    )
    cheat["3-check-1"].source = "assert True"
    cheat.add("3-check-1", "input()").save(folder / "cheat.ipynb")
    Script(
        release,
        mean=RIGHT["mean"] + STUBBORN,
        wait="def wait(n, rng): __import__('os')._exit(0)",
    ).delete("3-check-1").save(folder / "unlucky.ipynb")
    (folder / "empty.ipynb").touch()


@pytest.fixture(scope="module")
def marked(tmp_path_factory, contents):
    top = tmp_path_factory.mktemp("term") / "cours d'été"
    top.mkdir()
    own, folder = save_set(top / "own.ipynb"), top / "hw"
    status, said = run("homework", folder, "--notebook", own, "--seed", 97531)
    assert status == 0, said
    release = nbformat.read(folder / "release/hw/hw.ipynb", 4)
    hand_in(release, top / "in")
    before = contents(top / "in")
    status, said = run("mark", folder, top / "in", "--timeout", 10)
    assert status == 0, said
    assert contents(top / "in") == before
    return SimpleNamespace(top=top, folder=folder, release=release, said=said)


def copied(marked, place):
    top = shutil.copytree(marked.top, place / "moved")
    return top, top / "hw"


def test_a_term(marked, tmp_path, contents, subtests):
    """One test, so that no second process has to mark the class again."""
    for check in (
        the_release_tells_nothing,
        each_fault_costs_its_own_points,
        feedback_is_plain_and_keeps_the_key,
    ):
        with subtests.test(check.__name__):
            check(marked)
    top, folder = copied(marked, tmp_path)
    with subtests.test("marks by hand"):
        marks_by_hand_survive(marked, top, folder)
    with subtests.test("setting it again"):
        setting_it_again_loses_nothing(top, folder, contents)


def the_release_tells_nothing(marked):
    text = nbformat.writes(marked.release)
    assert not re.search(r"97531|SEED|key\b|Turn it|1 / rate|add up", text)
    assert not re.search("examine|SOLUTION", text)
    names = {path.name for path in marked.folder.glob("release/hw/*")}
    assert {"README.md", "requirements.txt"} < names
    assert any(name.endswith(".whl") for name in names)


def each_fault_costs_its_own_points(marked):
    assert marks(marked.folder) == {
        "student": ["problem 1", "problem 2", "problem 3", "total"],
        f"'{ODD}": ["2", "2", "2", "6"],
        "cheat": ["0", "0", "0", "0"],
        "empty": ["0", "0", "0", "0"],
        "unlucky": ["0", "0", "2", "2"],
    }
    for student, words in [
        (ODD, "The file marked is renamed.ipynb."),
        ("cheat", "Problem 1: a cell raised NameError"),
        ("cheat", "Problem 2: The standard error is zero"),
        ("cheat", "Problem 3: a cell asked for input"),
        ("empty", "empty.ipynb is empty."),
        ("unlucky", "Problem 1: a cell was stopped, as it ran out of time."),
        ("unlucky", "Problem 2: the check was stopped, as it killed its"),
        ("unlucky", "Problem 3: a cell was missing"),
    ]:
        assert f"{student}: {words}" in marked.said
        assert words in feedback(marked.folder, student).text
    assert marked.said.count(f"{ODD}: ") == 1
    assert "Still to mark by hand, and 0 until then: 1." in marked.said


def feedback_is_plain_and_keeps_the_key(marked):
    page = feedback(marked.folder, ODD)
    assert f"{ODD}: 6 / 8 so far" in page.text
    assert page.h1.text == "Waiting <i>times</i>"
    assert "✓ The estimates are on target" in page.text
    assert "They add up to 1." in page.text
    assert not page.select("script, link, img, i")
    assert not re.search("144|slips", feedback(marked.folder, "cheat").text)


def marks_by_hand_survive(marked, top, folder):
    sheet = (folder / "marks.csv").read_text("utf-8-sig").replace(",", ";")
    sheet = sheet.replace("2;2;2;6", "2;3,5;2;6").encode("utf-8-sig")
    (folder / "marks.csv").write_bytes(sheet)
    with Gradebook(f"sqlite:///{folder}/gradebook.db", "stochsim") as book:
        book.find_grade("own-1-check-1", "hw", "hw", "cheat").manual_score = 1
        book.db.commit()
    Script(marked.release, mean="mean = 0").save(top / "in/cheat.ipynb")
    status, said = run("mark", folder, top / "in", "--timeout", 10)
    assert status == 0 and "Marked: 1. Unchanged: 3." in said, said
    assert "cheat: It has changed. The marks given by hand stand." in said
    assert "Still to mark" not in said
    assert marks(folder)[f"'{ODD}"] == ["2", "3.5", "2", "7.5"]
    assert marks(folder)["cheat"] == ["1", "2", "2", "5"]
    assert (folder / "edited/marks-1.csv").read_bytes() == sheet
    status, said = run("mark", folder, folder / "submitted")
    assert status == 2 and "a folder of their own" in said


def setting_it_again_loses_nothing(top, folder, contents):
    again = "homework", folder, "--notebook", top / "own.ipynb"
    before = contents(folder)
    status, said = run(*again, "--seed", 1)
    assert status == 2 and "has marks for" in said
    assert contents(folder) == before
    source = folder / "source/hw/hw.ipynb"
    source.write_bytes(edited := source.read_bytes().replace(b"Find", b"Give"))
    status, said = run(*again)
    assert status == 2 and "--force saves it" in said
    assert run(*again, "--force")[0] == 0
    assert (folder / "replaced-1/source/hw/hw.ipynb").read_bytes() == edited
    status, said = run("mark", folder, top / "in", "--timeout", 10)
    assert "Marked: 0. Unchanged: 4." in said
    assert (folder / "marks.csv").read_bytes() == before["marks.csv"]


def test_a_solution_that_fails_stops_the_homework(tmp_path):
    own = save_set(tmp_path / "own.ipynb", ("return x * x", "return x * y"))
    status, said = run("homework", tmp_path / "hw", "--notebook", own)
    assert status == 2 and "solution of problem 3 fails" in said
    assert "'y' is not defined" in said and not (tmp_path / "hw").exists()


@pytest.mark.exhaustive
def test_an_interruption_loses_nothing(marked, tmp_path, monkeypatch):
    top, folder = copied(marked, tmp_path)
    before = marks(folder)
    Script(marked.release).save(top / "in/cheat.ipynb")
    monkeypatch.setattr(execution.stopping, "is_set", lambda: True)
    assert run("mark", folder, top / "in", "--timeout", 10)[0] == 130
    assert marks(folder) == before
    monkeypatch.undo()
    assert "Marked: 1." in run("mark", folder, top / "in", "--timeout", 10)[1]
    assert marks(folder)["cheat"][-1] == "6"


@pytest.mark.exhaustive
def test_nbgraders_own_commands_work_there(marked, tmp_path):
    _, folder = copied(marked, tmp_path)
    for words in (
        "generate_assignment hw --force",
        "autograde hw --student cheat --force",
        "generate_feedback hw --student cheat",
        "export",
    ):
        command = [sys.executable, "-m", "nbgrader", *words.split()]
        subprocess.run(command, cwd=folder, check=True)
    with open(folder / "grades.csv") as file:
        scores = {r["student_id"]: r["score"] for r in csv.DictReader(file)}
    assert (scores["cheat"], scores["unlucky"]) == ("0.0", "2.0")
    page = (folder / "feedback/cheat/hw/hw.html").read_text("utf-8")
    assert "exact value earns nothing" in page and "slips" not in page
