"""Set nbgrader up for a homework's folder, and call it."""

import contextlib
import logging
import os
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, BaseConverter, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config.loader import Config, PyFileConfigLoader

CONFIG_FILE = "nbgrader_config.py"
CONFIG = """\
# Read by stochsim mark, and by nbgrader's own commands in this folder.
c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "stochsim"
c.Execute.timeout = {seconds}  # seconds for each cell

# A blank keeps its three dots.
c.ClearSolutions.code_stub = {{"python": ""}}
c.ClearSolutions.text_stub = "*Double-click here, and write it.*"
c.OverwriteCells.add_missing_cells = True
c.Autograde.autograde_preprocessors = [
    "stochsim.publish.homework.execution.Execute",
    "nbgrader.preprocessors.LimitOutput",
    "nbgrader.preprocessors.SaveAutoGrades",
    "nbgrader.preprocessors.AssignLatePenalties",
    "nbgrader.preprocessors.CheckCellMetadata",
]
"""


def read_config(folder: Path) -> Config:
    """Return the folder's settings for nbgrader."""
    root = folder.resolve()
    try:
        config = PyFileConfigLoader(CONFIG_FILE, str(root)).load_config()
    except Exception as error:  # it is a program
        raise ValueError(f"{folder / CONFIG_FILE} fails: {error!r}") from None
    config.CourseDirectory.root = str(root)
    # The threads take turns to write.
    address = f"sqlite:///{root / 'gradebook.db'}?timeout=120"
    config.CourseDirectory.setdefault("db_url", address)
    return config


def check_path(folder: Path) -> None:
    """Refuse a folder whose path nbgrader would take for a pattern."""
    if odd := set("[*?") & set(str(folder.resolve())):
        raise ValueError(
            f"nbgrader cannot work in {folder.resolve()}, whose path has a "
            f"{odd.pop()} in it: choose another folder"
        )


@contextlib.contextmanager
def gradebook(config: Config) -> Iterator[Gradebook]:
    """Open the folder's gradebook."""
    course = CourseDirectory(config=config)
    with Gradebook(course.db_url, course.course_id) as book:
        yield book


def start_gradebook(config: Config) -> None:
    """Make the gradebook, for which nbgrader runs the program `alembic`."""
    # It is beside this Python, whose environment may not be activated.
    folders = sysconfig.get_path("scripts"), os.environ.get("PATH", "")
    path = {"PATH": os.pathsep.join(folders)}
    with mock.patch.dict(os.environ, path), gradebook(config):
        pass


class AutogradeInThread(Autograde):  # type: ignore[misc]
    """Autograde, without the environment variable that threads race for."""

    def start(self) -> None:
        """Sanitise and run each notebook in one pass."""
        steps = [*self.sanitize_preprocessors, *self.autograde_preprocessors]
        self.preprocessors = steps
        super().start()

    convert_single_notebook = BaseConverter.convert_single_notebook


class _Complaints(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage().strip()).startswith("Traceback"):
            self.lines.append(text.rpartition("\n")[2])


def convert(kind: Any, config: Config, **which: str) -> None:
    """Run one of nbgrader's converters in silence, or say why it failed."""
    log, complaints = logging.Logger(__name__), _Complaints()
    log.addHandler(complaints)
    course = CourseDirectory(config=config, **which)
    try:
        kind(coursedir=course, config=config, log=log, force=True).start()
    except NbGraderException as error:
        cause = next(iter(complaints.lines), str(error))
        raise ValueError(cause.removeprefix("ValueError: ")) from None
