"""Unfinished and broken functions get a verdict from either check."""

import numpy as np
import pytest
from scipy import stats

from stochsim.course.checks import check_estimator, check_sampler


@pytest.fixture(params=[(check_sampler, stats.expon()), (check_estimator, 1)])
def check(request):
    function, key = request.param
    return lambda answer: function(answer, key)


def empty(size, *, rng): ...


def blank_condition(size, *, rng):
    if ...:
        return rng.random(size)


def blank_loop(size, *, rng):
    while ...:
        raise AssertionError("a real loop would never end")


@pytest.mark.parametrize(
    "answer",
    [
        ...,
        None,
        empty,
        blank_condition,
        blank_loop,
        lambda size, rng: ...,
        lambda size, rng: (..., ...),
        lambda size, rng: rng.random(...),
        lambda size, rng: rng.random(size) * ...,
        lambda size, rng: np.log(...),
        lambda size, rng: np.where(rng.random(size) < 0.5, ..., 1),
    ],
)
def test_blanks(check, answer):
    verdict = check(answer)
    assert not verdict.passed
    assert repr(verdict).startswith("… Not answered yet")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda size, rng: 1 / 0, "ZeroDivisionError"),
        (lambda size: size, "rng"),
        (np.ones(3), "without calling it"),
    ],
)
def test_broken_functions(check, answer, words):
    verdict = check(answer)
    assert repr(verdict).startswith("✗ ")
    assert words in verdict.message


def test_an_error_loses_its_addresses_and_last_digits(check):
    def broken(size, *, rng):
        raise ValueError(f"{np.pi} {object()}")

    assert "3.1415 <object object>" in check(broken).message


def test_ctrl_c_stops_a_check(check):
    def interrupted(size, *, rng):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check(interrupted)
