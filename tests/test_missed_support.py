"""A proposal that stops short of the target is warned of, and no other."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import stochsim as ss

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
