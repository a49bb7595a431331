import numpy as np

from stochsim import estimate
from wrong_answers import wrong


def queue(n, rng):
    walk = np.where(rng.random(n) < 0.4, 1, -1).cumsum()
    return walk - np.minimum.accumulate(np.minimum(walk, 0))


@wrong("20.5", "mean_length", says="correlated")
def naive(n, rng):
    return estimate(queue(n, rng))


@wrong("20.5", "mean_length", says="long batches")
def batches_of_ten(n, rng):
    return estimate(queue(n, rng).reshape(-1, 10).mean(axis=1))


@wrong("20.5", "mean_length", says="root of their number")
def divided_by_the_root_of_n(n, rng):
    means = queue(n, rng).reshape(25, -1).mean(axis=1)
    return means.mean(), means.std(ddof=1) / np.sqrt(n)
