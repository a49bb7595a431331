"""What all samplers promise. Chance of any false alarm: under 1e-3."""

import numpy as np
import pytest
from scipy import stats

from stochsim.variates import (
    Discrete,
    Mixture,
    Truncated,
    box_muller,
    multivariate_normal,
    polar,
    rejection,
    sample,
)

N = 20_000
TENT = Mixture([0.5, 0.5], [stats.triang(1, 0, 1), stats.triang(0, 1, 1)])
COINS = Mixture([0.5, 0.5], [stats.bernoulli(0.5), stats.bernoulli(0.5, 1)])


def inverting(law):
    return lambda size, rng: sample(law, size, rng=rng)


def rejecting(*args):
    return lambda size, rng: rejection(*args, size, rng=rng).draws


def projected(size, rng):
    x = multivariate_normal([1, 2], [[4, -1], [-1, 1]], size, rng=rng)
    return x @ [1, 2]


SAMPLERS = {
    "frozen": (inverting(stats.weibull_min(2)), stats.weibull_min(2)),
    "newer": (inverting(stats.Normal(mu=1, sigma=2)), stats.norm(1, 2)),
    "function": (inverting(lambda u: -np.log1p(-u)), stats.expon()),
    "poisson": (inverting(stats.poisson(100)), stats.poisson(100)),
    "two-sided": (inverting(stats.dlaplace(0.5)), stats.dlaplace(0.5)),
    "wide": (inverting(stats.geom(1e-6)), stats.geom(1e-6)),
    "finite": (inverting(Discrete([0.25, 0.5, 0.25])), stats.binom(2, 0.5)),
    "truncated": (
        inverting(Truncated(stats.norm(), -1, 2)),
        stats.truncnorm(-1, 2),
    ),
    "far tail": (
        inverting(Truncated(stats.norm(), 10, np.inf)),
        stats.truncnorm(10, np.inf),
    ),
    "memoryless": (
        inverting(Truncated(stats.geom(0.3), 200, np.inf)),
        stats.geom(0.3, loc=200),
    ),
    "mixture": (inverting(TENT), stats.triang(0.5, 0, 2)),
    "composition": (TENT.compose, stats.triang(0.5, 0, 2)),
    "discrete mixture": (inverting(COINS), stats.binom(2, 0.5)),
    "discrete composition": (COINS.compose, stats.binom(2, 0.5)),
    "box_muller": (box_muller, stats.norm()),
    "polar": (polar, stats.norm()),
    "multivariate_normal": (projected, stats.norm(5, 2)),
    "unnormalised": (
        rejecting(lambda x: x**2 * (1 - x), stats.uniform(), 4 / 27),
        stats.beta(3, 2),
    ),
    "normal from Cauchy": (
        rejecting(stats.norm(), stats.cauchy(), 1.520347),
        stats.norm(),
    ),
    "discrete rejection": (
        rejecting(stats.binom(5, 0.3).pmf, stats.randint(0, 6), 2.2),
        stats.binom(5, 0.3),
    ),
    "mixture as target": (
        rejecting(TENT, stats.uniform(0, 2), 2),
        stats.triang(0.5, 0, 2),
    ),
    "mixture as proposal": (
        rejecting(stats.beta(2, 2, 0, 2), TENT, 1.5),
        stats.beta(2, 2, 0, 2),
    ),
}


@pytest.fixture(params=SAMPLERS)
def case(request):
    return SAMPLERS[request.param]


def test_follows_its_law(case, follows):
    sampler, law = case
    draws = sampler(N, rng=1)
    assert follows(draws, law)
    assert (draws.dtype.kind == "i") == hasattr(law, "pmf")
    ranks = stats.rankdata(draws)
    assert abs(np.corrcoef(ranks[1:], ranks[:-1])[0, 1]) < 4.5 / np.sqrt(N)


@pytest.mark.parametrize(
    "wrong, law",
    [
        (stats.norm(0, 1.1), stats.norm()),
        (stats.t(5), stats.norm()),
        (stats.poisson(100, loc=1), stats.poisson(100)),
        (Discrete([0.28, 0.47, 0.25]), stats.binom(2, 0.5)),
    ],
)
def test_a_wrong_sampler_fails(wrong, law, follows):
    assert not follows(sample(wrong, N, rng=1), law)


def test_needs_only_random(case):
    class Bare:
        def __init__(self):
            self.random = np.random.default_rng(2).random

    sampler, _ = case
    np.testing.assert_array_equal(sampler(9, rng=Bare()), sampler(9, rng=2))


def test_exact_zeros_and_ones_give_values_of_the_support(case, cycling):
    sampler, law = case
    draws = sampler(50, rng=cycling([0, 0, 0.5, 0.5, 0.3, 0.6, 1]))
    low, high = law.support()
    assert np.all(np.isfinite(draws) & (low <= draws) & (draws <= high))


def test_sizes(case):
    sampler, _ = case
    for size, shape in [(0, (0,)), (3.0, (3,)), ([2, 3], (2, 3)), ((), ())]:
        assert sampler(size, rng=3).shape == shape
    for size in [-1, 2.5, 10**13, None]:
        with pytest.raises((TypeError, ValueError), match="size"):
            sampler(size, rng=3)
