"""The Sphinx extension, on small courses: what it runs, keeps and refuses."""

import os
import shutil
import signal
import time

import pytest

from stochsim.publish.handouts import wheel_name

AWKWARD = """<b>a</b> & "b" </script>"""
EXPLORER = f"""\
import stochsim
from stochsim.course import Slider, explorer

text = {AWKWARD!r}

@explorer(Slider("x", text, [1, 2]), title=text, caption="C", alt=text)
def shown(fig, x):
    fig.subplots().plot([0, x * stochsim.EDITION ** 2, 1])
    return {{text: text, "Edition": stochsim.EDITION}}

shown"""
FIGURE = """\
import matplotlib.pyplot as plt
from stochsim.course import show

show(plt.figure(), caption="Zanzibar", alt="Zanzibar")"""
PLOT = "import matplotlib.pyplot as plt\n_ = plt.plot([1, 2])"


def test_the_cache_follows_the_package_and_not_the_prose(
    root, course, dead_links
):
    def append(name, line):
        with (course.root / "stochsim" / name).open("a") as source:
            source.write(f"{line}\n")

    def built(executed, *options):
        assert f"executing {executed} of 1 notebooks" in course.build(*options)
        return course.page("page")

    shutil.copytree(root / "stochsim", course.root / "stochsim")
    shutil.copy(root / "LICENSE", course.root)
    shutil.copy(root / "LICENSE-TEXT", course.root)
    course.notebook("page", EXPLORER)
    course.list("page")
    append("__init__.py", "EDITION = 1")
    shown = built(1).select_one(".explorer")
    assert [dd.text for dd in shown.select("dd")] == [AWKWARD, "1"]
    assert shown.img["alt"] == shown.label.text == shown.strong.text == AWKWARD

    course.edit("page.ipynb", "A page", "New words")
    for name in "cli.py", "site/_cache.py", "handouts/_markdown.py":
        append(f"publish/{name}", "# edited")
    assert "New words" in built(0).article.h1.text

    append("publish/runner.py", "# edited")
    built(1)

    # The PDF's build comes first, and takes the change for itself.
    append("__init__.py", "EDITION = 2")
    built(1, "--builder", "latex")
    assert built(0).select(".explorer dd")[1].text == "2"
    assert dead_links(course.site) == []


def test_a_changed_file_runs_its_notebook_again(course):
    course.write("helper.py", "SCALE = 1")
    course.write("named.txt", "10")
    course.write("../unnamed.txt", "200")
    course.write("inside.txt", "0")
    course.notebook(
        "page",
        "import helper\n"
        "names = 'named.txt', 'txt.demannu/..'[::-1], 'txt.edisni'[::-1]\n"
        "print(helper.SCALE * sum(int(open(n).read()) for n in names))",
    )
    course.notebook("page/other", "1")
    course.list("page", "page/other")
    assert "reads inside.txt, which will not go with it" in course.build()
    for name, text, total in [
        ("named.txt", "30", 230),
        ("../unnamed.txt", "399", 429),
        ("inside.txt", "1", 430),
        ("helper.py", "SCALE = 10", 4300),
    ]:
        course.write(name, text)
        assert "executing 1 of 2" in course.build()
        assert course.page("page").select_one(".stream").text.split() == [
            str(total)
        ]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("assert 1 > 2, 'the prose is wrong'", "the prose is wrong"),
        ("import os; os._exit(1)", "its kernel stopped"),
    ],
)
def test_a_failing_cell_fails_the_build(course, code, words):
    course.notebook("page", code)
    course.list("page")
    printed = course.build(fails=True)
    assert f"{course.root}/page.ipynb failed" in printed and words in printed
    assert "jupyter_book" not in printed  # as in a traceback


def test_ctrl_c_stops_the_kernels_and_leaves_the_site(course, contents):
    course.notebook("page", "1")
    course.list("page")
    course.build()
    before, mark = contents(course.site), course.root / ".pid"
    endless = (
        "import os, time\n"
        "print(os.getpid(), file=open('.new', 'w'), flush=True)\n"
        "os.rename('.new', '.pid')\n"
        "time.sleep(120)\n"
        "os.remove('.pid')"
    )
    course.notebook("page", endless)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    build = course.start_build()  # which would inherit an ignored signal
    signal.signal(signal.SIGINT, usual)
    while not mark.exists() and build.poll() is None:
        time.sleep(0.1)
    build.send_signal(signal.SIGINT)
    printed, _ = build.communicate()
    assert build.returncode and "Interrupted" in printed
    assert "Traceback" not in printed
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.read_text()), 0)
    assert contents(course.site) == before


def test_solutions_leave_no_trace_once_withdrawn(course, contents):
    def traces():
        course.build()
        return {
            name
            for name, content in contents(course.site).items()
            if b"zanzibar" in content.lower()
            or name.startswith(("_frames", "_images", "_downloads"))
        }

    solution = [(code, ["solution"]) for code in (FIGURE, PLOT, "'z.csv'")]
    course.write("z.csv", "Zanzibar")
    course.write("gone/g.csv", "Zanzibar")
    static = course.write("_static/answers.txt", "Zanzibar")
    course.notebook("04_a", ("...", ["blank"]), *solution)
    offer = "# B\n\n{download}`The set <04_a.ipynb>`"
    course.notebook("10_b", ("print('Mombasa')", ["solution"]), text=offer)
    course.notebook("gone/c", *solution, text="# C\n\n[Data](g.csv)")
    course.list("04_a", "10_b", "gone/c")
    course.edit("_config.yml", "copy_source: false", "copy_source: true")
    kinds = {name.rpartition(".")[2] for name in traces()}
    assert kinds >= {"html", "js", "webp", "png", "csv", "ipynb", "txt"}

    theirs = {"CNAME": b"a name", "own.html": b"<p>", ".git/HEAD": b"ref"}
    for name, content in theirs.items():
        course.write(f"_build/html/{name}", content)
    static.unlink()
    course.list("04_a", "10_b")
    course.configure(stochsim_solutions=[10])
    assert traces() == set()
    page = course.page("10_b")
    assert "Mombasa" in page.text
    assert page.select_one("a[href='notebooks/04_a.ipynb']").text == "The set"

    course.configure(stochsim_solutions=False)
    course.list("10_b", root="04_a")
    assert traces() == set()
    after = contents(course.site)
    assert b"Mombasa" not in b"".join(after.values())
    shutil.rmtree(course.root / "_build")
    course.build()
    assert after == contents(course.site) | theirs


@pytest.mark.parametrize("setting", ["false", [4]])
def test_a_wrong_setting_publishes_nothing(course, setting):
    course.notebook("page", ("1", ["solution"]))
    course.list("page")
    course.configure(stochsim_solutions=setting)
    assert "_config.yml: stochsim_solutions" in course.build(fails=True)
    assert not list(course.root.rglob("*.html"))


def test_a_refusal_leaves_the_site(course, contents):
    course.build()
    before = contents(course.site)
    course.write("index.md", "# A\n\n<!-- list: galery -->")
    assert "index.md asks for the list" in course.build(fails=True)
    course.configure(repository={"url": "https://example.org/course"})
    assert "_config.yml: repository: url:" in course.build(fails=True)
    assert contents(course.site) == before


def test_a_mistyped_link_is_still_a_warning(course):
    course.write("index.md", "# A\n\n[a](04_inverson.ipynb), [b](#explorer-b)")
    printed = course.build("--keep-going", fails=True)
    assert "04_inverson" in printed and "explorer-b" in printed


def test_the_repository_address_turns_on_the_buttons(course):
    course.notebook("page", "1")
    course.list("page")
    course.configure(repository={"url": "https://github.com/OWNER/NAME"})
    course.build()
    html = (course.site / "page.html").read_text("utf-8")
    assert "/v2/gh/OWNER/NAME/notebooks?urlpath=lab/tree/page.ipynb" in html
    assert "/github/OWNER/NAME/blob/notebooks/page.ipynb" in html
    assert "openOnHub('repo=https%3A%2F%2Fgithub.com%2FOWNER%2FNAME" in html
    branch = course.site / "notebooks"
    wheel = f"OWNER/NAME/raw/notebooks/{wheel_name().replace('+', '%2B')}"
    notebook = (branch / "page.ipynb").read_text("utf-8")
    assert f"%pip install https://github.com/{wheel}" in notebook
    assert (branch / wheel_name()).is_file()
    assert (branch / "runtime.txt").is_file()
