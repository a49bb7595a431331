"""Run notebooks, side by side. A change to this file empties the cache."""

import contextlib
import os
import re
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode

from stochsim.course.asides import STRICT_VARIABLE

CELL_TIMEOUT_SECONDS = 900
MAX_KERNELS = 8
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class NotebookError(Exception):
    """A notebook did not run to its end; the message names it."""


def own_kernel(socket: str) -> dict[str, Any]:
    """Return a manager's options, for a kernel of this very Python."""
    # Kernels that start side by side can race for one TCP port.
    local = {"transport": "ipc", "ip": socket} if os.name == "posix" else {}
    return {"kernel_spec_manager": KernelSpecManager(kernel_dirs=[]), **local}


def _execute(
    notebook: NotebookNode,
    path: Path,
    manager: AsyncKernelManager,
    variables: Mapping[str, str],
) -> Path:
    client = NotebookClient(
        notebook,
        km=manager,
        timeout=CELL_TIMEOUT_SECONDS,
        startup_timeout=CELL_TIMEOUT_SECONDS,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    )
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, **variables}
    environment.pop("MPLBACKEND", None)
    try:
        client.execute(env=environment, cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError) as error:
        report = _COLOUR.sub("", str(error)).rstrip()
        raise NotebookError(f"{path} failed. {report}") from None
    except RuntimeError as error:
        raise NotebookError(
            f"{path} failed: its kernel stopped ({error}). A cell may have "
            "crashed it, or used up the memory."
        ) from None
    return path


def run_all(
    notebooks: Mapping[Path, NotebookNode],
    finished: Callable[[Path], object],
    **variables: str,
) -> None:
    """Execute notebooks in place, each in its folder and in a new kernel.

    A failure, or Ctrl-C, stops them all at once.
    """
    # Even one runs in a thread: in the main one, nbclient swallows Ctrl-C.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_KERNELS))
    with tempfile.TemporaryDirectory() as sockets, pool:
        runs = {}
        try:
            for number, (path, notebook) in enumerate(notebooks.items()):
                options = own_kernel(f"{sockets}/{number}")
                manager = AsyncKernelManager(**options)
                job = pool.submit(_execute, notebook, path, manager, variables)
                runs[job] = manager
            for done in as_completed(runs):
                finished(done.result())
        finally:
            running = {future for future in runs if not future.cancel()}
            # Again and again, since a kernel may be about to start.
            while running := wait(running, timeout=0.1).not_done:
                for future in running:
                    if kernel := runs[future].provisioner:
                        with contextlib.suppress(OSError):
                            run_sync(kernel.kill)()


def run(notebook: NotebookNode, path: Path) -> None:
    """Execute one notebook in place, as if it were the file at `path`.

    A false claim about its text is a failure, as it is in the build.
    """
    run_all({path: notebook}, lambda _: None, **{STRICT_VARIABLE: "1"})
