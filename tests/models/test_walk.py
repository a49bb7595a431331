import itertools
import pickle
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from stochsim.estimation import estimate
from stochsim.models import RuinWalk

WALK = RuinWalk(1 / 3, 101)
MU, L = 1 / (2**101 - 1), 2.0**-100


def close(value, known, rel=1e-10):
    return value == pytest.approx(known, rel=rel, abs=0)


def inner_steps(up, down):
    return np.diag(up[:-1], 1) + np.diag(down[1:], -1)


@pytest.mark.parametrize("p", ["1/3", "1/2", "500000001/1000000000", "9/10"])
def test_probability_against_exact_arithmetic(p):
    r = 1 / Fraction(p) - 1
    known = 1 / sum(r**i for i in range(101))
    assert close(RuinWalk(Fraction(p), 101).probability, float(known))


def test_swapping_the_probabilities_gives_a_constant_ratio(agrees):
    runs = WALK.simulate(10_000, q=2 / 3, rng=1)
    assert close(runs.values[runs.success], L)
    assert not runs.values[~runs.success].any()
    assert close(WALK.variance(2 / 3), MU * (L - MU))
    assert agrees(runs.values, MU)
    assert agrees(runs.steps, WALK.mean_steps(2 / 3))
    assert close(estimate(runs.values).standard_error, MU / 100, rel=0.05)


@pytest.mark.parametrize("q", [0.3, 0.5, 0.7])
def test_likelihood_ratio_and_moments(q, agrees):
    p, K = 0.4, 6
    walk = RuinWalk(p, K)
    runs = walk.simulate(100_000, q=q, rng=2)
    loops = (runs.steps[runs.success] - K + 1) / 2
    ratio = (p / q) ** (K - 1) * (p * (1 - p) / (q * (1 - q))) ** loops
    np.testing.assert_allclose(runs.values[runs.success], ratio)
    assert agrees(runs.values, walk.probability)
    assert not agrees(runs.values, RuinWalk(0.42, K).probability)
    assert agrees(runs.steps, walk.mean_steps(q))


@pytest.mark.parametrize("q", [0.2, 0.6, 0.8, 0.9, [1, 0.7, 0.6, 0.5, 0.6]])
def test_variance_and_steps_against_linear_algebra(q):
    p, walk, up = 1 / 3, RuinWalk(1 / 3, 6), np.broadcast_to(q, 5)
    steps = np.linalg.solve(np.eye(5) - inner_steps(up, 1 - up), np.ones(5))
    assert close(walk.mean_steps(q), steps[0])
    a, b = p**2 / up, np.append(0, (1 - p) ** 2 / (1 - up[1:]))
    A = inner_steps(a, b)
    if np.abs(np.linalg.eigvals(A)).max() >= 1:
        assert walk.variance(q) == np.inf
    else:
        moment = np.linalg.inv(np.eye(5) - A)[0, -1] * a[-1]
        assert close(walk.variance(q), moment - walk.probability**2)


def test_variance_is_infinite_from_about_073():
    assert np.isfinite(WALK.variance(0.729))
    assert WALK.variance(0.73) == np.inf
    assert close(WALK.variance(), MU * (1 - MU))


def test_forbidding_zero_explodes_the_work(agrees):
    small, q = RuinWalk(1 / 3, 10), [1] + [1 / 3] * 8
    assert close(small.mean_steps(q), 2000, rel=0.02)
    assert small.variance(q) < small.variance()
    runs = small.simulate(1000, q=q, rng=3)
    assert runs.success.all() and agrees(runs.steps, small.mean_steps(q))
    large, q = RuinWalk(1 / 3, 20), [1] + [1 / 3] * 18
    assert close(large.mean_steps(q), 2e6, rel=0.05)
    with pytest.raises(ValueError, match="steps on average"):
        large.simulate(1, q=q)


@pytest.mark.parametrize("seed", range(5))
def test_a_path_is_the_run_that_simulate_makes(seed):
    walk = pickle.loads(pickle.dumps(RuinWalk(1 / 3, 8)))
    path, run = walk.path(q=0.6, rng=seed), walk.simulate(1, q=0.6, rng=seed)
    assert set(np.abs(np.diff(path))) == {1}
    assert (len(path) - 1, path[-1]) == (run.steps[0], 8 * run.success[0])


def test_ordinary_spellings():
    assert WALK.simulate(0).values.shape == (0,)
    np.testing.assert_array_equal(
        RuinWalk(Fraction(1, 3), 101.0).simulate(1e2, rng=1).steps,
        WALK.simulate(100, rng=1).steps,
    )


def to_and_fro():
    ends = itertools.cycle([0.0, 1.0])
    return SimpleNamespace(random=lambda n: np.full(n, next(ends)))


REFUSALS = {
    "p must be strictly": lambda: RuinWalk(1, 5),
    "p must be finite": lambda: RuinWalk(np.nan, 5),
    "K must be at least 2": lambda: RuinWalk(0.5, 1),
    "K must be at most": lambda: RuinWalk(0.5, 1e13),
    "chance of reaching K": lambda: RuinWalk(1 / 3, 2000),
    "second moment": lambda: RuinWalk(1 / 3, 900).variance(2 / 3),
    "q must be strictly": lambda: WALK.simulate(5, q=1),
    "100 of them": lambda: WALK.variance([0.5, 0.5]),
    "n asks for": lambda: WALK.simulate(1e13),
    "lower n": lambda: WALK.simulate(1e9, q=2 / 3),
    "has not ended": lambda: WALK.simulate(2, rng=to_and_fro(), max_steps=50),
    "short cycle": lambda: WALK.path(rng=to_and_fro(), max_steps=50),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises(ValueError, match=message):
        REFUSALS[message]()
