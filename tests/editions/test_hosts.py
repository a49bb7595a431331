"""Every handout, natively, on the versions that Colab and Pyodide have."""

import json
import os
import subprocess
import sys
from typing import NamedTuple

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from stochsim.publish.handouts import wheel_name
from stochsim.publish.notebooks import code_cells

pytestmark = pytest.mark.exhaustive

# An attempt is noted too, since a library may swallow the error.
AS_IN_A_BROWSER = """\
def as_in_a_browser():
    import importlib, os, subprocess, threading, time, timeit, zmq

    zmq.Frame(bytes(10**6), copy=False)  # starts a thread of the kernel's own

    def refuse(*_, **__):
        _refused.append("a thread or a process")
        raise RuntimeError("can't start new thread")

    threading.Thread.start = os.fork = subprocess.Popen.__init__ = refuse
    fine = time.perf_counter
    time.perf_counter = time.process_time = lambda: round(fine(), 4)
    importlib.reload(timeit)


_refused = []
as_in_a_browser()"""


class Host(NamedTuple):
    python: str
    libraries: str
    first_cell: str = ""
    last_cell: str = ""


HOSTS = {
    "colab": Host(
        os.environ.get("COLAB_PYTHON", "python3.13"),
        "ipywidgets==7.7.1 ipython==7.34.0 ipykernel==6.17.1 "
        "numpy==2.1.3 scipy==1.16.3 matplotlib==3.10.0",
    ),
    "pyodide": Host(
        os.environ.get("PYODIDE_PYTHON", "python3.14"),
        "ipython==9.12.0 ipykernel tqdm==4.67.3 "
        "numpy==2.4.6 scipy==1.18.0 matplotlib==3.10.8 pillow==12.2.0",
        AS_IN_A_BROWSER,
        "assert not _refused",
    ),
}
WIDGET = "application/vnd.jupyter.widget-view+json"
MOVE_EVERY_CONTROL = """\
import gc, ipywidgets

boxes = [
    widget
    for widget in gc.get_objects()
    if type(widget) is ipywidgets.VBox and "explorer" in widget._dom_classes
]
for box in boxes:
    _, picture, *controls, _, readouts = box.children
    for control in controls:
        start, before = control.index, picture.value
        control.index = 0 if start else len(control.options) - 1
        assert picture.value != before, readouts.value
        control.index = start
print(len(boxes))"""


@pytest.fixture(scope="session", params=HOSTS)
def host(request):
    return HOSTS[request.param]


@pytest.fixture(scope="session")
def kernels(tmp_path_factory, editions, host):
    """Install the wheel as a student would, and describe that kernel."""
    folder = tmp_path_factory.mktemp("host")
    python = str(folder / "env/bin/python")
    subprocess.run([host.python, "-m", "venv", folder / "env"], check=True)

    def pip(*words):
        return subprocess.check_output(
            [python, "-m", "pip", *words], text=True
        )

    pip("install", *host.libraries.split())
    before = set(pip("freeze").split("\n"))
    pip("install", editions / "student" / wheel_name())
    assert before < set(pip("freeze").split("\n")), "it replaced a library"
    # Not in a notebook: matplotlib starts a thread when it first lists fonts.
    subprocess.run([python, "-c", "import matplotlib.pyplot"], check=True)
    (folder / "host").mkdir()
    command = [python, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    about = {"argv": command, "display_name": "Host", "language": "python"}
    (folder / "host/kernel.json").write_text(json.dumps(about))
    return KernelSpecManager(kernel_dirs=[str(folder)])


@pytest.fixture
def run(editions, kernels, host):
    def run_there(edition, name, *more):
        path = editions / edition / f"{name}.ipynb"
        notebook = nbformat.read(path, 4)
        elsewhere = f"import sys; assert sys.prefix != {sys.prefix!r}"
        last = elsewhere, *more, host.last_cell
        notebook.cells.insert(0, nbformat.v4.new_code_cell(host.first_cell))
        notebook.cells += map(nbformat.v4.new_code_cell, last)
        manager = AsyncKernelManager(
            kernel_name="host", kernel_spec_manager=kernels
        )
        place = {"metadata": {"path": str(path.parent)}}
        client = NotebookClient(
            notebook, manager, resources=place, timeout=900
        )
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
