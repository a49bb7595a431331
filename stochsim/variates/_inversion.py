"""Sampling by inversion."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import rv_discrete

from stochsim._inputs import Floats, Size, as_floats, as_shape, evaluate
from stochsim._rng import RngLike, as_rng, uniforms
from stochsim.variates._discrete import Discrete
from stochsim.variates._laws import (
    as_law,
    has_quantiles,
    on_integers,
    value_of,
)
from stochsim.variates._search import GuideTable, first_reaching

_LONG_TABLE = 1000  # some cdfs add up the masses afresh for each value
_MAX_MASSES = 10**8


def sample(law: Any, size: Size, *, rng: RngLike = None) -> NDArray[Any]:
    """Draw from a law by inversion: its quantile function of uniforms.

    Each draw uses one uniform and is a non-decreasing function of it.

    Parameters
    ----------
    law : law or callable
        A SciPy distribution, frozen or of the newer kind; one of ours; or
        a quantile function that takes an array. A SciPy law may have
        arrays for parameters, if they broadcast to `size`.
    size : int or tuple of int
        The number of draws, or their shape; at most 10**9 in all.
    rng : optional
        A seed, or any object with ``random(size)``.

    Returns
    -------
    numpy.ndarray
        The draws: integers if the law lives on the integers.

    Notes
    -----
    The speed is that of the law's quantile function, except that a law on
    the integers is tabulated when that pays. If SciPy has only the masses
    of an unbounded law, as for ``betanbinom`` and ``logser``, they are added
    up, some millions a second, and a draw beyond the first 10**8 is refused.
    That limit does not guard a `Truncated` or `Mixture` of such a law, which
    in a heavy tail can exhaust time and memory. ``zipf`` is safe in all three.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy import stats
    >>> from stochsim import sample
    >>> sample(stats.poisson(3), 5, rng=1)
    array([3, 6, 1, 6, 2])
    >>> sample(lambda u: -np.log(1 - u), 3, rng=1).round(3)
    array([0.717, 3.005, 0.156])
    """
    shape = as_shape(size)
    if callable(law) and not (has_quantiles(law) or isinstance(law, type)):
        return _apply(law, uniforms(as_rng(rng), shape))
    if isinstance(law, Discrete):
        return law._table.draw(law._values, shape, as_rng(rng))
    law = as_law(law, shape=shape)
    return quantiles(law, uniforms(as_rng(rng), shape), "law")


def quantiles(law: Any, u: Floats, name: str) -> NDArray[Any]:
    """Return the quantiles of a law from `as_law`, for u inside (0, 1)."""
    if isinstance(law, Discrete):
        return np.asarray(law.ppf(u))
    integers = on_integers(law)
    ppf = partial(_integer_ppf, law) if integers else law.ppf
    if integers and u.size > 200 and np.ndim(law.support()[0]) == 0:
        # A cdf is far cheaper than a quantile, and few values recur.
        low, high = ppf([u.min(), u.max()])
        exact, reach = max(-low, high) < 2**53, u.max()
        if exact and high - low > _LONG_TABLE:  # leave out a long thin tail
            reach = np.clip(1 - u.size**-0.5, u.min(), u.max())
            high = ppf(reach)
        if exact and high - low < u.size:
            values = np.arange(int(low), int(high) + 1)
            cdf = np.append(np.clip(law.cdf(values[:-1]), 0, 1), 1)
            x = GuideTable(np.maximum.accumulate(cdf)).look_up(values, u)
            if reach < u.max():
                x[u > reach] = ppf(u[u > reach])
            return x
    x = np.asarray(ppf(u))
    if x.shape != u.shape:
        raise ValueError(
            f"{name}.ppf must return shape {u.shape}, not {x.shape}"
        )
    if x.dtype.kind == "f":
        as_floats(x, f"the quantiles of {name}")
    if integers and np.all(np.abs(x) < 2.0**63):
        return x.astype(np.int64)
    return x


def _integer_ppf(law: Any, q: Any) -> Any:
    """Call the ppf of a law on the integers, mending SciPy's."""
    low, high = law.support()
    cdf, family = partial(value_of, law, "cdf"), getattr(law, "dist", law)
    # SciPy's general search takes one level at a time: slow in a long tail.
    if _inherits(family, "_ppf") and not np.ndim(low) and high == np.inf:
        if _inherits(family, "_cdf"):
            return _add_up_masses(law, np.asarray(q), low)
        if family.name == "zipf":
            x = first_reaching(cdf, np.asarray(q), low, high, True)
            return np.where(x < np.finfo(float).max, x, np.inf)
    try:
        with np.errstate(divide="ignore"):  # geom(1) divides by 0, and says 0
            x = np.maximum(law.ppf(q), low)
        if np.ndim(low) or not np.isnan(x).any():  # as for poisson(1e11)
            return x
    except RuntimeError:  # its general search now and then gives up
        if np.ndim(low):
            raise
    return first_reaching(cdf, np.asarray(q), low, high, True)


def _inherits(family: Any, method: str) -> bool:
    """Tell whether a SciPy family has no formula of its own for a method."""
    return getattr(type(family), method, None) is getattr(rv_discrete, method)


def _add_up_masses(law: Any, q: Floats, low: float) -> Floats:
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
        cdf = total + np.cumsum(law.pmf(values))
        if cdf[-1] == total > 1 - 1e-9:  # rounding left the sum short of 1
            return np.where(waiting, last, x)
        last = values[cdf.argmax()]
        found = waiting & (q <= cdf[-1])
        x[found] = values[np.searchsorted(cdf, q[found])]
        done, total = done + len(values), cdf[-1]
    return x


def _apply(quantile: Any, u: Floats) -> NDArray[Any]:
    """Call a bare quantile function; integers stay integers."""
    returned = []

    def remembered(points: Floats) -> Any:
        returned.append(np.asanyarray(quantile(points)))  # keeps a mask
        return returned[0]

    x = evaluate(remembered, u.reshape(-1), "law")
    whole = returned[0].dtype.kind in "biu"
    return (np.asarray(returned[0]) if whole else x).reshape(u.shape)
