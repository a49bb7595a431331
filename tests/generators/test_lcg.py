import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from stochsim.generators import LCG
from stochsim.generators._blocks import BLOCK, CACHED, FEW
from stochsim.generators._factoring import prime_factors

seeded = settings(derandomize=True, database=None, deadline=None)
MERSENNE = 2**31 - 1


def recurrence(a, c, m, x, n):
    states = [x := (a * x + c) % m for _ in range(n)]
    return [min(state / m, 1 - 2**-53) for state in states], x


def walked_period(a, c, m, x):
    seen = {}
    while x not in seen:
        seen[x] = len(seen)
        x = (a * x + c) % m
    return len(seen) - seen[x]


def test_the_minimal_standard():
    rng = LCG(a=7**5, m=MERSENNE, seed=3432)
    printed = [0.02686010, 0.43768891, 0.23746577, 0.08725276, 0.45715880]
    assert_allclose(rng.random(5), printed, rtol=0, atol=5e-9)
    factors = sorted(prime_factors(MERSENNE - 1).elements())
    assert factors == [2, 3, 3, 7, 11, 31, 151, 331]


def test_the_small_lattice():
    u = LCG(a=12, m=101, seed=1).random(3)
    assert u.tolist() == [12 / 101, 43 / 101, 11 / 101]


@pytest.mark.parametrize(
    "m", [101, MERSENNE, 2**32 - 5, 2**32, 2**32 + 1, 2**35, 2**64, 2**128]
)
@pytest.mark.parametrize(
    "n", [FEW - 1, FEW, BLOCK, BLOCK + 1, CACHED, CACHED + BLOCK + 1]
)
def test_bulk_draws_are_the_recurrence(m, n):
    a, c, seed = m - 27, m - 1, m - 2
    rng = LCG(a=a, c=c, m=m, seed=seed)
    assert (rng.random(n).tolist(), rng.state) == recurrence(a, c, m, seed, n)


@seeded
@given(
    m=st.integers(2, 2**33) | st.integers(1, 70).map(lambda b: 2**b),
    a=st.integers(),
    c=st.integers(),
    seed=st.integers(),
)
def test_any_parameters_give_the_recurrence(m, a, c, seed):
    seed += seed % m == c % m == 0
    u = LCG(a=a, c=c, m=m, seed=seed).random(1100)
    assert u.tolist() == recurrence(a, c, m, seed, 1100)[0]


def test_numpy_integers_do_not_overflow():
    a, c, m, seed = 2**60 + 3, 2**59, 2**61 - 1, 2**58 + 1
    rng = LCG(
        a=np.int64(a), c=np.uint64(c), m=np.int64(m), seed=np.int64(seed)
    )
    rng.jump(np.int8(100))
    u, state = recurrence(a, c, m, seed, 300)
    assert (rng.random(200).tolist(), rng.state) == (u[100:], state)


@pytest.mark.parametrize("m", [2**54, 2**61 - 1, 2**64, 2**2000])
def test_the_largest_state_stays_below_one(m):
    rng = LCG(a=1, m=m, seed=m - 1)
    assert rng.random() == rng.random(500).max() == 1 - 2**-53


@pytest.mark.parametrize(
    ("a", "c", "m", "period"),
    [
        (1, 1, 1000, 1000),
        (1, 1, 2**1000, 2**1000),
        (2**7, 1, 2**35, 1),
        (2**7 + 1, 1, 2**35, 2**35),
        (843314861, 453816693, 2**31, 2**31),
        (7, 0, MERSENNE, MERSENNE - 1),
        (7**5, 0, MERSENNE, MERSENNE - 1),
        (7**3, 0, MERSENNE, (MERSENNE - 1) // 3),
        (12, 0, 101, 100),
        (51, 0, 101, 100),
        (65539, 0, 2**31, 2**29),
        (2, 0, 2**61 - 1, 61),
        (2, 0, 2**67 - 1, 67),
        (2, 0, 2**127 - 1, 127),
        (1, 1, 4294967087 * 4294944443, 4294967087 * 4294944443),
    ],
    ids=lambda value: str(value)[:12],
)
def test_known_periods(a, c, m, period):
    rng = LCG(a=a, c=c, m=m, seed=1)
    assert rng.period() == period
    assert rng.state == 1


@pytest.mark.parametrize("m", range(2, 21))
def test_every_small_period_by_walking(m):
    for a, c, seed in itertools.product(range(m), repeat=3):
        if c or seed:
            period = LCG(a=a, c=c, m=m, seed=seed).period()
            assert period == walked_period(a, c, m, seed), (a, c, seed)


@seeded
@given(st.integers(2, 10**5), st.integers(0), st.integers(0), st.integers(0))
def test_larger_periods_by_walking(m, a, c, seed):
    seed += seed % m == c % m == 0
    period = LCG(a=a, c=c, m=m, seed=seed).period()
    assert period == walked_period(a, c, m, seed)


@pytest.mark.parametrize("m", [27, 32, 36, 45, 50])
def test_hull_and_dobell(m):
    for a, c in itertools.product(range(m), repeat=2):
        full = math.gcd(c, m) == 1 and all(
            (a - 1) % p == 0 for p in (2, 3, 4, 5) if m % p == 0
        )
        assert (LCG(a=a, c=c, m=m, seed=1).period() == m) == full


@pytest.mark.parametrize("m", [16, 32, 64])
def test_multiplicative_power_of_two(m):
    for a, seed in itertools.product(range(m), range(1, m)):
        best = seed % 2 == 1 and a % 8 in (3, 5)
        assert (LCG(a=a, m=m, seed=seed).period() == m // 4) == best


def test_primitive_roots():
    for a in range(1, 101):
        primitive = all(pow(a, 100 // p, 101) != 1 for p in (2, 5))
        assert (LCG(a=a, m=101, seed=9).period() == 100) == primitive


@pytest.mark.parametrize(
    "primes",
    [
        [211, 211],
        [211, 211, 211, 223],
        [65537, 65537],
        [149491, 747451, 34233211],  # passes for a prime to bases up to 31
        [4294967291, 4294967291],
    ],
)
def test_awkward_factorisations(primes):
    assert sorted(prime_factors(math.prod(primes)).elements()) == primes


@pytest.mark.parametrize(
    "m", [(2**89 - 1) * (2**107 - 1), 2**1025], ids=["hard", "long"]
)
def test_a_period_out_of_reach_is_refused(m):
    with pytest.raises(ValueError, match="limit.*take"):
        LCG(a=3, m=m, seed=1).period()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 0}, "seed .* only zeros"),
        ({"seed": MERSENNE}, "seed .* only zeros"),
        ({"seed": 0, "c": MERSENNE}, "seed .* only zeros"),
        ({"seed": None}, "seed must be a whole number"),
        ({"m": 1}, "m must be at least 2"),
        ({"m": 2.0**61 - 1}, "m is a float too large"),
        ({"a": 1.5}, "a must be a whole number"),
        ({"c": np.nan}, "c must be a whole number"),
    ],
)
def test_bad_parameters_are_refused(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        LCG(**{"a": 16807, "m": MERSENNE, "seed": 1} | change)
