"""Turn what users pass into clean values, or refuse it with a reason."""

import math
import numbers
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Size: TypeAlias = int | float | tuple[int, ...] | list[int]

MAX_VALUES = 10**9  # in one array: 8 GB of float64
PROBABILITY_TOLERANCE = 1e-4  # lets through sums of rounded entries
# By the word in NumPy's message, for a function written for one point.
_CURES = {
    "scalar": " For arrays, use np.exp for math.exp, and so on.",
    "ambiguous": " For arrays, use np.where for if.",
}


def brief(value: Any) -> str:
    """Show a wrong argument in a message, without flooding it."""
    text = repr(value)
    return text if len(text) <= 70 else text[:67] + "..."


def as_integer(
    value: Any, name: str, low: int | None = None, high: int | None = None
) -> int:
    """Return a whole number in [low, high] as a Python int; 1e6 is one."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {brief(value)}")
    if value != value or abs(value) == math.inf or value % 1 != 0:
        raise ValueError(f"{name} must be a whole number, not {brief(value)}")
    whole = int(value)  # type: ignore[call-overload]
    if low is not None and whole < low:
        raise ValueError(f"{name} must be at least {low:,}, not {whole:,}")
    if high is not None and whole > high:
        raise ValueError(f"{name} must be at most {high:,}, not {whole:,}")
    if isinstance(value, float | np.floating) and abs(whole) > 2**53:
        raise ValueError(
            f"{name} is a float too large to be exact, {value!r}: "
            "write it with integers, as 10**20 for 1e20"
        )
    return whole


def as_real(value: Any, name: str, *, infinite: bool = False) -> float:
    """Return one real number: never NaN, and infinite only if allowed."""
    array = as_floats(value, name, infinite=infinite)
    if array.ndim:
        raise TypeError(
            f"{name} must be one number, not an array of shape {array.shape}"
        )
    return float(array)


def as_positive(value: Any, name: str, *, infinite: bool = False) -> float:
    """Return one real number above 0."""
    number = as_real(value, name, infinite=infinite)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {number:g}")
    return number


def as_floats(
    values: ArrayLike, name: str, *, infinite: bool = False
) -> Floats:
    """Return a float64 array: no NaN, and infinities only if allowed."""
    if isinstance(values, range):
        values = as_list(values, name, "numbers")
    try:
        raw = np.asarray(values)
        if values is None or raw.dtype.kind not in "biufO":
            raise TypeError
        array = raw.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(
            f"{name} must be real numbers in a regular array, "
            f"not {brief(values)}"
        ) from None
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries: drop or fill them")
    fine = ~np.isnan(array) if infinite else np.isfinite(array)
    if not fine.all():
        if array.ndim == 0:
            kind = "a number" if infinite else "finite"
            raise ValueError(f"{name} must be {kind}, not {array}")
        first = np.argwhere(~fine)[0].tolist()
        raise ValueError(
            f"{name}: {array.size - fine.sum():,} of {array.size:,} values "
            f"are {'NaN' if infinite else 'NaN or infinite'}, the first at "
            f"index {first}; find where they come from"
        )
    return array


def as_levels(values: ArrayLike, name: str) -> Floats:
    """Return numbers in [0, 1]: uniforms, or the levels of quantiles."""
    u = as_floats(values, name)
    if u.size and not 0 <= u.min() <= u.max() <= 1:
        raise ValueError(
            f"{name} must be between 0 and 1, but its values run from "
            f"{u.min():g} to {u.max():g}"
        )
    return u


def as_list(values: Any, name: str, of: str) -> list[Any]:
    """Return items whose order matters, which rules out a set."""
    if isinstance(values, set | frozenset) or not np.iterable(values):
        raise TypeError(
            f"{name} must be a list of {of}, in order, not {brief(values)}"
        )
    if isinstance(values, range) and values[MAX_VALUES:]:
        raise ValueError(f"{name} is over the limit of {MAX_VALUES:,} items")
    return list(values)


def as_shape(
    size: Any,
    name: str = "size",
    advice: str = "work in pieces, as monte_carlo does",
) -> tuple[int, ...]:
    """Return a count or a shape as a shape that fits in memory."""
    several = isinstance(size, tuple | list) or np.ndim(size)
    lengths = size if several else [size]
    shape = tuple(as_integer(length, name, 0) for length in lengths)
    # An axis of length 0 must not excuse an absurd one.
    if (count := math.prod(filter(None, shape))) > MAX_VALUES:
        raise ValueError(
            f"{name} asks for {count:,} values and the limit is "
            f"{MAX_VALUES:,} at a time: {advice}"
        )
    return shape


def as_probabilities(values: ArrayLike, name: str) -> Floats:
    """Return a probability vector, rescaled if it was only rounded."""
    p = as_floats(values, name)
    if p.ndim != 1 or p.size == 0:
        raise ValueError(
            f"{name} must be a non-empty list of probabilities, "
            f"not an array of shape {p.shape}"
        )
    total = p.sum()
    if p.min() < 0:
        raise ValueError(
            f"{name} has a negative entry, {p.min():g} at index "
            f"{p.argmin()} (the sum is {total:g}): each must be 0 or more"
        )
    if abs(total - 1) > PROBABILITY_TOLERANCE:
        raise ValueError(
            f"{name} must sum to 1, but the sum is {total:.6g}: "
            "if these are weights, divide them by their sum"
        )
    return p / total


def check_function(function: Any, name: str) -> None:
    """Refuse what cannot be called."""
    if not callable(function):
        raise TypeError(f"{name} must be a function, not {brief(function)}")


def evaluate(
    function: Callable[..., Any],
    points: NDArray[Any],
    name: str,
    *,
    infinite: bool = False,
) -> Floats:
    """Call a user's vectorised function: one real value for each row."""
    check_function(function, name)
    if (n := len(points)) > 1 and n in points.shape[1:]:
        # With as many rows as columns, x[0] would pass for x[:, 0].
        padded = np.concatenate([points, points[:1]])
        return evaluate(function, padded, name, infinite=infinite)[:n]
    expected = (
        f"{name} must take an array of shape {points.shape} and return one "
        f"value for each row, shape ({n},)"
    )
    try:
        result = function(points)
    except (TypeError, ValueError) as error:
        fitting = (text for word, text in _CURES.items() if word in str(error))
        error.add_note(f"{expected}.{''.join(fitting)}")
        raise
    values = as_floats(result, f"the result of {name}", infinite=infinite)
    if values.shape not in {(n,), (n, 1)}:
        raise ValueError(f"{expected}, but it returned shape {values.shape}")
    return values.reshape(n)
