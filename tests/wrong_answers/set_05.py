import numpy as np
from scipy import stats

from wrong_answers import wrong

CUTS = [0.1, 0.25, 0.7, 1]


@wrong("5.1", "damage", says="numbers of the pieces")
def the_index(size, rng):
    return np.searchsorted(CUTS, rng.random(size))


@wrong("5.1", "damage", says="same uniform")
def a_uniform_for_each_cut(size, rng):
    return np.select([rng.random(size) < cut for cut in CUTS], [0, 1, 3, 10])


@wrong("5.1", "damage", says="calls rng.choice")
def ready_made(size, rng):
    return rng.choice([0, 1, 3, 10], size, p=[0.1, 0.15, 0.45, 0.3])


def failures(size, rng, p=0.2):
    return np.floor(np.log(rng.random(size)) / np.log(1 - p))


@wrong("5.4", "wait", says="off by one")
def counted_from_zero(size, rng):
    return failures(size, rng)


@wrong("5.4", "wait", says="changed places")
def the_log_of_p(size, rng):
    return 1 + failures(size, rng, 0.8)


@wrong("5.4", "late_wait", says="wait that remains")
def the_rest_of_the_wait(size, rng):
    return 1 + failures(size, rng)


@wrong("5.4", "late_wait", says="Every draw equals 101")
def clipped(size, rng):
    return np.maximum(1 + failures(size, rng), 101)


@wrong("5.5", "poisson", says="cuts the tail short")
def a_table_of_fixed_length(size, rng, rate=6.5):
    cuts = stats.poisson.cdf(np.arange(25), rate)
    return np.searchsorted(cuts, rng.random(size))


@wrong("5.5", "poisson", says="calls rng.poisson")
def numpys_poisson(size, rng, rate=6.5):
    return rng.poisson(rate, size)


def arrivals(size, rng, rate):
    gaps = -np.log(rng.random((size, rate + 8 * int(rate**0.5) + 12)))
    return np.sum(gaps.cumsum(axis=1) <= rate, axis=1)


@wrong("5.6", "horde", says="off by one")
def the_last_gap_counted(size, rng, rate=1000):
    return 1 + arrivals(size, rng, rate)


@wrong("5.6", "horde", says="too small")
def not_mended(size, rng, rate=1000):
    products = rng.random((size, 900)).cumprod(axis=1)
    return np.sum(products > np.exp(-rate), axis=1)


@wrong("5.6", "horde", says="With rate=3")
def a_rounded_normal(size, rng, rate=1000):
    return np.round(stats.norm.ppf(rng.random(size), rate, rate**0.5))


@wrong("5.6", "horde", says="product method")
def another_method(size, rng, rate=1000):
    return rng.poisson(rate, size)
