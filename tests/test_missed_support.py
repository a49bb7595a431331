"""A proposal that stops short of the target is warned of, and no other."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import stochsim as ss
from stochsim.variates.laws import Density, is_law

NORMAL, POSITIVE = stats.norm(), stats.expon()
TABLE = np.log([1, 2, 7])

pytestmark = pytest.mark.filterwarnings("error")


def chain(log_density, law, **options):
    options = {"proposal": ss.Independence(law), "rng": 1} | options
    return ss.metropolis_hastings(log_density, 1, 300, **options)


def warns(result):
    return "the proposal" in (result.warning or "")


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    "log_density, law",
    [
        (lambda x: -x * x / 2, POSITIVE),
        (lambda x: -x * x / 2, stats.Uniform(a=-20, b=2)),
        (lambda x: -x * np.log(2) + np.log(x >= 0), stats.geom(0.4)),
        (lambda x: TABLE[x], ss.Discrete([0.5, 0.5])),
        (lambda x: TABLE[x], stats.randint(1, 3)),
    ],
)
def test_a_chain_that_misses_part_of_the_target(log_density, law, vectorized):
    run = chain(log_density, law, vectorized=vectorized)
    assert warns(run) and warns(run.estimate())
    assert warns(pickle.loads(pickle.dumps(run)))


@pytest.mark.parametrize(
    "log_density, law",
    [
        (lambda x: -x if x > 0 else -np.inf, POSITIVE),
        (lambda x: math.log(x) - x, POSITIVE),  # raises beyond
        (lambda x: np.log(x) - x, POSITIVE),  # warns, and gives NaN
        (lambda x: -x * x / 2, stats.uniform(-10, 20)),  # negligible
        (lambda x: TABLE[x], stats.randint(0, 3)),  # TABLE[-1] is finite
        (lambda x: -x, ss.Discrete([0.5, 0.5], [0.5, 1])),
    ],
)
def test_a_chain_that_misses_nothing(log_density, law):
    assert not warns(chain(log_density, law))


def test_the_probe_draws_nothing_and_hides_no_other_warning():
    a, b = np.random.default_rng(1), np.random.default_rng(1)
    wide = stats.uniform(0, 1e9)
    whole = chain(lambda x: -abs(x), wide, rng=a)
    half = chain(lambda x: -x if x > 0 else -np.inf, wide, rng=b)
    assert warns(whole) and whole.warning.endswith(half.warning)
    assert_array_equal(whole.draws, half.draws)
    assert a.random() == b.random()


@pytest.mark.parametrize(
    "proposal, biased",
    [
        (stats.expon(4.5), True),
        (stats.uniform(4, 0.2), True),
        (stats.expon(4), False),
        (stats.uniform(4, 8), False),
        (ss.Truncated(NORMAL, 4, np.inf), False),
    ],
)
def test_a_rare_event_beyond_the_percentiles(proposal, biased):
    result = ss.importance_sampling(
        lambda x: x >= 4, NORMAL, proposal, 999, rng=1
    )
    assert warns(result) == biased


def test_a_value_that_the_proposal_skips():
    laws = stats.randint(0, 3), ss.Discrete([0.5, 0, 0.5])
    assert warns(ss.importance_sampling(lambda x: x, *laws, 99, rng=1))
    assert not warns(ss.importance_sampling(lambda x: x > 1, *laws, 99, rng=1))


def test_self_normalized_weights():
    def run(log_density):
        return ss.self_normalized(abs, log_density, POSITIVE, 999, rng=1)

    assert warns(run(NORMAL.logpdf))
    assert not warns(run(lambda x: np.log(x) - 2 * x))


def by_rejection(target, proposal):
    density = target if is_law(target) else lambda x: np.exp(target(x))
    try:
        return warns(ss.rejection(density, proposal, 1e3, 1, rng=1))
    except ValueError as refusal:
        if "never reaches" not in str(refusal):
            raise
        return True


def by_weights(target, proposal):
    return warns(ss.self_normalized(ones, target, proposal, 99, rng=1))


def by_plain_weights(target, proposal):
    return warns(ss.importance_sampling(ones, target, proposal, 99, rng=1))


def by_a_chain(target, proposal):
    start = Density(proposal, "proposal").draw(1, np.random.default_rng(1))[0]
    move = ss.Independence(proposal)
    return warns(
        ss.metropolis_hastings(
            target, start, 9, proposal=move, vectorized=True, rng=1
        )
    )


def ones(x):
    return np.ones(len(x))


class Box:
    """A user's proposal: uniform on a square of half-side 2."""

    def sample(self, size, *, rng):
        return 4 * rng.random(2 * size).reshape(size, 2) - 2

    def logpdf(self, x):
        return np.where(abs(x).max(axis=1) <= 2, -np.log(16), -np.inf)


APART = ss.Mixture([0.5, 0.5], [stats.uniform(), stats.uniform(2)])
PLANE = stats.multivariate_normal([0, 0])
LAWS = {
    "first count": (stats.poisson(1), stats.geom(0.5), True),
    "last counts": (stats.poisson(3), stats.binom(9, 0.4), True),
    "half the line": (NORMAL, POSITIVE, True),
    "far tails": (NORMAL, stats.uniform(-5, 10), True),
    "a value": (stats.binom(2, 0.5), ss.Discrete([0.5, 0, 0.5]), True),
    "counts as floats": (
        stats.poisson(1),
        ss.Discrete([0.5, 0.5], [0.0, 1.0]),
        True,
    ),
    "shifted counts": (
        stats.poisson(1, loc=0.1),
        stats.geom(0.5, loc=0.1),
        True,
    ),
    "one end of a die": (stats.randint(0, 7), stats.randint(1, 7), True),
    "a gap": (stats.uniform(0, 3), APART, True),
    "a narrow gap": (
        stats.uniform(0, 2.02),
        ss.Mixture([0.5, 0.5], [stats.uniform(), stats.uniform(1.02)]),
        True,
    ),
    "an empty bin": (
        stats.uniform(0, 3),
        stats.rv_histogram(([1, 0, 1], [0, 1, 2, 3]), density=False),
        True,
    ),
    "outside a box": (PLANE, Box(), True),
    "wider": (NORMAL, stats.t(3), False),
    "the same ends": (stats.beta(3, 2), stats.uniform(), False),
    "from 0": (stats.gamma(2), stats.expon(scale=2), False),
    "counts": (stats.poisson(1), stats.geom(0.5, loc=-1), False),
    "the same gap": (APART, APART, False),
    "negligible tails": (NORMAL, stats.uniform(-9, 18), False),
    "the plane": (PLANE, stats.multivariate_t([0, 0], df=3), False),
    "the simplex": (stats.dirichlet([2, 3]), stats.dirichlet([1, 1]), False),
}


@pytest.mark.parametrize("target, proposal, misses", LAWS.values(), ids=LAWS)
def test_every_function_says_the_same(target, proposal, misses):
    function = Density(target, "target").log
    assert by_plain_weights(target, proposal) == misses
    for says in by_rejection, by_weights, by_a_chain:
        assert says(target, proposal) == misses, says
        assert says(lambda x: function(x), proposal) == misses, says


@pytest.mark.parametrize("says", [by_rejection, by_weights, by_a_chain])
@pytest.mark.parametrize(
    "log_density, proposal",
    [
        (lambda x: 3 * np.log(x), stats.uniform()),
        (lambda x: 0 * x, stats.uniform()),
        (lambda x: -x, POSITIVE),
        (lambda x: np.log(np.sinc(x)), stats.uniform(-1, 2)),
        (lambda x: 2 * np.cos(x), stats.uniform(0, 2 * np.pi)),
        (lambda x: np.log(x), stats.randint(1, 7)),
        (lambda x: TABLE[x - 1], stats.randint(1, 4)),
        (lambda x: np.log((x * x).sum(axis=1) <= 4), Box()),
    ],
)
def test_a_formula_meant_for_the_proposals_range(says, log_density, proposal):
    with np.errstate(divide="ignore"):
        assert not says(log_density, proposal)


def test_a_law_with_a_distant_mode():
    target = ss.Mixture([0.999, 0.001], [NORMAL, stats.norm(100)])
    assert by_rejection(target, stats.uniform(-10, 20))


def test_nothing_is_missed_where_h_is_0():
    laws = stats.uniform(0, 3), APART
    assert not warns(ss.importance_sampling(lambda x: x > 2, *laws, 99, rng=1))


def test_rejection_prints_its_warning():
    run = ss.rejection(NORMAL.pdf, POSITIVE, 1, 9, rng=1)
    assert "Warning: the proposal never reaches past x = 0," in repr(run)
