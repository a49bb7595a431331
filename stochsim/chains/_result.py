"""What both samplers return, and the reasons to distrust it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats, as_floats, as_list, evaluate
from stochsim._text import with_warning
from stochsim.chains._diagnostics import FEWEST_STEPS, ess_of, rhat_of
from stochsim.chains._moves import RandomWalk
from stochsim.chains._summary import Summary
from stochsim.estimation import Estimate, estimate

_LEAST_SIZE_PER_CHAIN = 50  # below this, the size is itself badly estimated
_LARGEST_RHAT = 1.05  # sound chains of that size often pass 1.01
_COORDINATES_WATCHED = 20


@dataclass(frozen=True, repr=False, eq=False)
class ChainResult:
    """The draws of `metropolis_hastings` or `gibbs`.

    Attributes
    ----------
    draws : numpy.ndarray
        Of shape ``(chain, step, *state)``, without the start and the
        warm-up. ``arviz.convert_to_dataset`` takes it as it is.
    acceptance_rate : float
        The share of the proposals accepted after the warm-up; 1 for `gibbs`.
    starts : numpy.ndarray
        Where each chain stood just before its first draw.
    proposals, accepted : numpy.ndarray or None
        With ``record=True``, the candidate behind each draw and the verdict
        on it, of shapes ``(chain, step, *state)`` and ``(chain, step)``.
    tuned_proposal : RandomWalk or None
        With ``tune=True``, the walk that made the draws. It can be the
        ``proposal`` of another run.
    names : list or None
        The labels of the coordinates, if the start had any.

    Examples
    --------
    >>> from stochsim import RandomWalk, metropolis_hastings
    >>> metropolis_hastings(
    ...     lambda x: -x**2 / 2, 0, 100, proposal=RandomWalk(1e9), rng=1
    ... )
    4 chains of 100 steps, 0.0% accepted
    Warning: 4 of 4 chains never moved: try another start, smaller steps, or
    whole steps if the target is discrete.
    """

    draws: NDArray[Any]
    acceptance_rate: float
    starts: NDArray[Any]
    proposals: NDArray[Any] | None = None
    accepted: NDArray[np.bool_] | None = None
    tuned_proposal: RandomWalk | None = None
    names: list[Any] | None = None

    @cached_property
    def warning(self) -> str | None:
        """A reason to distrust the draws, or None; it is printed with them.

        There is one if a chain never moved, if `rhat` is above 1.05, or if
        `ess` is below 50 for each chain. Of a large state, 20 evenly spaced
        coordinates are examined. No warning is no proof of convergence.
        `Independence` may add a reason of its own.
        """
        chains, steps = self.draws.shape[:2]
        if steps < FEWEST_STEPS:
            return "the chains are too short to judge: take more steps."
        x = self.draws.reshape(chains, steps, -1)
        moved = (x != x[:, :1]).any(axis=1)
        if stuck := np.sum(~moved.any(axis=1)):
            return (
                f"{stuck} of {chains} chains never moved: try another start, "
                "smaller steps, or whole steps if the target is discrete."
            )
        if frozen := np.flatnonzero(~moved.any(axis=0)).tolist():
            return (
                f"coordinate {frozen[0]} never moved in any chain: unless it "
                "is meant to be fixed, the chains miss part of the target."
            )
        return _doubt(x[:, :, :: -(-x.shape[2] // _COORDINATES_WATCHED)])

    def estimate(self, h: Callable[..., Any] | None = None) -> Estimate:
        """Estimate the mean of h(X), allowing for autocorrelation.

        The standard error is the standard deviation of the values over the
        square root of ``ess(values, method="mean")``.

        Parameters
        ----------
        h : callable, optional
            Takes n states as one array, of shape ``(n, *state)``, and returns
            n values, as ``lambda x: x[:, 0] ** 2`` does. By default the
            state itself, which must then be a number.

        Returns
        -------
        Estimate
            With a warning if the chains, or the values of h, call for one.
        """
        chains, steps, *state = self._shape()
        if h is None and np.prod(state) > 1:
            raise ValueError(
                f"h is needed, as a state has shape {tuple(state)}: "
                "for the first coordinate, try lambda x: x[:, 0]"
            )
        states = self.draws.reshape(-1, *state).copy()
        values = evaluate(np.ravel if h is None else h, states, "h")
        naive, values = estimate(values), values.reshape(chains, steps)
        if naive.standard_error == 0:
            # The rule of three does not hold for dependent draws.
            warning = self.warning or (
                f"all {naive.n:,} values were equal. Another value may still "
                "have a chance of about 3 over the chains' effective size."
            )
            return Estimate(naive.mean, 0, naive.n, warning)
        size = ess_of(values, "mean")
        return Estimate(
            naive.mean,
            naive.standard_error * np.sqrt(naive.n / size),
            naive.n,
            self.warning or _doubt(values) or naive.warning,
            # The variance is summed over some four autocorrelation times.
            degrees_of_freedom=max(size / 4, 1),
            effective_sample_size=size,
        )

    def summary(self, names: Iterable[Any] | None = None) -> Summary:
        """Tabulate the draws, with a row for each coordinate.

        The columns are ``mean``; ``error``, its Monte Carlo standard error;
        ``sd`` and the quantiles ``2.5%``, ``50%`` and ``97.5%``, which
        describe the target; ``ess``, the bulk effective size; and ``rhat``.
        Only ``error`` shrinks as the run grows.

        Parameters
        ----------
        names : sequence, optional
            A name for each coordinate: by default the start's labels, or
            ``x[0]``, ``x[1]`` and so on.

        Returns
        -------
        dict
            ``table[name][column]`` has every digit, and
            ``pandas.DataFrame(table).T`` is the same table. It prints only
            significant digits, and the run's warning, ``table.warning``.

        Examples
        --------
        >>> from stochsim import metropolis_hastings
        >>> def log_p(x):
        ...     return -x @ x / 2
        >>> run = metropolis_hastings(log_p, [0, 0], 5000, rng=1)
        >>> table = run.summary(["a", "b"])
        >>> table
             mean  error    sd   2.5%    50%  97.5%   ess   rhat
        a   0.022  0.024  1.01  -1.96   0.04   2.03  1761  1.001
        b  -0.019  0.022  0.99  -1.99  -0.01   1.94  2035  1.002
        >>> round(table["b"]["sd"], 1)
        1.0
        """
        chains, steps, *state = self._shape()
        plain = [f"x{list(i) or ''}" for i in np.ndindex(*state)]
        names = [names] if isinstance(names, str) else names
        default = self.names or plain
        names = default if names is None else as_list(names, "names", "labels")
        if not len(names) == len(set(names)) == len(plain):
            raise ValueError(f"names must be {len(plain)} distinct names")
        draws = as_floats(self.draws, "draws").reshape(chains, steps, -1)
        return Summary(draws, names, self.warning or _doubt(draws))

    def _shape(self) -> tuple[int, ...]:
        if (steps := self.draws.shape[1]) < FEWEST_STEPS:
            raise ValueError(
                f"an estimate needs steps={FEWEST_STEPS} or more, not {steps}"
            )
        return self.draws.shape

    def __repr__(self) -> str:
        chains, steps, *state = self.draws.shape
        text = f"{chains:,} chain{'s' * (chains > 1)} of {steps:,} steps"
        if state:
            text += f", states of shape {tuple(state)}"
        text += f", {self.acceptance_rate:.1%} accepted"
        return with_warning(text, self.warning)


def _doubt(x: Floats) -> str | None:
    """Judge draws, each coordinate of which takes two values or more."""
    x = as_floats(x, "draws")
    size, needed = np.min(ess_of(x)), _LEAST_SIZE_PER_CHAIN * len(x)
    if (ratio := np.max(rhat_of(x))) > _LARGEST_RHAT:
        return (
            f"the chains have not mixed (R-hat {ratio:.2f}, bulk effective "
            f"sample size {size:,.0f}): take more steps or a longer warm-up, "
            "and look for separate modes."
        )
    if size < needed:
        return (
            "the chains are too short (bulk effective sample size "
            f"{size:,.0f}, where {needed:,} are needed to trust an error): "
            "take more steps."
        )
    return None
