"""Likely wrong answers to the coding problems, one module for each set."""

import importlib
import pkgutil
from collections.abc import Callable
from typing import NamedTuple


class WrongAnswer(NamedTuple):
    chapter: int
    problem: int
    blank: str
    says: str
    function: Callable


_found = []


def wrong(problem, blank, *, says):
    """Offer a function for the one named `blank`, in a problem such as "6.3".

    The check must fail it, with a verdict that has the words `says`.
    """

    def register(function):
        chapter, number = map(int, problem.split("."))
        _found.append(WrongAnswer(chapter, number, blank, says, function))
        return function

    return register


def collect():
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return _found
