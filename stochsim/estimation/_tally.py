"""Means and spreads that merge, and neither cancel nor underflow."""

import math
from typing import NamedTuple, Self

from numpy.typing import ArrayLike

from stochsim._inputs import Floats, as_floats
from stochsim.estimation._estimate import Estimate, no_spread

ROUNDING = 2.0**-48  # a relative spread that arithmetic alone produces


def rescaled(values: Floats) -> tuple[Floats, float]:
    """Split values exactly into a scale and numbers safe to square."""
    largest = max(values.max(), -values.min())
    scale = math.ldexp(0.5, math.frexp(largest)[1])
    return values / scale, scale


class Tally(NamedTuple):
    """What is worth keeping of a sample."""

    n: int = 0
    mean: float = 0.0
    spread: float = 0.0  # root mean square deviation: its square may underflow

    @classmethod
    def of(cls, values: Floats) -> Self:
        """Summarise one or more values."""
        x, scale = rescaled(values)
        first = x[0]
        x -= first  # equal values now have a spread of exactly 0
        mean = float(first + x.mean())
        return cls(len(x), scale * mean, scale * float(x.std()))

    def merge(self, other: "Tally") -> "Tally":
        """Summarise two samples together: variance within plus between."""
        n = self.n + other.n
        p, q = self.n / n, other.n / n
        gap = other.mean - self.mean
        spread = math.hypot(
            math.sqrt(p) * self.spread,
            math.sqrt(q) * other.spread,
            math.sqrt(p * q) * gap,
        )
        return Tally(n, self.mean + q * gap, spread)

    def estimate(
        self, what: str = "values", *, cost: int = 1, fitted: int = 0
    ) -> Estimate:
        """Estimate the mean of values that took `cost` evaluations each.

        Each coefficient `fitted` to them uses up a degree of freedom.
        """
        freedom = self.n - 1 - fitted
        equal = self.spread <= ROUNDING * abs(self.mean)
        if equal and self.spread:
            what += ", rounding aside,"
        return Estimate(
            self.mean,
            self.spread / math.sqrt(freedom),
            self.n * cost,
            no_spread(self.n, what) if equal else None,
            degrees_of_freedom=freedom,
        )


def as_sample(values: ArrayLike, name: str) -> Floats:
    """Return two or more finite values as a vector."""
    x = as_floats(values, name)
    if x.size < 2:
        raise ValueError(
            f"{name} must hold at least 2 values to estimate an error, "
            f"but it holds {x.size}"
        )
    if x.shape not in {(x.size,), (x.size, 1)}:
        raise ValueError(
            f"{name} must have shape (n,), not {x.shape}: pass one column, "
            "or flatten it if all its entries are independent"
        )
    return x.reshape(-1)


def estimate(values: ArrayLike) -> Estimate:
    """Estimate a mean from independent values of the same law.

    Parameters
    ----------
    values : array_like
        Two or more finite numbers, of shape ``(n,)``. Booleans give a
        probability.

    Returns
    -------
    Estimate
        The sample mean. Its interval uses Student's law with ``n - 1``
        degrees of freedom, which for large ``n`` is the normal law.

    Examples
    --------
    >>> from stochsim import estimate
    >>> estimate([1] * 882 + [0] * 118)
    0.882 ± 0.020 (95% confidence, n = 1,000)
    >>> estimate([0] * 1000)
    0 (error unknown, n = 1,000)
    Warning: all 1,000 values were equal. Another value may still have a
    chance of up to 0.003 (about 3/1,000, at 95% confidence).
    """
    return Tally.of(as_sample(values, "values")).estimate()
