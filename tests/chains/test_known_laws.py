"""One test of the law, for every sampler, proposal and scan."""

import numpy as np
import pytest
from scipy import special, stats

from stochsim.chains import (
    Independence,
    RandomWalk,
    gibbs,
    metropolis_hastings,
)
from stochsim.variates import Discrete

CHAINS = 300
RHO = 0.6
COV = np.array([[1, RHO], [RHO, 1]])
TABLE = np.array([[1, 2, 6], [5, 0, 2]]) / 16


def follows(run, cells_of, probabilities):
    """Compare the share of time in each cell with its exact probability.

    The chains are independent, so their shares are too, whatever the
    autocorrelation. False alarms: about 1e-4, by Bonferroni's bound.
    """
    cells = cells_of(run.draws)
    shares = (cells[..., None] == np.arange(len(probabilities))).mean(axis=1)
    possible = probabilities > 0
    test = stats.ttest_1samp(shares[:, possible], probabilities[possible])
    never = shares[:, ~possible].sum() == 0
    return never and test.pvalue.min() > 1e-4 / possible.sum()


def normal_cells(x):
    # Whitened, the two coordinates are independent: nine equal cells.
    z = x @ np.linalg.inv(np.linalg.cholesky(COV)).T
    return (3 * special.ndtr(z)).astype(int) @ [3, 1]


NORMAL = normal_cells, np.full(9, 1 / 9)
GAMMA = lambda x: (5 * special.gammainc(3, x)).astype(int), np.full(5, 0.2)
DISCRETE = lambda x: x @ [3, 1], TABLE.ravel()
FLAT = lambda x: x, TABLE.ravel()


def log_normal(x):
    return -0.5 * np.sum(x @ np.linalg.inv(COV) * x, axis=-1)


def log_gamma(x):
    return special.xlogy(2, np.maximum(x, 0)) - x


def log_table(x):
    return special.xlogy(1, TABLE.ravel()[x])


def stretch(x, rng):
    log_factor = 2 * rng.random(np.shape(x)) - 1
    return x * np.exp(log_factor), log_factor


def turn(x, rng):
    step = np.where(rng.random(np.shape(x)) < 0.75, 1, -1)
    return (x + step) % 6, -step * np.log(3)


def uncorrected(proposal):
    return lambda x, rng: (proposal(x, rng)[0], np.zeros(np.shape(x)))


def normal_given(other, spread=0.8):
    return lambda x, rng: RHO * x[other] + spread * special.ndtri(rng.random())


def pick(weights, rng):
    return int(weights.cumsum().searchsorted(rng.random() * weights.sum()))


NORMALS = [normal_given(1), normal_given(0)]
TABLES = [
    lambda x, rng: pick(TABLE[:, x[1]], rng),
    lambda x, rng: pick(TABLE[x[0]], rng),
]


def by_metropolis(log_density, start, proposal, vectorized=True):
    return lambda: metropolis_hastings(
        log_density,
        start,
        300 if vectorized else 60,
        proposal=proposal,
        chains=CHAINS,
        warmup=200 if vectorized else 40,
        vectorized=vectorized,
        rng=1,
    )


def by_gibbs(conditionals, scan="systematic"):
    return lambda: gibbs(
        conditionals, [0, 0], 60, scan=scan, chains=CHAINS, warmup=60, rng=1
    )


WIDE = stats.multivariate_normal([0.5, 0], 3 * np.eye(2))
LOPSIDED = Discrete([0.3, 0.1, 0.1, 0.2, 0.1, 0.2])
RIGHT = {
    "walk": (by_metropolis(log_normal, [0, 0], RandomWalk()), NORMAL),
    "scales": (by_metropolis(log_normal, [0, 0], RandomWalk([1, 2])), NORMAL),
    "cov": (by_metropolis(log_normal, [0, 0], RandomWalk(cov=COV)), NORMAL),
    "edge": (by_metropolis(log_gamma, 1, RandomWalk(3)), GAMMA),
    "plane": (by_metropolis(log_normal, [0, 0], Independence(WIDE)), NORMAL),
    "line": (
        by_metropolis(log_gamma, 1, Independence(stats.expon(scale=3))),
        GAMMA,
    ),
    "masses": (by_metropolis(log_table, 0, Independence(LOPSIDED)), FLAT),
    "binomial": (
        by_metropolis(log_table, 0, Independence(stats.binom(5, 0.45))),
        FLAT,
    ),
    "stretch": (by_metropolis(log_gamma, 3, stretch), GAMMA),
    "stretch singly": (by_metropolis(log_gamma, 3, stretch, False), GAMMA),
    "turn": (by_metropolis(log_table, 0, turn), FLAT),
    "gibbs": (by_gibbs(NORMALS), NORMAL),
    "gibbs random": (by_gibbs(NORMALS, "random"), NORMAL),
    "gibbs table": (by_gibbs(TABLES), DISCRETE),
    "gibbs table random": (by_gibbs(TABLES, "random"), DISCRETE),
}
WRONG = {
    "stretch": (by_metropolis(log_gamma, 3, uncorrected(stretch)), GAMMA),
    "turn": (by_metropolis(log_table, 0, uncorrected(turn)), FLAT),
    "variance for deviation": (
        by_gibbs([normal_given(1, 0.64), normal_given(0, 0.64)]),
        NORMAL,
    ),
}


@pytest.mark.parametrize("name", RIGHT)
def test_sampler_follows_its_target(name):
    sampler, target = RIGHT[name]
    assert follows(sampler(), *target)


@pytest.mark.parametrize("name", WRONG)
def test_missing_correction_or_wrong_conditional_is_caught(name):
    sampler, target = WRONG[name]
    assert not follows(sampler(), *target)


def test_acceptance_rate_of_a_normal_walk_is_the_exact_one():
    run = by_metropolis(lambda x: -(x**2) / 2, 0, RandomWalk(2.4))()
    exact = 2 / np.pi * np.arctan(2 / 2.4)
    assert run.acceptance_rate == pytest.approx(exact, abs=0.008)  # 4.7 sd


def test_systematic_scan_has_lag_one_correlation_rho_squared():
    x = by_gibbs(NORMALS)().draws[..., 0]
    found = np.corrcoef(x[:, :-1].ravel(), x[:, 1:].ravel())[0, 1]
    assert found == pytest.approx(RHO**2, abs=0.03)  # 4.3 sd
