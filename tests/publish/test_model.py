"""A course is what its table of contents lists, no more and no less."""

import pytest

from stochsim.publish.model import read_course


@pytest.fixture
def mixed(course):
    """An instructor's own names, and a file that the course does not list."""
    names = ["intro", "2_b", "part/04_d", "10_a", "sets/10_a", "sets/07_e"]
    for name in *names, "10_a_old":
        course.notebook(name)
    course.write("notes.md", "# Notes")
    course.list(
        ("10_a", "sets/10_a"),
        *("intro", "2_b.ipynb", "part/04_d", "sets/07_e"),
        back=["notes"],
    )
    return course


def places(course):
    return {c.page.name: c.place for c in read_course(course.root).chapters}


def test_places_follow_the_toc_and_numbers_the_files(mixed):
    assert [
        (chapter.place, chapter.page.number, [p.name for p in chapter.pages])
        for chapter in read_course(mixed.root).chapters
    ] == [
        ("1", 10, ["10_a", "sets/10_a"]),
        ("2", None, ["intro"]),
        ("3", 2, ["2_b"]),
        ("4", 4, ["part/04_d"]),
        ("5", 7, ["sets/07_e"]),
    ]


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("4", ["part/04_d"]),
        ("2,10", ["10_a", "sets/10_a", "2_b"]),
        ("2-7", ["2_b", "part/04_d", "sets/07_e"]),
        ("intro,04_d", ["intro", "part/04_d"]),
        ("part/04_d.ipynb, b", ["2_b", "part/04_d"]),
    ],
)
def test_chapters_answer_to_numbers_and_names(mixed, words, names):
    chosen = read_course(mixed.root).choose(words, "--chapters")
    assert [page.name for c in chosen for page in c.pages] == names


@pytest.mark.parametrize("word", ["1", "10_a_old", "notes", "2-11"])
def test_an_absent_chapter_is_refused_with_those_present(mixed, capsys, word):
    assert mixed.handout("--chapters", word) == 2
    message = capsys.readouterr().err
    assert "_toc.yml" in message
    assert message.endswith("10_a, intro, 2_b, 04_d, 07_e\n")


def test_a_handout_has_just_those_chapters(mixed):
    assert mixed.handout() == 0
    titles = {
        name: mixed.handed_out(name).cells[0].source
        for path in mixed.handed.rglob("*.ipynb")
        if (name := path.relative_to(mixed.handed).with_suffix("").as_posix())
    }
    assert titles == {
        "10_a": "# 1. A page",
        "sets/10_a": "# A page",
        "intro": "# 2. A page",
        "2_b": "# 3. A page",
        "part/04_d": "# 4. A page",
        "sets/07_e": "# 5. A page",
    }


@pytest.mark.parametrize(
    ("setting", "shown"),
    [
        (True, {"10_a", "sets/10_a", "intro", "2_b"}),
        (False, set()),
        (None, set()),
        ([], set()),
        ([10], {"10_a", "sets/10_a"}),
        (["intro", "02"], {"intro", "2_b"}),
    ],
)
def test_solutions_are_released_by_chapter(mixed, setting, shown):
    mixed.configure(stochsim_solutions=setting)
    course = read_course(mixed.root)
    for name in "10_a", "sets/10_a", "intro", "2_b":
        assert course.shows_solutions(course.pages[name]) == (name in shown)


@pytest.mark.parametrize("setting", ["false", "4, 10", 4, {4: 1}, [3], [True]])
def test_any_other_setting_releases_nothing(mixed, setting):
    mixed.configure(stochsim_solutions=setting)
    course = read_course(mixed.root)
    with pytest.raises(ValueError, match="_config.yml: stochsim_solutions"):
        course.shows_solutions(course.pages["intro"])


@pytest.mark.parametrize(("word", "twin"), [(10, "10_a_old"), ("a", "11_a")])
def test_what_two_chapters_answer_to_releases_neither(mixed, word, twin):
    mixed.notebook(twin)
    mixed.list("10_a", twin)
    mixed.configure(stochsim_solutions=[word])
    course = read_course(mixed.root)
    with pytest.raises(ValueError, match=f"10_a, {twin}"):
        course.shows_solutions(course.pages["10_a"])


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("_toc.yml", "root: [", "not valid YAML"),
        ("_toc.yml", "root: index\nchapter: 1", "malformed"),
        ("_toc.yml", "", "malformed"),
        ("_toc.yml", "root: gone", "no such page"),
        ("_config.yml", "title: a: b", "not valid YAML"),
        ("_toc.yml", "root: ../cours d'été/index", "no such page"),
        ("_config.yml", "exclude_patterns: 3", "must be a list"),
        ("_config.yml", "- title", "name: value"),
        ("_config.yml", "sphinx: 3", "sphinx:"),
        ("_config.yml", "stochsim_solutions: false", "under config:"),
        ("_config.yml", "sphinx: {config: {stochsim_solution: no}}", "spelt"),
        ("_config.yml", "title: é".encode("cp1252"), "UTF-8"),
    ],
)
def test_bad_settings_are_refused_by_name(course, capsys, name, text, words):
    course.write(name, text)
    assert course.handout() == 2
    [message] = capsys.readouterr().err.splitlines()
    assert name in message and words in message
    assert not course.handed.exists()


def test_a_toc_from_windows_reads_the_same(mixed):
    before = places(mixed)
    for name in "_toc.yml", "_config.yml":
        text = (mixed.root / name).read_text("utf-8")
        mixed.write(name, "\ufeff" + text.replace("\n", "\r\n"))
    assert places(mixed) == before


def test_problems_have_their_blanks_and_solutions(book):
    problems = book.pages["exercises/04_inversion"].problems()
    assert [p.number for p in problems] == list(range(1, len(problems) + 1))
    assert len(problems) >= 5
    first = problems[0]
    assert first.cells[0].source.startswith(f"## 1. {first.title}\n")
    assert "..." in first.blanks[0].source
    assert "✓ " in str(first.solutions)
