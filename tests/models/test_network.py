import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from stochsim.estimation import monte_carlo
from stochsim.models import ActivityNetwork

NETWORK = ActivityNetwork.elmaghraby()
SLOWER = NETWORK.with_means({2: 10, 4: 18.5})
U = np.random.default_rng(1).random((500, 13))


def test_means_put_in_give_too_short_a_project():
    assert NETWORK.length(NETWORK.means) == pytest.approx(48.2)
    assert len(NETWORK.paths()) == 6


@pytest.mark.parametrize(
    ("statistic", "known", "known_to"),
    [
        (np.mean, 64.009, 0.001),
        (np.var, 470.8, 0.1),
        (lambda t: np.mean(t > 90), 0.11302, 1e-5),
        (lambda t: np.quantile(t, 0.99), 134.0, 0.1),
    ],
)
def test_law_of_the_length(sobol_agrees, statistic, known, known_to):
    assert sobol_agrees(
        lambda u: statistic(NETWORK(u)), known, known_to=known_to
    )


def test_a_mean_off_by_one_percent_is_noticed(sobol_agrees):
    wrong = NETWORK.with_means({9: 20.2})
    assert not sobol_agrees(lambda u: wrong(u).mean(), 64.009, known_to=0.001)


def test_conditioning_on_the_cut(sobol_agrees):
    def mean_and_gain(u):
        values = NETWORK.conditional_sf(u, 90)
        return values.mean(), 0.11302 * (1 - 0.11302) / values.var()

    assert sobol_agrees(mean_and_gain, [0.11302, 4.07], known_to=[1e-5, 0.01])


def test_another_cut_has_the_same_mean(sobol_agrees):
    assert sobol_agrees(
        lambda u: NETWORK.conditional_sf(u, 90, cut=[10, 12]).mean(),
        0.11302,
        known_to=1e-5,
    )


def test_common_random_numbers(sobol_agrees):
    def summary(u):
        before, after = NETWORK(u), SLOWER(u)
        change = after - before
        assert change.min() == 0
        independent = before.var() + after.var()
        return change.mean(), independent, change.var(), np.mean(change == 0)

    assert sobol_agrees(
        summary, [1.5336, 956.4, 9.17, 0.679], known_to=[1e-4, 0.1, 0.01, 1e-3]
    )


def test_gradient_of_the_mean(sobol_agrees):
    known = [1, 0.0003, 0.253, 0.737, 0.305, 0.365, 0.491]
    known += [0.595, 0.239, 0.594, 0.581, 0.284, 0.653]
    known_to = [1e-3, 1e-4] + 11 * [1e-3]
    assert sobol_agrees(
        lambda u: NETWORK.derivatives(u).mean(axis=0), known, known_to=known_to
    )


def test_gradient_of_the_tail(sobol_agrees):
    assert sobol_agrees(
        lambda u: NETWORK.conditional_derivatives(u, 90).mean(axis=0)[[2, 4]],
        [0.00146, 0.00280],
        known_to=1e-5,
    )


@pytest.mark.parametrize("cut", [None, [0, 1], [10, 12]])
def test_derivatives_are_those_of_each_run(cut):
    h, x = 1e-6, 60
    pathwise = NETWORK.derivatives(U)
    conditional = NETWORK.conditional_derivatives(U, x, cut=cut)
    tail = NETWORK.conditional_sf(U, x, cut=cut)
    for j, mean in enumerate(NETWORK.means):
        moved = NETWORK.with_means({j: mean + h})
        slope = (moved(U) - NETWORK(U)) / h
        assert pathwise[:, j] == pytest.approx(slope, abs=1e-5)
        slope = (moved.conditional_sf(U, x, cut=cut) - tail) / h
        assert conditional[:, j] == pytest.approx(slope, abs=1e-5)
    slope = (tail - NETWORK.conditional_sf(U, x + h, cut=cut)) / h
    density = NETWORK.conditional_pdf(U, x, cut=cut)
    assert density == pytest.approx(slope, abs=1e-5)


def test_parallel_arcs_have_a_closed_form_far_into_the_tail():
    pair = ActivityNetwork([("a", "b")] * 2, [1, 1], cut=[0, 1])
    x, u = np.array([0.5, 3, 500]), [[0.3, 0.6]]
    e = np.exp(-x)
    sf, pdf = pair.conditional_sf(u, x), pair.conditional_pdf(u, x)
    np.testing.assert_allclose(sf, [2 * e - e**2])
    np.testing.assert_allclose(pdf, [2 * e * (1 - e)])
    assert pair.conditional_sf(u, -1) == 1
    assert pair.conditional_pdf(u, -1) == 0


def test_durations_are_scipys_quantiles():
    y, expected = NETWORK.durations(U), NETWORK.expected_durations()
    for j, mean in enumerate(NETWORK.means):
        normal = j in NETWORK.normal
        law = stats.norm(mean, mean / 4) if normal else stats.expon(0, mean)
        np.testing.assert_allclose(y[:, j], law.ppf(U[:, j]).clip(0))
        assert expected[j] == pytest.approx(law.expect(lb=0), rel=1e-7)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.data())
def test_any_acyclic_graph_against_its_list_of_paths(data):
    names = data.draw(st.permutations("abcdef"))
    pairs = [(a, b) for i, a in enumerate(names) for b in names[i + 1 :]]
    arcs = data.draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=10))
    means = [data.draw(st.integers(0, 2)) for _ in arcs]
    network = ActivityNetwork(arcs, means)
    u = np.vstack([U[:5, : len(arcs)], [0.5] * len(arcs)])  # the last has ties
    y, paths = network.durations(u), network.paths()
    longest = np.max([y[:, path].sum(axis=1) for path in paths], axis=0)
    critical = network.critical_path(u)
    np.testing.assert_allclose(network(u), longest)
    np.testing.assert_allclose(network.length(y), longest)
    np.testing.assert_allclose((y * critical).sum(axis=1), longest)
    for row in critical:
        assert set(np.flatnonzero(row)) in map(set, paths)

    cut = data.draw(st.sets(st.integers(0, len(arcs) - 1)))
    if all(len(cut & set(path)) == 1 for path in paths):
        assert set(ActivityNetwork(arcs, [1] * len(arcs), cut=cut).cut) == cut
    else:
        with pytest.raises(ValueError, match="exactly one arc"):
            ActivityNetwork(arcs, means, cut=cut)


def test_ordinary_spellings_and_pickling():
    copy = pickle.loads(pickle.dumps(NETWORK))
    assert monte_carlo(copy, 13, 100, rng=1).mean == (
        monte_carlo(NETWORK, 13, 100, rng=1).mean
    )
    means = [Fraction(str(mean)) for mean in NETWORK.means]
    arcs, normal = np.array(NETWORK.arcs), np.array(NETWORK.normal)
    spelled = ActivityNetwork(arcs, means, normal=normal)
    np.testing.assert_array_equal(spelled(U.tolist()), NETWORK(U))


@pytest.mark.parametrize("u", [np.eye(13), 1 - np.eye(13), np.empty((0, 13))])
def test_ends_of_the_interval_and_no_rows(u):
    before = u.copy()
    for result in [
        NETWORK(u),
        NETWORK.derivatives(u),
        NETWORK.conditional_sf(u, 90),
        NETWORK.conditional_pdf(u, [0, 90]),
        NETWORK.conditional_derivatives(u, 90),
    ]:
        assert len(result) == len(u) and np.isfinite(result).all()
    np.testing.assert_array_equal(u, before)


LADDER = [(i, i + 1) for i in range(60)] * 2
REFUSALS = {
    "cycle": lambda: ActivityNetwork([(0, 1), (1, 2), (2, 1)], [1, 1, 1]),
    "cycle 0 -> 0": lambda: ActivityNetwork([(0, 0)], [1]),
    "arcs is empty": lambda: ActivityNetwork([], []),
    "pairs of nodes": lambda: ActivityNetwork([(0, 1, 2)], [1]),
    "one for each arc": lambda: ActivityNetwork([(0, 1)], [1, 2]),
    "none negative": lambda: NETWORK.with_means({0: -1}),
    "must be finite": lambda: NETWORK.with_means({0: np.nan}),
    "at most 12": lambda: NETWORK.with_means({13: 1}),
    "arc: mean": lambda: NETWORK.with_means([1, 2]),
    "normal must list": lambda: ActivityNetwork([(0, 1)], [1], normal=0),
    "has 0 of": lambda: NETWORK.conditional_sf(U, 90, cut=[4, 5, 6, 8]),
    "has 2 of": lambda: NETWORK.conditional_sf(U, 90, cut=[0, 1, 4]),
    "mean 0": lambda: NETWORK.with_means({4: 0}),
    "cut is needed": lambda: ActivityNetwork([(0, 1)], [1]).conditional_sf(
        [[0.5]], 1
    ),
    r"shape \(n, 13\)": lambda: NETWORK(U.T),
    "between 0 and 1": lambda: NETWORK(2 * U),
    "NaN": lambda: NETWORK(np.nan * U),
    "x must be": lambda: NETWORK.conditional_sf(U, np.nan),
    "limit": lambda: NETWORK.conditional_pdf(U, np.zeros(10**6)),
    "0 or more": lambda: NETWORK.length(-U),
    "durations must have": lambda: NETWORK.length([1, 2]),
    "100,000 paths": lambda: ActivityNetwork(LADDER, [1] * 120).paths(),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises((ValueError, TypeError), match=message):
        REFUSALS[message]()


def test_means_labelled_by_their_arcs():
    means = pd.Series({("b", "c"): 2, ("a", "b"): 1})
    network = ActivityNetwork([("a", "b"), ("b", "c")], means)
    assert network.means.tolist() == [1, 2]
