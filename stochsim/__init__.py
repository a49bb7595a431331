"""Scaffold, not committed: finds names in whichever subpackage has them."""

import importlib
from typing import Any


def __getattr__(name: str) -> Any:
    if not name.startswith("_"):
        for part in "generators variates estimation chains models".split():
            module = importlib.import_module(f"stochsim.{part}")
            if name == part:
                return module
            if name in getattr(module, "__all__", ()):
                return getattr(module, name)
    raise AttributeError(name)
