"""The law that draws are checked against, even if it has only a cdf."""

from typing import Any

import numpy as np

from stochsim._inputs import Floats
from stochsim.variates.laws import as_law, is_discrete

_POWERS = 10.0 ** np.arange(-30, 31)
_GRID = np.r_[-_POWERS[::-1], 0, _POWERS]


class _FromCdf:
    """Gives a bare cdf the quantiles and the support that it lacks."""

    def __init__(self, law: Any) -> None:
        self.support = getattr(law, "support", lambda: (-np.inf, np.inf))
        self.cdf = lambda x: law.cdf(np.clip(x, *self.support()))
        self.levels = p = np.asarray(self.cdf(_GRID), dtype=float)
        rises = p.shape == _GRID.shape and (np.diff(p) > -1e-9).all()
        if not (rises and -1e-9 < p[0] < 0.01 and 0.99 < p[-1] < 1 + 1e-9):
            raise ValueError(
                "law.cdf must take an array and rise from 0 to 1 over the "
                "whole line: clip x to the support, as in np.maximum(x, 0)"
            )

    def ppf(self, u: Any) -> Floats:
        above = np.searchsorted(self.levels, u)
        low, high = _GRID[above - 1], _GRID[above]
        for _ in range(50):
            x = (low + high) / 2
            short = self.cdf(x) < u
            low, high = np.where(short, x, low), np.where(short, high, x)
        return high


def as_key_law(law: Any) -> tuple[Any, bool]:
    """Return a law with cdf, ppf and support, and whether it is discrete."""
    full = hasattr(law, "support") and {"ppf", "icdf"} & set(dir(law))
    bare = hasattr(law, "cdf") and not (full or isinstance(law, type))
    law = _FromCdf(law) if bare else as_law(law)
    if not hasattr(law, "cdf"):
        raise TypeError(f"law must have a cdf, and {law!r} has none")
    return law, is_discrete(law)


def rounding(x: Any) -> Any:
    """How far rounding may have moved a draw from the value it stands for."""
    return 1e-12 * np.abs(x) + 1e-300


def mass_near(x: Floats, law: Any) -> Floats:
    """The probability of x, or of a value that rounds to it."""
    return law.cdf(x + rounding(x)) - law.cdf(x - rounding(x))
