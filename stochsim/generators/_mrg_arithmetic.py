"""The two recurrences of MRG32k3a as matrices: jumps and bulk draws."""

from functools import cache, lru_cache

import numpy as np

from stochsim._inputs import Floats
from stochsim._linalg import product
from stochsim.generators._blocks import (
    BLOCK,
    CACHED,
    Words,
    reduce,
    split_forms,
    split_states,
)

M1, M2 = 4294967087, 4294944443
NORM = 2.328306549295727688e-10  # 1 / (M1 + 1)
PERIOD = (M1**3 - 1) * (M2**3 - 1) // 2

# One step takes a triple, oldest value first, to its matrix times it.
MODULI = np.array([M1, M2], np.uint64).reshape(2, 1, 1)
STEP = np.array(
    [
        [[0, 1, 0], [0, 0, 1], [M1 - 810728, 1403580, 0]],
        [[0, 1, 0], [0, 0, 1], [M2 - 1370589, 0, 527612]],
    ],
    np.uint64,
)


def _times(a: Words, b: Words) -> Words:
    """Return a @ b for both components, reducing before sums overflow."""
    terms = a[:, :, :, None] * b[:, None, :, :] % MODULI[..., None]
    return terms.sum(axis=2) % MODULI


@lru_cache(maxsize=1024)
def _power(k: int) -> Words:
    """Return both matrices of k >= 1 steps, by squaring."""
    if k == 1:
        return STEP
    half = _power(k // 2)
    square = _times(half, half)
    return _times(square, STEP) if k % 2 else square


def as_columns(state: tuple[int, ...]) -> Words:
    """Return a state with the axes (component, age, state)."""
    return np.array(state, np.uint64).reshape(2, 3, 1)


def jumped(state: tuple[int, ...], k: int) -> tuple[int, ...]:
    """Return the state k steps later."""
    k %= PERIOD
    if k == 0:
        return state
    return tuple(_times(_power(k), as_columns(state)).ravel().tolist())


def spaced(states: Words, count: int, gap: int) -> Words:
    """Replace each state by count states, gap steps apart, by doubling."""
    size = states.shape[2]
    while (done := states.shape[2] // size) < count:
        later = _times(
            _power(done * gap), states[..., : (count - done) * size]
        )
        states = np.concatenate([states, later], axis=2)
    return states.reshape(2, 3, count, size).swapaxes(2, 3).reshape(2, 3, -1)


@cache
def _forms() -> tuple[Floats, Floats]:
    """Return the forms of x - y and of y / M2, after 1, 2, ... steps.

    They give x and y before these are reduced modulo M1 and M2.
    """
    # The columns of STEP are the three unit states, one step on.
    x, y = spaced(STEP, BLOCK, 1)[:, 2].reshape(2, 3, BLOCK)
    # Adding M1 to x changes nothing modulo M1, and keeps x - y positive.
    x_forms, y_forms = split_forms(x, M1, M1), split_forms(y, 0, M2)
    # The floor of y / M2 must be exact. With a half added, y is at least
    # 2**-33 * M2 from a multiple of M2. With coefficients below M2 / 2 in
    # size, six terms and their sum are rounded by 30 * 2**-38 at most.
    y_forms[y_forms > M2 / 2] -= M2
    difference = np.vstack([x_forms, -y_forms[:-1]])
    y_forms[-1] = 0.5
    return difference, y_forms / M2


def fill(u: Floats, starts: Words) -> None:
    """Fill each row of u, at most BLOCK long, from its own state."""
    count, width = u.shape
    x_starts, y_starts = (split_states(triples.T) for triples in starts)
    both_starts = np.hstack([x_starts, y_starts[:, :-1]])
    difference, quotient = (forms[:, :width] for forms in _forms())
    rows = min(CACHED // width, count)
    buffer = np.empty((rows, width))
    for i in range(0, count, rows):
        z = u[i : i + rows]
        work = buffer[: len(z)]
        product(y_starts[i : i + rows], quotient, out=work)
        np.floor(work, out=work)
        work *= M2  # what y loses when it is reduced
        product(both_starts[i : i + rows], difference, out=z)
        z += work
        reduce(z, M1, work, keep_m=True)
        z *= NORM
