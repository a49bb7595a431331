"""Sampling by rejection."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import (
    Floats,
    Size,
    as_integer,
    as_positive,
    as_shape,
    evaluate,
)
from stochsim._rng import RngLike, as_rng, uniforms
from stochsim.variates._laws import as_law, has_quantiles, is_discrete
from stochsim.variates._proposals import (
    check_same_span,
    draw_points,
    has_density,
    log_density_at,
    missed_support,
)

_ROUNDING = 1e-6  # relative excess over the envelope that is forgiven
# Batches double whatever happens, so the k-th proposal and its uniform
# stay the same as the bound, the density or the size changes.
_FIRST_BATCH, _LARGEST_BATCH = 2**8, 2**16


@dataclass(frozen=True, eq=False, repr=False)
class RejectionResult:
    """What `rejection` returns.

    Attributes
    ----------
    draws : numpy.ndarray
        The accepted points: shape ``size``, or ``(*size, dim)``.
    acceptance_rate : float
        The number of draws over `trials`; NaN if no draw was asked for.
    trials : int
        The number of proposals, up to the last one accepted.
    proposals : numpy.ndarray or None
        With ``keep=True``, all those proposals, in order.
    heights : numpy.ndarray or None
        With ``keep=True``, U * bound * g(x) for each proposal x, where g
        is the proposal's density: a uniform height under the envelope.
    accepted : numpy.ndarray or None
        With ``keep=True``, whether each height was under the density.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy import stats
    >>> from stochsim import rejection
    >>> run = rejection(lambda x: 2 * x, stats.uniform(), 2, 9, keep=True)
    >>> np.array_equal(run.proposals[run.accepted], run.draws)
    True
    """

    draws: NDArray[Any]
    acceptance_rate: float
    trials: int
    proposals: NDArray[Any] | None = None
    heights: Floats | None = None
    accepted: NDArray[np.bool_] | None = None

    def __repr__(self) -> str:
        return (
            f"RejectionResult(draws of shape {self.draws.shape}, "
            f"{self.acceptance_rate:.3g} of {self.trials:,} accepted)"
        )


def rejection(
    density: Any,
    proposal: Any,
    bound: float,
    size: Size,
    *,
    rng: RngLike = None,
    keep: bool = False,
    max_trials: int | None = None,
) -> RejectionResult:
    """Draw from a density f by rejection from a proposal of density g.

    A proposal X is accepted when U * bound * g(X) <= f(X).

    Parameters
    ----------
    density : callable or law
        The density or mass function f, up to a constant. It takes points
        of shape (n,) or (n, dim) and returns n values.
    proposal : law
        Any law, a frozen multivariate law of SciPy's, or an object with
        ``logpdf(x)`` and ``sample(size, rng=rng)``. It must reach every
        point where f is positive.
    bound : float
        A number such that f <= bound * g everywhere.
    size : int or tuple of int
        The number of draws, or their shape; at most 10**9 numbers in all.
    rng : optional
        A seed, or any object with ``random(size)``. A proposal that has
        only ``rvs``, the normal apart, gets a NumPy generator seeded by it.
    keep : bool, optional
        Whether to keep every proposal, its height and its verdict. Memory
        then grows with the number of trials, not of draws.
    max_trials : int, optional
        The most proposals to try: by default five million, and 1,000 more
        for each draw.

    Returns
    -------
    RejectionResult
        With ``draws`` and ``acceptance_rate``.

    Raises
    ------
    ValueError
        If f exceeds bound * g, by more than one part in a million, at a
        point proposed (elsewhere it cannot be seen); or as soon as it is
        clear that `max_trials` proposals will not be enough.

    Examples
    --------
    >>> from scipy import stats
    >>> from stochsim import rejection
    >>> rejection(lambda x: 4 * x**3, stats.uniform(), 4, 1000, rng=1)
    RejectionResult(draws of shape (1000,), 0.241 of 4,156 accepted)
    """
    shape, source = as_shape(size), as_rng(rng)
    n = math.prod(shape)
    bound = as_positive(bound, "bound")
    limit = 5 * 10**6 + 1000 * n if max_trials is None else max_trials
    limit = as_integer(limit, "max_trials", n)
    _check_reach(density, proposal)

    draws: list[NDArray[Any]] = []
    kept = []
    count = trials = 0
    batch = _FIRST_BATCH
    while count < n or not draws:
        x = draw_points(proposal, batch, source)
        as_shape((n, *x.shape[1:]))
        log_f = _log_target(density, x)
        log_hat = math.log(bound) + log_density_at(proposal, x, "proposal")
        _check_envelope(x, log_f, log_hat, bound)
        log_height = np.log(uniforms(source, (batch,))) + log_hat
        accepted = (log_height <= log_f) & (log_f > -np.inf)

        # Nothing counts past the limit, or past the last draw needed.
        needed = np.searchsorted(np.cumsum(accepted), n - count) + 1
        used = min(int(needed), batch, limit - trials) if n else 0
        x, log_height, accepted = x[:used], log_height[:used], accepted[:used]
        draws.append(x[accepted])
        if keep:
            kept.append((x, np.exp(log_height), accepted))
        count, trials = count + len(draws[-1]), trials + used
        _check_progress(count, n, trials, limit)
        batch = min(2 * batch, _LARGEST_BATCH)

    return RejectionResult(
        np.concatenate(draws).reshape(shape + x.shape[1:]),
        n / trials if n else math.nan,
        trials,
        *map(np.concatenate, zip(*kept, strict=True)),
    )


def _log_target(density: Any, x: NDArray[Any]) -> Floats:
    if has_density(density):
        return log_density_at(density, x, "density")
    f = evaluate(density, x.copy(), "density", infinite=True)
    if f.min() < 0:
        raise ValueError(
            f"density is negative, {f.min():g} at x = {x[f.argmin()]}: give "
            "the density, not its log, and make it 0 outside its support"
        )
    with np.errstate(divide="ignore"):
        return np.log(f)


def _check_reach(density: Any, proposal: Any) -> None:
    """Refuse two laws for which no bound can exist."""
    check_same_span(density, proposal, "density")
    if not (has_quantiles(density) and has_quantiles(proposal)):
        return
    f, g = as_law(density, "density"), as_law(proposal, "proposal")
    if is_discrete(f) != is_discrete(g):
        raise ValueError(
            "density and proposal must be both discrete or both continuous"
        )
    if ends := missed_support(density, proposal, "density"):
        (a, b), (c, d) = ends
        raise ValueError(
            f"density lives on [{a}, {b}] but proposal only on "
            f"[{c}, {d}]: widen the proposal, or use Truncated"
        )


def _check_envelope(
    x: NDArray[Any], log_f: Floats, log_hat: Floats, bound: float
) -> None:
    above = np.flatnonzero(log_f > log_hat + _ROUNDING)
    if above.size:
        excess = log_f[above] - log_hat[above]
        with np.errstate(over="ignore"):
            least = bound * np.exp(excess.max())
        raise ValueError(
            f"bound is too small: density is above {bound:.8g} times the "
            f"proposal's at x = {x[above[excess.argmax()]]}. The points seen "
            f"need a bound of at least {least:.8g}"
        )


def _check_progress(count: int, n: int, trials: int, limit: int) -> None:
    # The true rate is above this one with a chance under one in a million.
    hopeful_rate = (count + 6 * math.sqrt(count) + 20) / max(trials, 1)
    if count + hopeful_rate * (limit - trials) < n:
        raise ValueError(
            f"only {count:,} of {trials:,} proposals were accepted, so "
            f"{n:,} draws are out of reach with max_trials={limit:,}. Check "
            "that density is positive where proposal falls and that bound "
            "is not far too large, or raise max_trials"
        )
