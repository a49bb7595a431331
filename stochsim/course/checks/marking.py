"""Which values get which verdict: a table that a page can look up as well.

`publish/site/static/answers.js` reads what `Marking.as_table` writes, and must
do as `Marking.mark` does.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from stochsim.course.checks._verdict import Verdict

MARKING_TYPE = "application/vnd.stochsim.marking+json"
EXACT_IN_FLOATS = 2**53
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth"


class Span(NamedTuple):
    """The numbers from `low` to `high`, both included."""

    low: float
    high: float


Option: TypeAlias = Span | str | bool


def _fits(entry: Any, options: Sequence[Option]) -> bool:
    is_number = type(entry) in (int, float)
    return any(
        is_number and option.low <= entry <= option.high
        if isinstance(option, Span)
        else type(entry) is type(option) and entry == option
        for option in options
    )


def _as_shares(entries: Sequence[Any], length: int) -> list[float]:
    rows = np.reshape(np.array(entries, dtype=float), (-1, length))
    totals = rows.sum(axis=1, keepdims=True)
    return np.ravel(rows / np.where(totals > 0, totals, np.nan)).tolist()


@dataclass(frozen=True)
class Rule:
    """What to say of the answers whose every entry is one of its options.

    A set has no order: each of its members must fit some entry, and unless
    the rule is `partial`, each entry some member.
    """

    message: str
    entries: Sequence[Sequence[Option]]
    partial: bool = False
    locates: bool = False  # the verdict first says which entries are wrong
    shares: int = 0  # each run of so many is first divided by its sum

    def applies_to(self, given: list[Any] | set[Any]) -> bool:
        """Tell whether the rule is about an answer of the right form."""
        if isinstance(given, set):
            fit = [[_fits(x, entry) for entry in self.entries] for x in given]
            found = {i for row in fit for i, hit in enumerate(row) if hit}
            complete = self.partial or len(found) == len(self.entries)
            return complete and all(map(any, fit))
        if self.shares:
            given = _as_shares(given, self.shares)
        return all(map(_fits, given, self.entries))


@dataclass(frozen=True)
class Marking:
    """The rule for right answers, then the others: the first to apply holds.

    `shape` is the key's, or None for a set.
    """

    shape: tuple[int, ...] | None
    rules: Sequence[Rule]
    otherwise: str

    def mark(self, given: list[Any] | set[Any]) -> Verdict:
        """Return the verdict on an answer of the right form."""
        right = self.rules[0]
        rule = next((r for r in self.rules if r.applies_to(given)), None)
        words = [rule.message if rule else self.otherwise]
        if self._has_places and (rule is None or rule.locates):
            fits = list(map(_fits, given, right.entries))
            one, many = self._places(fits.index(False))
            count = fits.count(False)
            words.insert(0, one if count == 1 else f"{count} {many}")
        return Verdict(rule is right, " ".join(words).strip())

    @property
    def _has_places(self) -> bool:
        return self.shape is not None and math.prod(self.shape) > 1

    def _places(self, position: int) -> tuple[str, str]:
        """Say that one entry is wrong, or that it is the first of several."""
        shape = self.shape or ()
        index = [int(i) for i in np.unravel_index(position, shape)]
        if len(shape) == 1:
            place = f"{_ordinal(position + 1)} entry"
        elif len(shape) == 2:
            place = f"entry in row {index[0] + 1}, column {index[1] + 1}"
        else:
            place = f"entry {index}"
        return (
            f"The {place} is wrong.",
            f"of the {math.prod(shape)} entries are wrong, starting with the "
            f"{place}.",
        )

    def as_table(self) -> dict[str, Any] | None:
        """Return it as JSON's types, or None if those would lose digits."""
        right = self.rules[0].entries
        if any(
            isinstance(option, Span)
            and option.low == option.high
            and EXACT_IN_FLOATS <= abs(option.low) < math.inf
            for option, *_ in right
        ):
            return None
        places = range(len(right) if self._has_places else 0)
        return {
            "shape": self.shape,
            "rules": [
                {name: value for name, value in vars(rule).items() if value}
                | {"entries": [list(map(_as_json, e)) for e in rule.entries]}
                for rule in self.rules
            ],
            "otherwise": self.otherwise,
            "places": [self._places(position) for position in places],
        }


def _as_json(option: Option) -> Any:
    if not isinstance(option, Span):
        return option
    # JSON has no infinity, but JavaScript compares these words as numbers.
    words = {math.inf: "Infinity", -math.inf: "-Infinity"}
    return [words.get(end, end) for end in option]


def _ordinal(count: int) -> str:
    if count < 10:
        return _ORDINALS.split()[count - 1]
    unit = 0 if count // 10 % 10 == 1 else count % 10
    return f"{count}" + {1: "st", 2: "nd", 3: "rd"}.get(unit, "th")
