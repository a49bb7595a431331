import numpy as np

from stochsim import estimate
from wrong_answers import wrong


@wrong("1.1", "rain", says="share of the drops")
def the_share_and_not_pi(n, rng):
    return estimate(np.sum(rng.random((n, 2)) ** 2, axis=1) <= 1)


@wrong("1.1", "rain", says="scale its error")
def the_error_of_the_share(n, rng):
    share = the_share_and_not_pi(n, rng)
    return 4 * share.mean, share.standard_error


@wrong("1.1", "rain", says="should return an Estimate")
def no_error_at_all(n, rng):
    return 4 * the_share_and_not_pi(n, rng).mean


def count_below_one(n, rng, most):
    return np.sum(rng.random((n, most)).cumsum(axis=1) <= 1, axis=1)


@wrong("1.5", "mean_count", says="past 1 too")
def without_the_last_uniform(n, rng):
    return estimate(count_below_one(n, rng, 20))


@wrong("1.5", "mean_count", says="too small")
def never_more_than_four(n, rng):
    return estimate(1 + count_below_one(n, rng, 3))
