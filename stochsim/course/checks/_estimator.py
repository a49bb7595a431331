"""Check an estimator and its standard error by running it many times."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stochsim._inputs import Floats, as_integer, as_positive, as_real
from stochsim._rng import RngLike, UniformSource
from stochsim.course.checks._budget import require_budget
from stochsim.course.checks._runs import ADVICE, Key, judge
from stochsim.course.checks._stray import (
    first_run,
    seeded_elsewhere,
    with_stray,
)
from stochsim.course.checks._student import (
    Slip,
    as_numbers,
    call,
    quietly,
    require_function,
)
from stochsim.course.checks._verdict import Verdict
from stochsim.course.checks.exam import DEFAULT_SEED, check_rng, note_error

_WANTED = "an Estimate or a pair of numbers (mean, standard_error)"


def check_estimator(
    estimator: Any,
    exact: float,
    *,
    n: int = 5_000,
    max_variance: float | None = None,
    min_variance: float = 0,
    max_draws: float | None = None,
    repetitions: int = 400,
    rtol: float = 1e-6,
    mistakes: Mapping[float | str, str] | None = None,
    rng: RngLike = DEFAULT_SEED,
) -> Verdict:
    """Check that an estimator is on target and honest about its error.

    A right estimator fails less than one seed in 1,000, provided that its
    variance is finite and that `n` is large enough for it: a rare event
    should be met some twenty times over all the runs.

    Parameters
    ----------
    estimator : callable
        Called as ``estimator(n, rng)``; returns an object with ``mean``
        and ``standard_error``, or that pair.
    exact : float
        The value to be estimated.
    n : int, optional
        The sample size of each run, at most 10^9.
    max_variance : float, optional
        The most that ``n * standard_error**2`` may be, on average. An
        infinite variance fails if it shows in ordinary runs of size `n`.
    min_variance : float, optional
        The least that it may be, where a problem fixes the method. A lower
        one comes from another method, or from more than `n` evaluations.
    max_draws : float, optional
        Makes `n` a budget. An `Estimate` may then count at most `n`
        evaluations, and a run may take at most ``max_draws * n`` uniforms
        from its generator. One of NumPy's normals takes just over one.
    repetitions : int, optional
        The number of runs, from 10 to 100,000. Lower it for a costly
        estimator: the check stays as fair, but sees only larger errors.
    rtol : float, optional
        The relative error of `exact` itself, if it is rounded or simulated.
    mistakes : dict, optional
        Wrong results that can be foreseen, each with what to say of it: the
        number on which the runs would centre, or one of the faults
        "too narrow", "too wide", "max_variance" and "min_variance".
    rng : optional
        A seed or a generator. The default is a fixed seed.

    Returns
    -------
    Verdict
        Says what is off, with a plot of the intervals.

    Examples
    --------
    >>> def third(n, *, rng):
    ...     y = rng.random(n) ** 2
    ...     return y.mean(), y.std(ddof=1) / n**0.5
    >>> check_estimator(third, 1 / 3)
    ✓ The estimates are on target and their standard errors are honest.
    >>> check_estimator(third, 1 / 3, max_variance=0.01)
    ✗ Too much variance: n · standard_error² is about 0.089, and should be
      at most 0.01.
    >>> check_estimator(third, 1 / 4, mistakes={1 / 3: "Cube it."})
    ✗ The estimates are off target: on average they are about 30% too large.
      Cube it.
    """
    exact, rtol = as_real(exact, "exact"), as_real(rtol, "rtol")
    n, generator = as_integer(n, "n", 2, 10**9), check_rng(rng)
    repetitions = as_integer(repetitions, "repetitions", 10, 100_000)
    limit = np.inf
    if max_variance is not None:
        limit = as_real(max_variance, "max_variance")
    floor = as_real(min_variance, "min_variance")
    for name, value in (("rtol", rtol), ("max_variance", limit)):
        if value < 0:
            raise ValueError(f"{name} must be 0 or more, not {value}")
    if not 0 <= floor <= limit:
        raise ValueError(
            f"min_variance must be from 0 to max_variance, not {floor}"
        )
    if max_draws is not None:
        max_draws = as_positive(max_draws, "max_draws", infinite=True)
    key = Key(exact, rtol, n, floor, limit, *_foreseen(mistakes, exact, rtol))

    def run(source: UniformSource) -> Floats:
        result = call(estimator, n, source)
        if hasattr(result, "mean") and hasattr(result, "standard_error"):
            result = result.mean, result.standard_error
        pair = as_numbers(result, _WANTED)
        if pair.size != 2:
            raise Slip(f"Your function should return {_WANTED}.")
        return pair.ravel()

    with quietly(), seeded_elsewhere():
        try:
            require_function(estimator)
            first, stray = first_run(run, generator, lambda pair: pair[1] > 0)
            more = 0 if stray and stray.frozen else repetitions - 1
            runs = [first, *(run(generator) for _ in range(more))]
            verdict = judge(runs, key)
            note_error(np.mean(runs, axis=0)[1], exact)
            if verdict and max_draws is not None:
                require_budget(lambda g: call(estimator, n, g), n, max_draws)
        except Slip as slip:
            return slip.verdict
    return with_stray(verdict, stray, estimator)


def _foreseen(
    mistakes: Any, exact: float, rtol: float
) -> tuple[dict[float, str], dict[str, str]]:
    """Part the mistakes into wrong means, and advice on the other faults."""
    if not isinstance(mistakes, Mapping | None):
        raise TypeError("mistakes must be a dict, {wrong result: what to say}")
    means, advice = {}, dict(ADVICE)
    for wrong, words in (mistakes or {}).items():
        if not isinstance(wrong, str):
            means[as_real(wrong, "mistakes (each key)")] = str(words)
        elif wrong in ADVICE:
            advice[wrong] = str(words)
        else:
            raise ValueError(
                f"mistakes names no fault by {wrong!r}: give a number, or "
                f"one of {', '.join(map(repr, ADVICE))}"
            )
    if any(abs(wrong - exact) <= rtol * abs(exact) for wrong in means):
        raise ValueError("mistakes holds the right answer: take it out")
    return means, advice
