"""Stratified sampling on equal boxes of the unit cube."""

import math
from collections.abc import Sequence

import numpy as np

from stochsim._inputs import Floats, as_shape, evaluate
from stochsim._rng import LARGEST_UNIFORM, RngLike, as_rng, uniforms
from stochsim.estimation._estimate import Estimate, no_spread
from stochsim.estimation._pieces import (
    Model,
    as_dim,
    as_evaluations,
    piece_shapes,
)
from stochsim.estimation._tally import ROUNDING, rescaled


def stratified(
    f: Model,
    dim: int,
    n: int,
    *,
    strata: int | Sequence[int] = 10,
    rng: RngLike = None,
) -> Estimate:
    """Estimate the mean of ``f(U)`` with as many points in every stratum.

    Only the variance within the strata remains, so this never hurts.

    Parameters
    ----------
    f, dim
        As in `monte_carlo`.
    n : int
        The number of evaluations, rounded down to a multiple of the
        number of strata, each of which needs 2. All the values are kept
        in memory; the limit is 10**9, and 10**13 for ``n * dim``.
    strata : int or sequence of int, optional
        The number of equal slices of the first coordinate, or of each of
        the first few: ``(1, 5, 4)`` leaves the first whole and cuts the
        next two into 20 boxes.
    rng : seed or generator, optional
        The source of uniforms; fresh entropy by default.

    Returns
    -------
    Estimate
        The mean of the strata's means. Its interval uses Student's law,
        with Satterthwaite's degrees of freedom.

    Examples
    --------
    >>> import numpy as np
    >>> from stochsim import stratified
    >>> stratified(np.exp, 1, 10_000, strata=100, rng=1)
    1.71832 ± 0.00010 (95% confidence, n = 10,000)
    """
    dim, source = as_dim(dim), as_rng(rng)
    slices = as_shape(strata, "strata")
    count = math.prod(slices)
    if not 1 <= len(slices) <= dim or count == 0:
        raise ValueError(
            f"strata must be a positive count, or up to dim = {dim} of "
            f"them, not {strata!r}"
        )
    (n,) = as_shape(as_evaluations(n, 0, dim), "n")
    each = n // count
    if each < 2:
        raise ValueError(
            f"n must be at least {2 * count:,}, 2 for each stratum, "
            f"not {n:,}: raise n or use fewer strata"
        )

    values, done = np.empty(each * count), 0
    for rows, _ in piece_shapes(len(values), dim):
        u = uniforms(source, (rows, dim)).copy()
        box = np.arange(done, done + rows) % count
        for j, parts in enumerate(slices):
            box, position = np.divmod(box, parts)
            u[:, j] = np.minimum((position + u[:, j]) / parts, LARGEST_UNIFORM)
        values[done : done + rows] = evaluate(f, u, "f")
        done += rows
    return _combine(values.reshape(each, count))


def _combine(values: Floats) -> Estimate:
    """Estimate from a table with one column for each stratum."""
    each, count = values.shape
    x, scale = rescaled(values)
    mean = scale * float(x.mean())
    variances = (x - x[0]).var(axis=0, ddof=1)
    equal = np.all(np.sqrt(variances) <= ROUNDING * abs(x[0]))
    warning = "in every stratum, " + no_spread(each) if equal else None
    if not variances.any():
        return Estimate(mean, 0, x.size, warning)
    shares = variances / variances.sum()
    return Estimate(
        mean,
        scale * math.sqrt(variances.sum() / each) / count,
        x.size,
        warning,
        degrees_of_freedom=(each - 1) / np.sum(shares**2),
    )
