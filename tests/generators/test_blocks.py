"""The floating-point remainder, where it is closest to going wrong."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from stochsim.generators._blocks import reduce
from stochsim.generators._mrg_arithmetic import M1, M2


def around_multiples(m):
    """For the moduli of MRG32k3a these are all the multiples in range."""
    top = 2**51 // m
    multiples = m * np.arange(max(1, top - 2**20), top, dtype=np.int64)
    return np.concatenate([multiples - 1, multiples, multiples + 1])


@pytest.mark.parametrize("m", [2, 3, 49, 101, 2**31 - 1, M2, M1, 2**32])
def test_remainders_beside_multiples(m):
    whole = around_multiples(m)
    x = whole.astype(float)
    reduce(x, m, np.empty_like(x))
    assert_array_equal(x, whole % m)


def test_keeping_m_in_place_of_zero():
    whole = around_multiples(M1)
    x = whole.astype(float)
    reduce(x, M1, np.empty_like(x), keep_m=True)
    assert_array_equal(x, (whole - 1) % M1 + 1)
