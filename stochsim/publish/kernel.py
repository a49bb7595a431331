"""What the build runs in a notebook's kernel, before it and after it."""

import os
import sys
from pathlib import Path
from typing import Any

from IPython.display import display

from stochsim.course.asides import STRICT_VARIABLE
from stochsim.course.explorers import assert_unchanged
from stochsim.course.medium import BUILD_VARIABLE

VARIABLES = {BUILD_VARIABLE: "1", STRICT_VARIABLE: "1"}
FIRST_CELL = f"import {__name__}; {__name__}.start(); del stochsim"
LAST_CELL = f"import {__name__}; {__name__}.finish()"
FILES_TYPE = "application/vnd.stochsim.files+json"

_read: set[str] = set()
_written: set[str] = set()
_relative: set[str] = set()


def _note_file(event: str, arguments: tuple[Any, ...]) -> None:
    if event in ("open", "sqlite3.connect") and type(arguments[0]) is not int:
        name = os.fsdecode(arguments[0])
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        (_written if writes else _read).add(os.path.abspath(name))
        if not os.path.isabs(name):
            _relative.add(os.path.abspath(name))


def start() -> None:
    """Watch the files that are opened: the code may not spell their names."""
    sys.addaudithook(_note_file)


def finish() -> None:
    """Check the explorers, and report the files that were read.

    Each comes with whether its path was relative, as a library's is not.
    """
    assert_unchanged()
    # A module that was compiled before is not opened.
    modules = {
        name
        for module in list(sys.modules.values())
        if (name := getattr(module, "__dict__", {}).get("__file__"))
    }
    ours = (sys.prefix, sys.base_prefix, str(Path(__file__).parents[1]))
    installed = tuple(os.path.join(folder, "") for folder in ours)
    files = {
        name: name in _relative
        for name in (_read | modules) - _written
        if not name.startswith(installed)
    }
    display({FILES_TYPE: files}, raw=True)
