"""Every workaround for SciPy's laws. Nothing else needs to know of them."""

from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from stochsim._inputs import Floats
from stochsim._rng import UniformSource, uniforms
from stochsim.variates._bisection import first_reaching
from stochsim.variates._discrete import Discrete
from stochsim.variates._vectors import multivariate_normal

_MAX_MASSES = 10**8
_TAILS = {"cdf", "sf", "logcdf", "logsf"}
_NEWER_NAMES = {
    "ppf": "icdf",
    "isf": "iccdf",
    "sf": "ccdf",
    "logsf": "logccdf",
    "var": "variance",
}


def mended(law: Any) -> Any:
    """Return a law on the line that does what its methods' names say."""
    family = getattr(law, "dist", law)
    if not hasattr(law, "ppf"):
        return _Newer(law)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        return law
    args, kwds = getattr(law, "args", ()), dict(getattr(law, "kwds", {}))
    if getattr(family, "name", "") == "vonmises":
        # It winds round for ever, with a cdf past 1: keep one turn.
        return stats.vonmises_line(*args, **kwds)
    if isinstance(family, stats.rv_continuous):
        return law
    loc = kwds.pop("loc", [*args, 0][min(family.numargs, len(args))])
    if hasattr(family, "xk") and not np.ndim(loc):
        x = family.xk + loc
        return Discrete(family.pk, x if np.any(x % 1) else x.astype(np.int64))
    if type(family) is type(stats.zipf):
        family = _Zipf(a=1, name="zipf")
    return _Frozen(law, family, args[: family.numargs], kwds, loc)


def on_the_turn_of(proposal: Any, law: Any) -> Any:
    """Move a vonmises onto the proposal's range, if that is one full turn."""
    circular = getattr(getattr(law, "dist", law), "name", "") == "vonmises"
    ends = proposal.support() if circular and hasattr(proposal, "cdf") else 0
    if not np.isclose(np.ptp(ends), 2 * np.pi):
        return law
    return SimpleNamespace(pdf=lambda x: law.pdf(x) * (proposal.pdf(x) > 0))


def describe(law: Any) -> str:
    """Write a law as it was typed; SciPy's repr is only an address."""
    if not hasattr(law, "dist"):
        return repr(law)
    options = [f"{key}={value}" for key, value in law.kwds.items()]
    return f"{law.dist.name}({', '.join([*map(str, law.args), *options])})"


def _on_steps(method: Any, name: str, k: Any) -> Any:
    """Call a cdf or sf: some are wrong between integers, some at infinity."""
    with np.errstate(divide="ignore", over="ignore"):
        values = method(np.floor(np.where(np.isinf(k), 0, k)))
        limit = 1.0 * (np.greater(k, 0) == name.endswith("cdf"))
        limit = np.log(limit) if name.startswith("log") else limit
    return np.where(np.isinf(k), limit, values)[()]


class _Newer:
    """A law of SciPy's newer kind, answering to the frozen kind's names."""

    def __init__(self, law: Any) -> None:
        self.law = law

    def __repr__(self) -> str:
        return str(self.law)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or (
            name.endswith(("pdf", "pmf"))  # it has both, whatever it is
            and self._on_integers != name.endswith("pmf")
        ):
            raise AttributeError(name)
        method = getattr(self.law, _NEWER_NAMES.get(name, name))
        stepped = name in _TAILS and self._on_integers
        return partial(_on_steps, method, name) if stepped else method

    @cached_property
    def _on_integers(self) -> bool:
        # The pdf at a mass is inf. Ask for it first: the pmf of a
        # transformed density never returns.
        median = self.law.icdf(0.5)
        pmf = getattr(self.law, "pmf", np.zeros_like)
        with np.errstate(divide="ignore"):
            spike = np.isinf(self.law.pdf(median)).all()
        return bool(spike and np.all(pmf(median) > 0))


class _Frozen:
    """A discrete law of the frozen kind: a law on the integers, plus loc."""

    def __init__(
        self, law: Any, family: Any, args: Any, kwds: Any, loc: Any
    ) -> None:
        self.law, self._family, self._loc = law, family, np.asarray(loc)
        self._args, self._kwds = args, kwds
        steps = np.append(loc, getattr(family, "xk", 0))
        self._on_integers = not np.any(steps % 1)

    def __repr__(self) -> str:
        return describe(self.law) if self._args else repr(self.law)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "law":
            raise AttributeError(name)
        if name in _TAILS or name.endswith("pmf"):
            return partial(self._at, name)
        return getattr(self.law, name)

    def _unshifted(self, name: str, k: Any) -> Any:
        return getattr(self._family, name)(k, *self._args, **self._kwds)

    def _at(self, name: str, x: Any) -> Any:
        method, k = partial(self._unshifted, name), x - self._loc
        if not self._on_integers:  # 4.1 - 0.1 is not quite 4
            whole = np.round(k)
            value = whole + self._loc
            if name in _TAILS:
                k = whole - (x < value)
            else:
                k = np.where(np.isclose(x, value, 1e-15, 1e-15), whole, k)
        return _on_steps(method, name, k) if name in _TAILS else method(k)

    def ppf(self, q: Any) -> Any:
        """Return the quantiles, for q inside (0, 1)."""
        low, high = self._family.support(*self._args, **self._kwds)
        return self._ppf(np.asarray(q), low, high) + self._loc

    def _ppf(self, q: Floats, low: Any, high: Any) -> Any:
        cdf = partial(_on_steps, partial(self._unshifted, "cdf"), "cdf")
        # The general search takes one level at a time: slow in a long tail.
        if self._inherits("_ppf") and not np.ndim(low) and high == np.inf:
            if self._inherits("_cdf"):
                return _add_up_masses(partial(self._unshifted, "pmf"), q, low)
            if isinstance(self._family, _Zipf):
                k = first_reaching(cdf, q, low, high, True)
                return np.where(k < np.finfo(float).max, k, np.inf)
        try:
            with np.errstate(divide="ignore"):  # geom(1) does, and says 0
                k = np.maximum(self._unshifted("ppf", q), low)
            if np.ndim(low) or not np.isnan(k).any():  # as for poisson(1e11)
                return k
        except RuntimeError:  # the general search now and then gives up
            if np.ndim(low):
                raise
        return first_reaching(cdf, q, low, high, True)

    def _inherits(self, method: str) -> bool:
        """Tell whether the family has no formula of its own for a method."""
        own = getattr(type(self._family), method)
        return own is getattr(stats.rv_discrete, method)


class _Zipf(type(stats.zipf)):  # type: ignore[misc]
    """SciPy's zipf with its tail in closed form, not added up mass by mass."""

    def _sf(self, k: Any, a: Any) -> Any:
        return special.zeta(a, np.floor(k) + 1) / special.zeta(a, 1)

    def _cdf(self, k: Any, a: Any) -> Any:
        return 1 - self._sf(k, a)


def _add_up_masses(pmf: Any, q: Floats, low: float) -> Floats:
    """Find all the quantiles in one pass over the masses, block by block."""
    x, done, total, last = np.full(q.shape, np.nan), 0, 0.0, low
    while (waiting := np.isnan(x)).any():
        if done >= _MAX_MASSES:
            raise ValueError(
                f"a draw of law lies beyond its first {_MAX_MASSES:,} values, "
                "the limit for adding up masses: pass a quantile function, "
                "or use the law's own rvs"
            )
        values = low + done + np.arange(min(done + 64, 2**18))
        cdf = total + np.cumsum(pmf(values))
        if cdf[-1] == total > 1 - 1e-9:  # rounding left the sum short of 1
            return np.where(waiting, last, x)
        last = values[cdf.argmax()]
        found = waiting & (q <= cdf[-1])
        x[found] = values[np.searchsorted(cdf, q[found])]
        done, total = done + len(values), cdf[-1]
    return x


def kind_of(law: Any) -> str:
    """Name a multivariate law of SciPy's, whose classes are private."""
    ours = not type(law).__module__.startswith("scipy.")
    return "" if ours or hasattr(law, "ppf") else type(law).__name__


def needs_mending(law: Any) -> bool:
    """Tell whether even its own pdf or pmf is unsafe as a bare function."""
    if hasattr(law, "dist") and hasattr(law, "pmf"):  # by a fractional loc
        return not (np.ndim(law.support()[0]) or mended(law)._on_integers)
    return kind_of(law) in {"dirichlet_frozen", "gaussian_kde"}


def rank_of(law: Any) -> int:
    """Return the dimension in which a law lives; 0 if it is not known."""
    return getattr(getattr(law, "cov_object", 0), "rank", _dim(law))


def _dim(law: Any) -> int:
    return getattr(law, "dim", 0) if kind_of(law) else 0


def draw_rows(law: Any, n: int, rng: UniformSource) -> NDArray[Any]:
    """Draw n points, one to a row, from a law that has only ``rvs``."""
    if kind_of(law) == "multivariate_normal_frozen":
        points = multivariate_normal(law.mean, law.cov, n, rng=rng)
        return points[:, 0] if law.dim == 1 else points
    # rvs needs a generator of NumPy's: our uniforms can only seed it.
    seed = (uniforms(rng, (4,)) * 2**53).astype(np.uint64)
    generator = np.random.default_rng(seed)
    points = np.asarray(law.rvs(size=n, random_state=generator))
    dropped = n == 1 and (points.ndim == 0 or len(points) != 1)
    return points[None] if dropped else points


def log_by_row(law: Any, log: Any, x: NDArray[Any], name: str) -> Any:
    """Call a law's log density on points that stand one to a row."""
    if _dim(law) and x.size != law.dim * len(x):  # it would broadcast them
        raise ValueError(
            f"{name} has dimension {law.dim}, but the points have shape "
            f"{x.shape}: they must have the same one"
        )
    if kind_of(law) == "dirichlet_frozen":
        return _log_dirichlet(law.alpha, x.reshape(len(x), -1))
    return np.atleast_1d(log(x.T if kind_of(law) == "gaussian_kde" else x))


def _log_dirichlet(alpha: Floats, x: Floats) -> Floats:
    """SciPy's own refuses any point off the simplex, or on its edge."""
    if x.shape[1] == len(alpha) - 1:
        x = np.column_stack([x, 1 - x.sum(axis=1)])
    inside = (x >= 0).all(axis=1) & (abs(x.sum(axis=1) - 1) < 1e-9)
    constant = special.gammaln(alpha.sum()) - special.gammaln(alpha).sum()
    log = constant + special.xlogy(alpha - 1, abs(x)).sum(axis=1)
    return np.where(inside, log, -np.inf)
