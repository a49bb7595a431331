"""Run a student's function, and turn whatever goes wrong into a verdict."""

import inspect
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from stochsim._inputs import Floats
from stochsim._rng import UniformSource
from stochsim.course.checks._verdict import BLANK, Verdict

_BLANK_CONDITION = re.compile(r"^\s*(if|elif|while)( not)? \.{3}:", re.M)
_RNG_NAMES = {"g", "gen", "generator", "random_state", "seed"}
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


def rng_parameter(function: Any) -> inspect.Parameter | None:
    """Find the parameter, after the first, that is meant for a generator."""
    try:
        later = list(inspect.signature(function).parameters.values())[1:]
    except (TypeError, ValueError):
        return None
    named = [
        p for p in later if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]
    candidates = [
        *(p for p in named if p.name == "rng"),
        *(p for p in named if p.default is p.empty),
        *(p for p in named if p.name in _RNG_NAMES),
        *(p for p in named if hasattr(p.default, "random")),
        *(p for p in named if p.default is None),
    ]
    return candidates[0] if candidates else None


def _arguments(
    function: Any, size: int, rng: UniformSource
) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """Return the arguments that give a function its size and generator."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return (size,), {"rng": rng}
    parameter = rng_parameter(function)
    ways: list[tuple[tuple[Any, ...], dict[str, Any]]] = [
        ((size,), {parameter.name if parameter else "rng": rng})
    ]
    kinds = [p.kind.name for p in signature.parameters.values()]
    if "VAR_POSITIONAL" in kinds[:2] or kinds[1:2] == ["POSITIONAL_ONLY"]:
        ways.append(((size, rng), {}))
    swapped = [*signature.parameters][:1] == ["rng"]
    for args, keywords in [] if swapped else ways:
        with suppress(TypeError):
            signature.bind(*args, **keywords)
            return args, keywords
    name = getattr(function, "__name__", "")
    first = next((p for p in signature.parameters if p != "rng"), "size")
    raise Slip(
        "Your function needs two arguments, how many to draw and then a "
        f"generator: def {name if name.isidentifier() else 'f'}({first}, "
        "rng). Any others need defaults."
    )


def call(function: Any, size: int, rng: UniformSource) -> Any:
    """Return ``function(size, rng)``, or raise a `Slip`."""
    args, keywords = _arguments(function, size, rng)
    try:
        result = function(*args, **keywords)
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
            f"Called with ({size}, rng), your function raised "
            f"{type(error).__name__}: {text}. Call it yourself to see where."
        ) from None
    parts = result if isinstance(result, tuple | list) else [result]
    if result is None or any(part is ... for part in parts):
        raise Slip(_NO_RESULT)
    return result


def as_numbers(result: Any, wanted: str) -> Floats:
    """Return a copy of a result as floats, NaN and infinities included."""
    result = getattr(result, "draws", result)  # as `rejection` returns them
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
