"""Importance sampling, plain and self-normalised."""

import math
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stochsim._inputs import (
    Floats,
    as_integer,
    as_shape,
    check_function,
    evaluate,
)
from stochsim._rng import RngLike, as_rng
from stochsim.estimation._estimate import Estimate, no_spread
from stochsim.estimation._tally import Tally, rescaled
from stochsim.estimation._weights import distrust, effective_size
from stochsim.variates import Discrete
from stochsim.variates._inversion import quantiles
from stochsim.variates._laws import as_law, has_quantiles, is_discrete
from stochsim.variates._proposals import (
    check_same_span,
    draw_points,
    log_density_at,
    mass_beyond,
    missed_support,
)

Function = Callable[[NDArray[Any]], ArrayLike]


def importance_sampling(
    h: Function, target: Any, proposal: Any, n: int, *, rng: RngLike = None
) -> Estimate:
    """Estimate the mean of ``h(X)`` under a target, drawing from a proposal.

    Each draw is weighted by ``w = f / g``, the target's density over the
    proposal's. ``g`` must be positive wherever ``h * f`` is not 0: what
    is never drawn is left out, and no sample can reveal that. In one
    dimension, `h` is tried at those of the target's percentiles that lie
    beyond the proposal's support, and just past each end of that support;
    the result warns if ``h * f`` counts there.

    Parameters
    ----------
    h : callable
        Maps ``k`` points, of shape ``(k,)`` or ``(k, dim)``, to ``k``
        values. It sees only points where the target has mass.
    target : law
        The law of X, such as ``scipy.stats.norm()``.
    proposal : law
        The law to draw from. Both have densities, or both are discrete;
        they may be multivariate.
    n : int
        The number of draws, from 2 to 10**9, all kept in memory.
    rng : seed or generator, optional
        The source of uniforms; fresh entropy by default.

    Returns
    -------
    Estimate
        The mean of ``h * w``, which may be as small as 1e-300. Its
        ``effective_sample_size`` is that of the terms ``abs(h) * w``. It
        warns if a few of them carry the sum, or if their tail suggests
        an infinite variance. The lack of a warning proves nothing.

    Examples
    --------
    >>> from scipy.stats import norm
    >>> from stochsim import importance_sampling
    >>> importance_sampling(lambda x: x > 10, norm(), norm(10), 10**5, rng=1)
    (7.55 ± 0.16)e-24 (95% confidence, n = 100,000)
    Effective sample size: 7,811
    """
    if _is_discrete(target, "target") != _is_discrete(proposal, "proposal"):
        raise ValueError(
            "target and proposal must both be discrete or both have "
            "densities: a mass cannot be divided by a density"
        )
    check_same_span(target, proposal, "target")
    log_target = partial(log_density_at, target, name="target")
    values, log_w, log_f = _weighted_draws(
        h, log_target, "target", proposal, n, rng
    )
    with np.errstate(divide="ignore"):
        log_terms = np.log(abs(values)) + log_w
    top = log_terms.max()
    missed = _out_of_reach(h, target, proposal, values, log_f)
    if top == -np.inf:
        warning = missed or no_spread(len(values), "terms")
        return Estimate(0, 0, len(values), warning)
    smallest, largest = len(values) * sys.float_info.min, sys.float_info.max
    if not math.log(smallest) < top < math.log(largest):
        raise ValueError(
            f"the largest term h * w is about 1e{top / math.log(10):.0f}, "
            "beyond the range of floats: check that the proposal reaches "
            "the target's mass, or multiply h by a constant"
        )
    terms = np.exp(log_terms - top)
    tally = Tally.of(np.sign(values) * terms * math.exp(top))
    result = tally.estimate("terms")
    return replace(
        result,
        warning=missed or distrust(terms) or result.warning,
        effective_sample_size=effective_size(terms),
    )


def self_normalized(
    h: Function,
    log_density: Function,
    proposal: Any,
    n: int,
    *,
    rng: RngLike = None,
) -> Estimate:
    """Estimate the mean of ``h(X)`` for a density known up to a constant.

    The estimate is ``sum(w * h) / sum(w)``, with weights ``w = f / g``
    worked out in logarithms. It is consistent, with a bias of order
    ``1 / n``. The proposal's ``g`` must be positive wherever ``f`` is.
    If it has a density in one dimension, `log_density` is tried just past
    each end of its support, and the result warns if ``f`` counts there.

    Parameters
    ----------
    h : callable
        As in `importance_sampling`.
    log_density : callable
        Maps ``k`` points to ``k`` values of ``log f``, plus any constant;
        ``-inf`` where the target has no mass.
    proposal, n, rng
        As in `importance_sampling`.

    Returns
    -------
    Estimate
        Its error comes from the delta method. Its
        ``effective_sample_size`` is ``sum(w)**2 / sum(w**2)``. It warns if
        a few weights carry the sum, or if their tail suggests an infinite
        variance. The lack of a warning proves nothing.

    Examples
    --------
    The posterior mean of a coin's bias, after 7 heads and 3 tails:

    >>> import numpy as np
    >>> from scipy.stats import uniform
    >>> from stochsim import self_normalized
    >>> def log_posterior(p):
    ...     return 7 * np.log(p) + 3 * np.log(1 - p)
    >>> self_normalized(lambda p: p, log_posterior, uniform(), 10**4, rng=1)
    0.6666 ± 0.0028 (95% confidence, n = 10,000)
    Effective sample size: 4,678
    """
    values, log_w, log_f = _weighted_draws(
        h, log_density, "log_density", proposal, n, rng
    )
    if log_w.max() == -np.inf:
        raise ValueError(
            f"log_density is -inf at all {len(values):,} points drawn: "
            "use a proposal that reaches the target's mass"
        )
    w = np.exp(log_w - log_w.max())
    x, scale = rescaled(values[w > 0])
    shares = w[w > 0] / w.sum()
    centre = x[shares.argmax()]  # equal values get an error of exactly 0
    mean = centre + np.sum(shares * (x - centre))
    errors, unit = rescaled(shares * (x - mean))
    error = scale * unit * math.sqrt(np.sum(errors**2))
    warning = distrust(w)
    if has_quantiles(proposal) and not is_discrete(as_law(proposal)):
        log_target = partial(evaluate, log_density, name="f", infinite=True)
        warning = warning or mass_beyond(log_target, proposal, log_f[w > 0])
    return Estimate(
        scale * mean,
        error,
        len(w),
        warning or (None if error else no_spread(len(x), "values of h")),
        degrees_of_freedom=max(effective_size(w) - 1, 1),
        effective_sample_size=effective_size(w),
    )


def _weighted_draws(
    h: Function,
    log_density: Function,
    name: str,
    proposal: Any,
    n: int,
    rng: RngLike,
) -> tuple[Floats, Floats, Floats]:
    """Return h, the log weight and log f at n points of the proposal."""
    check_function(h, "h")
    (n,) = as_shape(as_integer(n, "n", 2), "n")
    points = draw_points(proposal, n, as_rng(rng))
    log_g = log_density_at(proposal, points, "proposal")
    log_f = evaluate(log_density, points.copy(), name, infinite=True)
    reached = log_f > -np.inf
    unbounded = reached & ((log_f == np.inf) | (log_g == -np.inf))
    if unbounded.any():
        raise ValueError(
            f"{unbounded.sum():,} of {n:,} weights are infinite, the first "
            f"at {points[unbounded][0]}: {name} must be finite there, and "
            "the proposal's density positive"
        )
    values, log_w = np.zeros(n), np.full(n, -np.inf)
    if reached.any():
        values[reached] = evaluate(h, points[reached], "h")
        log_w[reached] = log_f[reached] - log_g[reached]
    return values, log_w, log_f


def _out_of_reach(
    h: Function, target: Any, proposal: Any, values: Floats, log_f: Floats
) -> str | None:
    """Look for a point that counts, and that the proposal cannot draw."""
    ends = missed_support(target, proposal, "target")
    has_gaps = isinstance(proposal, Discrete) and proposal._numeric
    if not (ends or has_gaps and has_quantiles(target)):
        return None

    def log_term(x: NDArray[Any]) -> Floats:
        if (log_fx := log_density_at(target, x, "target"))[0] == -np.inf:
            return log_fx
        return log_fx + np.log(abs(evaluate(h, x, "h")))

    x = quantiles(as_law(target), np.arange(1, 100) / 100, "target")
    if has_gaps:
        x = x[proposal.pmf(x) == 0]
    else:
        x = x[(x < ends[1][0]) | (x > ends[1][1])]
    if not (x.size and (counts := evaluate(h, x, "h") != 0).any()):
        seen = np.log(abs(values[values != 0])) + log_f[values != 0]
        return mass_beyond(log_term, proposal, seen)
    return (
        f"the proposal never reaches x = {x[counts][0]:.4g}, where neither h "
        "nor the target is 0, so the estimate is biased. Widen the proposal."
    )


def _is_discrete(law: Any, name: str) -> bool:
    if hasattr(law, "logpdf") != hasattr(law, "logpmf"):
        return hasattr(law, "logpmf")
    return is_discrete(as_law(law, name))
