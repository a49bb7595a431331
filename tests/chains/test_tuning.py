import pickle

import numpy as np
import pytest
from scipy import linalg, stats

from stochsim.chains import Independence, RandomWalk, metropolis_hastings


def ridge(rho, sd):
    i = np.arange(len(sd))
    return rho ** abs(i - i[:, None]) * np.outer(sd, sd)


def tune(cov, steps=1000, **options):
    inverse = np.linalg.inv(cov)
    return metropolis_hastings(
        lambda x: -np.sum(x @ inverse * x, axis=1) / 2,
        3 * np.sqrt(np.diag(cov)),
        steps,
        vectorized=True,
        **{"warmup": 2000, "tune": True, "rng": 1} | options,
    )


@pytest.mark.parametrize(
    "cov",
    [
        ridge(0, [1e-6]),
        ridge(0, [1e6]),
        ridge(0.999, [1e-4, 1e3]),
        ridge(-0.9, np.geomspace(1e-3, 1e3, 5)),
    ],
)
def test_the_walk_takes_the_size_and_shape_of_the_target(cov):
    run = tune(cov)
    walk, best = run.tuned_proposal, 2.38**2 / len(cov) * cov
    ratios = linalg.eigvalsh(walk.scale**2 * walk.cov, best)
    assert ratios.min() > 0.5 and ratios.max() < 2
    assert 0.2 < run.acceptance_rate < 0.52


def test_the_kept_draws_come_from_the_frozen_walk():
    cov, guess = ridge(0.9, [0.01, 10]), RandomWalk([1, 2], cov=np.eye(2))
    before = repr(guess)
    run = tune(cov, proposal=guess, record=True, warmup=100)
    assert repr(guess) == before
    walk = pickle.loads(pickle.dumps(run)).tuned_proposal
    assert repr(walk) == repr(
        tune(cov, 0, proposal=guess, warmup=100).tuned_proposal
    )
    steps = (run.proposals[:, 1:] - run.draws[:, :-1]).reshape(-1, 2)
    z = np.linalg.solve(walk.scale * np.linalg.cholesky(walk.cov), steps.T)
    assert stats.kstest(z.ravel(), "norm").pvalue > 1e-4
    again = tune(cov, proposal=walk, tune=False)
    assert again.tuned_proposal is None
    assert again.acceptance_rate == pytest.approx(
        run.acceptance_rate, abs=0.05
    )


@pytest.mark.parametrize("start", [0, [[0, 0], [0, 0]]])
def test_states_of_any_shape_in_one_chain(start):
    run = metropolis_hastings(
        lambda x: -np.sum(x**2) * 1e4,
        start,
        3000,
        chains=1,
        warmup=2000,
        tune=True,
        rng=1,
    )
    assert run.draws.shape == (1, 3000, *np.shape(start))
    assert run.warning is None


def test_a_singular_guess_keeps_to_its_line():
    run = tune(np.eye(2), proposal=RandomWalk(cov=[[1, 1], [1, 1]]))
    assert run.draws[..., 0] == pytest.approx(run.draws[..., 1], abs=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"warmup": 0},
        {"warmup": 99},
        {"proposal": Independence(stats.norm())},
        {"proposal": lambda x, rng: (x, np.zeros(4))},
        {"cov": np.eye(1001), "steps": 1},
    ],
)
def test_refusals(options):
    with pytest.raises(ValueError, match="RandomWalk.* warm-up"):
        tune(**{"cov": np.eye(1)} | options)


def test_a_density_with_no_finite_integral():
    with pytest.raises(ValueError, match="finite integral"):
        metropolis_hastings(lambda x: 0.0, 0, 9, warmup=2000, tune=True, rng=1)
