import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup

from stochsim.publish.cli import main
from stochsim.publish.model import read_course

ROOT = Path(__file__).parent.parent
BOOK = read_course(ROOT)
# From the disk, so that one left out of the table of contents is noticed.
NOTEBOOKS = sorted(
    f"{folder}/{path.stem}"
    for folder in ("chapters", "exercises")
    for path in (ROOT / folder).glob("*.ipynb")
)
RELEASE = "c85a616"
JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"


def pytest_generate_tests(metafunc):
    """Run a test on every page or notebook, so that new ones are covered."""
    lists = {
        "page_name": list(BOOK.pages),
        "notebook_name": NOTEBOOKS,
        "chapter_name": [chapter.page.name for chapter in BOOK.chapters],
        "set_name": [p.name for c in BOOK.chapters for p in c.sections],
    }
    for argument, names in lists.items():
        if argument in metafunc.fixturenames:
            metafunc.parametrize(argument, names)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def book():
    return BOOK


@pytest.fixture(scope="session")
def do_without():
    """Skip a test that lacks a tool, except in CI, which has them all."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


def save_notebook(path, *cells, text="# A page"):
    """Write text, then code: each cell a source or a (source, tags) pair."""
    notebook = nbformat.v4.new_notebook()
    notebook.cells.append(nbformat.v4.new_markdown_cell(text))
    for cell in cells:
        source, tags = (cell, []) if isinstance(cell, str) else cell
        metadata = {"tags": tags}
        notebook.cells.append(
            nbformat.v4.new_code_cell(source, metadata=metadata)
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


@pytest.fixture
def write_notebook():
    return save_notebook


def files_in(folder):
    paths = filter(Path.is_file, folder.rglob("*"))
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in paths}


@pytest.fixture(scope="session")
def contents():
    return files_in


class Draft:
    """A course in a folder, and what its instructor can do with it."""

    def __init__(self, root):
        self.root, self.site = root, root / "_build/html"
        self.handed = root.with_name("handout")

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        is_text = isinstance(content, str)
        path.write_bytes(content.encode() if is_text else content)
        return path

    def notebook(self, name, *cells, **text):
        return save_notebook(self.root / f"{name}.ipynb", *cells, **text)

    def list(self, *chapters, root="index", back=()):
        """Number chapters, each an entry or a tuple with its sections."""

        def entry(names):
            first, *rest = [names] if isinstance(names, str) else names
            sections = {"sections": [entry(name) for name in rest]}
            return {"file": first} | (sections if rest else {})

        parts = [
            {"caption": caption, "numbered": depth}
            | {"chapters": [entry(names) for names in group]}
            for caption, depth, group in [("A", 1, chapters), ("B", 0, back)]
            if group
        ]
        toc = {"format": "jb-book", "root": root}
        self.write(
            "_toc.yml", yaml.dump(toc | ({"parts": parts} if parts else {}))
        )

    def edit(self, name, old, new):
        text = (self.root / name).read_text("utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def configure(self, **changes):
        settings = yaml.safe_load((self.root / "_config.yml").read_bytes())
        for name, value in changes.items():
            ours = name.startswith("stochsim")
            (settings["sphinx"]["config"] if ours else settings)[name] = value
        self.write("_config.yml", yaml.dump(settings))

    def handout(self, *options):
        source = ["--source", str(self.root)]
        return main(["handout", str(self.handed), *source, *options])

    def handed_out(self, name):
        text = (self.handed / f"{name}.ipynb").read_text("utf-8")
        notebook = nbformat.v4.reads(text)  # which, unlike read, mends nothing
        assert not list(nbformat.validator.iter_validate(notebook))
        return notebook

    def start_build(self, *options):
        command = [sys.executable, "-c", JUPYTER_BOOK, "build", "-W", "-n"]
        return subprocess.Popen(
            [*command, *options, "."],
            cwd=self.root,
            # A test may put its own copy of the package in the course.
            env=os.environ | {"PYTHONPATH": str(self.root)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def build(self, *options, fails=False):
        """Build strictly, and return what was printed."""
        process = self.start_build(*options)
        printed, _ = process.communicate()
        assert bool(process.returncode) == fails, printed
        return printed

    def page(self, name):
        html = (self.site / f"{name}.html").read_text("utf-8")
        return BeautifulSoup(html, "html.parser")


@pytest.fixture
def course(tmp_path):
    """A course with the book's settings, a front page and no chapter yet."""
    draft = Draft(tmp_path / "cours d'été")
    for name in "_config.yml", "chapters/logo.svg":
        draft.write(name, (ROOT / name).read_bytes())
    draft.write("index.md", "# Stochastic Simulation\n")
    draft.list()
    return draft


@pytest.fixture(scope="session")
def released(tmp_path_factory, do_without):
    """Run the command of the release whose formats are version 1."""
    folder = tmp_path_factory.mktemp("released")
    archive = subprocess.run(
        ["git", "-C", ROOT, "archive", RELEASE], capture_output=True
    )
    if archive.returncode:
        do_without(f"this clone lacks commit {RELEASE}: git fetch --unshallow")
    subprocess.run(["tar", "-xC", folder], input=archive.stdout, check=True)
    # Its own description, where importlib.metadata looks first.
    (folder / "stochsim-0.1.0.dist-info").mkdir()
    (folder / "stochsim-0.1.0.dist-info/METADATA").write_text(
        "Name: stochsim\nVersion: 0.1.0\nRequires-Python: >=3.11\n"
    )
    script = "from stochsim.course.cli import main; raise SystemExit(main())"

    def run(*arguments):
        command = [sys.executable, "-c", script, *arguments]
        subprocess.run(command, cwd=folder, check=True)

    return run


@pytest.fixture(scope="session")
def old_copy_source(tmp_path_factory, released):
    folder = tmp_path_factory.mktemp("old_copy")
    released("copy", folder)
    return folder


@pytest.fixture(scope="session")
def copy_of_old(old_copy_source):
    """Make a course as that release's `stochsim copy` wrote it."""
    return lambda folder: Draft(shutil.copytree(old_copy_source, folder))
