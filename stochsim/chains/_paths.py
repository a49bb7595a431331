"""Step a finite chain fast: many paths side by side, and its law."""

from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from stochsim._inputs import Floats
from stochsim._linalg import product

_STEPS_AT_ONCE = 32  # so that the uniforms in use stay in the cache
_MAX_CELLS = 2**22


def law_after(law: Floats, P: Floats, steps: int) -> Floats:
    """Return the law times P to the power ``steps``."""
    while steps * int(np.count_nonzero(P)) > len(P) ** 3:  # stepping is dearer
        steps, odd = divmod(steps, 2)
        law = np.vecdot(law, P.T) if odd else law
        P = product(P, P)
        P /= P.sum(axis=1, keepdims=True)  # or rounding compounds
    # Unlike @, neither of these starts threads.
    full = np.count_nonzero(P) > P.size / 8
    step = partial(np.vecdot, P.T.copy()) if full else csr_array(P.T).dot
    for _ in range(steps):
        law = step(law)
    return law


def cumulative(p: Floats) -> Floats:
    """Return running sums that reach exactly 1 at the last positive entry."""
    sums = np.cumsum(p, axis=-1)
    return sums / sums[..., -1:]


class Stepper:
    """The tables that `_walk` reads, and the same walk for many paths."""

    def __init__(self, P: Floats) -> None:
        self.cdf = cumulative(P)
        # A power of two, so that u * cells is exact.
        wanted = min(32 * len(P), _MAX_CELLS // len(P))
        self.cells = 1 << wanted.bit_length()

    @cached_property
    def guide(self) -> NDArray[np.int16]:
        """The next state by (cell of u, state); -1 where u must decide."""
        edges = np.arange(self.cells + 1) / self.cells
        at = np.array([row.searchsorted(edges) for row in self.cdf]).T
        return np.where(at[:-1] == at[1:], at[1:], -1).astype(np.int16).ravel()

    @cached_property
    def keys(self) -> NDArray[np.complex128]:
        """All rows as one sorted list: complex numbers sort as pairs do."""
        return (np.arange(len(self.cdf))[:, None] + 1j * self.cdf).ravel()

    def places(self, u: Floats) -> NDArray[np.intp]:
        """Return where each uniform's cell begins in the guide."""
        return (u * self.cells).astype(np.intp) * len(self.cdf)

    def side_by_side(self, paths: NDArray[np.intp], u: Floats) -> None:
        """Fill in each path from its start, by its row of uniforms."""
        k, x = len(self.cdf), paths[:, 0]
        for t in range(0, u.shape[1], _STEPS_AT_ONCE):
            block = u[:, t : t + _STEPS_AT_ONCE].T.copy()
            visited = self.places(block)  # states overwrite it, row by row
            for y, v in zip(visited, block, strict=True):
                y[:] = self.guide.take(y + x)
                (unsure,) = (y < 0).nonzero()
                at = self.keys.searchsorted(x[unsure] + 1j * v[unsure])
                y[unsure] = at % k
                x = y
            paths[:, t + 1 : t + 1 + len(block)] = visited.T
