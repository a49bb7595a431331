"""Matrix products that start no threads."""

import numpy as np

from stochsim._inputs import Floats

# Not far above this many multiplications OpenBLAS starts threads, which spin
# while they wait for each other: on a busy machine, for milliseconds.
_ONE_THREAD = 450_000
_WORTH_THREADS = 10**9  # in so many, those waits are lost


def product(a: Floats, b: Floats, out: Floats | None = None) -> Floats:
    """Return the matrix a @ b, a tile at a time; `out` is contiguous."""
    if len(b) > 1000 and len(a) * b.size > _WORTH_THREADS:
        return np.matmul(a, b, out=out)
    out = np.empty((len(a), b.shape[1])) if out is None else out
    rows = 16 * max(_ONE_THREAD // (16 * b.size), 1)
    columns = max(_ONE_THREAD // (rows * len(b)), 1)
    whole = len(a) - len(a) % rows
    left = a[:whole].reshape(-1, rows, len(b))
    slabs = out[:whole].reshape(-1, rows, b.shape[1])
    for j in range(0, b.shape[1], columns):
        tile = slice(j, j + columns)
        np.matmul(left, b[:, tile], out=slabs[:, :, tile])
        np.matmul(a[whole:], b[:, tile], out=out[whole:, tile])
    return out
