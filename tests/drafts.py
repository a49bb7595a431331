"""Small courses, written and built as an instructor would."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import yaml
from bs4 import BeautifulSoup

from stochsim.publish.cli import main

CHECKOUT = Path(__file__).parents[1]
JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"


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
            env=os.environ
            | {"PYTHONPATH": f"{self.root}{os.pathsep}{CHECKOUT}"},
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


def new_course(folder):
    """Start a course from the book's settings, less the slow JupyterLite."""
    draft = Draft(folder)
    for name in "_config.yml", "chapters/logo.svg":
        draft.write(name, (CHECKOUT / name).read_bytes())
    draft.edit("_config.yml", "_browser: true", "_browser: false")
    draft.write("index.md", "# Stochastic Simulation\n")
    draft.list()
    return draft
