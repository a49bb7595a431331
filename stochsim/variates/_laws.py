"""One set of names for SciPy's frozen laws, its newer ones and ours."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import special, stats

from stochsim._inputs import Floats

_NEWER_NAMES = {
    "ppf": "icdf",
    "isf": "iccdf",
    "sf": "ccdf",
    "logsf": "logccdf",
    "var": "variance",
}


class _Renamed:
    """A law of SciPy's newer kind, answering to the frozen kind's names."""

    def __init__(self, law: Any) -> None:
        self.law = law

    def __repr__(self) -> str:
        return str(self.law)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        method = getattr(self.law, _NEWER_NAMES.get(name, name))
        if name in {"cdf", "sf", "logcdf", "logsf"} and self.discrete:
            # The newer kind interpolates between the integers.
            return lambda x: method(np.floor(x))
        return method

    @cached_property
    def discrete(self) -> bool:
        # The newer kind has both pdf and pmf, and the pdf at a mass is inf.
        # Ask for it first: the pmf of a transformed density never returns.
        median = self.law.icdf(0.5)
        pmf = getattr(self.law, "pmf", np.zeros_like)
        with np.errstate(divide="ignore"):
            spike = np.isinf(self.law.pdf(median)).all()
        return bool(spike and np.all(pmf(median) > 0))


class _Zipf(type(stats.zipf)):  # type: ignore[misc]
    """SciPy's zipf with its tail in closed form, not added up mass by mass."""

    def _sf(self, k: Any, a: Any) -> Any:
        return special.zeta(a, np.floor(k) + 1) / special.zeta(a, 1)

    def _cdf(self, k: Any, a: Any) -> Any:
        return 1 - self._sf(k, a)


def has_quantiles(law: Any) -> bool:
    """Tell whether an object is meant as a one-dimensional law."""
    return hasattr(law, "ppf") or hasattr(law, "icdf")


def as_law(law: Any, name: str = "law", *, shape: tuple[int, ...] = ()) -> Any:
    """Return a one-dimensional law that has ``cdf``, ``sf`` and ``ppf``.

    Its parameters are single numbers, or arrays that broadcast to `shape`.
    """
    if isinstance(law, type):
        raise TypeError(f"{name} is a class: make one, {law.__name__}(...)")
    if not has_quantiles(law):
        raise TypeError(
            f"{name} must be a law such as scipy.stats.norm(0, 1), not {law!r}"
        )
    if getattr(law, "numargs", 0):
        raise TypeError(
            f"{name} is a family of laws: give its parameters, "
            f"{law.name}({law.shapes})"
        )
    if not hasattr(law, "ppf"):
        law = _Renamed(law)
    elif type(getattr(law, "dist", None)) is type(stats.zipf):
        law = _Zipf(a=1, name="zipf")(*law.args, **law.kwds)
    if isinstance(law, Law) or not hasattr(law, "support"):
        return law
    with np.errstate(invalid="ignore"):
        low, high = law.support()
    if np.isnan(low).any() or np.isnan(high).any():
        raise ValueError(f"{name} has invalid or NaN parameters: check them")
    given = np.broadcast(low, high).shape
    pairs = zip(given[::-1], shape[::-1], strict=False)
    if len(given) > len(shape) or any(g not in (1, s) for g, s in pairs):
        raise ValueError(
            f"{name} has parameters of shape {given}: give single numbers"
            + (f", or arrays that broadcast to {shape}" if shape else "")
        )
    return law


def is_discrete(law: Any) -> bool:
    """Tell whether a law from `as_law` has masses and no density."""
    if isinstance(law, _Renamed):
        return law.discrete
    return hasattr(law, "pmf") or hasattr(law, "logpmf")


def on_integers(law: Any) -> bool:
    """Tell whether a law from `as_law` is known to take only integers."""
    if isinstance(law, Law):
        return law._on_integers
    if not (is_discrete(law) and hasattr(law, "support")):
        return False
    family = getattr(law, "dist", law)
    if not (isinstance(law, _Renamed) or hasattr(family, "numargs")):
        return False
    # SciPy's laws list their values or go in steps of 1 from any of them.
    low = law.support()[0]
    first = low if np.isfinite(low).all() else law.ppf(0.5)
    return not (np.any(first % 1) or np.any(getattr(family, "xk", 0) % 1))


def value_of(law: Any, method: str, x: Any) -> Floats:
    """Call a method of a law, mending the cdf and sf of SciPy's."""
    with np.errstate(divide="ignore", over="ignore"):
        if not (method.endswith(("cdf", "sf")) and on_integers(law)):
            return getattr(law, method)(x)
        # Some are wrong between the integers, and some NaN at infinity.
        values = getattr(law, method)(np.floor(np.where(np.isinf(x), 0, x)))
        limit = 1.0 * (np.greater(x, 0) == method.endswith("cdf"))
        limit = np.log(limit) if method.startswith("log") else limit
        return np.where(np.isinf(x), limit, values)


def log_of(law: Any, method: str, x: Any) -> Floats:
    """Return log cdf, sf, pdf or pmf, by the law's own log if it has one."""
    if hasattr(law, "log" + method):
        return value_of(law, "log" + method, x)
    with np.errstate(divide="ignore"):
        return np.log(value_of(law, method, x))


class Law:
    """What our own laws share; they vet their parameters when made."""

    _on_integers: bool
