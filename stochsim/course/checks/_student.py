"""Run a student's function, and turn whatever goes wrong into a verdict."""

import copy
import inspect
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from stochsim._inputs import Floats
from stochsim._rng import UniformSource
from stochsim.course.checks._verdict import BLANK, Verdict

DEFAULT_SEED = 1733

_BLANK_CONDITION = re.compile(r"^\s*(if|elif|while)( not)? \.{3}:", re.M)
_NO_RESULT = Verdict(
    False,
    "Not answered yet: the function returns nothing. Put your code in place "
    "of the three dots, and end it with a return.",
    answered=False,
)


class Slip(Exception):
    """Ends a check early, with a verdict or the message of a failure."""

    def __init__(self, reason: Verdict | str) -> None:
        is_text = isinstance(reason, str)
        self.verdict: Any = Verdict(False, str(reason)) if is_text else reason


@contextmanager
def quietly() -> Iterator[None]:
    """Hold back warnings: the verdict reports the NaN that they announce."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def require_function(function: Any) -> None:
    """Raise a `Slip` unless there is a function that is ready to run."""
    if function is ... or function is None:
        raise Slip(BLANK)
    if not callable(function):
        raise Slip("Give the check your function itself, without calling it.")
    # Python takes a blank for True, so "while ...:" would never end.
    with suppress(OSError, TypeError):
        if _BLANK_CONDITION.search(inspect.getsource(function)):
            raise Slip(BLANK)


def call(function: Any, size: int, rng: UniformSource) -> Any:
    """Return ``function(size, rng=rng)``, or raise a `Slip`."""
    try:
        result = function(size, rng=rng)
    except (Exception, SystemExit) as error:
        # Addresses and last digits differ from one machine to the next.
        text = re.sub(r" at 0x\w+|(?<=\.\d{4})\d+", "", str(error))
        # "ellipsis" is Python's complaint at arithmetic on a blank.
        if (
            isinstance(error, NotImplementedError)
            or "ellipsis" in text.lower()
        ):
            raise Slip(BLANK) from None
        text = text[:200].rstrip(".")
        raise Slip(
            f"Called with ({size}, rng=rng), your function raised "
            f"{type(error).__name__}: {text}. Call it yourself to see where."
        ) from None
    parts = result if isinstance(result, tuple | list) else [result]
    if result is None or any(part is ... for part in parts):
        raise Slip(_NO_RESULT)
    return result


def as_numbers(result: Any, wanted: str) -> Floats:
    """Return a copy of a result as floats, NaN and infinities included."""
    try:
        if np.asarray(result).dtype.kind in "biufO":
            return np.array(result, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        if "ellipsis" in str(error):
            raise Slip(BLANK) from None
    raise Slip(
        f"Your function should return {wanted}; this "
        f"{type(result).__name__} cannot be read that way."
    )


def first_run(
    run: Callable[[UniformSource], Floats],
    rng: UniformSource,
    is_random: Callable[[Floats], Any],
) -> Floats:
    """Return ``run(rng)``, once sure that its randomness is that of rng."""
    twin, unused = copy.deepcopy(rng), copy.deepcopy(rng)
    result = run(rng)
    repeatable = np.allclose(result, run(twin), 1e-9, 0, equal_nan=True)
    untouched = np.array_equal(twin.random(4), unused.random(4))
    # rng.spawn leaves rng untouched too, but then the next result differs.
    own_seed = (
        untouched and is_random(result) and np.array_equal(result, run(twin))
    )
    if own_seed or not repeatable:
        raise Slip(
            "Your function ignores its rng. Take all the randomness from "
            "that argument, as in rng.random(size): not from np.random, nor "
            "from a generator or a seed of your own."
        )
    return result
