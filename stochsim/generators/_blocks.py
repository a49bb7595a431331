"""Exact arithmetic modulo m <= 2**32, a block of values at a time.

In a linear recurrence, the value j steps ahead is a fixed linear form of
the state. With one state in each row and one form in each column, a matrix
product gives a block of values for each state. The product is fastest in
float64, where whole numbers are exact below 2**53; so each entry of a state
is split into 16-bit halves, which keeps every term below 2**48.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats

Words: TypeAlias = NDArray[np.uint64]

BLOCK = 1000  # values from one state; rows of 2**k would collide in the cache
CACHED = 96 * BLOCK  # values worked on together: they stay in the cache
BATCH = 2**14  # states held at once, so that memory goes to the result
FEW = 100  # below this many values, a plain loop is quicker


def split_states(states: Words) -> Floats:
    """Return each row as its high halves, its low halves and a 1."""
    ones = np.ones((len(states), 1))
    return np.hstack([states >> 16, states & 0xFFFF, ones])


def split_forms(forms: Words, constant: Words | int, m: int) -> Floats:
    """Return columns that take a split state to form(state) + constant."""
    constants = np.broadcast_to(constant, forms.shape[1]).astype(float)
    return np.vstack([(forms << 16) % m, forms, constants])


def reduce(x: Floats, m: int, work: Floats, *, keep_m: bool = False) -> None:
    """Do ``x %= m`` for whole numbers below 2**51, many times faster.

    With keep_m, for x > 0 and m just below 2**32, leave m in place of 0.
    """
    # Nudging 1 / m to the next float decides on which side of a whole
    # number a multiple of m falls. Any other x / m is at least 1 / m from
    # one, which is more than the nudge and the rounding together.
    np.multiply(x, math.nextafter(1 / m, 0 if keep_m else 1), out=work)
    np.floor(work, out=work)
    work *= m
    x -= work
