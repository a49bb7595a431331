"""Draw from a proposal and read its density, in any dimension.

A proposal is a law; a frozen multivariate law of SciPy's; or an object
with ``logpdf`` (or ``logpmf``) and either ``sample(size, rng=rng)`` or
``rvs(size=size, random_state=generator)``.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats, as_floats, evaluate
from stochsim._rng import UniformSource, uniforms
from stochsim.variates._gaussians import multivariate_normal
from stochsim.variates._inversion import quantiles
from stochsim.variates._laws import (
    as_law,
    has_quantiles,
    is_discrete,
    log_of,
    on_integers,
)
from stochsim.variates._mixture import Mixture

_NEGLIGIBLE = np.log(1e-12)  # of a density, beside its usual values


def draw_points(proposal: Any, n: int, rng: UniformSource) -> NDArray[Any]:
    """Return n points of the proposal, shaped (n,) or (n, dim)."""
    if isinstance(proposal, Mixture):
        return proposal.compose(n, rng=rng)
    if has_quantiles(proposal) or isinstance(proposal, type):
        law = as_law(proposal, "proposal")
        return quantiles(law, uniforms(rng, (n,)), "proposal")
    if _is_scipy(proposal, "multivariate_normal_frozen"):
        points = multivariate_normal(proposal.mean, proposal.cov, n, rng=rng)
        return points[:, 0] if proposal.dim == 1 else points
    if hasattr(proposal, "sample"):
        points = np.asarray(proposal.sample(n, rng=rng))
    elif hasattr(proposal, "rvs") and not _is_scipy(proposal, "_gen"):
        # rvs needs a generator of NumPy's: our uniforms can only seed it.
        seed = (uniforms(rng, (4,)) * 2**53).astype(np.uint64)
        generator = np.random.default_rng(seed)
        points = np.asarray(proposal.rvs(size=n, random_state=generator))
        if n == 1 and (points.ndim == 0 or len(points) != 1):
            points = points[None]  # SciPy drops an axis of length 1
    else:
        raise TypeError(
            "proposal must be a law with its parameters, such as "
            "scipy.stats.norm(0, 1), or an object with logpdf(x) and "
            f"sample(size, rng=rng), not {proposal!r}"
        )
    if points.ndim not in (1, 2) or len(points) != n:
        raise ValueError(
            f"proposal must draw {n} points as shape ({n},) or ({n}, dim), "
            f"not {points.shape}"
        )
    as_floats(points, "the draws of proposal")
    return points


def log_density_at(law: Any, points: NDArray[Any], name: str) -> Floats:
    """Return the log of a law's density, or of its mass, at each point."""
    if has_quantiles(law) or isinstance(law, type):
        law = as_law(law, name)
    method = "pmf" if is_discrete(law) else "pdf"
    if not has_density(law) or _is_scipy(law, "_gen"):
        raise TypeError(
            f"{name} must be a law with its parameters and a logpdf or "
            f"logpmf, such as scipy.stats.norm(0, 1), not {law!r}"
        )
    # SciPy would broadcast points of the wrong dimension, in silence.
    dim = law.dim if _is_scipy(law, "_frozen") and hasattr(law, "dim") else 0
    if dim and points.size != dim * len(points):
        raise ValueError(
            f"{name} has dimension {dim}, but the points have shape "
            f"{points.shape}: target and proposal must have the same one"
        )

    def log_density(x: NDArray[Any]) -> Any:
        by_column = _is_scipy(law, "dirichlet_frozen")
        return np.atleast_1d(log_of(law, method, x.T if by_column else x))

    label = f"{name}.log{method}"
    return evaluate(log_density, points, label, infinite=True)


def missed_support(target: Any, proposal: Any, name: str) -> Any:
    """Return both supports if the target's is known to stick out, or None."""
    if not all(
        has_quantiles(law)
        and hasattr(law, "support")
        and getattr(law, "_numeric", True)
        for law in (target, proposal)
    ):
        return None
    a, b = as_law(target, name).support()
    c, d = as_law(proposal, "proposal").support()
    sticks_out = a < c - 1e-12 * abs(c) or b > d + 1e-12 * abs(d)
    return ((a, b), (c, d)) if sticks_out else None


def check_same_span(target: Any, proposal: Any, name: str) -> None:
    """Refuse to compare a density on a line, say, with one on the plane."""
    ranks = [
        law.cov_object.rank if hasattr(law, "cov_object") else law.dim
        for law in (target, proposal)
        if _is_scipy(law, "_frozen") and hasattr(law, "dim")
    ]
    if len(ranks) == 2 and target.dim == proposal.dim and len(set(ranks)) > 1:
        raise ValueError(
            f"{name} lives in dimension {ranks[0]} and proposal in dimension "
            f"{ranks[1]}, since a covariance is singular: their densities "
            "cannot be compared. Leave out the redundant coordinates"
        )


def mass_beyond(
    log_f: Callable[[NDArray[Any]], Any], proposal: Any, seen: Floats
) -> str | None:
    """Warn if f goes on past an end of a one-dimensional proposal.

    `log_f` takes an array of one point; `seen` holds values that it took.
    """
    if not (has_quantiles(proposal) and hasattr(proposal, "support")):
        return None
    law = as_law(proposal, "proposal")
    if (whole := on_integers(law)) != is_discrete(law):
        return None  # there is no telling which value would come next

    def at(x: float) -> float:
        # The function was not written for such points: forgive it anything.
        with warnings.catch_warnings(action="ignore"):
            try:
                return float(log_f(np.array([int(x) if whole else x]))[0])
            except Exception:
                return np.nan

    low, high = map(float, law.support())
    least = np.median(seen) + _NEGLIGIBLE if seen.size else -np.inf
    for end, side in (low, -1), (high, 1):
        x = end + side * (1 if whole else 1e-9 * (abs(end) or 1))
        if np.isfinite(x) and least < (value := at(x)) < np.inf:
            if whole and side < 0 and value == at(high):
                continue  # a table, whose index -1 is its last entry
            return (
                f"the proposal stops at x = {end:.6g} and the target does "
                "not, so the result is biased. Widen the proposal or, if "
                "the target should end there, give it no mass (a log density "
                "of -inf) beyond."
            )
    return None


def has_density(law: Any) -> bool:
    """Tell whether an object has a density or a mass function."""
    return any(hasattr(law, m) for m in ("logpdf", "logpmf", "pdf", "pmf"))


def _is_scipy(law: Any, ending: str) -> bool:
    """Know SciPy's multivariate laws, whose classes are private, by name."""
    kind = type(law)
    return (
        kind.__module__.startswith("scipy.")
        and kind.__name__.endswith(ending)
        and not has_quantiles(law)
    )
