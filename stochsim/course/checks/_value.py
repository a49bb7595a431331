"""Check a number, a list of numbers or a choice against its key."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from IPython.display import display

from stochsim._inputs import as_real, brief
from stochsim.course import medium
from stochsim.course.checks._hints import THREE_DIGITS, hints
from stochsim.course.checks._student import quietly
from stochsim.course.checks._verdict import BLANK, Verdict
from stochsim.course.checks.marking import (
    MARKING_TYPE,
    Marking,
    Option,
    Rule,
    Span,
)
from stochsim.estimation import Estimate

_MAX_BOXES = 36  # more entries than anyone would type
_KINDS = {bool: "True or False", str: "a string", float: "a real number"}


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
        The student's answer; ``...`` while it is blank. An `Estimate` stands
        for its mean.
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
    ✗ That is the reciprocal: is a fraction upside down?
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

    passing = functools.partial(_passing, rtol=rtol, atol=atol)

    def rule(value: Any, message: str) -> Rule:
        return Rule(message, [[passing(entry)] for entry in _flat(value)])

    def advice_on(given: Any) -> str | None:
        for wrong, advice in foreseen:
            if not _misfit(given, wrong) and advice.applies_to(_listed(given)):
                return advice.message
        return None

    with quietly():
        key = _as_key(expected, "expected")
        foreseen = []
        for value, words in (mistakes or {}).items():
            wrong = _as_key(value, "each key of mistakes")
            foreseen.append((wrong, rule(wrong, str(words))))
        if advice_on(key) is not None:
            raise ValueError("mistakes holds the right answer: take it out")
        known = [said for wrong, said in foreseen if not _misfit(wrong, key)]
        marking = _marking(key, passing, [rule(key, "Correct."), *known])
        try:
            given = _entries(answer, unordered=isinstance(key, set))
            if any(x is ... or x is None for x in _flat(given)):
                _send_to_build(marking)
                return BLANK
            if len(_flat(key)) > 1 and _are_indicators(given, key):
                given = given.astype(int).astype(object)
            if misfit := _misfit(given, key):
                return Verdict(False, advice_on(given) or misfit)
            return marking.mark(_listed(given))
        except (TypeError, ValueError, OverflowError):
            return Verdict(False, "That cannot be read as an answer here.")


def _passing(key: Any, rtol: float | None, atol: float | None) -> Option:
    """Return what passes for one entry of a key."""
    if _kind(key) is not float:
        return key
    exact = rtol is None and atol is None and isinstance(key, int)
    if exact or not abs(key) < 1e308:
        return Span(key, key)
    if rtol is None and atol is None:
        allowed = THREE_DIGITS * abs(key) if key else 1e-12
    else:
        allowed = (atol or 0) + (rtol or 0) * abs(key)
    if not allowed:
        return Span(key, key)
    # One float further, so that rounding cannot shut out the very ends.
    return Span(
        math.nextafter(key - allowed, -math.inf),
        math.nextafter(key + allowed, math.inf),
    )


def _marking(
    key: Any, passing: Callable[[Any], Option], rules: list[Rule]
) -> Marking:
    """Add the general hints to the rules of a key and of its mistakes."""
    if isinstance(key, set):
        some = Rule(
            "Your choices are not complete.", rules[0].entries, partial=True
        )
        stray = "At least one of your choices does not belong."
        return Marking(None, [*rules, some], stray)
    general = hints(key, [passing(entry) for entry in key.flat])
    otherwise = "That is not the answer." if key.size == 1 else ""
    return Marking(key.shape, [*rules, *general], otherwise)


def _send_to_build(marking: Marking) -> None:
    """Hand the book's build what it needs to make an answer box."""
    is_wanted = medium.building()
    is_short = len(marking.rules[0].entries) <= _MAX_BOXES
    if is_wanted and is_short and (table := marking.as_table()):
        display({MARKING_TYPE: table}, raw=True)


def _plain(entry: Any) -> Any:
    """Return an entry as a Python bool, int, float or str, if it is one."""
    if isinstance(entry, Estimate):
        entry = entry.mean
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
    # Sorted, so that a set of words gives the same page in every build.
    is_set = isinstance(entries, set)
    return sorted(entries, key=repr) if is_set else list(entries.flat)


def _listed(entries: Any) -> list[Any] | set[Any]:
    return entries if isinstance(entries, set) else list(entries.flat)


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


def _misfit(given: Any, key: Any) -> str | None:
    """Say why an answer has not the form of a key, if it has not."""
    if isinstance(given, set) != isinstance(key, set):
        return "The answer should not be a set: write it without braces."
    if isinstance(key, set):
        return None
    if given.shape != key.shape and not given.size == key.size == 1:
        turned = given.shape == key.shape[::-1]
        hint = " Is it transposed?" if turned else ""
        return f"The answer should be {_form(key)}, not {_form(given)}.{hint}"
    for x, k in zip(given.flat, key.flat, strict=True):
        if isinstance(x, str) and _kind(k) is float:
            hint = ": for per cent, divide by 100" if "%" in x else ""
            return f"That is text. Write a real number, without quotes{hint}."
        if _kind(x) is not _kind(k):
            return (
                f"Expected {_KINDS[_kind(k)]}, not a value of type "
                f"{type(x).__name__}."
            )
        if x != x:
            return "That gives NaN: look for 0/0 or the log of a negative."
    return None


def _form(array: Any) -> str:
    if array.ndim > 1:
        return f"an array of shape {array.shape}"
    return "one value" if array.size == 1 else f"{array.size} values"
