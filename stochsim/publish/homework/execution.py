"""Run a submission so that a cell that hangs or crashes harms no other.

nbgrader's own `Execute` gives up on the whole notebook if its kernel dies or
ignores an interrupt, and keeps all that an endless loop prints.
"""

import ast
import contextlib
import json
import os
import queue
import re
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.preprocessors import NbGraderPreprocessor
from traitlets import Integer

from stochsim.publish.homework import _code, examiner
from stochsim.publish.notebooks import code_cells
from stochsim.publish.runner import own_kernel

STOPPED, TIMED_OUT = "CellStopped", "CellTimeoutError"
stopping = threading.Event()  # set on Ctrl-C, for every thread to see

_START_SECONDS = 600
_MAX_OUTPUT = 500_000  # characters of one cell
_MAX_OUTPUTS = 200
_OUTPUTS = {"stream", "display_data", "execute_result", "error"}
_INSTALLS = re.compile(
    r"(?m)^([ \t]*)([%!].*\b|)(pip3?|conda|mamba)\b.* (un)?install .*"
)
_DEFINITIONS = ast.FunctionDef | ast.ClassDef | ast.Import | ast.ImportFrom


class _Stop(Exception):
    """A cell has left its kernel unfit to go on; has a name and a reason."""


def _error(name: str, reason: str) -> NotebookNode:
    return nbformat.v4.new_output(
        "error", ename=name, evalue=reason, traceback=[f"{name}: {reason}"]
    )


class _Kernel:
    def __init__(self, manager: KernelManager) -> None:
        self.manager, self.client = manager, manager.client()

    def _answers(self, channel: Any, request: str, end: float) -> Any:
        """Yield a channel's messages about a request, while there is time."""
        while not stopping.is_set():
            if time.monotonic() > end:
                raise _Stop(TIMED_OUT, "it ran out of time")
            try:
                message = channel.get_msg(timeout=0.2)
            except queue.Empty:
                if not self.manager.is_alive():
                    raise _Stop(STOPPED, "it killed its kernel") from None
                continue
            if message["parent_header"].get("msg_id") == request:
                yield message
        raise KeyboardInterrupt

    def run(self, code: str, seconds: float) -> list[NotebookNode]:
        """Return the first of a cell's outputs, and its error if any."""
        client, end = self.client, time.monotonic() + seconds
        request = client.execute(code, allow_stdin=False, stop_on_error=False)
        outputs: list[NotebookNode] = []
        size = 0
        for message in self._answers(client.iopub_channel, request, end):
            kind, content = message["msg_type"], message["content"]
            if content.get("execution_state") == "idle":
                break
            if kind not in _OUTPUTS:
                continue
            is_verdict = examiner.VERDICT_TYPE in content.get("data", ())
            if size <= _MAX_OUTPUT:
                size += len(json.dumps(content))
            has_room = size <= _MAX_OUTPUT and len(outputs) < _MAX_OUTPUTS
            if has_room or is_verdict:
                with contextlib.suppress(nbformat.ValidationError):
                    outputs.append(nbformat.v4.output_from_msg(message))
        reply = next(self._answers(client.shell_channel, request, end))
        reply = reply["content"]
        if any(p["source"] == "ask_exit" for p in reply.get("payload", ())):
            raise _Stop(STOPPED, "it killed its kernel")
        if reply.get("ename", "").endswith("MemoryError"):
            raise _Stop(STOPPED, "it used up the memory")
        has_error = any(each.output_type == "error" for each in outputs)
        if reply["status"] != "ok" and not has_error:
            name = reply.get("ename", "Error")
            outputs.append(_error(name, reply.get("evalue", "")[:1000]))
        return outputs


@contextlib.contextmanager
def _kernel(folder: Path, name: str, frank: bool) -> Iterator[_Kernel]:
    """Start this very Python, in a scratch copy of the homework's files."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        shutil.copytree(
            folder / "source" / name,
            place := Path(scratch, name),
            ignore=shutil.ignore_patterns("*.ipynb", ".*"),
        )
        manager = KernelManager(**own_kernel(f"{scratch}/socket"))
        variables = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        variables.pop("MPLBACKEND", None)
        manager.start_kernel(
            cwd=place,
            env=variables | {"IPYTHONDIR": f"{scratch}/ipython"},
            extra_arguments=["--HistoryManager.enabled=False"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        kernel = _Kernel(manager)
        try:
            kernel.client.start_channels(stdin=False, hb=False, control=False)
            try:
                kernel.client.wait_for_ready(_START_SECONDS)
            except RuntimeError as error:
                raise ValueError(f"no kernel starts: {error}") from None
            module = (
                f"__import__('importlib').import_module({examiner.__name__!r})"
            )
            first = f"{module}.prepare({str(folder)!r}, {frank})"
            try:
                outputs = kernel.run(first, _START_SECONDS)
            except _Stop as stop:
                outputs = [_error(*stop.args)]
            if errors := errors_in(outputs):
                raise ValueError(f"the key does not run. {errors[0]}")
            yield kernel
        finally:
            kernel.client.stop_channels()
            manager.shutdown_kernel(now=True)


def errors_in(outputs: list[NotebookNode]) -> list[str]:
    """Return a line for each error among a cell's outputs."""
    return [
        f"{each.ename}: {' '.join(each.evalue.split()):.200}"
        for each in outputs
        if each.output_type == "error"
    ]


def verdict_in(cell: NotebookNode) -> dict[str, Any] | None:
    """Return what the examiner said in a cell."""
    data = (each.get("data", {}) for each in cell.get("outputs", ()))
    said = (each.get(examiner.VERDICT_TYPE) for each in data)
    return next(filter(None, said), None) if is_check(cell) else None


def is_check(cell: NotebookNode) -> bool:
    """Tell whether a cell is marked by running it."""
    return utils.is_grade(cell) and not utils.is_solution(cell)


def _for_marking(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Drop warnings, which nbgrader would fail, and tracebacks."""
    for each in outputs:
        if each.output_type == "error":
            each.traceback = [f"{each.ename}: {each.evalue}"]
    return [each for each in outputs if each.get("name") != "stderr"]


def execute(
    notebook: NotebookNode,
    folder: Path,
    name: str,
    seconds: float,
    *,
    frank: bool = False,
) -> float:
    """Run a homework in place, and return the time of its slowest cell.

    After a cell that has to be stopped, a new kernel runs the earlier cells
    again, and the definitions in that one, and goes on.
    """
    waiting, slowest = code_cells(notebook), 0.0
    done: list[str] = []
    while waiting:
        with _kernel(folder.resolve(), name, frank) as kernel:
            try:
                for code in done:
                    kernel.run(code, seconds)
            except _Stop:
                done.remove(code)
                continue
            while waiting:
                cell, start = waiting.pop(0), time.monotonic()
                # A student's `%pip install` is not for the marker's Python.
                code = _INSTALLS.sub(r"\1pass", cell.source)
                try:
                    cell.outputs = kernel.run(code, seconds)
                except _Stop as stop:
                    cell.outputs = [_error(*stop.args)]
                    done += [
                        ast.unparse(line)
                        for line in _code.statements(code)
                        if isinstance(line, _DEFINITIONS)
                    ]
                    break
                slowest = max(slowest, time.monotonic() - start)
                if is_check(cell):
                    cell.outputs = _for_marking(cell.outputs)
                else:
                    done.append(code)
    return slowest


class Execute(NbGraderPreprocessor):  # type: ignore[misc]
    """Stands in for nbgrader's step of this name, and has its `timeout`."""

    timeout = Integer(30, help="The seconds that a cell may take.").tag(
        config=True
    )

    def preprocess(self, nb: NotebookNode, resources: Any) -> Any:
        """Run a notebook; nbgrader has moved to the course's folder."""
        name = resources["nbgrader"]["assignment"]
        execute(nb, Path.cwd(), name, self.timeout)
        return nb, resources
