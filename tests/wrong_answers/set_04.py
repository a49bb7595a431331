import numpy as np
from scipy import stats

from wrong_answers import wrong


@wrong("4.1", "lifetime", says="rate or scale?")
def times_the_rate(size, rng):
    return -0.25 * np.log(rng.random(size))


@wrong("4.1", "lifetime", says="calls rng.exponential")
def ready_made(size, rng):
    return rng.exponential(4, size)


@wrong("4.1", "lifetime", says="Write rng.random(size)")
def numpys_own_stream(size, rng):
    return -4 * np.log(np.random.rand(size))  # noqa: NPY002


@wrong("4.3", "cubic", says="cube root")
def cubed(size, rng):
    return (-np.log(rng.random(size))) ** 3


@wrong("4.3", "cubic", says="root of a negative")
def the_sign_outside_the_root(size, rng):
    return -(np.log(rng.random(size)) ** (1 / 3))


@wrong("4.3", "cubic", says="calls rng.weibull")
def numpys_weibull(size, rng):
    return rng.weibull(3, size)


@wrong("4.5", "burr", says="under the root")
def b_as_a_scale(size, rng, a=3.5, b=2):
    u = rng.random(size)
    return b * (u / (1 - u)) ** (1 / a)


@wrong("4.5", "burr", says="wrong shape")
def two_uniforms_for_one(size, rng, a=3.5, b=2):
    return (b * rng.random(size) / (1 - rng.random(size))) ** (1 / a)


@wrong("4.7", "beyond", says="rounded to 0")
def by_the_survival_function(size, rng, a=40):
    return stats.norm.isf(rng.random(size) * stats.norm.sf(a))


@wrong("4.7", "beyond", says="With a=1: That is the shortcut")
def the_exponential_shortcut(size, rng, a=40):
    return a - np.log(rng.random(size)) / a
