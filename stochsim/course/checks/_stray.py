"""Find randomness that does not come from rng, and say how to mend it."""

import ast
import copy
import dataclasses
import inspect
import random
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

from stochsim._inputs import Floats
from stochsim._rng import UniformSource
from stochsim.course.checks._student import rng_parameter
from stochsim.course.checks._verdict import Verdict
from stochsim.course.checks.exam import check_seed

_LIBRARIES = {"numpy", "scipy", "stochsim"}
_MAKERS = {"default_rng", "seed", "RandomState", "Random"}
_MODULES = {"np.random", "numpy.random", "random"}
_METHODS = {
    "rand": "random(size)",
    "random": "random(size)",
    "random_sample": "random(size)",
    "randn": "standard_normal(size)",
    "randint": "integers",
}


class Stray(NamedTuple):
    """How a function that has randomness of its own behaves."""

    uses_rng: bool
    frozen: bool  # every call gives the same result


@contextmanager
def seeded_elsewhere() -> Iterator[None]:
    """Seed the sources that a student may use by mistake, for a while."""
    legacy: Any = np.random
    states = legacy.get_state(), random.getstate()
    legacy.seed(check_seed() % 2**32)
    random.seed(check_seed() + 1)
    # A generator made without a seed asks this function for one.
    entropy = random.Random(check_seed() + 2).getrandbits
    try:
        with mock.patch.object(
            legacy.bit_generator, "randbits", entropy, create=True
        ):
            yield
    finally:
        legacy.set_state(states[0])
        random.setstate(states[1])


def first_run(
    run: Callable[[UniformSource], Floats],
    rng: UniformSource,
    is_random: Callable[[Floats], Any],
) -> tuple[Floats, Stray | None]:
    """Return ``run(rng)``, and whether it has randomness of its own."""
    twin, unused = copy.deepcopy(rng), copy.deepcopy(rng)
    result = run(rng)
    again = run(twin)
    repeatable = result.shape == again.shape and np.allclose(
        result, again, 1e-9, 0, equal_nan=True
    )
    untouched = np.array_equal(twin.random(4), unused.random(4))
    # rng.spawn leaves rng untouched too, but then the next result differs.
    frozen = bool(
        untouched and is_random(result) and np.array_equal(result, run(twin))
    )
    stray = frozen or not repeatable
    return result, Stray(not untouched, frozen) if stray else None


def with_stray(
    verdict: Verdict, stray: Stray | None, function: Any
) -> Verdict:
    """Add to a verdict on the results that their randomness is misplaced."""
    if stray is None:
        return verdict
    rng = getattr(rng_parameter(function), "name", "rng")
    fault = f"ignores its {rng}"
    if stray.uses_rng:
        fault = f"takes only some of its randomness from {rng}"
    fixes = list(dict.fromkeys(_fixes(function, set()))) or [
        f"Draw from that argument alone, as in {rng}.random(size), and pass "
        "it on to every function that draws."
    ]
    link = "But" if verdict.passed else "Also,"
    message = f"{verdict.message} {link} your function {fault}. "
    return dataclasses.replace(
        verdict, passed=False, message=message + " ".join(fixes)
    )


def _fixes(function: Any, seen: set[Any]) -> Iterator[str]:
    """Read a function, and those it uses, for calls that leave rng out."""
    function = inspect.unwrap(function)
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
        variables = inspect.getclosurevars(function)
    except (OSError, SyntaxError, TypeError, ValueError):
        return
    seen.add(function)
    known = {**variables.globals, **variables.nonlocals}
    rng = getattr(rng_parameter(function), "name", "rng")
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and (fix := _fix(node, rng, known)):
            yield fix
    for other in filter(inspect.isfunction, known.values()):
        package = str(other.__module__).partition(".")[0]
        if other not in seen and package not in _LIBRARIES:
            yield from _fixes(other, seen)


def _fix(call: ast.Call, rng: str, known: dict[str, Any]) -> str | None:
    """Say how one call should take rng, if it draws and does not."""
    given = [*call.args, *(keyword.value for keyword in call.keywords)]
    if rng in map(ast.unparse, given):
        return None
    callee = ast.unparse(call.func)
    owner, _, name = callee.rpartition(".")
    if name == "rvs":
        return f"Give rvs the argument random_state={rng}."
    if name in _MAKERS:
        return f"Take out the call of {name}, and use {rng} as it is given."
    if owner in _MODULES:
        method = _METHODS.get(name, name)
        if hasattr(np.random.Generator, method.partition("(")[0]):
            return f"Write {rng}.{method} in place of {callee}."
    if isinstance(known.get(owner), np.random.Generator) and owner != rng:
        return f"Write {rng}.{name} in place of {callee}."
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        target = getattr(known[owner], name) if owner else known[name]
        if "rng" in inspect.signature(target).parameters:
            return f"Give {name} the argument rng={rng}."
    return None
