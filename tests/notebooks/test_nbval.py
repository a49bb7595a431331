"""nbval, as `make test` calls it, notices a change in a result."""

import subprocess
import sys

from stochsim.publish.cli import main

EXPLORER = """\
import model
from stochsim.course import Slider, explorer

@explorer(Slider("x", "x", [1, 2, 3]), title="T", caption="C", alt="A")
def shown(fig, x):
    return {"y": model.at_the_end if x == 3 else 0}

shown"""


def nbval(path):
    command = [sys.executable, "-B", "-m", "pytest", "--nbval"]
    return subprocess.run(
        [*command, "--nbval-current-env", path.name],
        cwd=path.parent,
        capture_output=True,
        text=True,
    )


def test_a_changed_number_or_readout_fails(tmp_path, write_notebook):
    model = tmp_path / "model.py"
    model.write_text("mean = 0.25\nat_the_end = 1")
    path = write_notebook(tmp_path / "n.ipynb", EXPLORER, "print(model.mean)")
    assert main(["refresh", str(path)]) == 0
    unchanged = nbval(path)
    assert "2 passed" in unchanged.stdout, unchanged.stdout

    model.write_text("mean = 0.2501\nat_the_end = 2")
    changed = nbval(path)
    assert changed.returncode == 1
    assert "2 failed" in changed.stdout


def test_a_refreshed_notebook_with_rich_output_passes(
    tmp_path, write_notebook
):
    cells = [f"display.{kind}('x')" for kind in ("HTML", "Latex")]
    path = write_notebook(
        tmp_path / "n.ipynb", "from IPython import display", *cells
    )
    assert main(["refresh", str(path)]) == 0
    result = nbval(path)
    assert "3 passed" in result.stdout, result.stdout
