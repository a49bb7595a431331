"""How much a set of chains is worth, and whether they agree."""

import warnings
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special, stats

from stochsim._inputs import Floats, as_floats, as_integer

FEWEST_STEPS = 4  # each half of a chain needs a variance


def autocorrelation_time(x: Floats) -> float:
    """Estimate tau = 1 + 2 (rho_1 + rho_2 + ...), from a chain in each row.

    The effective sample size is the number of draws over tau.
    """
    n, c = x.shape[1], _autocovariance(x)
    W, B = c[0] * n / (n - 1), x.mean(axis=1).var(ddof=1)
    rho = 1 - (W - c) / (c[0] + B)  # chains that disagree raise it
    rho[0] = 1
    # Geyer: for a reversible chain the sums of neighbouring lags are positive
    # and decreasing, so where they stop being so, noise has taken over.
    pairs = (rho[:-1:2] + rho[1::2])[: max((n - 1) // 2, 1)]
    stop = np.append(pairs[:-1] <= 0, True).argmax()
    # The first pair left out still gives its even lag, as in ArviZ.
    last = rho[2 * stop] if pairs[stop] >= 0 else max(rho[2 * stop], 0)
    return 2 * np.minimum.accumulate(pairs[:stop]).sum() - 1 + last


def spread_ratio(x: Floats) -> float:
    """Return the classic R-hat, from a chain in each row."""
    n = x.shape[1]
    W = x.var(axis=1, ddof=1).mean()  # the spread within a chain
    B = x.mean(axis=1).var(ddof=1)  # and between the chains
    return float(np.sqrt(((n - 1) / n * W + B) / W))


def autocorrelation(draws: ArrayLike, *, max_lag: int | None = None) -> Floats:
    """Estimate the correlation between draws 0, 1, 2, ... steps apart.

    Each chain is centred on its own mean, and the chains' autocovariances
    are averaged. Lags beyond a small part of the length are mostly noise.

    Parameters
    ----------
    draws : array_like
        Of shape ``(chain, step, ...)``, or ``(step,)`` for one chain; at
        least 4 steps. One chain of vectors is ``draws[None]``: a table is
        always read as a chain in each row, with a ``UserWarning`` if that
        makes more chains than steps. A DataFrame of that shape, or with
        named columns, is refused as ambiguous.
    max_lag : int, optional
        The last lag wanted; by default one less than the number of steps.

    Returns
    -------
    numpy.ndarray
        Of shape ``(max_lag + 1, ...)``; NaN where no chain ever moves.

    Examples
    --------
    >>> from stochsim import autocorrelation
    >>> autocorrelation([1, 2, 3, 4], max_lag=2).round(2)
    array([ 1.  ,  0.25, -0.3 ])
    """
    x = _as_chains(draws)
    last = x.shape[1] - 1
    if max_lag is not None:
        last = as_integer(max_lag, "max_lag", 0, last)
    covariance = _autocovariance(_rescaled(x - x[:, :1]))
    with np.errstate(invalid="ignore"):
        return covariance[: last + 1] / covariance[0]


def ess(
    draws: ArrayLike, *, method: Literal["bulk", "mean", "tail"] = "bulk"
) -> Any:
    """Estimate how many independent draws the chains are worth.

    This is the effective sample size of Vehtari, Gelman, Simpson, Carpenter
    and Bürkner (2021), as ArviZ computes it, except that draws which are
    all equal give NaN, not their number. For n draws it is at most
    n·log10(n). It cannot know of a region that no chain has visited.

    Parameters
    ----------
    draws : array_like
        Of shape ``(chain, step, ...)``, or ``(step,)`` for one chain; at
        least 4 steps. One chain of vectors is ``draws[None]``: a table is
        always read as a chain in each row, with a ``UserWarning`` if that
        makes more chains than steps. A DataFrame of that shape, or with
        named columns, is refused as ambiguous.
    method : {"bulk", "mean", "tail"}, optional
        "mean" is the size that gives the standard error of the mean.
        "bulk" works on ranks, so it needs no finite variance. "tail" is the
        smaller of the sizes for the 5% and the 95% quantiles.

    Returns
    -------
    float or numpy.ndarray
        One size for each coordinate.

    Examples
    --------
    Saying everything ten times adds nothing:

    >>> import numpy as np
    >>> from stochsim import ess
    >>> draws = np.random.default_rng(1).normal(size=(4, 1000))
    >>> round(ess(draws), -3), round(ess(draws.repeat(10, axis=1)), -3)
    (4000.0, 4000.0)
    """
    if method not in ("bulk", "mean", "tail"):
        raise ValueError(
            f"method must be 'bulk', 'mean' or 'tail', not {method!r}"
        )
    return ess_of(_as_chains(draws), method)


def rhat(draws: ArrayLike) -> Any:
    """Compare the spread of all the chains with the spread within each.

    This is the rank-normalised split R-hat of Vehtari, Gelman, Simpson,
    Carpenter and Bürkner (2021), as ArviZ computes it. It tends to 1 as the
    chains come to agree, and they advise running until it is below 1.01.
    Chains that all miss the same mode agree too: start them far apart.

    Parameters
    ----------
    draws : array_like
        Of shape ``(chain, step, ...)``, with at least 4 steps. A single
        chain, which may have shape ``(step,)``, is judged by its two halves.
        A table is always read as a chain in each row, with a ``UserWarning``
        if that makes more chains than steps. A DataFrame of that shape, or
        with named columns, is refused as ambiguous.

    Returns
    -------
    float or numpy.ndarray
        One value for each coordinate: NaN if its draws are all equal, and
        infinite if the chains are stuck at different values.

    Examples
    --------
    >>> import numpy as np
    >>> from stochsim import rhat
    >>> draws = np.random.default_rng(1).normal(size=(2, 1000))
    >>> round(rhat(draws), 2), round(rhat(draws + [[0], [3]]), 1)
    (1.0, 1.7)
    """
    return rhat_of(_as_chains(draws))


def ess_of(chains: Floats, method: str = "bulk") -> Any:
    """Return `ess` for draws whose layout is beyond doubt."""

    def size(x: Floats) -> float:
        if method == "tail":
            below = [1.0 * (x <= q) for q in np.quantile(x, [0.05, 0.95])]
            return min(_effective_size(_split(b)) for b in below)
        x = _split(x)
        return _effective_size(_normal_scores(x) if method == "bulk" else x)

    return _by_coordinate(size, chains)


def rhat_of(chains: Floats) -> Any:
    """Return `rhat` for draws whose layout is beyond doubt."""

    def worst(x: Floats) -> float:
        x = _split(x)
        folded = abs(x - np.median(x))  # shows chains of unequal spread
        return float(np.fmax(_ranked_ratio(x), _ranked_ratio(folded)))

    return _by_coordinate(worst, chains)


def _effective_size(x: Floats) -> float:
    if x.min() == x.max():
        return x.size
    tau = autocorrelation_time(_rescaled(x - x[0, 0]))
    return float(x.size / max(tau, 1 / np.log10(x.size)))


def _ranked_ratio(x: Floats) -> float:
    if (x == x[:, :1]).all():
        return np.nan if x.min() == x.max() else np.inf
    return spread_ratio(_normal_scores(x))


def _autocovariance(x: Floats) -> Floats:
    n = x.shape[1]
    padded = fft.next_fast_len(2 * n, real=True)  # or the ends would meet
    spectrum = fft.rfft(x - x.mean(axis=1, keepdims=True), padded, axis=1)
    return fft.irfft((abs(spectrum) ** 2).mean(axis=0), padded, axis=0)[:n] / n


def _rescaled(x: Floats) -> Floats:
    """Bring values near 1, so that their squares stay within range."""
    largest = abs(x).max(axis=(0, 1))
    return x / np.where(largest > 0, largest, 1)


def _split(x: Floats) -> Floats:
    """Halve each chain, so that a drift shows as a disagreement."""
    half = x.shape[1] // 2
    return np.concatenate([x[:, :half], x[:, -half:]])


def _normal_scores(x: Floats) -> Floats:
    ranks = stats.rankdata(x).reshape(x.shape)
    return special.ndtri((ranks - 3 / 8) / (x.size + 1 / 4))


def _by_coordinate(measure: Callable[[Floats], float], x: Floats) -> Any:
    result = np.full(x.shape[2:], np.nan)
    for index in np.ndindex(result.shape):
        coordinate = x[:, :, *index]
        if coordinate.min() < coordinate.max():
            result[index] = measure(coordinate)
    return result if result.ndim else float(result)


def _as_chains(draws: Any) -> Floats:
    if hasattr(draws, "draws"):
        raise TypeError("draws must be an array: pass the result's .draws")
    x = np.atleast_2d(as_floats(draws, "draws"))
    if hasattr(draws, "iloc") and (
        draws.index.nlevels > 1
        or len(x) > x.shape[1]
        or any(isinstance(c, str) for c in getattr(draws, "columns", []))
    ):
        raise ValueError(
            "draws has labels that do not say where its chains are. With a "
            "step in each row, pass draws.to_numpy().T if the columns are "
            "chains, or draws.to_numpy()[None] if they are coordinates"
        )
    if x.size == 0 or x.shape[1] < FEWEST_STEPS:
        raise ValueError(
            f"draws must have shape (chain, step, ...) with {FEWEST_STEPS} "
            f"steps or more, not {x.shape}; for one chain, pass draws[None]"
        )
    if len(x) > x.shape[1]:
        warnings.warn(
            f"draws is read as {len(x):,} chains of {x.shape[1]:,} steps. If "
            "its rows are steps, pass np.swapaxes(draws, 0, 1) for a chain "
            "in each column, or draws[None] for one chain of vectors.",
            stacklevel=3,
        )
    return x
