"""A small homework set, and what students make of its release."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

NUMBERS = """\
SEED = 4321
_draw = np.random.default_rng(SEED)
rate = _draw.integers(2, 90)
weights = np.array([0.25, 0.75])"""
KEY = """\
from types import SimpleNamespace

from stochsim.course import check_estimator, check_value

key = SimpleNamespace(mean=1 / rate, slips={float(rate): "Turn it over."})"""
VALUE = "check_value(mean, key.mean, mistakes=key.slips)"
RUNS = "check_estimator(wait, key.mean, n=50, repetitions=20)"
SQUARE = "check_value(square(12), 144)"
RIGHT = {
    "mean": "mean = 1 / rate",
    "wait": "def wait(n, rng):\n"
    "    return estimate(rng.exponential(1 / rate, n))",
    "square": "def square(x):\n    return x * x",
}
CELLS = [
    ("text", "# Waiting <i>times</i>\n\nAn introduction."),
    ("", "import numpy as np\n\nfrom stochsim import estimate"),
    ("numbers", NUMBERS),
    ("key", KEY),
    ("text", "## 1. A mean ★\n\nFind $\\frac{1}{{{ rate }}}$."),
    ("blank", f"mean = ...\n{VALUE}"),
    ("solution", f"{RIGHT['mean']}\n{VALUE}"),
    ("text", "## 2. A wait ★★\n\nEstimate it, for the rate {{ rate }}."),
    ("blank", f"def wait(n, rng):\n    return ...\n\n\n{RUNS}"),
    ("text by-hand", "Say what you think of {{ weights }}."),
    ("text solution", "They add up."),
    ("solution", f"{RIGHT['wait']}\n\n\n{RUNS}"),
    ("text", "## 3. A square ★\n\nExplain nothing, and square a number."),
    ("blank", f"def square(x):\n    return ...\n\n\n{SQUARE}"),
    ("solution", f"{RIGHT['square']}\n\n\n{SQUARE}"),
    ("solution remove-cell", "assert 'unseen'"),
]


def save_set(path, *changes):
    """Write the set, with each pair of old and new text exchanged."""
    notebook = nbformat.v4.new_notebook()
    for words, source in CELLS:
        for old, new in changes:
            source = source.replace(old, new)
        make = new_markdown_cell if "text" in words else new_code_cell
        tags = [word for word in words.split() if word != "text"]
        notebook.cells.append(make(source, metadata={"tags": tags}))
    nbformat.write(notebook, path)
    return path


class Script:
    """A student's copy of the release; cells go by the ends of their ids."""

    def __init__(self, release, **answers):
        self.notebook = nbformat.from_dict(release)
        self.cells = self.notebook.cells
        for number, name in enumerate(RIGHT, 1):
            if code := (RIGHT | answers)[name]:
                self[f"{number}-answer-1"].source = code

    def __getitem__(self, end):
        return next(cell for cell in self.cells if cell.id.endswith(end))

    def add(self, after, cell):
        """Add a cell, or some code, below another."""
        cell = new_code_cell(cell) if isinstance(cell, str) else cell
        self.cells.insert(self.cells.index(self[after]) + 1, cell)
        return self

    def delete(self, end):
        self.cells.remove(self[end])
        return self

    def save(self, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(nbformat.v4.writes(self.notebook), "utf-8")
        return path
