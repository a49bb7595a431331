"""The guards that every public function relies on."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from stochsim._inputs import (
    as_floats,
    as_integer,
    as_probabilities,
    as_real,
    as_shape,
    evaluate,
)

SIXES = [6, 6.0, np.int8(6), np.float32(6), Fraction(12, 2), np.array(6)]


@pytest.mark.parametrize("six", SIXES)
def test_spellings_of_a_number(six):
    whole, real = as_integer(six, "n", 6, 6), as_real(six, "x")
    assert (type(whole), whole, type(real), real) == (int, 6, float, 6)
    assert as_shape(six) == (6,)
    assert as_shape([2, six]) == (2, 6)


def test_large_integers_stay_exact():
    assert as_integer(10**400 + 1, "n") == 10**400 + 1
    assert as_integer(np.uint64(2**64 - 1), "n") == 2**64 - 1
    assert as_integer(1e15, "n") == 10**15


@pytest.mark.parametrize("value", [True, np.True_, "6", None, [6], 6j])
def test_other_types_are_not_integers(value):
    with pytest.raises(TypeError, match="n must be a whole number"):
        as_integer(value, "n")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (2.5, "whole number"),
        (Fraction(5, 2), "whole number"),
        (math.nan, "whole number"),
        (np.float64("inf"), "whole number"),
        (0, "at least 1"),
        (10**30 + 1, "at most"),
        (2.0**61 - 1, "too large to be exact"),
    ],
)
def test_wrong_integers(value, message):
    with pytest.raises(ValueError, match=f"^n .*{message}"):
        as_integer(value, "n", 1, 10**30)


@pytest.mark.parametrize(
    "values",
    [
        (1, 0),
        [True, False],
        [Fraction(1), 0],
        np.float32([1, 0]),
        pd.Series([1, 0], index=[5, 3]),
        pd.Series([1, 0], dtype="Int64"),
    ],
)
def test_spellings_of_an_array(values):
    assert_array_equal(as_floats(values, "x"), [1.0, 0.0], strict=True)


@pytest.mark.parametrize("values", [None, "1", [1j], [[1], [1, 2]], {1, 2}])
def test_other_types_are_not_arrays(values):
    with pytest.raises(TypeError, match="x must be real numbers"):
        as_floats(values, "x")


def test_missing_values_are_counted_and_located():
    values = [0, math.inf, math.nan, 1]
    with pytest.raises(ValueError, match=r"x: 2 of 4 .* index \[1\]"):
        as_floats(values, "x")
    with pytest.raises(ValueError, match=r"x: 1 of 4 .* index \[2\]"):
        as_floats(values, "x", infinite=True)
    with pytest.raises(ValueError, match="x has masked entries"):
        as_floats(np.ma.array([1, 2], mask=[0, 1]), "x")


def test_one_real_number():
    assert as_real(-math.inf, "x", infinite=True) == -math.inf
    with pytest.raises(ValueError, match="x must be finite"):
        as_real(math.inf, "x")
    with pytest.raises(ValueError, match="x must be a number"):
        as_real(math.nan, "x", infinite=True)
    with pytest.raises(TypeError, match="x must be one number"):
        as_real([1, 2], "x")


@pytest.mark.parametrize(
    "size", [-1, (2, -1), 1.5, None, "12", 1e13, (10**5, 10**5), (2, (3, 4))]
)
def test_wrong_shapes(size):
    with pytest.raises((TypeError, ValueError), match="^size "):
        as_shape(size)


@pytest.mark.parametrize("p", [np.float32([0.2, 0.3, 0.5]), [0.5, 0.499991]])
def test_rounded_probabilities_are_rescaled(p):
    clean = as_probabilities(p, "p")
    assert abs(clean.sum() - 1) < 1e-15
    assert_allclose(clean, p, rtol=1e-5)


@pytest.mark.parametrize(
    ("p", "message"),
    [
        ([0.5, math.nan], r"index \[1\]"),
        ([0.6, 0.6], "the sum is 1.2"),
        ([-0.1, 1.1], "-0.1 at index 0"),
        ([], "non-empty"),
        ([[0.5, 0.5]], r"shape \(1, 2\)"),
    ],
)
def test_wrong_probabilities(p, message):
    with pytest.raises(ValueError, match=f"^p.*{message}"):
        as_probabilities(p, "p")


def test_evaluate_gives_one_value_a_row():
    points = np.arange(6.0).reshape(3, 2)
    for f in [lambda x: x[:, 0], lambda x: x[:, :1], lambda x: [0, 2, 4]]:
        assert_array_equal(evaluate(f, points, "f"), points[:, 0], strict=True)


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (np.sum, r"shape \(3,\)"),
        (np.exp, r"shape \(3,\)"),
        (math.exp, r"shape \(3,\)"),
        (lambda x: 1 if x > 0 else 0, "np.where"),
        (lambda x: None, "the result of f must be real numbers"),
        (lambda x: [1, math.nan, 1], "1 of 3"),
        (3, "f must be a function"),
    ],
)
def test_evaluate_refuses_a_wrong_function(f, message):
    with pytest.raises((TypeError, ValueError), match=message):
        evaluate(f, np.ones((3, 2)), "f")
