"""Check a number, a list of numbers or a choice against its key."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from stochsim._inputs import as_real, brief
from stochsim.course.checks._student import quietly
from stochsim.course.checks._verdict import BLANK, Verdict

_THREE_DIGITS = 5e-3  # the most that rounding to three digits can change
_KINDS = {bool: "True or False", str: "a string", float: "a real number"}

# Each slip, as what it does to the right answer. The first match is told.
_SLIPS: list[tuple[Callable[[Any], Any], str]] = [
    (lambda x: -x, "The sign is wrong."),
    (
        lambda x: 1 - x if 0 < x < 1 else x,
        "That is the complement: p or 1 − p?",
    ),
    (lambda x: 1 / x, "That is the reciprocal: rate or scale?"),
    (lambda x: x + 1, "It is off by one: where does the count start?"),
    (lambda x: x - 1, "It is off by one: where does the count start?"),
    (lambda x: x * x, "That is the square: is a square root missing?"),
    (math.sqrt, "That is the square root: variance or standard deviation?"),
    (lambda x: 100 * x, "That looks like per cent: give a plain number."),
]
_FACTORS = (2, 3, 4, 10, 100, math.pi, 2 * math.pi, math.sqrt(2))
_SLIPS += [
    (
        lambda x, by=factor**power: by * x,
        f"It is too {side} by a simple factor: check your constants.",
    )
    for factor in _FACTORS
    for power, side in ((1, "large"), (-1, "small"))
]


def check_value(
    answer: Any,
    expected: Any,
    *,
    rtol: float | None = None,
    atol: float | None = None,
    mistakes: Mapping[Any, str] | None = None,
) -> Verdict:
    """Check an answer against its key, without giving the key away.

    Parameters
    ----------
    answer : object
        The student's answer; ``...`` while it is blank.
    expected : object
        The key: a number, a boolean, a string (case and spacing are
        ignored), or a tuple, array or set of those, of up to some thousands
        of entries. An integer must be matched exactly unless a tolerance is
        given: write ``3.0`` for a real number that happens to be whole.
    rtol, atol : float, optional
        A number passes within ``atol + rtol * abs(expected)``. By default
        `rtol` is 0.005, which accepts three significant digits, and `atol`
        is 0, or 1e-12 for a key of 0.0. If only one is given, the other is 0.
    mistakes : dict, optional
        Wrong answers that can be foreseen, each with what to say of it.

    Returns
    -------
    Verdict
        Names the slip, if it is a usual one.

    Examples
    --------
    >>> check_value(0.333, 1 / 3)
    ✓ Correct.
    >>> check_value(4, 0.25)
    ✗ That is the reciprocal: rate or scale?
    >>> check_value(48.2, 64.01, mistakes={48.2: "You put in the means."})
    ✗ You put in the means.
    """
    rtol = None if rtol is None else as_real(rtol, "rtol")
    atol = None if atol is None else as_real(atol, "atol")
    for name, tolerance in (("rtol", rtol), ("atol", atol)):
        if tolerance is not None and tolerance < 0:
            raise ValueError(f"{name} must be 0 or more, not {tolerance}")
    if not isinstance(mistakes, Mapping | None):
        raise TypeError("mistakes must be a dict, {wrong value: what to say}")

    def same(given: Any, key: Any) -> bool:
        if given == key or _kind(key) is not float:
            return bool(given == key)
        if rtol is not None or atol is not None:
            allowed = (atol or 0) + (rtol or 0) * abs(key)
        elif isinstance(key, int):
            return False
        else:
            allowed = _THREE_DIGITS * abs(key) if key else 1e-12
        return abs(given - key) <= allowed < math.inf

    with quietly():
        key = _as_key(expected, "expected")
        foreseen = [
            (_as_key(wrong, "each key of mistakes"), str(advice))
            for wrong, advice in (mistakes or {}).items()
        ]
        if any(_fault(key, wrong, same) is None for wrong, _ in foreseen):
            raise ValueError("mistakes holds the right answer: take it out")
        try:
            given = _entries(answer, unordered=isinstance(key, set))
            if any(x is ... or x is None for x in _flat(given)):
                return BLANK
            if len(_flat(key)) > 1 and _are_indicators(given, key):
                given = given.astype(int).astype(object)
            fault = _fault(given, key, same)
        except (TypeError, ValueError, OverflowError):
            return Verdict(False, "That cannot be read as an answer here.")
        if fault is None:
            return Verdict(True, "Correct.")
        for wrong, advice in foreseen:
            if _fault(given, wrong, same) is None:
                return Verdict(False, advice)
        return Verdict(False, fault)


def _plain(entry: Any) -> Any:
    """Return an entry as a Python bool, int, float or str, if it is one."""
    if isinstance(entry, np.generic | np.ndarray) and entry.ndim == 0:
        entry = entry.item()
    if isinstance(entry, str):
        return " ".join(entry.casefold().split())
    if hasattr(entry, "__float__") and not isinstance(entry, int | np.ndarray):
        return float(entry)
    return entry


def _kind(entry: Any) -> type:
    return float if type(entry) is int else type(entry)


def _entries(value: Any, unordered: bool) -> Any:
    """Return a set, or an array of any shape, of plain entries."""
    if isinstance(value, set | frozenset):
        return {_plain(entry) for entry in value}
    array = np.array(value, dtype=object)
    entries = [_plain(entry) for entry in array.flat]
    array.flat[:] = entries
    return set(entries) if unordered else array


def _are_indicators(given: Any, key: Any) -> bool:
    """Tell whether booleans are given for an array of zeros and ones."""
    return (
        isinstance(given, np.ndarray)
        and all(type(entry) is bool for entry in given.flat)
        and all(_kind(k) is float and k in (0, 1) for k in _flat(key))
    )


def _flat(entries: Any) -> list[Any]:
    return list(entries if isinstance(entries, set) else entries.flat)


def _as_key(value: Any, name: str) -> Any:
    key = _entries(value, unordered=False)
    if any(_kind(entry) not in _KINDS for entry in _flat(key)):
        raise TypeError(
            f"{name} must be a number, a boolean, a string, or a regular "
            f"array or a set of those, not {brief(value)}"
        )
    if not _flat(key) and not isinstance(key, set):
        raise ValueError(f"{name} is empty: give at least one value")
    if any(entry != entry for entry in _flat(key)):
        raise ValueError(f"{name} holds NaN, which no answer can equal")
    return key


def _fault(given: Any, key: Any, same: Callable[..., bool]) -> str | None:
    """Say what is wrong with an answer, or return None if nothing is."""
    if isinstance(given, set) != isinstance(key, set):
        return "The answer should not be a set: write it without braces."
    if isinstance(key, set):
        hits = [
            (x, k)
            for x in given
            for k in key
            if _kind(x) is _kind(k) and same(x, k)
        ]
        if given - {x for x, _ in hits}:
            return "At least one of your choices does not belong."
        missing = key - {k for _, k in hits}
        return "Your choices are not complete." if missing else None

    if given.shape != key.shape and not given.size == key.size == 1:
        return f"The answer should be {_form(key)}, not {_form(given)}."
    pairs = list(zip(given.flat, key.flat, strict=True))
    for x, k in pairs:
        if _kind(x) is not _kind(k):
            return (
                f"Expected {_KINDS[_kind(k)]}, not a value of type "
                f"{type(x).__name__}."
            )
        if x != x:
            return "That gives NaN: look for 0/0 or the log of a negative."
    wrong = [i for i, (x, k) in enumerate(pairs) if not same(x, k)]
    if not wrong:
        return None
    hint = _hint([pairs[i] for i in wrong])
    if key.size == 1:
        return hint or "That is not the answer."
    where = f"{len(wrong)} of {key.size}, the first at index {wrong[0]}"
    return f"Wrong entries: {where}. {hint}".strip()


def _form(array: Any) -> str:
    if array.ndim > 1:
        return f"an array of shape {array.shape}"
    return "one value" if array.size == 1 else f"{array.size} values"


def _hint(pairs: list[tuple[Any, Any]]) -> str:
    """Name the one slip that explains every wrong number, if there is one."""
    if any(_kind(k) is not float for _, k in pairs):
        return ""

    def explains(slip: Callable[[Any], Any], x: Any, k: Any) -> bool:
        try:
            slipped = slip(k)
            if isinstance(slipped, int):
                return bool(x == slipped)
            # Being near the slip means nothing if the key is about as near.
            near = min(_THREE_DIGITS * abs(slipped), abs(slipped - k) / 20)
            return bool(abs(x - slipped) < near)
        except (ArithmeticError, ValueError):
            return False

    for slip, advice in _SLIPS:
        if all(explains(slip, x, k) for x, k in pairs):
            return advice
    if all(abs(x - k) * 50 < abs(k) for x, k in pairs):
        exact = all(isinstance(k, int) for _, k in pairs)
        wanted = "an exact whole number" if exact else "more accuracy"
        return f"Close, but this needs {wanted}: was something rounded?"
    return ""
