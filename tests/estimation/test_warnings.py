"""Error bars that cannot be trusted draw a warning, and good ones do not.

A good case may warn in 2% of its runs. The highest rate in docs/warnings.md,
0.7%, passes that once in 200 tests of 300 runs; most rates are far lower.
A bad case must warn in 80% of 50 runs, where the true rate is 98% or more.
"""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy import stats

from stochsim import ActivityNetwork, CantileverBeam
from stochsim import estimation as est
from stochsim.estimation._tally import KEPT, extremes

NETWORK = ActivityNetwork.elmaghraby()


def warnings_of(run, runs):
    rng = np.random.default_rng(2025)
    return [w for _ in range(runs) if (w := run(rng=rng).warning)]


def pareto(u):
    return u[:, 0] ** (-1 / 1.2)


def sample_mean(f, dim, n, rng):
    return est.estimate(f(rng.random((n, dim))))


def controlled(f, dim, n, rng):
    u = rng.random((n, dim))
    return est.control_variates(f(u), u, [0.5] * dim)


def derivative(f, dim, n, rng):
    return est.finite_difference(
        lambda u, t: t * f(u), dim, n, theta=1, step=1, rng=rng
    )


METHODS = [
    sample_mean,
    est.monte_carlo,
    est.antithetic,
    derivative,
    controlled,
    est.stratified,
    partial(est.quasi_monte_carlo, replicates=8),
]


@pytest.mark.parametrize("n", [10, 30, 100, 1000])
@pytest.mark.parametrize(
    "law",
    [
        stats.norm(),
        stats.uniform(),
        stats.expon(),
        stats.gamma(0.5),
        stats.poisson(3),
        stats.t(5),
        stats.lognorm(1),
    ],
    ids=lambda law: law.dist.name,
)
def test_ordinary_laws_seldom_warn(law, n):
    samples = law.rvs((300, n), random_state=np.random.default_rng(n))
    assert sum(bool(est.estimate(x).warning) for x in samples) <= 6


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("f", "dim", "n"),
    [
        (NETWORK, 13, 200),
        (CantileverBeam(), 3, 40),
        (lambda u: u.sum(axis=1) < 0.35, 2, 1024),
    ],
    ids=["network", "beam", "dozens of hits"],
)
def test_good_models_seldom_warn(method, f, dim, n):
    assert len(warnings_of(partial(method, f, dim, n), 100)) <= 2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("f", "n", "words"),
    [
        (pareto, 10**4, "heavy tail"),
        (lambda u: 1e6 - 1e-3 * pareto(u), 10**4, "heavy tail"),
        (lambda u: u[:, 0] < 0.003, 1024, "too few"),
        (lambda u: u[:, 0] > 0.003, 1024, "too few"),
        (lambda u: np.maximum(0.003 - u[:, 0], 0), 1024, "too few"),
    ],
    ids=["Pareto", "mirrored Pareto", "3 hits", "3 misses", "3 payoffs"],
)
def test_bad_models_mostly_warn(method, f, n, words):
    warnings = warnings_of(partial(method, f, 1, n), 50)
    assert len(warnings) >= 40
    assert any(words in warning for warning in warnings)


def test_the_advice_suits_the_method():
    def advice(method):
        return method(pareto, 1, 10**4, rng=np.random.default_rng(1)).warning

    assert "Try importance sampling" in advice(est.monte_carlo)
    assert advice(derivative).endswith("Try a larger step.")
    weighted = est.importance_sampling(
        lambda x: 1 + 100 * (x > 2.7), stats.norm(), stats.norm(), 1000, rng=1
    )
    assert weighted.warning.endswith("a better proposal.")


def test_a_bounded_tail_is_not_heavy_however_widely_spread():
    run = partial(sample_mean, lambda u: np.exp(-60 * u[:, 0]), 1, 1000)
    assert len(warnings_of(run, 300)) <= 6


def test_a_control_that_removes_the_tail_removes_the_warning():
    u = np.random.default_rng(1).random((10**4, 2))
    x = pareto(u) + u[:, 1]
    assert est.estimate(x).warning
    assert not est.control_variates(x, pareto(u), 6, coefficients=1).warning


@pytest.mark.parametrize("n", [100, 5000, 300_000])
def test_pieces_are_judged_as_one_sample(n):
    def hits(u):
        return u[:, 0] < 4 / n

    for f in pareto, hits:
        whole = sample_mean(f, 1, n, np.random.default_rng(1))
        serial = est.monte_carlo(f, 1, n, rng=1)
        with ThreadPoolExecutor(2) as pool:
            assert est.monte_carlo(f, 1, n, rng=1, executor=pool) == serial
        assert serial.warning == whole.warning
    assert f"from {round(n * whole.mean)} of {n:,} values" in serial.warning


def test_a_tally_keeps_no_piece_alive():
    tracemalloc.start()
    ends = [extremes(np.arange(4000.0)) for _ in range(100)]
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < 1.5 * len(ends) * 2 * KEPT * 8


@pytest.mark.parametrize(
    "change",
    [
        np.positive,
        np.sort,
        np.round,
        np.zeros_like,
        lambda x: 1.0 * (x > 3.5),
        lambda x: np.arange(len(x)) % KEPT + x / 100,
    ],
)
def test_extremes_are_those_of_the_sorted_values(change):
    x = change(np.random.default_rng(1).normal(size=20_001))
    ordered = np.sort(x)
    assert np.array_equal(extremes(x), np.r_[ordered[:KEPT], ordered[-KEPT:]])


@pytest.mark.parametrize("strata", [(500,), (1, 500)])
@pytest.mark.parametrize("slope", [0, 1])
def test_a_jump_inside_one_stratum_warns(slope, strata):
    def f(u):
        return slope * u[:, -1] + (u[:, -1] > 0.301)

    run = partial(est.stratified, f, len(strata), 1000, strata=strata)
    assert len(warnings_of(run, 50)) >= 40


@pytest.mark.parametrize(
    ("f", "dim", "n", "strata"),
    [
        (np.exp, 1, 1000, 500),
        (np.sqrt, 1, 30, 15),
        (lambda u: u**10, 1, 1000, 10),
        (stats.norm.ppf, 1, 1000, 100),
        (lambda u: u > 0.73, 1, 1000, 10),
        (lambda u: 100 * u[:, 0] + u[:, 1], 2, 1000, (100, 5)),
        (lambda u: np.hypot(*u.T) < 1, 2, 800, (20, 20)),
    ],
)
def test_strata_that_see_their_variance_seldom_warn(f, dim, n, strata):
    run = partial(est.stratified, f, dim, n, strata=strata)
    assert len(warnings_of(run, 300)) <= 6


def test_a_spread_within_strata_that_underflows_is_none():
    result = est.stratified(lambda u: (u > 0.5) + 1e-200 * u, 1, 100, rng=1)
    assert "were equal" in result.warning


def test_few_runs_for_many_controls_warn_unless_they_are_normal():
    def network(n, rng):
        days = NETWORK.durations(rng.random((n, 13)))
        means = NETWORK.expected_durations()
        return est.control_variates(NETWORK.length(days), days, means)

    def normal(rng):
        z = rng.normal(size=(30, 14))
        return est.control_variates(z.sum(axis=1), z[:, 1:], np.zeros(13))

    warnings = warnings_of(partial(network, 30), 50)
    assert sum("Use 130 or more" in warning for warning in warnings) >= 40
    assert len(warnings_of(partial(network, 130), 100)) <= 2
    assert len(warnings_of(normal, 100)) <= 2
