"""Unfinished and broken functions get a verdict from either check."""

import numpy as np
import pytest
from scipy import stats

from stochsim import rejection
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
        (lambda size: size, "def f(size, rng)"),
        (lambda n, rate=2: n, "def f(n, rng)"),
        (lambda rng, size: size, "def f(size, rng)"),
        (lambda size, rate, rng: size, "others need defaults"),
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


@pytest.mark.parametrize(
    "sampler",
    [
        lambda n, generator: generator.random(n),
        lambda n, *, source: source.random(n),
        lambda n, rng, /: rng.random(n),
        lambda n, source=None: source.random(n),
        lambda n, top=1, rng=None: top * rng.random(n),
        lambda n, out=None, random_state=None: random_state.random(n),
        lambda n, **options: options["rng"].random(n),
        lambda *args: args[1].random(args[0]),
        lambda n, rng: rejection(np.ones_like, stats.uniform(), 2, n, rng=rng),
    ],
)
def test_any_signature_and_a_result_with_draws(sampler):
    assert check_sampler(sampler, stats.uniform(), n=2000)
