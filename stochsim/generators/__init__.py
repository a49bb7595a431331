"""Uniform random number generators, good and bad, and tests of them."""

from stochsim.generators._lcg import LCG
from stochsim.generators._middle_square import MiddleSquare
from stochsim.generators._mrg32k3a import STANDARD_SEED, MRG32k3a
from stochsim.generators._uniformity import (
    UniformityResult,
    chi_square,
    kolmogorov_smirnov,
    serial_chi_square,
)

__all__ = [
    "LCG",
    "STANDARD_SEED",
    "MRG32k3a",
    "MiddleSquare",
    "UniformityResult",
    "chi_square",
    "kolmogorov_smirnov",
    "serial_chi_square",
]
