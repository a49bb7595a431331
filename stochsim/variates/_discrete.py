"""Laws on finitely many values."""

import numbers
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stochsim._inputs import (
    Floats,
    as_floats,
    as_levels,
    as_list,
    as_probabilities,
)
from stochsim._rng import LARGEST_UNIFORM
from stochsim.variates._laws import Law
from stochsim.variates._search import GuideTable


class Discrete(Law):
    """A law on finitely many values, inverted by a guide table.

    Parameters
    ----------
    probabilities : array_like
        One for each value. A sum within 1e-4 of 1 is taken for rounding
        and rescaled. A value of probability 0 is never drawn.
    values : sequence, optional
        Numbers, or labels of any hashable kind; by default 0, 1, ...
        Numbers are put in increasing order, so that ``ppf`` is monotone;
        labels keep the order given. A repeated value gets the sum of its
        probabilities. Fractions, and integers past 64 bits, become floats.

    Examples
    --------
    >>> from stochsim import Discrete
    >>> law = Discrete([1 / 2, 3 / 8, 1 / 8], values=[0, 2, 4])
    >>> law.ppf([0.1, 0.5, 0.6, 0.9])
    array([0, 0, 2, 4])
    >>> print(law.cdf(3), law.mean())
    0.875 1.25
    >>> print(Discrete([0.7, 0.3], ["sun", "rain"]).ppf(0.8))
    rain
    """

    def __init__(
        self, probabilities: ArrayLike, values: Iterable[Any] | None = None
    ) -> None:
        p = as_probabilities(probabilities, "probabilities")
        x = np.arange(len(p)) if values is None else _as_values(values, len(p))
        self._numeric = x.dtype.kind in "biuf"
        self._on_integers = x.dtype.kind in "biu"
        if not self._numeric:
            first: dict[Any, int] = {}
            group = [first.setdefault(v, i) for i, v in enumerate(x.tolist())]
            p = np.bincount(group, p, len(p)).astype(float)
        elif np.any(x[1:] <= x[:-1]):
            x, inverse = np.unique(x, return_inverse=True)
            p = np.bincount(inverse, p).astype(float)
        self._listed = x
        self._values, self._p = x[p > 0], p[p > 0]
        # Entry i is the mass of the first i values; only the last is 1.
        partial = np.minimum(np.cumsum(self._p[:-1]), LARGEST_UNIFORM)
        self._below = np.concatenate([[0.0], partial, [1.0]])
        self._table = GuideTable(self._below[1:])

    def __repr__(self) -> str:
        p, x = (
            np.array2string(a, separator=", ", threshold=8, precision=4)
            for a in (self._p, self._values)
        )
        return f"Discrete({p}, values={x})"

    def support(self) -> tuple[Any, Any]:
        """Return the first and last values of positive probability."""
        return self._values[0], self._values[-1]

    def pmf(self, x: Any) -> Any:
        """Return P[X = x]."""
        before, through = self._count(x, "left"), self._count(x, "right")
        return self._p.take(before, mode="clip") * (through > before)

    def cdf(self, x: Any) -> Any:
        """Return P[X <= x]; labels are ordered as they were given."""
        return self._below[self._count(x, "right")]

    def sf(self, x: Any) -> Any:
        """Return P[X > x], summed from the right to keep tiny tails."""
        return self._above[self._count(x, "right")]

    def logpmf(self, x: Any) -> Any:
        """Return log P[X = x]."""
        return _log(self.pmf(x))

    def logcdf(self, x: Any) -> Any:
        """Return log P[X <= x]."""
        return _log(self.cdf(x))

    def logsf(self, x: Any) -> Any:
        """Return log P[X > x]."""
        return _log(self.sf(x))

    def ppf(self, q: ArrayLike) -> Any:
        """Return the first value x of the support with cdf(x) >= q."""
        return self._table.look_up(self._values, as_levels(q, "q"))[()]

    def isf(self, q: ArrayLike) -> Any:
        """Return the first value x of the support with sf(x) <= q."""
        levels = as_levels(q, "q")
        return self._values[np.searchsorted(-self._above[1:], -levels)]

    def mean(self) -> float:
        """Return the expectation; the values must be numbers."""
        if not self._numeric:
            raise TypeError("values are labels: give numbers to have moments")
        return float(np.sum(self._p * self._values))

    def var(self) -> float:
        """Return the variance; the values must be numbers."""
        mean = self.mean()
        return float(np.sum(self._p * (self._values - mean) ** 2))

    @cached_property
    def _above(self) -> Floats:
        tails = np.minimum(np.cumsum(self._p[:0:-1])[::-1], 1)
        return np.concatenate([[1.0], tails, [0.0]])

    @cached_property
    def _places(self) -> dict[Any, tuple[int, int]]:
        """For each label, the values drawn before it and up to it."""
        drawn, places, count = set(self._values.tolist()), {}, 0
        for label in dict.fromkeys(self._listed.tolist()):
            places[label] = count, count + (label in drawn)
            count += label in drawn
        return places

    def _count(self, x: Any, side: Any) -> Any:
        """Count the values before x, with x itself if side is "right"."""
        if self._numeric:
            reals = as_floats(x, "x", infinite=True)
            # Fractions are rounded as the values were; integers stay exact.
            x = reals if np.asarray(x).dtype == object else x
            return np.searchsorted(self._values, x, side)
        if isinstance(x, Iterable) and not isinstance(x, str | bytes | tuple):
            return np.array([self._count(v, side) for v in x], dtype=np.intp)
        if x not in self._places:
            raise ValueError(f"x must be one of the law's labels, not {x!r}")
        return self._places[x][side == "right"]


def _as_values(values: Any, k: int) -> NDArray[Any]:
    """Return k numbers or labels as a flat array, altering none."""
    if isinstance(values, dict):
        raise TypeError("values must be a list, in order, not a dict")
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "biuf"):
        items = as_list(values, "values", "numbers or labels")
        if all(
            isinstance(v, numbers.Real | Decimal | np.bool_) for v in items
        ):
            values = np.array(items)
            if values.dtype == object:  # fractions
                values = as_floats(values, "values")
        elif all(isinstance(v, str) for v in items):
            values = np.array(items)
        else:  # np.array would make "1" of 1, and rows of tuples
            values = np.fromiter(items, dtype=object)
    if values.shape != (k,):
        raise ValueError(
            f"values must have one entry for each of the {k:,} "
            f"probabilities, not shape {values.shape}"
        )
    if values.dtype.kind == "f":
        return as_floats(values, "values")
    if values.dtype == object and any(v.__hash__ is None for v in values):
        raise TypeError("values must be hashable: use tuples, not lists")
    return values


def _log(p: Any) -> Any:
    with np.errstate(divide="ignore"):
        return np.log(p)
