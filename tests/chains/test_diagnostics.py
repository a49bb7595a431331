import warnings

import numpy as np
import pytest
from scipy import signal, stats

from stochsim.chains import (
    Independence,
    autocorrelation,
    ess,
    metropolis_hastings,
    rhat,
)

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)
    try:
        import arviz
    except FileNotFoundError:
        # The day's first import writes a stamp, and another worker got there
        # first. The stamp now exists, so this import writes nothing.
        import arviz


def autoregressive(rho, shape):
    noise = np.random.default_rng(1).normal(size=shape)
    return signal.lfilter([1], [1, -rho], noise)


CHANGES = {
    "plain": lambda x: x,
    "heavy tails": lambda x: np.sinh(x),
    "ties": np.round,
    "apart": lambda x: x + np.arange(len(x))[:, None],
    "unequal spread": lambda x: x * np.arange(1, len(x) + 1)[:, None],
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("shape", [(4, 1000), (2, 101), (3, 14), (5, 4)])
@pytest.mark.parametrize("rho", [-0.7, 0, 0.6, 0.99])
@pytest.mark.filterwarnings("ignore:draws is read as 5 chains")
def test_agrees_with_arviz(rho, shape, change):
    x = CHANGES[change](autoregressive(rho, shape))
    for method in "bulk", "mean", "tail":
        theirs = arviz.ess(x, method=method)
        assert ess(x, method=method) == pytest.approx(theirs, rel=1e-9)
    assert rhat(x) == pytest.approx(arviz.rhat(x), abs=1e-9)


def test_draws_go_into_arviz_as_they_are():
    run = metropolis_hastings(lambda x: -x @ x, [0, 0, 0], 300, rng=1)
    data = arviz.convert_to_dataset(run.draws)
    assert ess(run.draws) == pytest.approx(arviz.ess(data).x.values)
    assert rhat(run.draws) == pytest.approx(arviz.rhat(data).x.values)
    error = run.estimate(lambda x: x[:, 1]).standard_error
    assert error == pytest.approx(arviz.mcse(data).x.values[1])


def test_the_summary_agrees_with_arviz():
    run = metropolis_hastings(lambda x: -x @ x, [0, 0, 0], 300, rng=1)
    data = arviz.convert_to_dataset(run.draws)
    theirs = arviz.summary(data, round_to="none")
    quantiles = data.x.quantile([0.025, 0.5, 0.975], ["chain", "draw"])
    theirs[["2.5%", "50%", "97.5%"]] = quantiles.values.T
    theirs = theirs.rename(
        columns={"mcse_mean": "error", "ess_bulk": "ess", "r_hat": "rhat"}
    )
    table = run.summary()
    assert list(table) == list(theirs.index)
    for name, row in table.items():
        assert row == pytest.approx(dict(theirs.loc[name, list(row)]))


def test_exact_answers_of_an_autoregression():
    x = autoregressive(0.8, (4, 50_000))
    found = autocorrelation(x, max_lag=5)
    assert found == pytest.approx(0.8 ** np.arange(6), abs=0.02)  # 5 sd
    assert x.size / ess(x, method="mean") == pytest.approx(9, rel=0.1)  # 4 sd


def test_one_chain():
    x = autoregressive(0.5, 200)
    assert autocorrelation(x) == pytest.approx(arviz.autocorr(x))
    assert ess(x.tolist()) == pytest.approx(arviz.ess(x))
    assert rhat(x + np.arange(200)) > 1.5


def test_no_spread_gives_no_plausible_number():
    x = np.full((2, 50), 0.1)
    assert np.isnan([ess(x), rhat(x), *autocorrelation(x)]).all()
    assert rhat(x + [[0], [1]]) == np.inf
    assert ess(x + [[0], [1]]) < 3


@pytest.mark.parametrize("function", [ess, rhat, autocorrelation])
@pytest.mark.parametrize(
    ("draws", "message"),
    [
        ([1, 2, np.nan, 4], "1 of 4"),
        ([1], "4 steps"),
        (np.ones((100, 2)), r"draws\[None\]"),
        ([[1, 2], [3]], "regular array"),
    ],
)
def test_bad_draws_are_refused(function, draws, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(draws)


def test_bad_options_are_refused():
    with pytest.raises(ValueError, match="method"):
        ess(range(9), method="median")
    with pytest.raises(ValueError, match="max_lag"):
        autocorrelation(range(9), max_lag=9)


@pytest.mark.parametrize("measure", [autocorrelation, ess, rhat])
@pytest.mark.parametrize("shape", [(500, 4), (500, 8, 2)])
def test_steps_in_rows_draw_a_warning(measure, shape):
    x = autoregressive(0, shape)
    with pytest.warns(UserWarning, match="read as 500 chains") as caught:
        measure(x)
    assert [w.filename for w in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        measure(np.swapaxes(x, 0, 1))


def test_a_run_of_many_short_chains_knows_its_layout():
    run = metropolis_hastings(
        lambda x: -x * x, 0, 50, chains=60, vectorized=True, rng=1
    )
    with warnings.catch_warnings(action="error"):
        assert "steps" in run.estimate().warning


@pytest.mark.parametrize(
    "target, fewest, most",
    [(stats.pareto(1.2), 16, 20), (stats.expon(1), 0, 1)],
)
def test_an_estimate_from_chains_warns_of_a_heavy_tail(target, fewest, most):
    wide = Independence(stats.pareto(1))
    runs = (
        metropolis_hastings(target, 2, 800, proposal=wide, chains=10, rng=seed)
        for seed in range(20)
    )
    said = [run.estimate().warning or "" for run in runs]
    assert fewest <= sum("heavy tail" in text for text in said) <= most
