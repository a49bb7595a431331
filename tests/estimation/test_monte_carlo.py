"""Runs in pieces, and the guards that all functions of uniforms share."""

import math
import signal
import tracemalloc
from functools import partial

import numpy as np
import pytest
from scipy import stats

from stochsim import estimation as est
from stochsim.generators import LCG


def total(u):
    return np.square(u).sum(axis=1)


def derivative(f, dim, n, **options):
    return est.finite_difference(
        lambda u, theta: f(u), dim, n, theta=0, step=1, common=False, **options
    )


every_method = pytest.mark.parametrize(
    "method",
    [
        est.monte_carlo,
        est.antithetic,
        est.stratified,
        est.quasi_monte_carlo,
        derivative,
    ],
)


@pytest.mark.parametrize("n", [2, 1025, 100_003])
def test_pieces_give_the_estimate_of_one_array(n):
    values = 1e9 + total(np.random.default_rng(3).random((n, 3)))
    result = est.monte_carlo(lambda u: 1e9 + total(u), 3, n, rng=3)
    assert result.n == n
    assert result.mean == pytest.approx(values.mean(), rel=1e-14)
    assert result.variance == pytest.approx(values.var(ddof=1), rel=1e-6)


def test_memory_is_flat():
    def peak(n):
        tracemalloc.start()
        est.monte_carlo(lambda u: u[:, 0], 64, n, rng=1)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(2**21) < 1.1 * peak(2**19) < 10**7


def test_ctrl_c_stops_a_huge_run():
    def f(u):
        signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            est.monte_carlo(f, 1, 10**12)
    finally:
        signal.signal(signal.SIGINT, before)


def test_progress_only_on_request(capsys):
    run = partial(est.monte_carlo, total, 2, 5000, rng=1)
    quiet = run()
    assert capsys.readouterr().err == ""
    assert run(progress=True) == quiet
    assert "100%" in capsys.readouterr().err


@every_method
def test_ordinary_spellings(method):
    clean = method(total, 2, 1000, rng=5)
    other = method(lambda u: list(total(u)), np.int8(2), 1e3, rng=np.int64(5))
    assert other == clean
    assert method(total, 2, 1000, rng=6) != clean


@every_method
def test_n_counts_evaluations(method):
    rows = []
    result = method(lambda u: rows.append(len(u)) or total(u), 2, 5001, rng=1)
    assert 2500 < result.n == sum(rows) <= 5001


@every_method
def test_generator_that_gives_zero(method):
    rng = LCG(a=5, c=1, m=16, seed=0)
    result = method(stats.norm.ppf, 1, 160, rng=rng)
    assert math.isfinite(result.mean)


@every_method
def test_no_spread(method):
    result = method(lambda u: total(u) > 3, 2, 5000, rng=1)
    assert "were equal" in result.warning
    assert "±" not in repr(result)


@every_method
@pytest.mark.parametrize(
    ("f", "dim", "n", "message"),
    [
        (np.sum, 2, 100, "one value for each row"),
        (np.exp, 2, 100, "one value for each row"),
        (lambda u: u[0], 2, 100, "one value for each row"),
        (math.exp, 1, 100, "use np.exp"),
        (lambda u: total(u) * np.nan, 2, 100, r"\d+ of \d+ values are NaN"),
        (total, 0, 100, "dim must"),
        (total, 10**9, 100, "dim must"),
        (total, 2, 1, "n must be at least"),
        (total, 2, 100.5, "n must be a whole"),
        (total, 2, 10**13, "n must be at most|the limit is"),
    ],
)
def test_refusals(method, f, dim, n, message):
    with pytest.raises((TypeError, ValueError), match=message):
        method(f, dim, n, rng=1)


def test_the_progress_bar_starts_no_thread(monkeypatch, capsys):
    started = []
    monkeypatch.setattr("tqdm.tqdm.monitor", None)  # as in a new process
    monkeypatch.setattr("threading.Thread.start", lambda t: started.append(t))
    est.monte_carlo(lambda u: u[:, 0], 1, 100, rng=1, progress=True)
    assert "100%" in capsys.readouterr().err
    assert started == []
