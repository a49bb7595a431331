"""Quantiles by bisection on a cdf."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats

_LARGEST = float(np.finfo(float).max)


def first_reaching(
    rising: Callable[[Any], Any],
    levels: Floats,
    low: float,
    high: float,
    integers: bool,
) -> Any:
    """Return the least x in [low, high] with rising(x) >= each level."""
    if levels.size == 0:
        return np.empty(levels.shape)
    centre, least, most = np.clip(0.0, low, high), levels.min(), levels.max()
    low = _go_out(centre, low, lambda x: rising(x) < least)
    high = _go_out(centre, high, lambda x: rising(x) >= most)
    if integers and high - low < levels.size:
        points = np.arange(low, high + 1)
        heights = np.maximum.accumulate(rising(points))
        return points[np.searchsorted(heights[:-1], levels)]

    # Halving the count of floats left, not the length, ends in 64 steps.
    below = np.full(levels.shape, _rank(low) - 1)
    above = np.full(levels.shape, _rank(high))
    snap = np.floor if integers else np.asarray
    while np.any(below + 1 < above):
        middle = (below >> 1) + (above >> 1) + ((below | above) & 1)
        reached = rising(snap(_unrank(middle))) >= levels
        below = np.where(reached, below, np.minimum(middle, above - 1))
        above = np.where(reached, middle, above)
    return snap(_unrank(above))


def _go_out(start: float, end: float, far: Callable[[float], Any]) -> float:
    """Go from start towards end, in doubling steps, until far enough."""
    start, end = float(start), min(max(float(end), -_LARGEST), _LARGEST)
    step = 1.0 if end > start else -1.0
    while abs(step) < abs(end - start):
        if far(start + step):
            return start + step
        step *= 2
    return end


def _rank(x: float) -> int:
    """Number the floats in increasing order, with 0 for 0."""
    return int(np.sign(x)) * int(np.float64(abs(x)).view(np.int64))


def _unrank(rank: NDArray[np.int64]) -> Floats:
    return np.copysign(np.abs(rank).view(np.float64), rank)
