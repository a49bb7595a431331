"""Judge from a sample's extremes whether its error bar can be trusted.

The tests take the sorted extremes of n values as scores z: distances from
the mean, in standard deviations. So no shift, scale or sign matters.
docs/warnings.md has the rates at which they fire.
"""

import numpy as np

from stochsim._inputs import Floats

FEW = 10  # values: too few for the central limit theorem
SHORTEST_TAIL, LONGEST_TAIL = 12, 255
RATES = np.geomspace(0.02, 50, 60)  # tried in fitting a tail of median 1


def few_values(
    z: Floats, n: int, what: str, cure: str, over: float = 0.99, few: int = FEW
) -> str | None:
    """Object if the variance all but vanishes without a few values."""
    if not (enough := _shares(z, n)[:few] > over).any():
        return None
    return (
        f"nearly all the variance comes from {enough.argmax() + 1} of {n:,} "
        f"{what}, too few to trust the interval. Use a larger n, or {cure}."
    )


def heavy_tail(z: Floats, n: int, what: str, cure: str) -> str | None:
    """Object if a few values carry most of a variance that looks infinite."""
    depth = int(min(n / 5, 3 * n**0.5, LONGEST_TAIL))
    tails = (side[:depth] - side[depth] for side in (z[::-1], -z))
    if not ((_shares(z, n) > 0.5).any() and any(map(_falls_slowly, tails))):
        return None
    return (
        f"the {what} have a heavy tail: the variance may be infinite, and "
        f"the interval too narrow. Try {cure}."
    )


def _shares(z: Floats, n: int) -> Floats:
    """Return the share of the variance that goes with 1, 2, ... extremes."""
    far = z[np.argsort(-abs(z))[: min(FEW, n // 6)]]
    left = n - 1 - np.arange(len(far))  # whose mean moves as those go
    return (np.cumsum(far**2) + np.cumsum(far) ** 2 / left) / n


def _falls_slowly(excesses: Floats) -> bool:
    """Tell whether P[Y > y] falls more slowly than 1 / y^2: k is over 1/2."""
    y = excesses[excesses > 1e-9]  # the rest tie with the threshold
    # A short tail must pass 1/2 by a wide margin.
    if (m := len(y)) < SHORTEST_TAIL or _shape(y) < 0.5 + SHORTEST_TAIL / m:
        return False
    # Bounded values may be widely spread too, but they crowd at the top.
    top = y[: m // 3] - y[m // 3]
    return bool(np.median(top) > 0 and _shape(top) > 0.2)


def _shape(y: Floats) -> float:
    """Fit k in P[Y > y] = (1 + rate * y)^(-1/k), by maximum likelihood."""
    k = np.log1p(np.outer(RATES, y / np.median(y))).mean(axis=1)
    return float(k[np.argmax(np.log(RATES / k) - k)])
