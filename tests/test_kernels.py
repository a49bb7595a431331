"""A reader who follows a chapter's link meets the algorithm at once."""

import ast
import doctest
import inspect
import sys

import pytest

import stochsim
from stochsim.publish.site._algorithms import TAUGHT

NAMES = sorted({name for taught in TAUGHT.values() for name in taught})
FIRST_SCREEN = 50


def first_function(module):
    functions = [
        node
        for node in ast.walk(ast.parse(inspect.getsource(module)))
        if isinstance(node, ast.FunctionDef)
    ]
    return min(functions, key=lambda node: node.lineno)


@pytest.mark.parametrize("name", NAMES)
def test_a_module_opens_on_a_kernel_without_guards(name):
    kernel = first_function(inspect.getmodule(getattr(stochsim, name)))
    assert kernel.name not in stochsim.__all__
    assert kernel.end_lineno <= FIRST_SCREEN
    guards = ast.Raise | ast.Try | ast.Assert
    assert not any(isinstance(node, guards) for node in ast.walk(kernel))


@pytest.mark.parametrize("name", NAMES)
def test_the_kernel_is_the_code_that_runs(name):
    module, called = inspect.getmodule(getattr(stochsim, name)), set()
    examples = [
        example.source
        for test in doctest.DocTestFinder().find(module)
        for example in test.examples
    ]
    sys.setprofile(lambda frame, event, _: called.add(frame.f_code.co_name))
    try:
        exec("".join(examples), {})
    finally:
        sys.setprofile(None)
    assert first_function(module).name in called
