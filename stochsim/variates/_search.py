"""Quantiles by search: in a table, or by bisection on a cdf."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats
from stochsim._rng import UniformSource, uniforms

_BLOCK = 2**15  # uniforms searched at a time, so that they stay in cache
_SHORT = 64  # up to this many values, nearly every cell has a single answer
_LARGEST = float(np.finfo(float).max)


class GuideTable:
    """Find the first i with u <= cdf[i], in about one step for any u."""

    def __init__(self, cdf: Floats) -> None:
        self.cdf = cdf
        # With a power of two, u * cells is exact.
        self.cells = 2 ** min(max(len(cdf).bit_length() + 2, 12), 21)
        # guide[j] counts the entries of the cdf below j / cells.
        cell = (cdf * self.cells).astype(np.intp)
        counts = np.bincount(cell + 1, minlength=self.cells + 1)
        self.guide = np.cumsum(counts, dtype=np.int32)
        self.answers: NDArray[np.intp] | None = None
        if len(cdf) <= _SHORT:  # -1 marks the cells in which the cdf steps
            self.answers = self.guide[:-1].astype(np.intp)
            self.answers[counts[1:] > 0] = -1

    def look_up(self, values: NDArray[Any], u: Floats) -> NDArray[Any]:
        """Return values[i] for each u, which is at most cdf[-1]."""
        flat = u.reshape(-1)
        return self._by_block(values, u.shape, lambda a, b: flat[a:b])

    def draw(
        self, values: NDArray[Any], shape: tuple[int, ...], rng: UniformSource
    ) -> NDArray[Any]:
        """Look up fresh uniforms, without ever holding them all."""
        return self._by_block(
            values, shape, lambda a, b: uniforms(rng, (b - a,))
        )

    def _by_block(
        self,
        values: NDArray[Any],
        shape: tuple[int, ...],
        levels: Callable[[int, int], Floats],
    ) -> NDArray[Any]:
        found = np.empty(math.prod(shape), dtype=values.dtype)
        for start in range(0, len(found), _BLOCK):
            stop = min(start + _BLOCK, len(found))
            index = self._index(levels(start, stop))
            # Every index is in range; "clip" spares NumPy a copy.
            values.take(index, out=found[start:stop], mode="clip")
        return found.reshape(shape)

    def _index(self, u: Floats) -> NDArray[np.intp]:
        cell = (u * self.cells).astype(np.intp)
        if self.answers is not None:
            index = self.answers.take(cell, mode="clip")
            unsure = np.flatnonzero(index < 0)
            index[unsure] = np.searchsorted(self.cdf, u[unsure])
            return index
        index = self.guide.take(cell, mode="clip").astype(np.intp)
        behind = np.flatnonzero(self.cdf.take(index, mode="clip") < u)
        for _ in range(2):
            ahead = index[behind] + 1
            index[behind] = ahead
            behind = behind[self.cdf[ahead] < u[behind]]
        # One cell may hold thousands of tiny masses: bisect for those.
        index[behind] = np.searchsorted(self.cdf, u[behind])
        return index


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
