"""Exact arithmetic modulo m <= 2**32, a block of values at a time.

In a linear recurrence, the value j steps ahead is a fixed linear form of
the state. With one state in each row and one form in each column, a matrix
product gives a block of values for each state. The product is fastest in
float64, where whole numbers are exact below 2**53; so each entry of a state
is split into 16-bit halves, which keeps every term below 2**48.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats

Words: TypeAlias = NDArray[np.uint64]

BLOCK = 1024  # values computed from one state
CACHED = 16 * BLOCK  # values worked on together: they stay in the cache
BATCH = 2**14  # states held at once, so that memory goes to the result
FEW = 100  # below this many values, a plain loop is quicker


def split_states(states: Words) -> Floats:
    """Return each row as its high halves, then its low halves."""
    return np.hstack([states >> 16, states & 0xFFFF]).astype(float)


def split_forms(forms: Words, m: int) -> Floats:
    """Return the columns that act on split states as forms do on states."""
    return np.vstack([(forms << 16) % m, forms]).astype(float)


def reduce(x: Floats, m: int, work: Floats) -> None:
    """Do ``x %= m`` for whole numbers below 2**52, many times faster."""
    # x / m is whole or at least 1 / m from a whole number. That is more
    # than its rounding error, so the floor is exact.
    np.divide(x, m, out=work)
    np.floor(work, out=work)
    work *= m
    x -= work
