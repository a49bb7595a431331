"""The files that a notebook names go with it, and no others."""

import pytest

BESIDE = [
    *("a.csv", "b.csv", "marks.xlsx", "my map.png"),
    *("data/x.txt", "data/y.txt", "data/.hidden"),
    *("tools/__init__.py", "tools/more.py", "tools/answers.py", "notes.md"),
]


@pytest.fixture
def carried(course, contents):
    """Hand out a notebook, and return the files that came with it."""
    for name in BESIDE:
        course.write(f"week/{name}", "")
    course.write("week/helper.py", "import second\nNAME = 'b.csv'")
    course.write("week/second.py", "import helper")
    course.write("week/tools/user.py", "from . import more")
    course.write("shared/z.csv", "")
    course.notebook("week/solved", ("secret", ["solution"]))
    course.list("week/n")

    def hand_out(*cells, options=(), text=""):
        course.notebook("week/n", *cells, text=f"# N\n\n{text}")
        assert course.handout(*options) == 0
        names = {n for n in contents(course.handed) if "/" in n}
        names -= {"week/n.ipynb", ".stochsim/handout.json"}
        return {name.removeprefix("week/") for name in names}

    return hand_out


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("read_csv('a.csv')", {"a.csv"}),
        ("open('./data/x.txt')", {"data/x.txt"}),
        ("open('../shared/z.csv')", {"shared/z.csv"}),
        ("Path('data') / 'x.txt'", {"data/x.txt"}),
        ("os.path.join('data', 'x.txt')", {"data/x.txt"}),
        ("Path.cwd() / 'a.csv'", {"a.csv"}),
        ("open(f'data/{name}.txt')", {"data/x.txt", "data/y.txt"}),
        ("open(name + '.csv')", {"a.csv", "b.csv"}),
        ("open('%s.csv' % name)", {"a.csv", "b.csv"}),
        ("os.listdir('data')", {"data/x.txt", "data/y.txt"}),
        ("import helper", {"helper.py", "second.py", "b.csv"}),
        ("%run second.py", {"helper.py", "second.py", "b.csv"}),
        ("from tools.more import f", {"tools/__init__.py", "tools/more.py"}),
        ("from tools import more", {"tools/__init__.py", "tools/more.py"}),
        (
            "import tools.user",
            {f"tools/{n}.py" for n in ("__init__", "user", "more")},
        ),
        ("import tools", {"tools/__init__.py"}),
        (
            "%%time\nimport tools\nopen('a.csv')",
            {"tools/__init__.py", "a.csv"},
        ),
        ("!python second.py -v", {"helper.py", "second.py", "b.csv"}),
        ("open('notes.md')", {"notes.md"}),
        ("HOME = 'data'", {"data/x.txt", "data/y.txt"}),
        ("plot(label='data'); print('data'); table['data']", set()),
        ("%matplotlib inline\nopen('a.csv')", {"a.csv"}),
        ("f'{x}', f'{x}v', '.', '..', '/', '*', '*.*', '../week'", set()),
        ("'x' * 5000, '" + "x" * 5000 + "', '\\0'", set()),
        ("open('solved.ipynb')", set()),
        ("not Python at all(", set()),
    ],
)
def test_by_its_code(carried, code, names):
    assert carried(code) == names


@pytest.mark.parametrize(
    "text",
    [
        "![Map](my%20map.png)",
        "[Map](<my map.png>)",
        "![Map](/week/my%20map.png)",
        '<center><img src="my map.png"></center>',
        "::::{note}\n:::{figure} my map.png\nA map\n:::\n::::",
        "![Map][m]\n\n[m]: my%20map.png",
        "{download}`Map <my map.png>`",
    ],
)
def test_by_its_text(course, carried, text):
    assert carried(text=text) == {"my map.png"}
    shown = course.handed_out("week/n").cells[0].source
    assert "map.png" in shown and "/week" not in shown


def test_a_solutions_file_comes_only_with_the_solution(carried):
    cells = ("open('a.csv')", ["solution"]), ("open('b.csv')", ["remove-cell"])
    assert carried(*cells) == set()
    assert carried(*cells, options=["--solutions"]) == {"a.csv"}


def test_what_cannot_come_is_named(course, carried, capsys):
    course.write("../outside.csv", "")
    assert (
        carried("open('../../outside.csv')", text="![Gone](no.png)") == set()
    )
    outside, gone, _ = capsys.readouterr().out.splitlines()
    assert "n.ipynb" in outside and "outside.csv is outside" in outside
    assert "n.ipynb" in gone and "there is no no.png" in gone
