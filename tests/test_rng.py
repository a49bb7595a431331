"""The one way in for randomness."""

import random
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

from stochsim._rng import as_rng, uniforms
from stochsim.generators import LCG, MRG32k3a


def giving(values):
    return SimpleNamespace(random=lambda size: values)


@pytest.mark.parametrize(
    "seed",
    [7, 7.0, np.uint8(7), [7], np.random.SeedSequence(7), np.random.PCG64(7)],
)
def test_spellings_of_a_seed(seed):
    expected = np.random.default_rng(7).random((2, 3))
    assert_array_equal(uniforms(as_rng(seed), (2, 3)), expected)


def test_a_generator_is_used_and_not_copied():
    for rng in [np.random.default_rng(1), MRG32k3a(), giving([0.5])]:
        assert as_rng(rng) is rng


def test_none_is_fresh_entropy():
    """False alarms: 1 in 2**53."""
    assert as_rng(None).random() != as_rng(None).random()


@pytest.mark.parametrize("rng", [-1, 0.5, True, "7", MRG32k3a, object()])
def test_other_things_are_refused(rng):
    with pytest.raises((TypeError, ValueError), match="^rng "):
        as_rng(rng)


@pytest.mark.parametrize("shape", [(), (0,), (3, 0), (2, 3, 4)])
def test_shapes_are_filled_row_by_row(shape):
    expected = MRG32k3a().random(shape)
    assert_array_equal(uniforms(MRG32k3a(), shape), expected, strict=True)


def test_the_ends_are_moved_in_without_touching_the_source():
    values = np.array([0, 0.25, 1])
    u = uniforms(giving(values), (3,))
    assert u.tolist() == [2**-53, 0.25, 1 - 2**-53]
    assert values.tolist() == [0, 0.25, 1]


def test_a_generator_that_gives_zero_has_finite_quantiles():
    u = uniforms(LCG(a=5, c=1, m=8, seed=0), (8,))
    assert np.isfinite(stats.norm.ppf([u, 1 - u])).all()


@pytest.mark.parametrize(
    "values", [0.5, [0.5], [[0.5, 0.5]], [0.5, 2], [-0.1, 0.5], [np.nan, 0.5]]
)
def test_a_broken_source_is_refused(values):
    with pytest.raises(ValueError, match=r"rng\.random.* must return"):
        uniforms(giving(values), (2,))


def test_a_source_without_a_size_is_explained():
    with pytest.raises(TypeError, match="must take a size"):
        uniforms(as_rng(random.Random(1)), (2,))
