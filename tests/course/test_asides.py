"""Claims and timings leave a notebook as they found it."""

import itertools
import time

import numpy as np
import pytest

from stochsim import LCG, MiddleSquare, MRG32k3a, estimate
from stochsim.course import agrees, claims, seconds
from stochsim.course.asides import RESULT_IS_OFF, STRICT_VARIABLE, TEXT_DIFFERS

GENERATORS = [
    lambda: np.random.default_rng(1),
    lambda: LCG(a=16807, c=0, m=2**31 - 1, seed=1),
    lambda: MiddleSquare(8653),
    MRG32k3a,
]


@pytest.fixture(autouse=True)
def live(monkeypatch):
    monkeypatch.delenv(STRICT_VARIABLE, raising=False)


def run(source, **names):
    names |= {"claims": claims, "seconds": seconds, "np": np}
    exec(source, names)
    return names


@pytest.mark.parametrize(
    ("claim", "error"),
    [("assert 6 == 4", AssertionError), ("{}[4]", KeyError)],
)
def test_a_false_claim_is_a_line_in_class_and_an_error_elsewhere(
    claim, error, capsys, monkeypatch
):
    source = f"with claims():\n    {claim}\nwent_on = True"
    assert run(source)["went_on"]
    assert capsys.readouterr() == (f"{TEXT_DIFFERS}\n", "")
    monkeypatch.setenv(STRICT_VARIABLE, "1")
    with pytest.raises(error, match="mend the text"):
        run(source)


def test_a_true_claim_is_silent_and_so_are_its_warnings(capsys):
    run("with claims():\n    assert np.isnan(np.log(-1))")
    assert capsys.readouterr() == ("", "")


def test_a_claim_for_all_values_has_its_own_line(capsys):
    run("with claims(always=True):\n    assert False")
    assert capsys.readouterr().out == f"{RESULT_IS_OFF}\n"


def test_an_interruption_is_not_swallowed():
    with pytest.raises(KeyboardInterrupt):
        run("with claims():\n    raise KeyboardInterrupt")


@pytest.mark.parametrize("holds", [True, False])
def test_a_claim_sets_no_name(holds):
    source = f"with claims():\n    a = b = 2\n    del c\n    assert {holds}"
    names = run(source, a=1, c=3)
    assert (names["a"], names["c"]) == (1, 3) and "b" not in names


@pytest.mark.parametrize("make", GENERATORS)
@pytest.mark.parametrize(
    "aside", ["with claims(): rng.random(3); 1 / 0", "seconds(rng.random, 3)"]
)
def test_generators_are_rewound(make, aside):
    rng = run(aside, rng=make())["rng"]
    assert rng.random(4).tolist() == make().random(4).tolist()


def test_seconds_is_the_mean_time_of_a_call(monkeypatch):
    clock, calls = itertools.count(step=1 / 16), []
    monkeypatch.setattr(time, "process_time", lambda: next(clock))
    taken = seconds(lambda *a, **k: calls.append((a, k)), 1, job=2)
    assert calls == [((1,), {"job": 2})] * 3
    assert taken == (4 / 16) / 3


def test_agreement_ends_at_four_errors_and_the_slack():
    result = estimate([-1, 1] * 50)
    error = result.standard_error
    assert agrees(result, -3.99 * error) and not agrees(result, 4.01 * error)
    assert agrees(result, 4.4 * error, errors=4.5)
    assert agrees(result, 1 + 3.99 * error, 1)
    assert not agrees(result, np.nan)
