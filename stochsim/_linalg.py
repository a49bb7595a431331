"""Matrix products that start no threads."""

import numpy as np

from stochsim._inputs import Floats

# Above this many multiplications OpenBLAS shares a product among threads,
# which spin while they wait: on a busy machine, for milliseconds each time.
_ONE_THREAD = 2**18


def product(a: Floats, b: Floats, out: Floats | None = None) -> Floats:
    """Return the matrix a @ b, a few rows at a time; `out` is contiguous."""
    out = np.empty((len(a), b.shape[1])) if out is None else out
    rows = max(_ONE_THREAD // b.size, 8)
    whole = len(a) - len(a) % rows
    slabs = out[:whole].reshape(-1, rows, b.shape[1])
    np.matmul(a[:whole].reshape(-1, rows, len(b)), b, out=slabs)
    np.matmul(a[whole:], b, out=out[whole:])
    return out
