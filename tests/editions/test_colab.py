"""Every handout, on the versions that Colab has. This is not Colab itself."""

import json
import os
import subprocess
import sys

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from stochsim.publish.handouts import wheel_name
from stochsim.publish.notebooks import code_cells

pytestmark = pytest.mark.exhaustive

PYTHON = os.environ.get("COLAB_PYTHON", "python3.13")
COLAB = [
    *("ipywidgets==7.7.1", "ipython==7.34.0", "ipykernel==6.17.1"),
    *("numpy==2.1.3", "scipy==1.16.3", "matplotlib==3.10.0"),
]
WIDGET = "application/vnd.jupyter.widget-view+json"
MOVE_EVERY_CONTROL = """\
import ipywidgets

boxes = [
    widget
    for widget in ipywidgets.Widget.widgets.values()
    if "explorer" in getattr(widget, "_dom_classes", ())
]
for box in boxes:
    _, picture, *controls, _, readouts = box.children
    for control in controls:
        start, before = control.index, picture.value
        control.index = 0 if start else len(control.options) - 1
        assert picture.value != before, readouts.value
        control.index = start
print(len(boxes))"""


@pytest.fixture(scope="session")
def kernels(tmp_path_factory, editions):
    """Install the wheel as a student would, and describe that kernel."""
    folder = tmp_path_factory.mktemp("colab")
    python = str(folder / "env/bin/python")
    subprocess.run([PYTHON, "-m", "venv", folder / "env"], check=True)

    def pip(*words):
        return subprocess.check_output(
            [python, "-m", "pip", *words], text=True
        )

    pip("install", *COLAB)
    before = set(pip("freeze").split("\n"))
    pip("install", editions / "student" / wheel_name())
    assert before < set(pip("freeze").split("\n")), "it replaced a library"
    (folder / "colab").mkdir()
    command = [python, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    about = {"argv": command, "display_name": "Colab", "language": "python"}
    (folder / "colab/kernel.json").write_text(json.dumps(about))
    return KernelSpecManager(kernel_dirs=[str(folder)])


@pytest.fixture
def run(editions, kernels):
    def run_there(edition, name, *more):
        path = editions / edition / f"{name}.ipynb"
        notebook = nbformat.read(path, 4)
        elsewhere = f"import sys; assert sys.prefix != {sys.prefix!r}"
        notebook.cells += map(nbformat.v4.new_code_cell, [elsewhere, *more])
        manager = AsyncKernelManager(
            kernel_name="colab", kernel_spec_manager=kernels
        )
        place = {"metadata": {"path": str(path.parent)}}
        client = NotebookClient(notebook, manager, resources=place)
        return client.execute(cleanup_kc=True)

    return run_there


def test_a_chapter_runs_and_its_explorers_move(run, chapter_name):
    notebook = run("student", chapter_name, MOVE_EVERY_CONTROL)
    cells = code_cells(notebook)
    count = sum(cell.source.count("@explorer(") for cell in cells)
    outputs = [output for cell in cells for output in cell.outputs]
    assert [o for o in outputs if o.get("name") == "stderr"] == []
    assert [o for o in outputs if o.output_type == "error"] == []
    views = [o.data[WIDGET] for o in outputs if WIDGET in o.get("data", ())]
    assert len(views) == int(outputs[-1].text) == count
    assert {view["model_id"] for view in views} <= notebook.metadata.widgets[
        "application/vnd.jupyter.widget-state+json"
    ]["state"].keys()


def test_a_set_runs_unanswered(run, assert_unanswered, set_name):
    assert_unanswered(run("student", set_name))


def test_a_solved_set_passes_every_check(run, assert_solved, set_name):
    assert_solved(run("solved", set_name))
