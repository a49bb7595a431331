import numpy as np

from stochsim import estimate
from wrong_answers import wrong


def prices(n, rng):
    z = rng.standard_normal(n)
    return 100 * np.exp(0.2 * z - 0.02), z


@wrong("16.2", "hedge", says="slope of Y")
def no_chain_rule(n, rng):
    return estimate(prices(n, rng)[0] > 110)


@wrong("16.2", "hedge", says="Y/θ")
def price_for_slope(n, rng):
    y, _ = prices(n, rng)
    return estimate(y * (y > 110))


@wrong("16.2", "hedge", says="Z held still")
def by_the_score(n, rng):
    y, z = prices(n, rng)
    return estimate(np.maximum(y - 110, 0) * z / 20)


@wrong("16.4", "overflow", says="division by θ")
def score_not_divided(n, rng):
    patients = rng.poisson(5, n)
    return estimate(np.maximum(patients - 6, 0) * (patients - 5))


@wrong("16.4", "overflow", says="exp(−θ)")
def half_a_score(n, rng):
    patients = rng.poisson(5, n)
    return estimate(np.maximum(patients - 6, 0) * patients / 5)


@wrong("16.4", "overflow", says="indicator of part (c)")
def no_score(n, rng):
    return estimate(rng.poisson(5, n) >= 6)


@wrong("16.7", "curvature", says="depends on θ too")
def only_the_density(n, rng):
    y = rng.exponential(10, n)
    return estimate(y / 10 * (y > 10) * (y - 10) / 100)


@wrong("16.7", "curvature", says="second pathwise")
def pathwise_twice(n, rng):
    return estimate(np.zeros(n))


@wrong("16.7", "curvature", says="only the second by the score")
def score_twice(n, rng):
    y = rng.exponential(10, n)
    return estimate(np.maximum(y, 10) * (y**2 - 40 * y + 200) / 10**4)
