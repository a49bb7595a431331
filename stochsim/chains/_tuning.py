"""Fit a random walk to its target during the warm-up.

``step(dx)`` proposes x + dx to every chain, and returns their new states and
the share of them that accepted. ``z`` yields standard normals shaped as dx.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import ndtri

from stochsim._inputs import Floats
from stochsim._linalg import product
from stochsim._rng import uniforms
from stochsim.chains._moves import RandomWalk, in_blocks
from stochsim.variates.laws import gaussian_factor


def adapt(step: Any, z: Iterator[Floats], L: Floats, steps: int) -> RandomWalk:
    """Learn the size and the shape of steps sigma L Z, where L L' = cov."""
    d, cov, path, due = len(L), product(L, L.T), [], 20
    sigma, goal = 2.38 / d**0.5, 0.234 + 0.206 / d  # goal: 0.44 if d = 1
    for t in range(1, steps + 1):
        x, rate = step(sigma * product(next(z), L.T))
        path.append(x)
        sigma *= np.exp((rate - goal) / (t + 10) ** 0.5)
        if t == due < 0.9 * steps:  # at the end, sigma alone settles
            cov = _blend(cov, np.reshape(path[t // 2 :], (-1, len(x), d)))
            L, due = gaussian_factor(cov), t + t // 10 + 10
    return RandomWalk(sigma, cov=cov)


def tuned(
    walk: Any, step: Any, x: Floats, names: Any, warmup: int, rng: Any
) -> RandomWalk:
    """Return the walk that a warm-up arrives at, from a first guess.

    `adapt` would be slow to learn that one coordinate is a million times as
    wide as another. So first each column of L is tried and stretched alone,
    boldly until its acceptance rate has crossed 0.44 a few times.
    """
    if not isinstance(walk, RandomWalk) or warmup < 100 or x[0].size > 1000:
        raise ValueError(
            "tune=True fits a RandomWalk, of at most 1,000 coordinates, "
            "during a warm-up of 100 steps or more: try warmup=1000"
        )
    (scale, L), d = walk._fitted(x, names), x[0].size
    L = np.diag(scale) if L is None else scale[:, None] * L
    z = in_blocks(lambda n: ndtri(uniforms(rng, (n, len(x), d))), x.size)
    alone, crossings, last = min(40 * d, warmup // 4), np.ones(d), np.zeros(d)
    for i in np.arange(alone) % d:
        excess = step(np.outer(next(z)[:, i], L[:, i]))[1] - 0.44
        crossings[i] += excess * last[i] < 0
        L[:, i] *= np.exp(3 * excess / crossings[i])
        last[i] = excess
    return adapt(step, z, L / 2.38, warmup - alone)


def _blend(cov: Floats, recent: Floats) -> Floats:
    """Pool the covariance within chains, of shape (step, chain, d), with cov.

    The more coordinates, the more draws it takes to outweigh the old value.
    """
    if abs(recent).max() > 1e100:
        raise ValueError(
            "tuning took the chains past 1e100: check that the density has a "
            "finite integral, which a flat prior may not give"
        )
    gaps = (recent - recent.mean(axis=0)).reshape(-1, len(cov))
    squares, weight = product(gaps.T, gaps), len(cov) ** 3
    return (squares + weight * cov) / (len(gaps) + weight)
