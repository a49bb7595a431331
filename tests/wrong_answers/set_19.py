import numpy as np

from wrong_answers import wrong


@wrong("19.2", "triangle", says="newest value")
def both_at_once(size, rng):
    x = np.full((size, 2), 0.3)
    for _ in range(20):
        x = (1 - x[:, ::-1]) * rng.random((size, 2))
    return x


@wrong("19.2", "triangle", says="Run the twenty sweeps")
def no_chain(size, rng):
    return rng.dirichlet([1, 1, 1], size)[:, :2]


def sweeps(size, rng, third_update):
    x2 = np.full(size, 0.5)
    for _ in range(5):
        x1 = rng.random(size) + 2 * (x2 > 1)
        x2 = rng.random(size) + 2 * (x1 > 1)
        x1, x2 = third_update(x1, x2, 2 * rng.integers(2, size=size))
    return np.c_[x1, x2]


@wrong("19.5", "two_squares", says="leaves the first square")
def no_third_update(size, rng):
    return sweeps(size, rng, lambda x1, x2, corner: (x1, x2))


@wrong("19.5", "two_squares", says="changes both coordinates")
def only_one_coordinate_moves(size, rng):
    return sweeps(size, rng, lambda x1, x2, corner: (x1 % 2 + corner, x2))


@wrong("19.5", "two_squares", says="outside the support")
def the_diagonal_not_cut_short(size, rng):
    def third_update(x1, x2, corner):
        new = corner + rng.random(size)
        return new, new - (x1 - x2)

    return sweeps(size, rng, third_update)
