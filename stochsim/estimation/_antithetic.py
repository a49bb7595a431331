"""Antithetic variates."""

from concurrent.futures import Executor
from functools import partial

from stochsim._inputs import Floats, evaluate
from stochsim._rng import RngLike
from stochsim.estimation._estimate import Estimate
from stochsim.estimation._executors import run_tasks
from stochsim.estimation._monte_carlo import simulate
from stochsim.estimation._pieces import Checked, Model, as_sizes


def pair_average(f: Checked, u: Floats) -> Floats:
    """Average a run and its mirror image: these averages are independent."""
    mirror = 1 - u  # first, in case f overwrites u
    return f(u) / 2 + f(mirror) / 2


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
        The mean of the pairs' averages, with the warnings of `estimate`.
        Its ``n`` counts evaluations.

    Examples
    --------
    >>> import numpy as np
    >>> from stochsim import antithetic
    >>> antithetic(np.exp, 1, 10_000, rng=1)
    1.7184 ± 0.0017 (95% confidence, n = 10,000)
    """
    dim, n = as_sizes(dim, n, 4)
    average = partial(pair_average, partial(evaluate, f, name="f"))
    work = partial(simulate, average)
    tally = run_tasks(work, dim, n // 2, rng, executor, progress)
    return tally.estimate("pair averages", cost=2)
