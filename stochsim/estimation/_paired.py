"""Estimators that evaluate in pairs: antithetic, finite differences."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

from numpy.typing import ArrayLike

from stochsim._inputs import (
    Floats,
    as_real,
    check_function,
    evaluate,
)
from stochsim._rng import RngLike
from stochsim.estimation._estimate import Estimate
from stochsim.estimation._pieces import (
    Model,
    as_dim,
    as_evaluations,
    tally_in_pieces,
)

Family = Callable[[Floats, float], ArrayLike]


def antithetic(
    f: Model,
    dim: int,
    n: int,
    *,
    rng: RngLike = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Estimate:
    """Estimate the mean of ``f(U)`` from pairs ``U`` and ``1 - U``.

    This never hurts if `f` is monotone in each coordinate. If `f` is
    symmetric about the cube's centre, it doubles the variance.

    Parameters
    ----------
    f, dim
        As in `monte_carlo`.
    n : int
        The number of evaluations, from 4 to 10**12: ``n // 2`` pairs.
        ``n * dim`` is at most 10**13.
    rng, executor, progress
        As in `monte_carlo`.

    Returns
    -------
    Estimate
        The mean of the pairs' averages. Its ``n`` counts evaluations.

    Examples
    --------
    >>> import numpy as np
    >>> from stochsim import antithetic
    >>> antithetic(np.exp, 1, 10_000, rng=1)
    1.7184 ± 0.0017 (95% confidence, n = 10,000)
    """
    dim = as_dim(dim)
    pairs = as_evaluations(n, 4, dim) // 2
    average = partial(_pair_average, f)
    tally = tally_in_pieces(average, dim, pairs, rng, executor, progress)
    return tally.estimate("pair averages", cost=2)


def _pair_average(f: Model, u: Floats) -> Floats:
    mirrored = 1 - u  # first, in case f overwrites u
    return evaluate(f, u, "f") / 2 + evaluate(f, mirrored, "f") / 2


def finite_difference(
    f: Family,
    dim: int,
    n: int,
    *,
    theta: float,
    step: float,
    common: bool = True,
    central: bool = False,
    rng: RngLike = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Estimate:
    """Estimate the derivative in theta of the mean of ``f(U, theta)``.

    The interval is for the difference quotient. It leaves out the bias,
    which is of order ``step`` (forward) or ``step**2`` (central).

    Parameters
    ----------
    f : callable
        ``f(u, theta)`` maps uniforms of shape ``(k, dim)`` and a number
        to ``k`` values.
    dim : int
        The number of uniforms in one evaluation, at most 10**7.
    n : int
        The number of evaluations, from 4 to 10**12: ``n // 2`` differences.
        ``n * dim`` is at most 10**13, or half of that if not `common`.
    theta : float
        Where to take the derivative.
    step : float
        The distance from `theta`, positive.
    common : bool, optional
        Whether both evaluations take the same uniforms, as by default.
        With independent ones the variance is of order ``1 / step**2``.
    central : bool, optional
        Whether to compare ``theta + step`` with ``theta - step``. By
        default it is compared with `theta`.
    rng, executor, progress
        As in `monte_carlo`.

    Returns
    -------
    Estimate
        The mean of the quotients. Its ``n`` counts evaluations.

    Examples
    --------
    >>> from stochsim import finite_difference
    >>> def power(u, theta):  # its mean is 1 / (1 + theta)
    ...     return u[:, 0] ** theta
    >>> finite_difference(power, 1, 10_000, theta=1, step=0.01, rng=1)
    -0.2491 ± 0.0030 (95% confidence, n = 10,000)
    >>> finite_difference(
    ...     power, 1, 10_000, theta=1, step=0.01, common=False, rng=1
    ... )
    0.6 ± 1.1 (95% confidence, n = 10,000)
    """
    check_function(f, "f")
    dim = as_dim(dim) if common else 2 * as_dim(dim)
    pairs = as_evaluations(n, 4, dim) // 2
    theta, step = as_real(theta, "theta"), as_real(step, "step")
    low, high = theta - step if central else theta, theta + step
    if not high > theta:
        raise ValueError(
            f"step must be positive and large enough to change "
            f"theta = {theta:g}, not {step:g}"
        )
    quotient = partial(_difference_quotient, f, low, high, common)
    tally = tally_in_pieces(quotient, dim, pairs, rng, executor, progress)
    return tally.estimate("differences", cost=2)


def _difference_quotient(
    f: Family, low: float, high: float, common: bool, u: Floats
) -> Floats:
    u, v = (u, u.copy()) if common else (u[:, ::2], u[:, 1::2])
    # A copy, in case f fills the same array at every call.
    before = evaluate(lambda u: f(u, low), u, "f").copy()
    after = evaluate(lambda v: f(v, high), v, "f")
    return (after - before) / (high - low)
