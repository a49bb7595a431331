from collections import Counter
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from stochsim.generators import (
    LCG,
    MiddleSquare,
    MRG32k3a,
    chi_square,
    kolmogorov_smirnov,
    serial_chi_square,
)

triples = partial(serial_chi_square, dim=3, bins=3)
every = pytest.mark.parametrize(
    "check", [kolmogorov_smirnov, chi_square, serial_chi_square, triples]
)


def replay(values):
    return SimpleNamespace(random=lambda size: np.resize(values, size))


def test_kolmogorov_smirnov_on_one_value():
    result = kolmogorov_smirnov(1, rng=replay([0.9]))
    assert result == pytest.approx((0.9, 0.2))


def test_chi_square_by_hand_with_both_ends_of_the_interval():
    result = chi_square(16, bins=2, rng=replay([0, 0.2, 0.4, 1]))
    assert result == pytest.approx((4, 2 * stats.norm.sf(2)))


def test_serial_chi_square_against_plain_counting():
    rng, twin = MRG32k3a(), MRG32k3a()
    counts = Counter(
        tuple(int(3 * twin.random()) for _ in range(3)) for _ in range(540)
    )
    statistic = sum(count**2 for count in counts.values()) / 20 - 540
    expected = (statistic, stats.chi2.sf(statistic, 26))
    assert triples(540, rng=rng) == pytest.approx(expected)
    assert rng.state == twin.state


@every
def test_a_good_generator_gives_uniform_pvalues(check):
    """False alarms: about 1 in 1,000 for each of the four."""
    rng = MRG32k3a()
    pvalues = [check(2000, rng=rng).pvalue for _ in range(200)]
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3


@every
def test_a_collapsed_generator_fails(check):
    assert check(2000, rng=MiddleSquare(8653)).pvalue < 1e-10


def test_randu_fails_on_triples_only():
    """False alarms: 1 in 1,000, if its pairs are as good as random."""
    randu = LCG(a=65539, m=2**31, seed=1)
    assert serial_chi_square(10**5, bins=20, rng=randu).pvalue > 1e-3
    assert serial_chi_square(10**5, dim=3, bins=20, rng=randu).pvalue < 1e-10


def test_only_the_serial_test_sees_order():
    counter = LCG(a=1, c=1, m=1000, seed=0)
    assert kolmogorov_smirnov(1000, rng=counter).pvalue > 0.999
    assert chi_square(1000, rng=counter).pvalue > 0.999
    assert serial_chi_square(1000, rng=counter).pvalue < 1e-10


@every
def test_spellings(check):
    assert check(1e3, rng=1) == check(1000, rng=np.random.default_rng(1))


@every
@pytest.mark.parametrize("n", [0, 1000.5, 10**13, [0.1, 0.2]])
def test_a_bad_n_is_refused(check, n):
    with pytest.raises((TypeError, ValueError), match="^n must"):
        check(n, rng=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bins": 1}, "bins must be at least 2"),
        ({"dim": 0}, "dim must be at least 1"),
        ({"dim": 10**9}, "dim must be at most"),
        ({"dim": 3}, "raise n to 5,000"),
        ({"dim": 30, "bins": 10**9}, "too few"),
    ],
)
def test_bad_cells_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        serial_chi_square(1000, rng=1, **options)
