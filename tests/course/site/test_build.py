"""The Sphinx extension, on a book of one page."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

AWKWARD = """<b>a</b> & "b" </script>"""
EXPLORER = f"""\
import stochsim
from stochsim.course import Slider, explorer

text = {AWKWARD!r}

@explorer(Slider("x", text, [1, 2]), title=text, caption="C", alt=text)
def shown(fig, x):
    fig.subplots().plot([0, x])
    return {{text: text, "Edition": stochsim.EDITION}}

shown"""


@pytest.fixture
def book(root, tmp_path):
    """A book with its own copy of the package, which a test may edit."""
    shutil.copytree(root / "stochsim", tmp_path / "stochsim")
    (tmp_path / "chapters").mkdir()
    for name in "_config.yml", "chapters/logo.svg":
        shutil.copy(root / name, tmp_path / name)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: page\n")
    return tmp_path


def configure(book, old, new):
    settings = book / "_config.yml"
    settings.write_text(settings.read_text().replace(old, new))


def build(book):
    script = "from jupyter_book.cli.main import main; main()"
    return subprocess.run(
        [sys.executable, "-c", script, "build", "-W", str(book)],
        env={**os.environ, "PYTHONPATH": str(book)},
        cwd=book,
        capture_output=True,
        text=True,
    )


def test_the_cache_follows_the_package_and_not_the_prose(book, write_notebook):
    def set_edition(number):
        with (book / "stochsim/__init__.py").open("a") as source:
            source.write(f"EDITION = {number}\n")

    def built(executed):
        result = build(book)
        assert result.returncode == 0, result.stdout + result.stderr
        assert f"executing {executed} of 1 notebooks" in result.stdout
        html = (book / "_build/html/page.html").read_text("utf-8")
        return BeautifulSoup(html, "html.parser")

    path = write_notebook(book / "page.ipynb", EXPLORER)
    set_edition(1)
    shown = built(executed=1).select_one(".explorer")
    assert [dd.text for dd in shown.select("dd")] == [AWKWARD, "1"]
    assert shown.img["alt"] == shown.label.text == shown.strong.text == AWKWARD

    path.write_text(path.read_text().replace("A page", "New words"))
    assert "New words" in built(executed=0).article.h1.text

    set_edition(2)
    assert built(executed=1).select(".explorer dd")[1].text == "2"


def test_a_failing_cell_fails_the_build(book, write_notebook):
    write_notebook(book / "page.ipynb", "assert 1 > 2, 'the prose is wrong'")
    result = build(book)
    assert result.returncode != 0
    assert "the prose is wrong" in result.stdout + result.stderr


FIGURE = """\
import matplotlib.pyplot as plt
from stochsim.course import show

show(plt.figure(), caption="Zanzibar", alt="Zanzibar")"""


def test_one_setting_leaves_no_trace_of_solutions(book, write_notebook):
    def traces():
        assert build(book).returncode == 0
        files = filter(Path.is_file, (book / "_build/html").rglob("*"))
        return {
            path.suffix
            for path in files
            if b"zanzibar" in path.read_bytes().lower()
            or path.parent.name in ("_frames", "_images")
        }

    write_notebook(
        book / "page.ipynb", ("...", ["blank"]), (FIGURE, ["solution"])
    )
    assert traces() >= {".html", ".js", ".webp"}
    configure(book, "stochsim_solutions: true", "stochsim_solutions: false")
    assert traces() == set()


def test_the_repository_address_turns_on_the_buttons(book, write_notebook):
    write_notebook(book / "page.ipynb", "1")
    configure(book, 'url: ""', "url: https://github.com/OWNER/NAME")
    assert build(book).returncode == 0
    html = (book / "_build/html/page.html").read_text("utf-8")
    assert "/v2/gh/OWNER/NAME/notebooks?urlpath=lab/tree/page.ipynb" in html
    assert "/github/OWNER/NAME/blob/notebooks/page.ipynb" in html
    assert "openOnHub('repo=https%3A%2F%2Fgithub.com%2FOWNER%2FNAME" in html
    notebook = (book / "_build/html/notebooks/page.ipynb").read_text("utf-8")
    assert "%pip install git+https://github.com/OWNER/NAME" in notebook
