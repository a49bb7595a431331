import numpy as np

from wrong_answers import wrong


def ehrenfest(size, rng, steps):
    x = np.zeros(size, int)
    for _ in range(steps):
        x += np.where(10 * rng.random(size) < x, -1, 1)
    return x


@wrong("17.4", "flask", says="all even: the chain has period 2")
def the_chain_as_it_is(size, rng):
    return ehrenfest(size, rng, 100)


@wrong("17.4", "flask", says="all odd: the chain has period 2")
def one_step_more(size, rng):
    return ehrenfest(size, rng, 101)


@wrong("17.4", "flask", says="Run the chains")
def no_chain(size, rng):
    return rng.binomial(10, 0.5, size)
