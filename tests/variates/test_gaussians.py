"""Chance of any false alarm: under 1e-4."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from stochsim.variates import box_muller, multivariate_normal, polar, sample


def factor_of(cov, cycling):
    """Read the factor off the draws made from unit vectors."""
    dim = len(cov)
    rng = cycling(stats.norm.cdf(np.eye(dim)).ravel())
    return multivariate_normal(np.zeros(dim), cov, dim, rng=rng).T


@pytest.mark.parametrize("sampler", [box_muller, polar])
def test_pairs_are_jointly_normal(sampler, follows):
    x, y = sampler((20_000, 2), rng=1).T
    assert follows(x**2 + y**2, stats.chi2(2))
    assert follows(np.arctan2(y, x), stats.uniform(-np.pi, 2 * np.pi))


def test_polar_is_the_plain_loop():
    rng, expected = np.random.default_rng(1), []
    while len(expected) < 100:
        point = 2 * rng.random(2) - 1
        if (s := point @ point) < 1:
            expected.extend(point * np.sqrt(-2 * np.log(s) / s))
    assert_allclose(polar(99, rng=1), expected[:99])


@pytest.mark.parametrize("u", [0, 0.5])
def test_polar_refuses_a_stuck_generator(u, cycling):
    with pytest.raises(ValueError, match="rng gave"):
        polar(5, rng=cycling([u]))


def test_is_mean_plus_cholesky_times_z():
    cov = [[100, 96], [96, 144]]
    z = sample(stats.norm(), (50, 2), rng=1)
    assert_allclose(
        multivariate_normal([70, 170], cov, 50, rng=1),
        [70, 170] + z @ np.linalg.cholesky(cov).T,
    )


A = np.random.default_rng(1).normal(size=(12, 4))
T = np.linspace(0, 1, 60)


@pytest.mark.parametrize(
    "cov",
    [
        np.ones((2, 2)),
        np.zeros((2, 2)),
        np.diag([1e-20, 0, 1e20]),
        A @ A.T,
        np.float32(A @ A.T),
        np.exp(-((T - T[:, None]) ** 2) / 0.1),
    ],
)
def test_singular_covariances(cov, cycling):
    factor = factor_of(cov, cycling)
    sd = np.sqrt(np.diag(cov).astype(float))
    tolerance = 1e-6 if cov.dtype == np.float32 else 1e-10
    error = np.abs(factor @ factor.T - cov)
    assert np.all(error <= tolerance * np.outer(sd, sd))


@pytest.mark.parametrize("variance", [0, 0.5, 2])
def test_a_variance_changes_only_its_own_coordinate(variance):
    before = multivariate_normal([0, 0], np.eye(2), 9, rng=1)
    after = multivariate_normal([0, 0], np.diag([variance, 1]), 9, rng=1)
    assert_allclose(after, before * [np.sqrt(variance), 1])


@pytest.mark.parametrize(
    "cov, message",
    [
        ([[1, 0.5], [0.2, 1]], r"symmetric.*\[0, 1\]"),
        ([[1, 2], [2, 1]], "negative eigenvalue"),
        ([[1e-12, 2], [2, 1e12]], "negative eigenvalue"),
        ([[0, 1e-9], [1e-9, 1e-9]], "negative eigenvalue"),
        ([[1, 0], [0, -1]], "negative variance"),
        ([[1, 0], [0, np.nan]], "cov.*NaN"),
        ([1, 1], "shape"),
    ],
)
def test_not_a_covariance(cov, message):
    with pytest.raises(ValueError, match=message):
        multivariate_normal([0, 0], cov, 3)
