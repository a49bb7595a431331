"""Three classic posteriors, fitted as a student would, against quadrature.

Each mean must be within 4.5 standard errors: 7 false alarms in a million.
"""

import numpy as np
import pytest
from scipy import special, stats

from stochsim.chains import gibbs, metropolis_hastings


def check(run, exact):
    table = run.summary()
    assert table.warning is None
    for row, mean in zip(table.values(), exact, strict=True):
        assert abs(row["mean"] - mean) < 4.5 * row["error"] < row["sd"] / 3


FAILURES = np.array([5, 1, 5, 14, 3, 19, 1, 1, 4, 22])
HOURS = np.array(
    [94.32, 15.72, 62.88, 125.76, 5.24, 31.44, 1.048, 1.048, 2.096, 10.48]
)


def test_ten_pumps_in_two_blocks():
    shapes = 1.802 + FAILURES

    def rates(x, rng):
        return rng.gamma(shapes, 1 / (HOURS + x[10]))

    def beta(x, rng):
        return rng.gamma(18.03, 1 / (1 + x[:10].sum()))

    b = np.linspace(0.01, 15, 3000)[:, None]  # the rates integrate out
    log_p = 17.03 * np.log(b) - b - np.log(HOURS + b) @ shapes[:, None]
    exact = special.softmax(log_p.ravel()) @ np.c_[shapes / (HOURS + b), b]
    assert exact[[0, 9, 10]] == pytest.approx(
        [0.0702789, 1.84327, 2.47097], 1e-5
    )
    run = gibbs(
        [rates, beta],
        np.ones(11),
        1000,
        blocks=[range(10), 10],
        warmup=50,
        rng=1,
    )
    check(run, exact)


EFFECTS = np.array([28, 8, -3, 7, -1, 1, 18, 12])
NOISE = np.array([15, 10, 16, 11, 9, 11, 10, 18]) ** 2


def school_means():
    """Return the means of the eight effects, mu and tau, for flat priors."""
    tau = np.arange(0.01, 400, 0.02)[:, None]
    w = 1 / (NOISE + tau**2)
    total = w.sum(axis=1, keepdims=True)
    mu = (w @ EFFECTS)[:, None] / total
    log_p = np.sum(np.log(w) - w * (EFFECTS - mu) ** 2, axis=1)
    p = special.softmax((log_p - np.log(total.ravel())) / 2)
    return p @ np.c_[mu + tau**2 * w * (EFFECTS - mu), mu, tau]


def test_eight_schools_in_three_blocks():
    def theta(x, rng):
        variance = 1 / (1 / NOISE + 1 / x[9] ** 2)
        mean = variance * (EFFECTS / NOISE + x[8] / x[9] ** 2)
        return rng.normal(mean, np.sqrt(variance))

    def mu(x, rng):
        return rng.normal(x[:8].mean(), x[9] / np.sqrt(8))

    def tau(x, rng):
        return np.sqrt(np.sum((x[:8] - x[8]) ** 2) / rng.chisquare(7))

    run = gibbs(
        [theta, mu, tau],
        blocks=[range(8), 8, 9],
        starts=np.outer([1, 5, 10, 20], np.ones(10)),
        steps=5000,
        warmup=200,
        rng=1,
    )
    check(run, school_means())


def test_eight_schools_by_a_tuned_walk():
    def log_posterior(x):  # of mu and tau: the effects integrate out
        variance = NOISE + x[:, 1:] ** 2
        terms = np.log(variance) + (EFFECTS - x[:, :1]) ** 2 / variance
        return np.where(x[:, 1] > 0, -terms.sum(axis=1) / 2, -np.inf)

    run = metropolis_hastings(
        log_posterior,
        [0, 1],
        4000,
        warmup=1000,
        tune=True,
        vectorized=True,
        rng=1,
    )
    check(run, school_means()[8:])


def test_a_change_point_with_a_block_of_two_rates():
    counts = np.array([5, 3, 6, 4, 2, 5, 4, 3, 1, 3, 2, 0, 1, 2, 1, 0])
    k, before = np.arange(1, 16), counts.cumsum()[:-1]
    shapes = 2 + np.c_[before, counts.sum() - before]
    rates = 1 + np.c_[k, 16 - k]

    def both_rates(x, rng):
        i = int(x[2]) - 1
        return rng.gamma(shapes[i], 1 / rates[i])

    def month(x, rng):
        p = special.softmax(shapes @ np.log(x[:2]) - rates @ x[:2])
        return rng.choice(k, p=p)

    terms = special.gammaln(shapes) - shapes * np.log(rates)
    exact = special.softmax(terms.sum(axis=1)) @ np.c_[shapes / rates, k]
    run = gibbs(
        [both_rates, month],
        [1, 1, 3],
        1000,
        blocks=[[0, 1], 2],
        warmup=50,
        rng=1,
    )
    check(run, exact)


def test_a_regression_on_raw_years_needs_tuning():
    years = np.arange(1990, 2020)
    design = np.c_[np.ones(30), years]
    y = 0.02 * years + stats.norm.ppf(np.random.default_rng(1).random(30))

    def fit(tune):
        return metropolis_hastings(
            lambda x: -np.sum((y - x @ design.T) ** 2, axis=1) / 2,
            [0, 0],
            2000,
            warmup=2000,
            tune=tune,
            vectorized=True,
            rng=1,
        )

    assert fit(False).warning
    check(fit(True), np.linalg.lstsq(design, y)[0])
