"""The slips that any answer is prone to, as rules made from its key."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import add, mul
from typing import Any, TypeAlias

import numpy as np

from stochsim.course.checks.marking import EXACT_IN_FLOATS, Option, Rule, Span

THREE_DIGITS = 5e-3  # the most that rounding to three digits can change

# From a right number and the span that passes for it, to those of a slip.
Slip: TypeAlias = Callable[[Any, Span], list[Span]]

_FACTORS = (2, 3, 4, 10, 100, math.pi, 2 * math.pi, math.sqrt(2))
_MAX_SHUFFLED = 4


def _two_digits(x: float) -> list[Span]:
    """Return what is left of a number cut to two digits, or two decimals."""
    mantissa, exponent = f"{x:.9e}".split("e")
    cut = float(f"{mantissa[:-8]}e{exponent}")
    up = x * (1 + 1e-9)  # people round halves up
    values = {cut, float(f"{up:.2g}"), round(up, 2)} - {0}
    return [Span(value, value) for value in sorted(values)]


def _changed_by(change: Callable[[Any], Any], *, loosely: bool = True) -> Slip:
    """Return the slip of a change: `loosely`, to any number that passes."""

    def spans(key: Any, passing: Span) -> list[Span]:
        slipped = change(key)
        if isinstance(slipped, int):
            # A page cannot tell a huge integer from the nearest float.
            twin = float(slipped) if abs(key) < EXACT_IN_FLOATS else slipped
            return [Span(min(slipped, twin), max(slipped, twin))]
        near = THREE_DIGITS * abs(slipped)
        if loosely:
            near = max(near, abs(change(passing.high) - slipped))
        # Being near the slip means nothing if the key is about as near.
        near = min(near, abs(slipped - key) / 20)
        return [Span(slipped - near, slipped + near)] if near else []

    return spans


def _per_cent(key: Any, passing: Span) -> list[Span]:
    if not 0 < abs(key) <= 1:
        return []
    spans = _changed_by(partial(mul, 100))(key, passing)
    return spans + _two_digits(100 * key)


def _complement(key: Any, passing: Span) -> list[Span]:
    return _changed_by(lambda x: 1 - x)(key, passing) if 0 < key < 1 else []


def _rounded(key: Any, passing: Span) -> list[Span]:
    return [] if isinstance(key, int) else _two_digits(key)


def _close(key: Any, passing: Span) -> list[Span]:
    return [Span(key - abs(key) / 50, key + abs(key) / 50)]


def _slips(whole: bool) -> Iterator[tuple[Slip, str]]:
    yield _changed_by(lambda x: -x), "The sign is wrong."
    yield (
        _complement,
        "That is the complement: is a “1 −” missing, or one too many?",
    )
    yield (
        _changed_by(lambda x: 1 / x),
        "That is the reciprocal: is a fraction upside down?",
    )
    cause = "is a term missing, or counted twice?"
    cause = "where does the count start?" if whole else cause
    for step in 1, -1:
        yield _changed_by(partial(add, step)), f"It is off by one: {cause}"
    yield (
        _changed_by(lambda x: x * x),
        "That is the square: is a square root missing?",
    )
    yield (
        _changed_by(math.sqrt),
        "That is the square root: is a square missing, as in a variance?",
    )
    for factor, power in itertools.product(_FACTORS, (1, -1)):
        side, by = "large" if power > 0 else "small", factor**power
        yield (
            _changed_by(partial(mul, by), loosely=False),
            f"It is too {side} by a simple factor: check your constants.",
        )
    wanted = "an exact whole number" if whole else "more accuracy"
    yield _close, f"Close, but this needs {wanted}: was something rounded?"


def _rules(
    key: Any, passing: Sequence[Option], *slips: tuple[Slip, str]
) -> Iterator[Rule]:
    """Yield, for each slip, the rule that it explains every wrong entry."""

    def slipped(slip: Slip, entry: Any, option: Option) -> list[Span]:
        try:
            if isinstance(option, Span) and abs(entry) < math.inf:
                return slip(entry, option)
        except (ArithmeticError, ValueError):
            pass
        return []

    for slip, message in slips:
        entries = [
            [option, *slipped(slip, entry, option)]
            for entry, option in zip(key.flat, passing, strict=True)
        ]
        if any(options[1:] for options in entries):
            yield Rule(message, entries, locates=True)


def _rearranged(key: Any, passing: Sequence[Option]) -> Iterator[Rule]:
    places = np.arange(key.size).reshape(key.shape)
    if key.ndim == 2 and len(key) == len(key.T) > 1:
        yield Rule(
            "That is the transpose: rows and columns have changed places.",
            [[passing[place]] for place in places.T.flat],
        )
    if key.ndim == 1 and key.size <= _MAX_SHUFFLED:
        for order in list(itertools.permutations(passing))[1:]:
            yield Rule(
                "The values are right, but in the wrong order.",
                [[option] for option in order],
            )


def _unnormalised(key: Any, passing: Sequence[Option]) -> Iterator[Rule]:
    length = key.shape[-1] if key.ndim else 1
    if length > 1 and all(0 <= entry <= 1 for entry in key.flat):
        totals = key.astype(float).sum(axis=-1)
        whose = "they" if key.ndim == 1 else "each row"
        if np.allclose(totals, 1):
            yield Rule(
                f"The proportions are right, but {whose} must add up to 1: "
                "divide by the total.",
                [[option] for option in passing],
                shares=length,
            )


def hints(key: Any, passing: Sequence[Option]) -> Iterator[Rule]:
    """Yield the rules of the usual slips, the most telling first.

    `key` is an array of plain entries, with an option in `passing` for each.
    """
    yield from _rules(
        key,
        passing,
        (_rounded, "That agrees as far as it goes: give more digits."),
        (_per_cent, "That looks like per cent: divide it by 100."),
    )
    if all(isinstance(option, Span) for option in passing):
        yield from _rearranged(key, passing)
        yield from _unnormalised(key, passing)
    whole = all(isinstance(entry, int) for entry in key.flat)
    yield from _rules(key, passing, *_slips(whole))
