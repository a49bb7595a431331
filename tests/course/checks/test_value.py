import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from stochsim import Estimate
from stochsim.course.checks import check_value


@pytest.mark.parametrize(
    ("answer", "key"),
    [
        (0.333, 1 / 3),
        (Fraction(16, 9), 16 / 9),
        (1.78, Fraction(16, 9)),
        (np.float32(0.1), 0.1),
        (np.int64(3), 3),
        (3.0, 3),
        (math.factorial(200), math.factorial(200)),
        (3.94e-31, 1 / (2**101 - 1)),
        (np.inf, math.inf),
        (1e-17, 0.0),
        (np.True_, True),
        ("  The  Mean", "the mean"),
        (pd.Series([0.5, 0.25]), (0.5, 0.25)),
        ([[1, 0], [0, 1]], np.eye(2)),
        (["b", "a"], {"a", "b"}),
        (Estimate(0.3331, 0.001, 100), 1 / 3),
        ([Estimate(2.0, 0.1, 100), 3], [2.0, 3.0]),
    ],
)
def test_right_answers_pass(answer, key):
    assert repr(check_value(answer, key)) == "✓ Correct."


@pytest.mark.parametrize(
    ("answer", "key", "words"),
    [
        (-0.37, 0.37, "sign"),
        (0.63, 0.37, "complement"),
        (1 / 0.37, 0.37, "reciprocal"),
        (0.74, 0.37, "too large by a simple factor"),
        (0.37**2, 0.37, "the square:"),
        (0.37**0.5, 0.37, "the square root"),
        (37, 0.37, "per cent"),
        (0.373, 0.37, "more accuracy"),
        (2**200 + 1, 2**200, "off by one"),
        (10**400, 0.37, ""),
        (0.37, 10**400, ""),
        (0, 3.9e-31, "not the answer"),
        (1e308, math.inf, "not the answer"),
        (math.inf, 0.37, "not the answer"),
        (math.nan, 0.37, "NaN"),
        ("0.37", 0.37, "a real number"),
        (1j, 0.37, "a real number"),
        (math.exp, 0.37, "a real number"),
        (1, True, "True or False"),
        (False, True, "not the answer"),
        (0.37, [0.37, 0.37], "2 values"),
        ([1, 9, 3], [1, 2, 3], "The second entry is wrong."),
        ([1, 9, 70], [1, 2, 3], "2 of the 3 entries are wrong, starting"),
        ([*range(11), 99], range(12), "The 12th entry"),
        ([[1, 2], [77, 4]], [[1, 2], [3, 4]], "in row 2, column 1 is"),
        ([[1, 3], [2, 4]], [[1, 2], [3, 4]], "the transpose"),
        ([[1], [2]], [[1, 2]], "transposed?"),
        ([7.0, 0.5], [0.5, 7.0], "wrong order"),
        ([1, 2, 5], [0.125, 0.25, 0.625], "must add up to 1"),
        ([[1, 3], [4, 1]], [[0.25, 0.75], [0.8, 0.2]], "each row must"),
        ([0, 0], [0.3, 0.7], "2 of the 2"),
        (44, 0.4376, "per cent"),
        ([44, 12], [0.4376, 0.1249], "per cent"),
        ("44%", 0.4376, "for per cent, divide by 100"),
        (0.12, 0.1249, "more digits"),
        (0.13, 0.125, "more digits"),
        (1.2, 1.257, "more digits"),
        (0.02, 0.0183, "more digits"),
        (-0.64, -0.6449, "more digits"),
        (3.5, 2.5, "is a term missing"),
        (9, 8, "where does the count start"),
        (3700, 37.0, "simple factor"),
        (Estimate(0.74, 0.01, 100), 0.37, "simple factor"),
        ([[1], [2, 3]], [1, 2], "a real number"),
        ({"a"}, {"a", "b"}, "not complete"),
        ({"a", "c"}, {"a"}, "does not belong"),
    ],
)
def test_slips_are_named_and_the_key_is_kept(answer, key, words):
    verdict = check_value(answer, key)
    assert repr(verdict).startswith("✗ ")
    assert words in verdict.message
    assert str(key) not in verdict.message or isinstance(key, bool)


@pytest.mark.parametrize("answer", [..., None, (1, ...), [..., ...], {...}])
def test_blanks(answer):
    assert repr(check_value(answer, (1, 2))).startswith("… ")


def test_tolerances():
    assert check_value(1.09, 1.0, rtol=0.1)
    assert not check_value(1.11, 1.0, rtol=0.1)
    assert check_value(102, 100, atol=2)
    assert not check_value(1.001, 1.0, atol=1e-6)
    assert not check_value(1, math.inf, rtol=0.1)


def test_the_ends_of_a_tolerance_pass():
    for answer in 0.2, 0.4:
        assert check_value(answer, 0.3, atol=0.1)
    assert not check_value(0.4 + 1e-12, 0.3, atol=0.1)


def test_a_slip_is_seen_through_the_noise_of_a_simulation():
    assert "complement" in check_value(0.124, 0.88, atol=0.005).message
    assert "per cent" in check_value(45.1, 0.44, atol=0.02).message


def test_a_reciprocal_is_not_blamed_on_a_rate():
    assert "rate" not in check_value(7 / 215, 215 / 7).message


def test_a_foreseen_mistake_may_have_another_form():
    mistakes = {(1, 2): "Give their sum.", "3": "No quotes."}
    assert check_value([1, 2], 3, mistakes=mistakes).message.startswith("Give")
    assert check_value("3", 3, mistakes=mistakes).message == "No quotes."


def test_a_foreseen_mistake_comes_before_a_general_hint():
    verdict = check_value(4.001, 0.25, mistakes={4.0: "That is the rate."})
    assert verdict.message == "That is the rate."


@pytest.mark.parametrize(
    ("key", "options", "words"),
    [
        (..., {}, "expected"),
        (None, {}, "expected"),
        (math.nan, {}, "NaN"),
        ([], {}, "empty"),
        (1.0, {"rtol": -1}, "rtol"),
        (1.0, {"atol": math.nan}, "atol"),
        (1.0, {"mistakes": [2]}, "dict"),
        (1.0, {"mistakes": {1.001: "No."}}, "right answer"),
    ],
)
def test_a_wrong_key_raises_even_beside_a_blank(key, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        check_value(..., key, **options)


def test_booleans_stand_for_an_array_of_zeros_and_ones():
    assert check_value(np.array([True, False]), [1, 0]).passed
    assert not check_value([True, True], [1, 0]).passed
    assert not check_value([True, False], [2, 0]).passed


def test_a_tolerance_may_be_any_kind_of_number():
    assert check_value(1.05, 1.0, rtol=Decimal("0.1")).passed
    assert not check_value(1.2, 1.0, atol=Decimal("0.1")).passed
