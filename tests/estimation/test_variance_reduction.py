"""Variances against exact values, each tolerance over 5 standard errors."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stochsim import estimation as est

E = math.e
VARIANCE = (E**2 - 1) / 2 - (E - 1) ** 2  # of exp(U)
U = np.random.default_rng(1).random(100_000)


def test_antithetic_variance():
    result = est.antithetic(np.exp, 1, 200_000, rng=1)
    assert result.variance == pytest.approx(VARIANCE + E - (E - 1) ** 2, 0.03)


def test_antithetic_pairs_double_the_variance_of_a_symmetric_function():
    result = est.antithetic(lambda u: abs(u - 0.5), 1, 200_000, rng=1)
    assert result.variance == pytest.approx(2 / 48, 0.03)


def test_functions_may_overwrite_their_uniforms():
    assert est.antithetic(lambda u: np.exp(u, out=u), 1, 100, rng=1) == (
        est.antithetic(np.exp, 1, 100, rng=1)
    )
    options = {"theta": 2, "step": 0.1, "rng": 1}
    assert est.finite_difference(
        lambda u, t: np.power(u, t, out=u), 1, 100, **options
    ) == est.finite_difference(np.power, 1, 100, **options)


def test_best_coefficient_and_its_variance():
    covariance = (3 - E) / 2
    result = est.control_variates(np.exp(U), U, 0.5)
    assert result.coefficients == pytest.approx([12 * covariance], 0.005)
    assert result.variance == pytest.approx(
        VARIANCE - 12 * covariance**2, 0.03
    )
    assert result.warning is None


def test_fitted_interval_is_that_of_the_regressions_intercept():
    x, u = np.exp(U[:12]), U[:12]
    line = stats.linregress(u - 0.5, x)
    result = est.control_variates(x, u, 0.5)
    assert result.mean == pytest.approx(line.intercept)
    assert result.standard_error == pytest.approx(line.intercept_stderr)
    assert result.degrees_of_freedom == 10


def test_given_coefficient():
    result = est.control_variates(np.exp(U), U, 0.5, coefficients=1)
    direct = est.estimate(np.exp(U) - (U - 0.5))
    assert result.confidence_interval() == direct.confidence_interval()
    assert "Control coefficient: 1" in repr(result)


def test_controls_of_any_scale_repeated_or_constant():
    x, ones = np.exp(U), np.ones_like(U)
    clean = est.control_variates(x, np.c_[U, U**2], [1 / 2, 1 / 3])
    messy = est.control_variates(
        x,
        np.c_[U, 1e-100 * U**2, 2 * U, 0.1 * ones],
        [1 / 2, 1e-100 / 3, 1, 0.1],
    )
    assert messy.mean == pytest.approx(clean.mean, 1e-12)
    assert messy.variance == pytest.approx(clean.variance)
    assert clean.variance < est.control_variates(x, U, 0.5).variance / 50
    assert messy.warning is None


def test_wrong_control_mean_draws_a_warning():
    result = est.control_variates(np.exp(U), np.c_[U, U**2], [0.5, 0.25])
    assert "control 1 averages 0.33" in result.warning


@pytest.mark.parametrize(
    ("strata", "variance"),
    [(1, 2 / 12), (10, 1.01 / 12), ((2, 5), (1 / 4 + 1 / 25) / 12)],
)
def test_only_variance_within_strata_remains(strata, variance):
    result = est.stratified(
        lambda u: u.sum(axis=1), 2, 100_000, strata=strata, rng=1
    )
    assert result.variance == pytest.approx(variance, 0.03)


def test_sobol_points_beat_random_ones_across_pieces():
    result = est.quasi_monte_carlo(lambda u: np.exp(u[:, 0]), 80, 2**17, rng=1)
    assert result.degrees_of_freedom == 15
    assert result.mean == pytest.approx(E - 1, abs=1e-5)
    assert result.variance < VARIANCE / 1000


@pytest.mark.parametrize(
    ("common", "central", "variance"),
    [
        (True, False, 2 / 12),
        (True, True, 2 / 12),
        (False, False, 2 * (1 + 1.1**2) / 12 / 0.1**2),
        (False, True, 2 * (0.9**2 + 1.1**2) / 12 / 0.2**2),
    ],
)
def test_finite_difference_variance(common, central, variance):
    options = {"common": common, "central": central, "rng": 1}
    result = est.finite_difference(
        np.multiply, 1, 200_000, theta=1, step=0.1, **options
    )
    assert result.variance == pytest.approx(variance, 0.03)


def difference(f=np.power, **options):
    return est.finite_difference(f, 1, 100, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: est.control_variates(U, [U, U], [0, 0]), "column_stack"),
        (lambda: est.control_variates(U, np.c_[U, U], 0.5), "means must"),
        (lambda: est.control_variates(U, U * np.nan, 0.5), "controls: "),
        (lambda: est.control_variates([1, 2], [3, 4], 0), "at least 3"),
        (
            lambda: est.control_variates(U, U, 0.5, coefficients=[1, 2]),
            "coefficients must",
        ),
        (lambda: est.stratified(np.exp, 1, 99, strata=0), "strata must"),
        (lambda: est.stratified(np.exp, 1, 99, strata=(2, 2)), "strata must"),
        (lambda: est.stratified(np.exp, 1, 99, strata=50), "at least 100"),
        (lambda: est.stratified(np.exp, 1, 10**10), "several shorter runs"),
        (lambda: difference(lambda u: u, theta=1, step=1), r"f\(u, theta\)"),
        (lambda: est.quasi_monte_carlo(np.exp, 1, 9, replicates=1), "replic"),
        (lambda: difference(theta=1, step=0), "step must"),
        (lambda: difference(theta=1, step=1e-20), "step must"),
        (lambda: difference(theta=np.nan, step=1), "theta must"),
        (lambda: difference(3, theta=1, step=1), "f must"),
    ],
)
def test_refusals(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_labelled_controls_are_matched_with_their_means_and_values():
    u = U[:500]
    values, table = pd.Series(np.exp(u)), pd.DataFrame({"u": u, "u2": u**2})
    means = pd.Series({"u2": 1 / 3, "u": 1 / 2})
    clean = est.control_variates(np.exp(u), table.to_numpy(), [1 / 2, 1 / 3])
    with pytest.raises(ValueError, match="one order"):
        est.control_variates(values, table.iloc[::-1], means)
    values.index = table.index = [f"run {i}" for i in range(len(u))]
    assert est.control_variates(values, table.iloc[::-1], means) == clean
    with pytest.raises(ValueError, match="labels.*do not match"):
        est.control_variates(values, table, means.rename({"u2": "v"}))
