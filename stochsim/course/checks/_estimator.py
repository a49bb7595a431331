"""Check an estimator and its standard error by running it many times."""

from typing import Any

import numpy as np
from scipy import stats

from stochsim._inputs import Floats, as_integer, as_real
from stochsim._rng import RngLike, UniformSource, as_rng
from stochsim.course.checks._plots import interval_plot
from stochsim.course.checks._stray import (
    first_run,
    seeded_elsewhere,
    with_stray,
)
from stochsim.course.checks._student import (
    DEFAULT_SEED,
    Slip,
    as_numbers,
    call,
    quietly,
    require_function,
)
from stochsim.course.checks._verdict import Verdict, rough, too

_ALARM = 2e-5  # for each of six one-sided tests
# Consistent estimators are a little off at any finite n, and may be.
_BIAS_ALLOWED = 0.25  # in standard errors of one run
_WIDTH_ALLOWED = 1.1
_ROUNDING = 1e-10
_CAP = 4  # times max_variance

_WANTED = "an Estimate or a pair of numbers (mean, standard_error)"


def check_estimator(
    estimator: Any,
    exact: float,
    *,
    n: int = 5_000,
    max_variance: float | None = None,
    repetitions: int = 400,
    rtol: float = 1e-6,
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
    repetitions : int, optional
        The number of runs, from 10 to 100,000. Lower it for a costly
        estimator: the check stays as fair, but sees only larger errors.
    rtol : float, optional
        The relative error of `exact` itself, if it is rounded or simulated.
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
    ✗ Too little variance reduction: n · standard_error² is about 0.089, and
      should be at most 0.01.
    """
    exact, rtol = as_real(exact, "exact"), as_real(rtol, "rtol")
    n, generator = as_integer(n, "n", 2, 10**9), as_rng(rng)
    repetitions = as_integer(repetitions, "repetitions", 10, 100_000)
    limit = np.inf
    if max_variance is not None:
        limit = as_real(max_variance, "max_variance")
    for name, value in (("rtol", rtol), ("max_variance", limit)):
        if value < 0:
            raise ValueError(f"{name} must be 0 or more, not {value}")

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
        except Slip as slip:
            return slip.verdict
        verdict = _judge(runs, exact, n, limit, rtol)
    return with_stray(verdict, stray, estimator)


def _judge(
    runs: list[Floats], exact: float, n: int, limit: float, rtol: float
) -> Verdict:
    """Give the verdict on the runs, each a mean and a standard error."""
    means, errors = np.transpose(runs)
    if not np.isfinite(runs).all():
        return Verdict(
            False,
            "Some results are NaN or infinite: look for an overflow, a "
            "division by 0, or the log or the root of a negative number.",
        )
    if errors.min() < 0:
        return Verdict(False, "A standard error cannot be negative.")
    if len(runs) == 1:
        return _judge_one(means[0], errors[0], exact, rtol)
    fault = _test_runs(means, errors, exact, rtol)
    if fault:
        figure = interval_plot(means, errors, exact)
        return Verdict(False, fault, figure=figure)
    variances = n * errors**2
    rounding = n * (_ROUNDING * (abs(exact) or 1)) ** 2
    if _exceeds(variances, limit + rounding):
        return Verdict(
            False,
            "Too little variance reduction: n · standard_error² is about "
            f"{rough(variances.mean())}, and should be at most "
            f"{limit:.3g}.",
        )
    small = "" if limit == np.inf else " The variance is small enough."
    return Verdict(
        True,
        "The estimates are on target and their standard errors are honest."
        + small,
    )


def _judge_one(
    mean: float, error: float, exact: float, rtol: float
) -> Verdict:
    """Say what can be said of a function that always gives the same run."""
    allowed = stats.norm.isf(_ALARM) * error + rtol * abs(exact)
    side = "high" if mean > exact else "low"
    close = bool(abs(mean - exact) <= allowed)
    where = "on target, within" if close else f"too {side}, by far more than"
    return Verdict(
        close,
        f"Every run gives the same estimate, which is {where} its error.",
    )


def _margin(runs: int) -> float:
    """How far a mean of runs may stray, in standard deviations of one."""
    return stats.t.isf(_ALARM, runs - 1) / np.sqrt(runs)


def _exceeds(variances: Floats, limit: float) -> bool:
    """Say whether the runs' mean variance is surely above the limit."""
    # One huge run widens the margin by more than it raises the mean, so a
    # heavy tail would excuse itself. Capping can only lower the mean: it is
    # fair to test the capped values too.
    return any(
        v.mean() - _margin(len(v)) * v.std(ddof=1) > limit
        for v in (variances, np.minimum(variances, _CAP * limit))
    )


def _test_runs(
    means: Floats, errors: Floats, exact: float, rtol: float
) -> str | None:
    """Test the centre of the runs, then their spread against their claim."""
    # In these units the squares of tiny values do not underflow.
    unit = max(abs(exact), np.abs(means).max(), errors.max()) or 1.0
    runs, claims = len(means), (errors / unit) ** 2
    spread = unit * np.std(means / unit, ddof=1)
    claimed = unit * np.sqrt(claims.mean())
    noise = max(spread, claimed)
    rounding = _ROUNDING * abs(exact) if exact else 1e-14

    bias = means.mean() - exact
    allowed = (_margin(runs) + _BIAS_ALLOWED) * noise + rtol * abs(exact)
    if abs(bias) > allowed + rounding:
        if not means.any():
            return "Every run gives 0: is the event ever reached?"
        ratio = means.mean() / exact if exact else 0
        size = f"too {'high' if bias > 0 else 'low'} by {rough(abs(bias))}"
        if ratio < 0:
            size = "of the wrong sign"
        elif ratio > 0:
            size = too(ratio)
        return f"The estimator is biased: on average it is {size}."
    if noise <= rounding:  # a zero-variance estimator
        return None
    if claimed == 0:
        return "The interval is too narrow: the standard error is always 0."
    if spread <= rounding:
        return "The interval is too wide: every run gives the same estimate."

    # Claims that vary much, as with skewed terms, count as few observations.
    freedom = 2 * runs / max(np.var(claims / claims.mean()), 1e-3)
    low, high = stats.f.ppf([_ALARM, 1 - _ALARM], runs - 1, freedom) ** 0.5
    width = too(claimed / spread)
    if spread > claimed * high * _WIDTH_ALLOWED:
        return (
            f"The interval is too narrow: the standard error is {width}. "
            "Are the terms independent, and is the square root in place?"
        )
    if spread < claimed * low / _WIDTH_ALLOWED:
        return (
            f"The interval is too wide: the standard error is {width}. Is it "
            "the standard deviation of independent terms, divided by the "
            "square root of their number?"
        )
    return None
