"""Tables with labels, functions that are no quantiles, and SciPy's quirks."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import stochsim as ss

NORMAL = stats.norm()
SHARES = pd.Series([6, 6, 6, 2, 2, 9]).value_counts(normalize=True)
TABLE = pd.DataFrame({"x": [2, 0, 1], "p": [0.5, 0.2, 0.3]})
KDE = stats.gaussian_kde([1.0, 2, 4])


@pytest.mark.parametrize(
    "args",
    [
        (SHARES,),
        (dict(SHARES),),
        (SHARES, [2, 6, 9]),
        (SHARES, SHARES.index),
        (SHARES, SHARES.index.to_series().iloc[::-1]),
    ],
)
def test_probabilities_go_with_their_labels(args):
    assert ss.Discrete(*args).mean() == pytest.approx(31 / 6)


def test_two_columns_go_row_by_row():
    shuffled = TABLE.sort_values("p")
    for p, x in [
        (TABLE.p, TABLE.x),
        (TABLE.p, [2, 0, 1]),
        (shuffled.p, shuffled.x),
        (shuffled.p, shuffled.x[::-1]),
    ]:
        assert_allclose(ss.Discrete(p, x).pmf([0, 1, 2]), [0.2, 0.3, 0.5])
    # An index of 0, 1, 2 may number the same rows, or be a new column's.
    for p, x in (shuffled.p, TABLE.x), (TABLE.p, shuffled.x):
        with pytest.raises(ValueError, match="one order"):
            ss.Discrete(p, x)


def test_names_for_labels():
    shares = pd.Series([*"aabbbc"]).value_counts(normalize=True)
    assert_allclose(ss.Discrete(shares).pmf([*"abc"]), [2 / 6, 3 / 6, 1 / 6])
    with pytest.raises(ValueError, match="labels.*do not match"):
        ss.Discrete(shares, "abd")
    with pytest.raises(TypeError, match="keys are the values"):
        ss.Discrete(dict(shares), "abc")


def test_weights_go_with_their_components():
    parts = pd.Series({"low": stats.uniform(), "high": stats.uniform(5)})
    law = ss.Mixture(pd.Series({"high": 0.9, "low": 0.1}), parts)
    assert law.cdf(2) == pytest.approx(0.1)


@pytest.mark.parametrize(
    "function",
    [
        KDE,
        KDE.evaluate,
        NORMAL.pdf,
        NORMAL.logpdf,
        NORMAL.cdf,
        stats.Normal().ccdf,
        stats.poisson(2).pmf,
        partial(stats.norm.pdf, loc=1),
        ss.Truncated(NORMAL, 0, 3).pdf,
        lambda x: 6 * x * (1 - x),
    ],
)
def test_a_density_is_no_quantile_function(function):
    with pytest.raises(TypeError, match="use rejection"):
        ss.sample(function, 50, rng=1)


@pytest.mark.parametrize(
    "function",
    [
        NORMAL.isf,
        lambda u: -np.log(u),
        lambda u: np.cos(7 * u),
        lambda u: NORMAL.ppf(u) ** 2,
        lambda u: np.array([1, 5, 3])[(3 * u).astype(int)],
    ],
)
def test_other_ways_to_transform_a_uniform_still_work(function):
    u = np.random.default_rng(1).random(50)
    assert_array_equal(ss.sample(function, 50, rng=1), function(u))


@pytest.mark.parametrize("loc", [0, 3])
def test_von_mises_goes_round_once(loc):
    law, exact = stats.vonmises(2, loc=loc), special.i1(2) / special.i0(2)
    assert_allclose(ss.Mixture([1], [law]).cdf([-20, loc, 20]), [0, 0.5, 1])
    assert ss.Truncated(law, loc, 20).support() == (loc, loc + np.pi)
    circle = stats.uniform(loc - np.pi, 2 * np.pi)
    for result in [
        ss.estimate(
            np.cos(ss.rejection(law, circle, 4, 9999, rng=1).draws - loc)
        ),
        ss.importance_sampling(
            lambda x: np.cos(x - loc), law, stats.norm(loc, 4), 9999, rng=1
        ),
    ]:
        assert abs(result.mean - exact) < 5 * result.standard_error


@pytest.mark.parametrize("start", [-np.pi, 0])
def test_von_mises_lies_on_the_proposals_turn(start):
    law, circle = stats.vonmises(2, loc=3), stats.uniform(start, 2 * np.pi)
    exact = np.cos(3) * special.i1(2) / special.i0(2)
    move = ss.Independence(circle)
    chain = ss.metropolis_hastings(law, 1, 2000, proposal=move, rng=1)
    for result in [
        ss.estimate(np.cos(ss.rejection(law, circle, 4, 9999, rng=1).draws)),
        ss.importance_sampling(np.cos, law, circle, 9999, rng=1),
        ss.self_normalized(np.cos, law, circle, 9999, rng=1),
        chain.estimate(np.cos),
    ]:
        assert abs(result.mean - exact) < 5 * result.standard_error
        assert result.warning is None


def test_a_users_callable_is_called_though_it_has_a_logpdf():
    class Tempered:
        logpdf = NORMAL.logpdf

        def __call__(self, x):
            return self.logpdf(x) / 9

    assert ss.sample(Tempered(), 9, rng=1).shape == (9,)
    for run in [
        partial(ss.self_normalized, abs, proposal=stats.cauchy(), n=99),
        lambda f, rng: ss.metropolis_hastings(f, 0, 20, rng=rng).estimate(),
    ]:
        assert run(Tempered(), rng=1) == run(Tempered().__call__, rng=1)


@pytest.mark.parametrize("loc", [0.1, -0.7, 1000.3])
def test_a_shifted_count_has_mass_at_its_own_values(loc):
    def results(loc):
        law, wider = stats.poisson(4, loc=loc), stats.poisson(5, loc)
        return [
            ss.importance_sampling(lambda x: x, law, wider, 999, rng=1).mean,
            ss.self_normalized(
                lambda x: x, law.logpmf, wider, 999, rng=1
            ).mean,
            *ss.rejection(law, wider, 3, 99, rng=1).draws,
            *ss.rejection(law.pmf, wider, 3, 99, rng=1).draws,
            *ss.sample(ss.Truncated(law, 3 + loc, 6 + loc), 99, rng=1),
            *ss.sample(ss.Mixture([1], [law]), 99, rng=1),
        ]

    shifted, plain = np.array(results(loc)), np.array(results(0))
    assert_allclose(shifted[1:] - loc, plain[1:], atol=1e-9)
    assert abs(shifted[0] / (4 + loc) - 1) < 0.1


def test_a_shifted_list_of_values_has_mass_at_them_too():
    law = stats.rv_discrete(values=([0.3, 4], [0.5, 0.5]))(loc=0.1)
    assert_allclose(ss.Mixture([1], [law]).pmf(law.ppf([0.2, 0.8])), 0.5)


def test_a_chain_gets_the_mended_masses_of_a_shifted_count():
    law, move = stats.poisson(4, loc=0.1), stats.poisson(5, loc=0.1)
    options = {"proposal": ss.Independence(move), "rng": 1}
    run = ss.metropolis_hastings(law.logpmf, 2.1, 100, **options)
    assert 4.1 in run.draws  # where SciPy's own mass is 0


def test_a_mass_function_may_have_a_parameter_for_each_chain():
    log_mass = stats.poisson([1, 2, 3, 30]).logpmf
    options = {"proposal": ss.Independence(stats.randint(0, 60)), "rng": 1}
    run = ss.metropolis_hastings(log_mass, 1, 500, vectorized=True, **options)
    assert run.draws[0].mean() < 3 and run.draws[3].mean() > 25
