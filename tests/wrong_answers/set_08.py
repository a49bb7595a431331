import numpy as np
from scipy import stats

from stochsim import estimate
from wrong_answers import wrong


@wrong("8.1", "call_length", says="weighted sum")
def a_blend(size, rng):
    return 0.8 * rng.exponential(2, size) + 0.2 * rng.exponential(12, size)


@wrong("8.1", "call_length", says="all of one kind")
def one_choice_for_all(size, rng):
    return rng.exponential(2 if rng.random() < 0.8 else 12, size)


@wrong("8.1", "call_length", says="grouped by kind")
def routine_calls_first(size, rng):
    k = rng.binomial(size, 0.8)
    return np.r_[rng.exponential(2, k), rng.exponential(12, size - k)]


@wrong("8.1", "call_length", says="take a second")
def one_uniform_twice(size, rng):
    u = rng.random(size)
    return -np.where(u < 0.8, 2, 12) * np.log1p(-u)


@wrong("8.2", "polynomial", says="its area")
def coefficients_for_weights(size, rng):
    k = rng.choice([1, 2, 4], size, p=np.array([1, 2, 8]) / 11)
    return rng.random(size) ** (1 / k)


@wrong("8.2", "polynomial", says="too many for the method")
def by_rejection(size, rng):
    x, u = rng.random((2, 4 * size))
    return x[2.75 * u <= 0.25 + x / 2 + 2 * x**3][:size]


@wrong("8.4", "hatched", says="not always 12")
def twelve_eggs(size, rng):
    return rng.binomial(12, 0.25, size)


@wrong("8.4", "hatched", says="fate of its own")
def one_fate_for_the_clutch(size, rng):
    return rng.poisson(12, size) * (rng.random(size) < 0.25)


@wrong("8.4", "hatched", says="eggs, then their fates")
def the_answer_to_part_a(size, rng):
    return rng.poisson(3, size)


@wrong("8.5", "upload_time", says="takes time too")
def the_failures_alone(size, rng):
    return -12 * np.log(rng.random(size))


@wrong("8.5", "upload_time", says="One uniform must do")
def attempt_by_attempt(size, rng):
    return rng.gamma(rng.geometric(0.2, size), 3)


@wrong("8.6", "height", says="stretch it")
def not_stretched(size, rng):
    u = rng.random(size)
    return np.where(u > 0.5, 178, 164) + 7 * stats.norm.ppf(u)


@wrong("8.6", "height", says="One uniform must do")
def two_uniforms(size, rng):
    u, v = rng.random((2, size))
    return np.where(u > 0.5, 178, 164) + 7 * stats.norm.ppf(v)


PASSED_ON = 0.1 * np.exp(-20 / 11)


@wrong("8.7", "costly_year", says="left out the weather")
def no_weather(n, rng):
    return estimate(rng.gamma(rng.poisson(50 * PASSED_ON, n), 11) > 50)


@wrong("8.7", "costly_year", says="too large")
def one_payment_multiplied(n, rng):
    count = rng.poisson(PASSED_ON * rng.gamma(10, 5, n))
    return estimate(count * rng.exponential(11, n) > 50)


@wrong("8.7", "costly_year", says="too many for the method")
def four_draws(n, rng):
    count = rng.binomial(rng.poisson(rng.gamma(10, 5, n)), PASSED_ON)
    return estimate(rng.gamma(count, 11) > 50)
