"""Explain how draws that failed a test differ from their law."""

from typing import Any

import numpy as np

from stochsim._inputs import Floats
from stochsim.course.checks._key_law import mass_near
from stochsim.course.checks._verdict import rough, too

_LEVELS = np.array([0.02, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.98])


def impossible(draws: Floats, law: Any, discrete: bool) -> str | None:
    """Say so if some draws are values that the law never takes."""
    low, high = law.support()
    # Draws in single precision may be rounded past an end.
    slack = 1e-7 * max(abs(x) for x in (low, high, 0) if np.isfinite(x))
    if draws.min() < low - slack or draws.max() > high + slack:
        return (
            "Some draws are outside the support, which runs from "
            f"{low:g} to {high:g}."
        )
    if discrete:
        values = np.unique(draws)
        suspects = values[~(law.pmf(values) > 0)][:20]
        gaps = [x for x in suspects if not mass_near(x, law) > 1e-9]
    else:
        # A bare cdf does not state its support, but is flat outside it.
        least, most = draws.min(), draws.max()
        step = 1e-6 * (most - least)
        gaps = [least] if step and law.cdf(least + step) <= 0 else []
        gaps += [most] if step and law.cdf(most - step) >= 1 else []
    if not gaps:
        return None
    tail = "" if discrete else ", or too far out in a tail"
    example = rough(gaps[0], 4)
    return f"Some draws, such as {example}, are outside the support{tail}."


def diagnose(draws: Floats, law: Any, discrete: bool) -> str | None:
    """Name a simple change, such as a shift, that explains the draws."""
    if np.ptp(draws) == 0:
        return f"Every draw equals {draws[0] + 0:g}, but they should vary."
    # If one draw carries much of the sum, the mean says little.
    has_mean = np.abs(draws).max() < 0.01 * np.abs(draws).sum()
    if discrete:
        return _diagnose_discrete(draws, law, has_mean)

    ordered, true = np.sort(draws), np.asarray(law.ppf(_LEVELS))
    seen = np.quantile(ordered, _LEVELS)

    def fits(quantiles: Floats) -> bool:
        levels = np.searchsorted(ordered, quantiles) / len(draws)
        return bool(np.abs(levels - _LEVELS).max() < 2 / np.sqrt(len(draws)))

    if fits(true):
        return None
    if fits(-true[::-1]):
        return "The draws have the wrong sign."
    # Quantiles are known best where they crowd together.
    weights = np.gradient(_LEVELS, true) / np.sqrt(_LEVELS * (1 - _LEVELS))
    if not np.isfinite(weights).all():
        return None
    shift = np.average(seen - true, weights=weights**2)
    if fits(true + shift):
        side = "right" if shift > 0 else "left"
        return f"The draws are shifted {side} by about {rough(abs(shift))}."
    factor = np.average(seen / true, weights=(weights * true) ** 2)
    if true[0] * true[-1] > 0 and factor > 0 and fits(factor * true):
        what = "mean" if has_mean else "median"
        why = ": rate or scale?" if _swaps_rate(law, factor) else "."
        return f"The {what} is {too(factor)}{why}"
    slope, intercept = np.polyfit(true, seen, 1, w=weights)
    if slope > 0 and fits(intercept + slope * true):
        centred = fits(true[4] + slope * (true - true[4]))
        rest = "" if centred else ", and the centre is off"
        return f"The spread is {too(slope)}{rest}."
    return None


def _swaps_rate(law: Any, factor: float) -> bool:
    """Tell whether the law has a rate, and taking it for a scale does this."""
    family = getattr(getattr(law, "dist", law), "name", None)
    if family not in {"expon", "gamma", "erlang"}:
        return False
    scale = law.var() / law.mean()
    return bool(abs(np.log(factor * scale**2)) < abs(np.log(factor)) / 20)


def _diagnose_discrete(draws: Floats, law: Any, has_mean: bool) -> str | None:
    values, counts = np.unique(draws, return_counts=True)

    def fits(moved: Floats) -> bool:
        p = law.pmf(moved)
        gap = np.abs(np.cumsum(counts / len(draws) - p)).max()
        return bool((p > 0).all() and gap < 2 / np.sqrt(len(draws)))

    if fits(values):
        return None
    for shift in (1, -1, np.round(np.median(draws) - law.ppf(0.5))):
        if fits(values - shift):
            side = "large" if shift > 0 else "small"
            if abs(shift) != 1:
                return f"The draws are all too {side} by {abs(shift):g}."
            return (
                f"The draws are off by one, all too {side}: where does the "
                "count start?"
            )
    if values.tolist() == [0, 1] and fits(1 - values):
        return "The 0s and the 1s are swapped: p or 1 − p?"
    if has_mean and hasattr(law, "mean") and (law.pmf(values) > 0).all():
        mean = law.mean()
        clear = abs(draws.mean() - mean) > 5 * draws.std() / len(draws) ** 0.5
        if clear and 0 < mean < np.inf and draws.mean() > 0:
            ratio = draws.mean() / mean
            return f"The mean is {too(ratio)}."
    return None
