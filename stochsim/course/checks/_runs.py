"""Judge an estimator's runs, each a mean and a standard error."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import stats

from stochsim._inputs import Floats
from stochsim.course.checks._plots import interval_plot
from stochsim.course.checks._verdict import Verdict, rough, too

_ALARM = 2e-5  # for each of eight one-sided tests
# Consistent estimators are a little off at any finite n, and may be.
_BIAS_ALLOWED = 0.25  # in standard errors of one run
_WIDTH_ALLOWED = 1.1
_ROUNDING = 1e-10
_CAP = 4  # times max_variance

# What is said of each fault, unless the key has something better.
ADVICE = {
    "too narrow": "Are the terms independent, and is the square root in "
    "place?",
    "too wide": "Is it the standard deviation of independent terms, divided "
    "by the square root of their number?",
    "max_variance": "",
    "min_variance": "Does it use that method, with n evaluations in all?",
}


class Key(NamedTuple):
    """What the runs should show, and what to say if they do not."""

    exact: float
    rtol: float
    n: int
    min_variance: float
    max_variance: float
    wrong_means: Mapping[float, str]
    advice: Mapping[str, str]


def judge(runs: list[Floats], key: Key) -> Verdict:
    """Give the verdict on the runs."""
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
        return _judge_one(means[0], errors[0], key)
    if fault := _test_runs(means, errors, key):
        figure = interval_plot(means, errors, key.exact)
        return Verdict(False, fault, figure=figure)
    if fault := _test_variance(key.n * errors**2, key):
        return Verdict(False, fault)
    limited = key.max_variance < np.inf
    return Verdict(
        True,
        "The estimates are on target and their standard errors are honest."
        + (" The variance is small enough." if limited else ""),
    )


def _judge_one(mean: float, error: float, key: Key) -> Verdict:
    """Say what can be said of a function that always gives the same run."""
    allowed = stats.norm.isf(_ALARM) * error + key.rtol * abs(key.exact)
    side = "high" if mean > key.exact else "low"
    close = bool(abs(mean - key.exact) <= allowed)
    where = "on target, within" if close else f"too {side}, by far more than"
    return Verdict(
        close,
        f"Every run gives the same estimate, which is {where} its error.",
    )


def _margin(runs: int) -> float:
    """How far a mean of runs may stray, in standard deviations of one."""
    return stats.t.isf(_ALARM, runs - 1) / np.sqrt(runs)


def _test_runs(means: Floats, errors: Floats, key: Key) -> str | None:
    """Test the centre of the runs, then their spread against their claim."""
    exact = key.exact
    # In these units the squares of tiny values do not underflow.
    unit = max(abs(exact), np.abs(means).max(), errors.max()) or 1.0
    runs, claims = len(means), (errors / unit) ** 2
    spread = unit * np.std(means / unit, ddof=1)
    claimed = unit * np.sqrt(claims.mean())
    noise = max(spread, claimed)
    rounding = _ROUNDING * abs(exact) if exact else 1e-14

    allowed = (_margin(runs) + _BIAS_ALLOWED) * noise
    if abs(means.mean() - exact) > allowed + key.rtol * abs(exact) + rounding:
        return _off_target(means, allowed, key)
    if noise <= rounding:  # a zero-variance estimator
        return None
    if claimed == 0:
        return "The interval is too narrow: the standard error is always 0."
    if spread <= rounding:
        return "The interval is too wide: every run gives the same estimate."

    # Claims that vary much, as with skewed terms, count as few observations.
    freedom = 2 * runs / max(np.var(claims / claims.mean()), 1e-3)
    low, high = stats.f.ppf([_ALARM, 1 - _ALARM], runs - 1, freedom) ** 0.5
    if spread > claimed * high * _WIDTH_ALLOWED:
        fault = "too narrow"
    elif spread < claimed * low / _WIDTH_ALLOWED:
        fault = "too wide"
    else:
        return None
    return (
        f"The interval is {fault}: the standard error is "
        f"{too(claimed / spread)}. {key.advice[fault]}"
    )


def _off_target(means: Floats, allowed: float, key: Key) -> str:
    """Say where the runs fell. No number of them can prove a bias."""
    mean, exact = means.mean(), key.exact
    foreseen = [
        (abs(mean - wrong), advice)
        for wrong, advice in key.wrong_means.items()
        # An author may know a wrong result to only a few digits.
        if abs(mean - wrong) - allowed
        <= min(abs(wrong), abs(wrong - exact)) / 100
    ]
    advice = min(foreseen)[1] if foreseen else ""
    if not means.any():
        return "Every run gives 0. " + (advice or "Is the event ever reached?")
    ratio = mean / exact if exact else 0
    side = "high" if mean > exact else "low"
    size = f"too {side} by {rough(abs(mean - exact))}"
    if ratio < 0:
        size = "of the wrong sign"
    elif ratio > 0:
        size = too(ratio)
    return f"The estimates are off target: on average they are {size}. " + (
        advice
        or "Look for a slip in the formula or in the draws, or for large "
        "terms too rare to have turned up."
    )


def _test_variance(variances: Floats, key: Key) -> str | None:
    """Test the variance that the runs claim against its two limits."""
    rounding = key.n * (_ROUNDING * (abs(key.exact) or 1)) ** 2
    seen = f"n · standard_error² is about {rough(variances.mean())}"
    if _exceeds(variances, key.max_variance + rounding):
        return (
            f"Too much variance: {seen}, and should be at most "
            f"{key.max_variance:.3g}. {key.advice['max_variance']}"
        ).strip()
    doubt = _margin(len(variances)) * variances.std(ddof=1)
    if variances.mean() + doubt < key.min_variance:
        return (
            f"Too good for the method asked for: {seen}, and that method "
            f"has more than {key.min_variance:.3g}. "
            + key.advice["min_variance"]
        )
    return None


def _exceeds(variances: Floats, limit: float) -> bool:
    """Say whether the runs' mean variance is surely above the limit."""
    # One huge run widens the margin by more than it raises the mean, so a
    # heavy tail would excuse itself. Capping can only lower the mean: it is
    # fair to test the capped values too.
    if any(
        v.mean() - _margin(len(v)) * v.std(ddof=1) > limit
        for v in (variances, np.minimum(variances, _CAP * limit))
    ):
        return True
    # Both miss an event that is met only a few times. Within the limit, this
    # product has a mean of at most 1, and Markov's inequality bounds it.
    factors = 1 + (variances / limit - 1) / len(variances)
    return bool(np.log(factors).sum() > -np.log(_ALARM))
