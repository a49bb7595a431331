import nbformat
import pytest
from homework_drafts import save_set
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions

from stochsim.publish.handouts import Editor
from stochsim.publish.homework import _sets
from stochsim.publish.homework._paper import Paper
from stochsim.publish.pages import Page


@pytest.fixture
def lay_out(book, tmp_path):
    """Return the paper of the small set, after some changes to its text."""

    def paper(*changes, seed=None):
        save_set(tmp_path / "own.ipynb", *changes)
        choices = _sets.whole_set(Page(tmp_path, "own", ".ipynb"), seed)
        return Paper(Editor(book), choices, [2, 4, 2], None)

    return paper


@pytest.fixture
def release(lay_out):
    notebook = nbformat.from_dict(lay_out().notebook())
    for step in ClearSolutions(code_stub={"python": ""}), ClearHiddenTests():
        notebook, _ = step.preprocess(notebook, {})
    return notebook
