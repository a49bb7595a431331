"""A handout's folder: what it says, where it may go, and its updates."""

import pytest

from stochsim.publish.cli import main
from stochsim.publish.handouts import wheel_name


@pytest.fixture
def course(course):
    course.notebook("chapters/01_a")
    course.notebook("sets/01_a", ("zanzibar", ["solution"]))
    course.notebook("chapters/02_b", "open('b.csv')")
    course.write("chapters/b.csv", "1")
    course.list(("chapters/01_a", "sets/01_a"), "chapters/02_b")
    return course


def test_it_has_the_courses_title_and_author_and_the_licences(root, course):
    course.configure(title="<i>$5 or $6", author="The department")
    assert course.handout() == 0
    readme = (course.handed / "README.md").read_text("utf-8")
    assert readme.startswith("# \\<i\\>\\$5 or \\$6\n\nBy The department\n")
    for name in "LICENSE", "LICENSE-TEXT":
        assert (course.handed / name).read_bytes() == (
            root / name
        ).read_bytes()


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    "place", ["", "sets", "chapters/week", "../link", "../linked"]
)
def test_it_is_not_written_onto_a_source(
    course, contents, capsys, place, named
):
    (course.root.parent / "link").symlink_to(course.root)
    (course.root.parent / "linked").mkdir()
    for name in "sets", "chapters":
        (course.root.parent / "linked" / name).symlink_to(course.root / name)
    before = contents(course.root)
    source = ["--source", str(course.root)] if named else ["--chapters", "4"]
    assert main(["handout", str(course.root / place), *source, "--force"]) == 2
    assert str(course.root) in capsys.readouterr().err
    assert contents(course.root) == before


def test_it_may_have_a_folder_of_its_own_in_the_course(course):
    course.handed = course.root / "handouts/week-1"
    assert course.handout() == course.handout() == 0


def test_a_second_one_follows_the_course_and_keeps_edits(
    course, contents, capsys
):
    course.handout()
    (course.handed / "sets/01_a.ipynb").write_text("my answers")
    course.notebook("chapters/01_a", text="# Mended")
    course.list("chapters/01_a")
    assert course.handout() == 0
    assert course.handed_out("chapters/01_a").cells[0].source == "# 1. Mended"
    files = contents(course.handed)
    assert files["sets/01_a.ipynb"] == b"my answers"
    assert f"stay:\n  {course.handed}/sets/01_a" in capsys.readouterr().out
    assert not {"chapters/02_b.ipynb", "chapters/b.csv"} & files.keys()


def test_chapters_can_be_added_week_by_week(course):
    for week in "1", "2":
        assert course.handout("--chapters", week) == 0
    assert len(list(course.handed.glob("chapters/*.ipynb"))) == 2


def test_solutions_left_from_earlier_are_pointed_out(course, capsys):
    course.write("chapters/key.csv", "")
    course.notebook("chapters/02_b", ("open('key.csv')", ["solution"]))
    course.handout("--solutions")
    assert "go: chapters/key.csv\n" in capsys.readouterr().out
    course.handout("--chapters", "2")
    lines = capsys.readouterr().out.splitlines()
    assert [line for line in lines if "has solutions" in line] == [
        f"{course.handed / name} has solutions, from earlier"
        for name in ("sets/01_a.ipynb", "chapters/key.csv")
    ]


def test_another_spelling_of_a_path_is_the_same_page(course, contents):
    course.handout()
    before = contents(course.handed)
    course.edit("_toc.yml", "chapters/02_b", "./chapters/02_b")
    assert course.handout() == 0
    assert contents(course.handed) == before


def test_a_new_wheel_takes_the_place_of_the_old(course, monkeypatch):
    with monkeypatch.context() as earlier:
        name = "stochsim.publish.handouts._folder.wheel_name"
        earlier.setattr(name, lambda: "stochsim-0-py3-none-any.whl")
        course.handout()
    course.handout("--chapters", "1")
    assert [path.name for path in course.handed.glob("*.whl")] == [
        wheel_name()
    ]
    assert wheel_name() in (course.handed / "requirements.txt").read_text()


def test_forcing_leaves_no_solution_in_the_folder(course, contents):
    course.handout("--solutions")
    with (course.handed / "sets/01_a.ipynb").open("a") as solved:
        solved.write("\n")
    assert course.handout("--force") == 0
    assert b"zanzibar" not in b"".join(contents(course.handed).values())
    saved = course.handed.with_name("handout-replaced-1") / "sets/01_a.ipynb"
    assert b"zanzibar" in saved.read_bytes()


def test_one_from_version_1_gets_the_new_package(released, tmp_path):
    released("handout", tmp_path, "--chapters", "4")
    before = (tmp_path / "exercises/04_inversion.ipynb").read_bytes()
    assert main(["handout", str(tmp_path), "--chapters", "5"]) == 0
    assert wheel_name() in (tmp_path / "requirements.txt").read_text()
    assert (tmp_path / "exercises/04_inversion.ipynb").read_bytes() == before
