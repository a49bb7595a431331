"""The two proposals that are built in.

Each becomes a *move*, a function from the states x of all the chains to
their candidates y and log q(y, x) - log q(x, y).
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stochsim._inputs import Floats, as_floats
from stochsim._rng import UniformSource, uniforms
from stochsim.chains._states import Move, States, as_states, holds
from stochsim.variates import multivariate_normal
from stochsim.variates._proposals import draw_points, log_density_at

_BLOCK = 2**13  # numbers drawn at once


def in_blocks(draw: Callable[[int], Any], width: int) -> Iterator[Any]:
    """Yield the rows of ``draw(n)`` for ever: one call serves n steps."""
    while True:
        yield from draw(max(_BLOCK // width, 1))


class RandomWalk:
    """Propose the current state plus a centred normal step.

    Parameters
    ----------
    scale : float or array_like, optional
        The standard deviation of the step: one for all the coordinates, or
        one for each.
    cov : array_like, optional
        For correlated steps: ``scale`` then multiplies a normal vector with
        this covariance. If it is singular, the walk keeps to a line or plane
        through its start, and samples the target there only.

    Examples
    --------
    >>> from stochsim import RandomWalk
    >>> RandomWalk([0.1, 5])
    RandomWalk([0.1, 5.0])
    >>> RandomWalk(1.7, cov=[[1, 0.9], [0.9, 1]])
    RandomWalk(1.7, cov=[[1.0, 0.9], [0.9, 1.0]])
    """

    def __init__(
        self, scale: ArrayLike = 1.0, *, cov: ArrayLike | None = None
    ) -> None:
        self._scale = as_floats(scale, "scale").copy()
        if not (self._scale > 0).all():
            raise ValueError(
                f"scale must be positive, not {self._scale.min():g}; "
                "a covariance matrix goes in RandomWalk(cov=...)"
            )
        self._cov = None
        if cov is not None:
            self._cov = np.atleast_2d(as_floats(cov, "cov")).copy()
            # Drawing nothing is enough to have a false covariance refused.
            multivariate_normal(np.zeros(len(self._cov)), self._cov, 0, rng=0)

    def __repr__(self) -> str:
        cov = "" if self._cov is None else f", cov={self._cov.tolist()}"
        return f"RandomWalk({self._scale.tolist()}{cov})"

    def _begin(self, x: States, rng: UniformSource) -> tuple[States, Move]:
        scale, cov, d = self._scale, self._cov, x[0].size
        if scale.shape not in {(), (1,), x.shape[1:]}:
            raise ValueError(
                f"scale must be one number or have the state's shape, "
                f"{x.shape[1:]}, not {scale.shape}; a covariance matrix goes "
                "in RandomWalk(cov=...)"
            )
        if cov is not None and len(cov) != d:
            raise ValueError(
                f"cov must be {d} by {d} to suit the start, not {cov.shape}"
            )

        def draw(n: int) -> Floats:
            if cov is None:
                z = special.ndtri(uniforms(rng, (n * x.size,)))
            else:
                z = multivariate_normal(np.zeros(d), cov, n * len(x), rng=rng)
            return scale * z.reshape(n, *x.shape)

        noise = in_blocks(draw, x.size)
        return x.astype(np.float64), lambda x: (x + next(noise), 0.0)


class Independence:
    """Propose from one fixed law, wherever the chain is.

    The law should have heavier tails than the target: where the target is
    far above it, the chain sticks. What the law cannot draw is left out of
    the target. In one dimension the log density is tried just past each end
    of the law's support, and the result warns if the density there is above
    1e-12 of its usual values. A gap inside the support goes unseen.

    Parameters
    ----------
    law : law
        A law whose points have the shape of a state, such as
        ``scipy.stats.t(3)``, a ``Discrete`` or a multivariate normal.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy import stats
    >>> from stochsim import Independence, metropolis_hastings
    >>> def log_p(x):
    ...     return np.where(x > 0, -x, -np.inf)
    >>> proposal = Independence(stats.expon(scale=2))
    >>> run = metropolis_hastings(
    ...     log_p, 1, 5000, proposal=proposal, vectorized=True, rng=1
    ... )
    >>> round(run.estimate().mean, 1)
    1.0
    """

    def __init__(self, law: Any) -> None:
        self._law = law
        self._point = self._draw(2, np.random.default_rng(0))[0]

    def __repr__(self) -> str:
        return f"Independence({self._law!r})"

    def _draw(self, n: int, rng: UniformSource) -> States:
        return as_states(draw_points(self._law, n, rng), "the law's draws")

    def _begin(self, x: States, rng: UniformSource) -> tuple[States, Move]:
        point = self._point
        if np.squeeze(point).shape != np.squeeze(x[0]).shape:
            raise ValueError(
                f"the proposal's points have shape {point.shape} and start "
                f"has shape {x.shape[1:]}: they must be the same"
            )
        # SciPy's discrete laws give floats, which cannot serve as indices.
        whole = holds(x.dtype, self._draw(100, np.random.default_rng(0)))
        x = x if whole else x.astype(np.float64)

        def log_q(points: States) -> Floats:
            points = points.reshape(-1, *point.shape)
            values = log_density_at(self._law, points, "proposal")
            return np.reshape(values, (-1, len(x)))

        def draw(n: int) -> Any:
            y = self._draw(max(n, 2) * len(x), rng).reshape(-1, *x.shape)
            y = y.astype(x.dtype) if holds(x.dtype, y) else y
            return zip(y, log_q(y), strict=True)

        candidates = in_blocks(draw, x.size)
        y, log_qy = x, log_q(x)[0]
        log_qx = log_qy
        if not np.isfinite(log_qx).all():
            raise ValueError(
                "the proposal's density is 0 or infinite at start: choose "
                "another start, and a law that covers the whole target"
            )

        def move(x: States) -> tuple[States, Floats]:
            nonlocal y, log_qy, log_qx
            # A call to SciPy costs many steps: reuse q(y) where y was taken.
            taken = (x == y).reshape(len(x), -1).all(axis=1)
            log_qx = np.where(taken, log_qy, log_qx)
            y, log_qy = next(candidates)
            return y, log_qx - log_qy

        return x, move
