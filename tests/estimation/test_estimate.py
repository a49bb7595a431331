"""Estimate, its printed form, and the sample mean."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stochsim.estimation import Estimate, estimate


def test_882_of_1000():
    result = estimate([True] * 882 + [False] * 118)
    assert result.n == 1000
    assert result.variance == pytest.approx(0.1042, abs=5e-5)
    assert result.confidence_interval() == pytest.approx(
        (0.862, 0.902), abs=5e-4
    )
    assert result.warning is None


@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_interval_is_students(level):
    x = [2.0, 3.5, 1.0, 7.0]
    expected = stats.ttest_1samp(x, 0).confidence_interval(level)
    assert estimate(x).confidence_interval(level) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("mean", "half_width", "text"),
    [
        (64.00912, 0.1345, "64.01 ± 0.13"),
        (0.5, 0.0999, "0.50 ± 0.10"),
        (-0.0001, 0.25, "0.00 ± 0.25"),
        (1234.5678, 12.3, "1235 ± 12"),
        (123456, 1234, "(1.235 ± 0.012)e+05"),
        (1e9 + 1, 2.5, "1000000001.0 ± 2.5"),
        (-3.94431e-31, 3.9e-33, "(-3.944 ± 0.039)e-31"),
        (1.2346e-200, 1.1e-202, "(1.235 ± 0.011)e-200"),
        (0, 2e-200, "(0.0 ± 2.0)e-200"),
        (2e300, 1e299, "(2.00 ± 0.10)e+300"),
    ],
)
def test_only_significant_digits_are_printed(mean, half_width, text):
    result = Estimate(mean, half_width / stats.norm.ppf(0.975), 1000)
    assert str(result) == f"{text} (95% confidence, n = 1,000)"


@pytest.mark.parametrize("scale", [1e-31, 1e-200, 1e-305, 1e200])
def test_error_neither_underflows_nor_overflows(scale):
    result = estimate(scale * np.array([1, 2, 3]))
    assert result.standard_error / scale == pytest.approx(3**-0.5)


def test_no_cancellation():
    assert estimate(1e9 + np.arange(3)).variance == pytest.approx(1, 1e-14)


@pytest.mark.parametrize("value", [0, 0.1, -1e-200])
def test_equal_values_do_not_claim_certainty(value):
    result = estimate([value] * 1000)
    assert (result.mean, result.standard_error) == (value, 0)
    assert "±" not in repr(result)
    assert "all 1,000 values were equal" in repr(result)
    assert "0.003 (about 3/1,000" in result.warning
    assert Estimate(value, 0, 1000).warning == result.warning


def test_the_rule_of_three_is_not_quoted_for_a_handful():
    assert "up to 0.78 (at 95%" in estimate([1, 1]).warning


def test_rounding_is_not_mistaken_for_spread():
    assert "rounding aside" in estimate([0.3, 0.1 + 0.2] * 5).warning


def test_warning_is_shown_and_survives_pickling():
    result = Estimate(1, 0.1, 10, "take care")
    assert repr(result).endswith("\nWarning: take care")
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    "values",
    [
        (1, 2, 4),
        [Fraction(1), Fraction(2), Fraction(4)],
        np.float32([1, 2, 4]),
        np.uint8([1, 2, 4]),
        pd.Series([1, 2, 4], index=[7, 8, 9]),
        [[1], [2], [4]],
    ],
)
def test_ordinary_spellings(values):
    assert estimate(values) == estimate([1.0, 2.0, 4.0])


def test_values_are_left_unchanged():
    values = np.array([1.0, 1.5])
    estimate(values)
    assert values.tolist() == [1.0, 1.5]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimate([]), "holds 0"),
        (lambda: estimate([1]), "holds 1"),
        (lambda: estimate([1, math.nan, math.inf]), "2 of 3"),
        (lambda: estimate(np.eye(3)), r"shape \(n,\)"),
        (lambda: estimate(["a", "b"]), "real numbers"),
        (lambda: Estimate(math.nan, 1, 5), "mean"),
        (lambda: Estimate(0, -1, 5), "standard_error"),
        (lambda: Estimate(0, 1, 0), "n must"),
        (lambda: Estimate(0, 1, 5, 3), "warning"),
        (lambda: Estimate(0, 1, 5, degrees_of_freedom=0), "degrees"),
        (lambda: Estimate(0, 1, 5).confidence_interval(95), "such as 0.95"),
    ],
)
def test_refusals(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
