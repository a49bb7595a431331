"""Pieces merge to the whole; estimates follow shifts and scalings."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from stochsim import estimation as est
from stochsim.estimation._tally import Tally

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=25
)
powers = st.integers(-250, 250).map(lambda k: 10.0**k)
U = np.random.default_rng(0).random(64)
NORMAL, WIDE = stats.norm(), stats.norm(0, 2)

# Each takes a map g and estimates the mean of g(X), for an X of its own.
METHODS = {
    "estimate": lambda g: est.estimate(g(U)),
    "plain": lambda g: est.monte_carlo(g, 1, 3000, rng=1),
    "antithetic": lambda g: est.antithetic(lambda u: g(u * u), 1, 64, rng=1),
    "control": lambda g: est.control_variates(g(U * U), U, 0.5),
    "stratified": lambda g: est.stratified(g, 1, 60, rng=1),
    "quasi": lambda g: est.quasi_monte_carlo(
        lambda u: g(u * u), 1, 16, replicates=4, rng=1
    ),
    "normalized": lambda g: est.self_normalized(
        g, NORMAL.logpdf, WIDE, 64, rng=1
    ),
}


@settings(seeded, max_examples=100)
@given(
    st.lists(
        st.lists(st.integers(-1000, 1000), min_size=1, max_size=9), min_size=1
    ),
    powers,
)
def test_pieces_merge_to_the_whole(pieces, scale):
    whole = np.concatenate(pieces)
    tallies = (Tally.of(scale * np.array(piece)) for piece in pieces)
    n, mean, spread, ends = reduce(Tally.merge, tallies)
    assert n == len(whole)
    assert np.array_equal(ends, Tally.of(scale * whole).ends)
    assert mean / scale == pytest.approx(whole.mean(), abs=1e-9)
    assert spread / scale == pytest.approx(whole.std(), abs=1e-9)


@pytest.mark.parametrize("name", METHODS)
@seeded
@given(st.floats(-1e6, 1e6), powers, st.sampled_from([-1, 1]))
def test_estimates_follow_shifts_and_scalings(name, shift, scale, sign):
    base = METHODS[name](lambda x: x)
    moved = METHODS[name](lambda x: sign * scale * (x + shift))
    assert moved.mean / (sign * scale) - shift == pytest.approx(
        base.mean, abs=1e-8
    )
    assert moved.standard_error / scale == pytest.approx(
        base.standard_error, rel=1e-6
    )


@seeded
@given(powers)
def test_weighted_estimate_follows_scalings(scale):
    base = est.importance_sampling(np.cos, NORMAL, WIDE, 64, rng=1)
    moved = est.importance_sampling(
        lambda x: -scale * np.cos(x), NORMAL, WIDE, 64, rng=1
    )
    assert moved.mean / -scale == pytest.approx(base.mean)
    assert moved.standard_error / scale == pytest.approx(base.standard_error)
