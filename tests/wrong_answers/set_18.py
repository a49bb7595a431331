import numpy as np

from wrong_answers import wrong


def chains(size, rng, correction):
    x = np.zeros(size, int)
    for _ in range(100):
        up = (x == 0) | (rng.random(size) < 0.5)
        y = np.where(up, x + 1, x - 1)
        ratio = np.where(up, 2 / (x + 1), x / 2)
        x = np.where(rng.random(size) < ratio * correction(x, y), y, x)
    return x


@wrong("18.3", "last_states", says="need Hastings' correction")
def no_correction(size, rng):
    return chains(size, rng, lambda x, y: 1)


@wrong("18.3", "last_states", says="upside down")
def the_correction_inverted(size, rng):
    return chains(size, rng, lambda x, y: (1 + (x == 0)) / (1 + (y == 0)))


@wrong("18.3", "last_states", says="Run the chains")
def no_chain(size, rng):
    return rng.poisson(2, size)
