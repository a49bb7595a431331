"""Look for a part of the target that a proposal never reaches.

No sample can reveal one, so the target is tried at points that the proposal
cannot draw: past its ends, in its gaps, and among the target's own points.
Every function that takes a proposal asks here.
"""

import warnings
from typing import Any

import numpy as np

from stochsim._inputs import Floats
from stochsim.variates.laws import Density, LogDensity, Points, quantiles

_NEGLIGIBLE = np.log(1e-12)  # of a density, beside its largest value seen
_SCOUTS = 500  # points drawn to see where a law lies
_TRIES = 40  # of the target, which may be slow
_TAIL = 10.0 ** -np.arange(3, 10)
_LEVELS = np.r_[np.arange(1, 100) / 100, _TAIL, 1 - _TAIL]


def missed(
    log_f: LogDensity, proposal: Density, target: Density | None = None
) -> str | None:
    """Warn if f counts somewhere that the proposal cannot go.

    f is the target's density, or that times abs(h); `target` is given if it
    is a law. The caller's generator is not used. No warning is no proof.
    """
    seen = proposal.draw(_SCOUTS, np.random.default_rng(0))
    suspects = _gaps_and_rim(proposal, seen)
    if target:
        _check_comparable(target, proposal, seen)
        suspects.insert(0, (_own_points(target, proposal), False))
    for x, outside in suspects:
        x = x[~(_forgiving(proposal.log, x) > -np.inf)]
        if not len(x):
            continue
        x = x[:: -(-len(x) // _TRIES)]
        usual = _forgiving(log_f, seen[:_TRIES])
        least = usual.max(where=usual < np.inf, initial=-np.inf) + _NEGLIGIBLE
        values = _forgiving(log_f, x)
        counts = (least < values) & (values < np.inf)
        if outside and not target and counts.any():
            counts &= _is_meant(log_f, x, values, seen)
        if counts.any():
            past = outside and not proposal.discrete
            return _warning(x[counts][0], past, is_law=bool(target))
    return None


def _warning(x: Any, past: bool, is_law: bool) -> str:
    place = f"x = {x}"
    if isinstance(x, float):
        place = f"past x = {round(x, 8):zg}" if past else f"x = {x:.4g}"
    cure = "truncate it" if is_law else "make its density 0 (its log -inf)"
    return (
        f"the proposal never reaches {place}, where the target has mass, and "
        "leaving that out biases the result: widen the proposal or, if the "
        f"target should have no mass there, {cure}."
    )


def _check_comparable(f: Density, g: Density, seen: Points) -> None:
    if {f.discrete, g.discrete} == {True, False}:
        raise ValueError(
            f"{f.name} and proposal must be both discrete or both continuous: "
            "a mass cannot be divided by a density"
        )
    if f.rank and g.rank and f.rank != g.rank and f.law.dim == g.law.dim:
        raise ValueError(
            f"{f.name} lives in dimension {f.rank} and proposal in dimension "
            f"{g.rank}, since a covariance is singular: their densities "
            "cannot be compared. Leave out the redundant coordinates"
        )
    f.log(seen[:2])  # which refuses points of another dimension


def _gaps_and_rim(g: Density, seen: Points) -> list[tuple[Points, bool]]:
    """Return points between the proposal's draws, and points just outside."""
    if seen.dtype.kind not in "iuf":
        return []  # labels
    if seen.ndim > 1:
        centre, whole = np.median(seen, axis=0), seen.dtype.kind != "f"
        return [] if whole else [(centre + 1.1 * (seen - centre), True)]
    x = np.unique(seen)
    whole, jumps = g.discrete or x.dtype.kind != "f", np.diff(x)
    if whole and not np.allclose(jumps, jumps.round(), 0, 1e-9):
        return []  # there is no telling which value would come next
    ends = np.array(getattr(g.law, "support", lambda: x[[0, -1]])(), float)
    step = 1 if whole else 1e-9 * np.where(ends, abs(ends), 1)
    rim = (ends + np.array([-1, 1]) * step)[abs(ends) < 2**53]
    gaps = x[:-1][jumps > 1.5] + 1 if whole else x[:-1] + jumps / 2
    return [(gaps, False), (rim.astype(np.result_type(x, np.int64)), True)]


def _own_points(f: Density, g: Density) -> Points:
    """Return points of the target, far into any tail that may stick out."""
    try:
        if f.on_line and g.on_line and f.law.support() != g.law.support():
            return quantiles(f.law, _LEVELS[: 99 if f.discrete else None], "")
        return f.draw(_SCOUTS, np.random.default_rng(0))
    except (AttributeError, TypeError, ValueError):  # it has only a density
        return np.empty(0)


def _is_meant(
    log_f: LogDensity, x: Points, values: Floats, seen: Points
) -> Points:
    """Tell where f goes on as a density would: dying away further out.

    A formula such as 4 x**3 does not, so it is meant for the proposal's range.
    """
    whole = np.allclose(x - seen[:1], np.round(x - seen[:1]), 0, 1e-10)
    reach = 10**3 if whole else 10**9
    far = _forgiving(log_f, seen[:1] + reach * (x - seen[:1]))
    meant = ~(far > values - np.log(reach) / 2)
    if whole and np.isnan(values[-1]):  # a table: index -1 is its last entry
        meant &= values != _forgiving(log_f, x[-1:] - 1)
    return meant


def _forgiving(log_f: LogDensity, x: Points) -> Floats:
    """Call a function where it may not be meant to work: NaN if it fails."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return np.asarray(log_f(x), dtype=float).reshape(len(x))
        except Exception:
            if len(x) <= 1:
                return np.full(len(x), np.nan)
    return np.concatenate([_forgiving(log_f, p) for p in np.split(x, len(x))])
