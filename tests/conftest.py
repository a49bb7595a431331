import re
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parent.parent
PAGES = re.findall(r"(?:file|root): (\S+)", (ROOT / "_toc.yml").read_text())
NOTEBOOKS = sorted(
    f"{folder}/{path.stem}"
    for folder in ("chapters", "exercises")
    for path in (ROOT / folder).glob("*.ipynb")
)


def pytest_generate_tests(metafunc):
    """Run a test on every page or notebook, so that new ones are covered."""
    lists = {
        "page_name": PAGES,
        "notebook_name": NOTEBOOKS,
        "chapter_name": [n for n in NOTEBOOKS if n.startswith("chapters/")],
    }
    for argument, names in lists.items():
        if argument in metafunc.fixturenames:
            metafunc.parametrize(argument, names)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def page_names():
    return PAGES


@pytest.fixture
def write_notebook():
    """Write code cells, each a source or a (source, tags) pair."""

    def write(path, *cells):
        notebook = nbformat.v4.new_notebook()
        notebook.cells.append(nbformat.v4.new_markdown_cell("# A page"))
        for cell in cells:
            source, tags = (cell, []) if isinstance(cell, str) else cell
            metadata = {"tags": tags}
            notebook.cells.append(
                nbformat.v4.new_code_cell(source, metadata=metadata)
            )
        nbformat.write(notebook, path)
        return path

    return write
