"""Every 95% interval holds the exact answer about 95 times in 100.

A count out of 1,000 runs must lie in the central 99.99% of its binomial
law: a false-alarm rate of 1e-4 an estimator, if coverage is exactly 95%.
The same runs with intervals 0.7 or 1.5 times as wide must fail.
"""

import math

import numpy as np
import pytest
from scipy import stats

from stochsim import estimation as est

RUNS = 1000
LOW, HIGH = stats.binom.interval(1 - 1e-4, RUNS, 0.95)
NORMAL, SHIFTED, WIDE = stats.norm(), stats.norm(4), stats.norm(1, 2)
EXACT = (math.e - 1) ** 2


def f(u):
    return np.exp(u.sum(axis=1))


def controlled(rng):
    u = rng.random((400, 2))
    return est.control_variates(f(u), u, [0.5, 0.5])


def many_controls(rng):
    z = rng.normal(size=(30, 14))
    return est.control_variates(z.sum(axis=1), z[:, 1:], np.zeros(13))


def derivative(rng, **options):
    return est.finite_difference(
        lambda u, t: t * t * f(u), 2, 400, theta=1, step=0.1, rng=rng,
        **options,
    )  # fmt: skip


CASES = {
    "small normal sample": (lambda r: est.estimate(r.normal(size=4)), 0),
    "plain": (lambda r: est.monte_carlo(f, 2, 400, rng=r), EXACT),
    "antithetic": (lambda r: est.antithetic(f, 2, 400, rng=r), EXACT),
    "control": (controlled, EXACT),
    "13 controls, 30 runs": (many_controls, 0),
    "stratified": (lambda r: est.stratified(f, 2, 400, rng=r), EXACT),
    "two a box": (
        lambda r: est.stratified(f, 2, 40, strata=(4, 5), rng=r),
        EXACT,
    ),
    "weighted": (
        lambda r: est.importance_sampling(
            lambda x: x > 4, NORMAL, SHIFTED, 1000, rng=r
        ),
        NORMAL.sf(4),
    ),
    "self-normalised": (
        lambda r: est.self_normalized(
            np.square, lambda x: 7 - x * x / 2, WIDE, 1000, rng=r
        ),
        1,
    ),
    "quasi": (
        lambda r: est.quasi_monte_carlo(
            lambda u: u.sum(axis=1) < 0.9, 2, 256, replicates=4, rng=r
        ),
        0.405,
    ),
    "forward": (derivative, 2.1 * EXACT),
    "central": (lambda r: derivative(r, central=True), 2 * EXACT),
    "independent": (lambda r: derivative(r, common=False), 2.1 * EXACT),
}


@pytest.mark.parametrize("name", CASES)
def test_coverage(name):
    run, exact = CASES[name]
    rng = np.random.default_rng(2024)
    low, high = np.array(
        [run(rng).confidence_interval() for _ in range(RUNS)]
    ).T
    miss, half_width = abs((low + high) / 2 - exact), (high - low) / 2
    covered = np.sum(miss <= half_width)
    assert LOW <= covered <= HIGH
    assert np.sum(miss <= 0.7 * half_width) < LOW
    assert np.sum(miss <= 1.5 * half_width) > HIGH
