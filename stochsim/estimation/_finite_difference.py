"""Derivatives by finite differences."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

from numpy.typing import ArrayLike

from stochsim._inputs import Floats, as_real, check_function, evaluate
from stochsim._rng import RngLike
from stochsim.estimation._estimate import Estimate
from stochsim.estimation._executors import run_tasks
from stochsim.estimation._monte_carlo import simulate
from stochsim.estimation._pieces import Checked, as_sizes


def quotient(
    f: Checked, low: float, high: float, common: bool, both: Floats
) -> Floats:
    """Return each run's slope between two values of theta.

    The two evaluations take the same uniforms, or half of the columns each.
    """
    u, v = (both, both) if common else (both[:, ::2], both[:, 1::2])
    before, after = f(u, low), f(v, high)
    return (after - before) / (high - low)


def finite_difference(
    f: Callable[[Floats, float], ArrayLike],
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
        ``n * dim`` is at most 10**13.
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
        The mean of the quotients, with the warnings of `estimate`. Its
        ``n`` counts evaluations.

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
    dim, n = as_sizes(dim, n, 4)
    theta, step = as_real(theta, "theta"), as_real(step, "step")
    low, high = theta - step if central else theta, theta + step
    if not high > theta:
        raise ValueError(
            f"step must be positive and large enough to change "
            f"theta = {theta:g}, not {step:g}"
        )
    slope = partial(quotient, partial(_on_copies, f), low, high, common)
    work, width = partial(simulate, slope), dim if common else 2 * dim
    tally = run_tasks(work, width, n // 2, rng, executor, progress)
    return tally.estimate("differences", cost=2)


def _on_copies(f: Callable[..., ArrayLike], u: Floats, theta: float) -> Floats:
    """Evaluate an f that may overwrite u, or fill one array at every call."""
    return evaluate(lambda u: f(u, theta), u.copy(), "f(u, theta)").copy()
