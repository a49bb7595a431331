"""Chance of any false alarm: under 1e-4."""

import numpy as np
import pandas as pd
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


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("end", [3, 0.7, 1e4])
def test_a_brownian_bridge_is_pinned(end, dtype, cycling):
    t = np.linspace(0, end, 101).astype(dtype)
    cov = np.minimum.outer(t, t) - np.outer(t, t) / dtype(end)
    factor = factor_of(cov, cycling)
    assert not factor[[0, -1]].any()
    assert_allclose(factor @ factor.T, cov, 0, 100 * np.finfo(dtype).eps * end)


@pytest.mark.parametrize("count", [3, 6, 11])
@pytest.mark.parametrize("length", [0.5, 1, 2])
@pytest.mark.parametrize("offset", [0, 0.013])
def test_a_gaussian_process_without_noise(count, length, offset, cycling):
    def kernel(s, t):
        return np.exp(-((s[:, None] - t) ** 2) / (2 * length**2))

    grid, data = np.linspace(0, 10, 101), np.linspace(0, 10, count) + offset
    across = kernel(data, grid)
    explained = across.T @ np.linalg.solve(kernel(data, data), across)
    cov = kernel(grid, grid) - explained
    factor = factor_of(cov, cycling)
    assert_allclose(factor @ factor.T, cov, 0, 1e-7)
    if not offset:  # the paths pass through the data
        assert abs(factor[:: 100 // (count - 1)]).max() < 1e-7


def test_a_posterior_with_next_to_no_variance_left(cycling):
    def kernel(s, t):
        return np.exp(-((s[:, None] - t) ** 2) / 2)

    grid, data = np.linspace(0, 1, 51), np.linspace(0, 1, 6)
    across = kernel(data, grid)
    explained = across.T @ np.linalg.solve(kernel(data, data), across)
    factor = factor_of(cov := kernel(grid, grid) - explained, cycling)
    assert_allclose(factor @ factor.T, cov, 0, cov.max() / 100)


@pytest.mark.parametrize(
    "cov",
    [
        [[1e12, 0, 0], [0, 1, 0.5], [0, -0.5, 1]],
        np.diag([1e6, -0.9] + [0.5] * 98),
    ],
)
def test_a_large_variance_does_not_excuse_a_small_mistake(cov):
    with pytest.raises(ValueError, match="symmetric and positive"):
        multivariate_normal(np.zeros(len(cov)), cov, 3)


def test_a_pinned_coordinate_does_not_pin_a_small_one(cycling):
    factor = factor_of(np.diag([1e12, 1e-4, -4e-16]), cycling)
    assert_allclose(factor, np.diag([1e6, 1e-2, 0]), 1e-9, 1e-15)


def test_a_labelled_covariance_is_read_by_its_labels():
    mean = pd.Series({"height": 170, "weight": 70})
    cov = pd.DataFrame([[144, 96], [96, 100]], mean.index, mean.index)
    clean = multivariate_normal([170, 70], cov.to_numpy(), 5, rng=1)
    for table in cov.iloc[::-1], cov.iloc[:, ::-1], cov.iloc[::-1, ::-1]:
        assert_allclose(multivariate_normal(mean, table, 5, rng=1), clean)
    with pytest.raises(ValueError, match="labels.*do not match"):
        multivariate_normal(mean.rename({"weight": "mass"}), cov, 5)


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
        ([[1e-4, 12], [12, 1e6]], "negative eigenvalue"),
        ([[1, 1.001], [1.001, 1]], "negative eigenvalue"),
        ([[1, 0], [0, -1]], "negative variance"),
        ([[1e10, 0], [0, -1]], "negative variance"),
        ([[1, 0], [0, np.nan]], "cov.*NaN"),
        ([1, 1], "shape"),
    ],
)
def test_not_a_covariance(cov, message):
    with pytest.raises(ValueError, match=message):
        multivariate_normal([0, 0], cov, 3)
