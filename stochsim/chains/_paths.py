"""Turn uniforms into paths: each step inverts one row of the matrix."""

from bisect import bisect_left
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats

_FEW_PATHS = 64  # below this, a plain loop beats NumPy's cost per call
_MAX_CELLS = 2**22


def cumulative(p: Floats) -> Floats:
    """Return running sums that reach exactly 1 at the last positive entry."""
    sums = np.cumsum(p, axis=-1)
    return sums / sums[..., -1:]


class Stepper:
    """From state i, go to the first j with ``cdf[i, j] >= u``."""

    def __init__(self, P: Floats) -> None:
        self.cdf = cumulative(P)
        # A power of two, so that u * cells is exact.
        wanted = min(32 * len(P), _MAX_CELLS // len(P))
        self.cells = 1 << wanted.bit_length()

    @cached_property
    def rows(self) -> list[list[float]]:
        return self.cdf.tolist()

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

    def paths(self, starts: NDArray[np.intp], u: Floats) -> NDArray[np.intp]:
        """Return a path for each start and each row of uniforms."""
        paths = np.empty((len(u), u.shape[1] + 1), dtype=np.intp)
        paths[:, 0] = starts
        if len(u) >= _FEW_PATHS:
            self._side_by_side(paths, u)
            return paths
        rows = self.rows
        for path, numbers in zip(paths, u, strict=True):
            x = int(path[0])
            path[1:] = [x := bisect_left(rows[x], v) for v in numbers.data]
        return paths

    def _side_by_side(self, paths: NDArray[np.intp], u: Floats) -> None:
        k, x = len(self.cdf), paths[:, 0]
        for t, column in enumerate(u.T, start=1):
            cell = (column * self.cells).astype(np.intp)
            y = self.guide.take(cell * k + x)
            (unsure,) = (y < 0).nonzero()
            y[unsure] = (
                self.keys.searchsorted(x[unsure] + 1j * column[unsure]) % k
            )
            paths[:, t] = x = y
