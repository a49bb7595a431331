import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse, stats

from stochsim.chains import MarkovChain

P = np.array([[0.2, 0.3, 0.5], [0.5, 0, 0.5], [0.125, 0.75, 0.125]])
FLIP = [[0, 1], [1, 0]]


class Repeats:
    def __init__(self, *values):
        self.values = values

    def random(self, size):
        return np.resize(self.values, size)


def ladder(k, up):
    P = np.diag(np.full(k - 1, up), 1) + np.diag(np.full(k - 1, 1 - up), -1)
    P[0, 0], P[-1, -1] = 1 - up, up
    return P


@pytest.mark.parametrize(("size", "steps"), [(1, 50_000), (500, 100)])
def test_transitions_follow_the_rows(size, steps):
    paths = MarkovChain(P).simulate(0, steps, size=size, rng=1)
    counts = np.zeros((3, 3))
    np.add.at(counts, (paths[:, :-1], paths[:, 1:]), 1)

    def p_value(P):
        expected = (counts.sum(axis=1, keepdims=True) * P)[P > 0]
        return stats.chisquare(counts[P > 0], expected, ddof=2).pvalue

    assert counts[1, 1] == 0
    assert p_value(P) > 1e-4  # the false-alarm rate
    assert p_value(P + [0.02, 0, -0.02]) < 1e-4


def test_start_may_be_a_law():
    chain, law = MarkovChain(P), [0.3, 0, 0.7]
    paths = chain.simulate(law, 2, size=(100, 100), rng=1)
    assert paths.shape == (100, 100, 3) and (paths[..., 0] != 1).all()
    expected = 10_000 * chain.distribution(law, 2)
    counts = np.bincount(paths[..., 2].ravel())
    assert stats.chisquare(counts, expected).pvalue > 1e-4


@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(arrays(float, (5, 5), elements=st.sampled_from([0, 0, 1e-3, 1, 3])))
def test_any_matrix(weights):
    weights = weights + np.diag(weights.sum(axis=1) == 0)
    chain = MarkovChain(weights / weights.sum(axis=1, keepdims=True))
    rng = np.random.default_rng(1)
    singly = [chain.simulate(0, 40, rng=rng) for _ in range(80)]
    assert np.array_equal(chain.simulate(0, 40, size=80, rng=1), singly)
    laws = chain.stationary_distributions()
    assert laws.min() >= 0 and laws @ chain.P == pytest.approx(laws)
    ends = [chain.hitting_probabilities(c) for c in chain.recurrent_classes()]
    lazy = MarkovChain((chain.P + np.eye(5)) / 2)
    limit = np.array([lazy.distribution(i, 10**18) for i in range(5)])
    assert np.transpose(ends) @ laws == pytest.approx(limit, abs=1e-9)


@pytest.mark.parametrize("size", [1, 100])
def test_impossible_steps_are_never_taken(size):
    edges = Repeats(0, 0.25, 0.75, np.nextafter(0.75, 1), 0.999995, 1)
    chain = MarkovChain([[0, 0.25, 0.5, 0, 0.125, 0.124991, 0]] * 7)
    paths = chain.simulate(1, 60, size=size, rng=edges)
    assert set(paths.ravel()) <= {1, 2, 4, 5}


@pytest.mark.parametrize(
    "states", [["a", "b"], [1, "1"], [(0, 1), (1, 0)], [1, 0], [None, 2.5]]
)
def test_names_come_back_as_given(states):
    chain = MarkovChain(FLIP, states)
    assert chain.simulate(states[1], 2).tolist() == [states[1], *states]
    assert chain.distribution(states[0], 10**30 + 1).tolist() == [0, 1]
    assert chain.hitting_probabilities(states[0]).tolist() == [1, 1]
    assert chain.communicating_classes() == [states]


def test_ordinary_spellings():
    exact = [[Fraction(p) for p in row] for row in P]
    for same in exact, np.float32(P), pd.DataFrame(P), sparse.csr_array(P):
        assert np.allclose(MarkovChain(same).P, P)
    chain = MarkovChain(P)
    assert chain.simulate(np.int8(1), 1e1, size=0).shape == (0, 11)
    assert chain.simulate(1.0, 0).tolist() == [1]
    assert P.flags.writeable
    copy = pickle.loads(pickle.dumps(chain))
    assert (copy.simulate(0, 9, rng=1) == chain.simulate(0, 9, rng=1)).all()


def test_reducible_and_periodic():
    apart = MarkovChain(np.eye(2))
    assert apart.stationary_distributions().tolist() == [[1, 0], [0, 1]]
    assert not apart.is_irreducible()
    assert MarkovChain(FLIP).period() == 2
    assert MarkovChain(np.roll(np.eye(6), 1, axis=1)).period() == 6
    assert MarkovChain([[0, 1, 0], [0.5, 0, 0.5], [1, 0, 0]]).period() == 1
    assert MarkovChain([[1]]).period() == 1


def test_tiny_probabilities_keep_their_digits():
    chain = MarkovChain([[1, 1e-17], [3e-17, 1]])
    assert chain.is_irreducible()
    assert chain.stationary_distributions()[0] == pytest.approx([0.75, 0.25])
    leaky = [[1, 0, 0, 0], [1e-17, 0, 1, 0], [0, 1, 0, 3e-17], [0, 0, 0, 1]]
    found = MarkovChain(leaky).hitting_probabilities(3)
    assert found == pytest.approx([0, 0.75, 0.75, 1])
    steep = MarkovChain(ladder(200, 0.999))  # its law spans 597 powers of 10
    assert steep.stationary_distributions()[0, -1] == pytest.approx(998 / 999)
    assert steep.is_reversible()


def test_a_long_ladder():
    k = 2000
    chain = MarkovChain(ladder(k, 0.499))
    exact = (499 / 501) ** np.arange(k)
    (law,) = chain.stationary_distributions()
    assert law == pytest.approx(exact / exact.sum(), rel=1e-9)
    ruin = ladder(k, 0.5)
    ruin[0, :2] = 1, 0
    found = MarkovChain(ruin).hitting_probabilities(k - 1)
    assert found == pytest.approx(np.linspace(0, 1, k))
    binomial = stats.binom(500, 0.499).pmf(np.arange(501))
    assert chain.distribution(1000, 500)[500:1501:2] == pytest.approx(binomial)


def test_a_band_that_wraps_round():
    gap = abs(np.arange(60) - np.arange(60)[:, None])
    near = np.minimum(gap, 60 - gap) <= 3
    weights = near * np.random.default_rng(1).random((60, 60))
    chain = MarkovChain(weights / weights.sum(axis=1, keepdims=True))
    (law,) = chain.stationary_distributions()
    assert law @ chain.P == pytest.approx(law, rel=1e-12)
    power = np.linalg.matrix_power(chain.P, 1001)
    assert chain.distribution(7, 1001) == pytest.approx(power[7], rel=1e-10)


def test_links_too_weak_to_compute_with():
    P = [[0, 1, 0], [0, 1, 1e-200], [1e-200, 1, 0]]
    with pytest.raises(ValueError, match="too small"):
        MarkovChain(P).stationary_distributions()


def test_reversibility():
    assert MarkovChain(ladder(5, 0.3)).is_reversible()
    assert not MarkovChain(P).is_reversible()


def test_gamblers_ruin():
    P = ladder(11, 0.4)
    P[[0, -1]] = np.eye(11)[[0, -1]]
    chain, exact = MarkovChain(P), (1.5 ** np.arange(11) - 1) / (1.5**10 - 1)
    assert chain.hitting_probabilities(10) == pytest.approx(exact)
    assert chain.recurrent_classes() == [[0], [10]]
    assert chain.communicating_classes() == [[0], list(range(1, 10)), [10]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MarkovChain([[0.5, np.nan], [0, 1]]), r"index \[0, 1\]"),
        (lambda: MarkovChain([[0, 1], [0.6, 0.6]]), "row 1 .* 1.2"),
        (lambda: MarkovChain([[-0.1, 1.1], [0, 1]]), "row 0 .* negative"),
        (lambda: MarkovChain(P.T), "row 0 .* 0.825.* transpose"),
        (lambda: MarkovChain([]), "square"),
        (lambda: MarkovChain(P[:2]), "square"),
        (lambda: MarkovChain(sparse.eye_array(10**6)), "5,000"),
        (lambda: MarkovChain(P, "aab"), "distinct"),
        (lambda: MarkovChain(P, {1, 2, 3}), "order"),
        (lambda: MarkovChain(P).simulate(-1, 5), "start: -1"),
        (lambda: MarkovChain(P).simulate([0, 1], 5), "3 probabilities"),
        (lambda: MarkovChain(P).distribution([1, 1, 1], 5), "sum is 3"),
        (lambda: MarkovChain(P).distribution(0, -1), "steps"),
        (lambda: MarkovChain(P).simulate(0, 10**13), "limit.* fewer paths"),
        (lambda: MarkovChain(P).hitting_probabilities([0, 7]), "targets: 7"),
        (lambda: MarkovChain(P).hitting_probabilities([]), "empty"),
        (lambda: MarkovChain(np.eye(2)).period(), "irreducible"),
    ],
)
def test_refusals(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
