"""Check that a sampler's draws are independent and follow a given law."""

from typing import Any

import numpy as np
from scipy import signal, stats

from stochsim._inputs import Floats, as_integer
from stochsim._rng import RngLike, UniformSource, as_rng
from stochsim.course.checks._diagnosis import diagnose, impossible
from stochsim.course.checks._key_law import as_key_law, mass_near, rounding
from stochsim.course.checks._plots import lag_plot, law_plot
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
from stochsim.course.checks._verdict import Verdict, rough

# The chance that each test fails a right sampler; they add up to 1e-4.
_ALARM_LAW = 8e-5
_ALARM_LAGS = 1e-5
_ALARM_EVEN = 1e-5

_CUT_LEVELS = np.r_[0.002, 0.01, np.arange(1, 32) / 32, 0.99, 0.998]
_DEPENDENT = "The draws are not independent: "


def check_sampler(
    sampler: Any, law: Any, *, n: int = 100_000, rng: RngLike = DEFAULT_SEED
) -> Verdict:
    """Check that a sampler gives independent draws from a law.

    A right sampler is meant to fail at most one seed in 10,000.

    Parameters
    ----------
    sampler : callable
        Called as ``sampler(size, rng)``; returns `size` numbers.
    law : object
        A law in one dimension, SciPy's or ours: continuous, discrete, or
        some of each. It needs no mean. Any object with a ``cdf`` will do,
        if that takes arrays and is right on the whole line.
    n : int, optional
        The number of draws tested, from 1,000 to 10,000,000. The default
        catches a 5% error of scale, unless the law spreads over dozens of
        powers of ten.
    rng : optional
        A seed or a generator. The default is a fixed seed.

    Returns
    -------
    Verdict
        Says what is off, with a plot.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy import stats
    >>> def exponential(size, *, rng):
    ...     return -2 * np.log(1 - rng.random(size))
    >>> check_sampler(exponential, stats.expon(scale=2))
    ✓ The draws follow the right law and look independent.
    >>> check_sampler(exponential, stats.expon(scale=1 / 2))
    ✗ The mean is 4 times too large: rate or scale?
    """
    n, generator = as_integer(n, "n", 1_000, 10**7), as_rng(rng)

    def draw(size: int, source: UniformSource) -> Floats:
        draws = as_numbers(call(sampler, size, source), "an array of numbers")
        if draws.shape not in {(size,), (size, 1)}:
            got = f"shape {draws.shape}" if draws.ndim else "a single number"
            raise Slip(
                f"Asked for {size} draws, your function should return an "
                f"array of length {size}, but it returned {got}."
            )
        return draws.ravel()

    with quietly(), seeded_elsewhere():
        law, discrete = as_key_law(law)
        try:
            require_function(sampler)
            size = max(n // 50, 200)
            pilot, stray = first_run(
                lambda g: draw(size, g), generator, np.ptp
            )
            draws = draw(n, generator)
        except Slip as slip:
            return slip.verdict
        verdict = _judge(draws, pilot, law, discrete)
    return with_stray(verdict, stray, sampler)


def _judge(draws: Floats, pilot: Floats, law: Any, discrete: bool) -> Verdict:
    if not np.isfinite(np.r_[pilot, draws]).all():
        return Verdict(
            False,
            "Some draws are NaN or infinite: look for a division by 0, "
            "or the log or the root of a negative number.",
        )
    if (verdict := _test_lags(draws)) is not None:
        return verdict
    fault = impossible(np.r_[pilot, draws], law, discrete)
    repeats = not (fault or discrete) and _has_repeats(draws, law)
    fault = fault or _test_cells(draws, pilot, law, discrete)
    if repeats and np.ptp(draws):
        fault = (
            f"{_DEPENDENT}values are repeated, which a continuous law "
            "never does. Are they reused, clipped or rounded?"
        )
    elif fault:
        fault = diagnose(draws, law, discrete) or fault
    if fault:
        return Verdict(False, fault, figure=law_plot(draws, law, discrete))
    return Verdict(
        True, "The draws follow the right law and look independent."
    )


def _has_repeats(draws: Floats, law: Any) -> bool:
    """Tell whether values recur that the law gives no mass to."""
    # Draws in single precision do repeat, the more so as they are many.
    values, counts = np.unique(draws[:5_000], return_counts=True)
    allowed = 0.05 * counts.sum()
    if (counts - 1).sum() <= allowed:
        return False
    values, counts = values[counts > 1], counts[counts > 1]
    return bool((counts - 1)[mass_near(values, law) < 1e-9].sum() > allowed)


def _test_lags(draws: Floats) -> Verdict | None:
    """Look for correlation between ranks, at every lag up to n/2."""
    n = len(draws)
    ranks = (stats.rankdata(draws) - 0.5) / n
    log_odds = np.log(2 * n / _ALARM_LAGS)
    for score in (ranks, np.abs(ranks - 0.5)):
        y = score - score.mean()
        sums = signal.correlate(y, y, method="fft")[n : n + n // 2 + 1]
        # Bernstein's bound: a normal one would fail laws with rare values.
        limit = y.var() * np.sqrt(2 * n * log_odds) + log_odds * np.max(y**2)
        strength = np.abs(sums)
        if strength.max() <= limit + 1e-6:
            continue
        lag = 1 + int(np.argmax(strength > 0.9 * strength.max()))
        later = "the next" if lag == 1 else f"the one {lag} places later"
        steps = np.diff(draws)
        if (steps >= 0).all() or (steps <= 0).all():
            reason = "they are sorted. Leave them in the order drawn."
        elif sums[lag - 1] < 0:
            reason = f"a draw tends to mirror {later}. Is U reused as 1 − U?"
        else:
            reason = (
                f"a draw tends to repeat or resemble {later}. Does each "
                "have uniforms of its own?"
            )
        return Verdict(False, _DEPENDENT + reason, figure=lag_plot(ranks, lag))
    return None


def _test_cells(
    draws: Floats, pilot: Floats, law: Any, discrete: bool
) -> str | None:
    """Compare the count between any two cuts with its binomial law."""
    # Cuts from a separate sample leave the counts exactly binomial.
    cuts = np.unique(np.quantile(pilot, _CUT_LEVELS, method="lower"))
    # Step past an atom, so that a draw rounded up still counts as on it.
    cuts = np.where(discrete & (cuts % 1 == 0), cuts, cuts + rounding(cuts))
    cuts = np.unique(cuts)
    n, edges = len(draws), np.r_[-np.inf, cuts, np.inf]
    below: Any = np.searchsorted(np.sort(draws), edges, side="right")
    cdf = np.r_[0, law.cdf(cuts), 1]
    if np.isnan(cdf).any():
        raise ValueError("law has a cdf that returns NaN: check it")
    i, j = np.triu_indices(len(edges), 1)
    count, p = below[j] - below[i], np.clip(cdf[j] - cdf[i], 0, 1)
    tail = np.minimum(
        stats.binom.cdf(count, n, p), stats.binom.sf(count - 1, n, p)
    )
    failed = tail < _ALARM_LAW / (2 * len(tail))
    if failed.any():
        # An interval and its complement tie: prefer the one with too many.
        excess = np.round(count - n * p, 3)
        k = np.argmax(np.where(failed, np.abs(excess + 0.01), 0))
        ends = edges[i][k], edges[j][k]
        low, high = (0 if abs(x) <= rounding(0) else rough(x, 4) for x in ends)
        return (
            f"The law has the wrong shape: {rough(100 * count[k] / n, 3)}% of "
            f"the draws lie in ({low}, {high}], where {rough(100 * p[k], 3)}% "
            "should."
        )
    expected = n * np.diff(cdf)
    if len(cuts) >= 10 and expected.min() >= 5:
        chi2 = np.sum((np.diff(below) - expected) ** 2 / expected)
        if stats.chi2.cdf(chi2, len(cuts)) < _ALARM_EVEN:
            return f"{_DEPENDENT}they are spread more evenly than by chance."
    return None
