"""Wrap a user's functions, so that a kernel can trust what they return."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from stochsim._inputs import Floats, as_floats, brief, check_function, evaluate
from stochsim._rng import UniformSource
from stochsim.chains._states import Move, States, as_states, holds
from stochsim.variates.laws import has_quantiles

_CUT = "a state of integers cannot store {}: write start with floats, as 0.0"


def checked_density(
    log_density: Any, x: States, vectorized: bool
) -> tuple[Callable[[States], Floats], Floats]:
    """Return log p for all the chains at once, and its value at the start."""
    shape = (len(x),)

    def log_p(y: States, where: str = "a candidate") -> Floats:
        own = y.copy()  # the function may write to its argument
        raw = log_density(own) if vectorized else list(map(log_density, own))
        try:
            values = np.asarray(raw)
        except ValueError:  # a bare -inf among arrays of length 1
            values = np.hstack(raw)
        if values.dtype != np.float64 or np.ma.isMaskedArray(raw):
            values = as_floats(raw, "the result of log_density", infinite=True)
        if values.shape != shape:
            if values.shape != (*shape, 1):
                raise ValueError(
                    "log_density must return one number for each state, but "
                    f"for {len(y)} states it gave shape {values.shape}: sum "
                    "the log densities of the coordinates"
                )
            values = values[:, 0]
        worst = values.argmax()  # a NaN counts as the largest
        if not values[worst] < np.inf:
            raise ValueError(
                f"log_density is {values[worst]} at {where}, {y[worst]}: it "
                "must be finite, or -inf outside the support"
            )
        return values

    check_function(log_density, "log_density")
    if vectorized:  # the full check of shapes, too slow for every step
        try:
            evaluate(log_density, x.copy(), "log_density", infinite=True)
        except Exception:
            # That check adds a row to a square, to tell x[0] from x[:, 0].
            # A function with a constant for each chain fails it, unfairly.
            if not _keeps_chains_apart(log_density, x):
                raise
    log_px = log_p(x, "start").copy()
    if log_px.min() == -np.inf:
        raise ValueError(
            f"log_density is -inf at start, {x[log_px.argmin()]}: "
            "start where the density is positive"
        )
    return log_p, log_px


def checked_proposal(
    proposal: Any, x: States, vectorized: bool, rng: UniformSource
) -> tuple[States, Move]:
    """Return the starting states, in the type they need, and the move."""
    mistaken = has_quantiles(proposal) or isinstance(proposal, type)
    if mistaken or not callable(proposal):
        raise TypeError(
            "proposal must be RandomWalk(scale), Independence(law) or a "
            f"function of (x, rng), not {proposal!r}"
        )
    if _makes_fractions(proposal, x, vectorized, [x] * 20 + [None] * 40):
        x = x.astype(np.float64)
    return x, _user_move(proposal, vectorized, rng)


def check_nothing_was_cut(proposal: Any, draws: Any, vectorized: bool) -> None:
    """Try the proposal again, from where a chain of integers has been."""
    visited = draws.swapaxes(0, 1)[:: len(draws[0]) // 100 + 1]
    if _makes_fractions(proposal, draws, vectorized, visited):
        raise ValueError(_CUT.format("the proposal's fractions"))


def _makes_fractions(f: Any, y: States, vectorized: bool, states: Any) -> bool:
    """See what a proposal does with floats: y[0] += 0.3 is lost on integers.

    None stands for the last candidate. If floats fail, states are discrete.
    """
    trial = _user_move(f, vectorized, np.random.default_rng(0))
    with suppress(Exception), np.errstate(all="ignore"):
        for x in states if y.dtype.kind == "i" and callable(f) else ():
            y, _ = trial(1.0 * (y if x is None else x))
            if (y % 1).any():
                return True
    return False


def _user_move(proposal: Any, vectorized: bool, rng: UniformSource) -> Move:
    def propose(x: States) -> tuple[Any, Any]:
        pair = proposal(x, rng=rng)
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(
                "proposal must return a pair, the candidate y and log q(y, x) "
                f"- log q(x, y) (0 if symmetric), not {brief(pair)}"
            )
        return pair

    def move(x: States) -> tuple[States, Floats]:
        if vectorized:
            y, ratio = propose(_lend(x))
        else:
            y, ratio = zip(*map(propose, _lend(x)), strict=True)
        y = as_states(y, "the proposal's candidates")
        ratio = as_floats(ratio, "the proposal's log ratios", infinite=True)
        if y.shape != x.shape or ratio.shape != (len(x),):
            one = 0 if vectorized else 1
            raise ValueError(
                f"with vectorized={vectorized}, proposal must return shapes "
                f"{x.shape[one:]} and {x.shape[one:1]}, "
                f"not {y.shape[one:]} and {ratio.shape[one:]}"
            )
        if ratio.max() == np.inf:
            raise ValueError(
                "proposal returned a log ratio of +inf, as if its own "
                "candidate were impossible: return log q(y, x) - log q(x, y)"
            )
        return y, ratio

    return move


def checked_conditional(
    conditional: Any, i: int, shape: tuple[int, ...], rng: UniformSource
) -> Callable[[States], Any]:
    """Return a function of x alone that draws a value of the given shape."""
    check_function(conditional, name := f"conditionals[{i}]")

    def draw(x: States) -> Any:
        new = conditional(_lend(x), rng=rng)
        if not shape and isinstance(new, (float, int)) and abs(new) < 2**63:
            return new  # the usual case, without the cost of an array
        new = as_states(new, f"the result of {name}")
        if new.squeeze().shape != tuple(n for n in shape if n != 1):
            raise ValueError(
                f"{name} must return its new value alone, of shape "
                f"{shape}, but it returned shape {new.shape}"
            )
        return new.reshape(shape)

    return draw


def _keeps_chains_apart(log_density: Any, x: States) -> bool:
    """Tell whether moving some chains leaves the others' values alone."""
    odd, apart = np.arange(len(x)) % 2, False
    with suppress(Exception), np.errstate(all="ignore"):
        before = np.reshape(log_density(x.copy()), len(x))
        apart = np.allclose(before, before)  # neither NaN nor None
        for shift in odd, 1 - odd, 1000 * odd, 1000 * (1 - odd):
            after = np.ravel(log_density((x.T + shift).T))
            apart &= np.allclose(after[shift == 0], before[shift == 0])
    return apart


def _lend(x: States) -> States:
    """Return a copy that a function may change, but not cut in silence."""
    return x.copy() if x.dtype.kind == "f" else x.copy().view(_Whole)


class _Whole(np.ndarray):
    """Integers that refuse a fraction, where NumPy's would drop it."""

    def __setitem__(self, index: Any, value: Any) -> None:
        if self.dtype.kind == "i" and not holds(self.dtype, value):
            raise ValueError(_CUT.format(value))
        super().__setitem__(index, value)

    def __array_wrap__(self, a: Any, _: Any = None, one: Any = False) -> Any:
        return a[()] if one else a  # arithmetic gives plain arrays and numbers
