"""The linear congruential generator."""

import math
from collections import Counter
from functools import lru_cache

import numpy as np

from stochsim._inputs import Floats, as_integer
from stochsim._linalg import product
from stochsim._rng import LARGEST_UNIFORM
from stochsim.generators._base import Generator
from stochsim.generators._blocks import (
    BLOCK,
    CACHED,
    FEW,
    Words,
    reduce,
    split_forms,
    split_states,
)
from stochsim.generators._factoring import prime_factors

MAX_PERIOD_BITS = 1024


class _Recurrence(Generator):
    """The whole generator; `LCG` adds checks, jumps and speed."""

    _a: int
    _c: int
    _m: int
    _x: int

    def _step(self) -> float:
        self._x = (self._a * self._x + self._c) % self._m
        u = self._x / self._m
        return u if u < 1 else LARGEST_UNIFORM


class LCG(_Recurrence):
    """The linear congruential generator x -> (a x + c) mod m, u = x / m.

    It is exact for any modulus, and is here to be studied: for real work
    take `MRG32k3a` or one of NumPy's generators.

    Parameters
    ----------
    a : int
        The multiplier, taken modulo m.
    c : int, default 0
        The increment, taken modulo m.
    m : int
        The modulus, at least 2.
    seed : int
        The first state, taken modulo m. It cannot be 0 if c is.

    Notes
    -----
    The first uniform comes from the state after the seed. A uniform can be
    exactly 0; one that would round to 1 becomes the float just below 1.

    Bulk draws are array code if m is at most 2**32, or a power of two up to
    2**64. Other moduli take a Python loop, about a hundred times slower.

    Examples
    --------
    >>> from stochsim import LCG
    >>> rng = LCG(a=16807, m=2**31 - 1, seed=3432)
    >>> rng.random(3)
    array([0.0268601 , 0.43768891, 0.23746577])
    >>> rng.period()
    2147483646
    """

    def __init__(self, *, a: int, c: int = 0, m: int, seed: int) -> None:
        self._m = as_integer(m, "m", 2)
        self._a = as_integer(a, "a") % self._m
        self._c = as_integer(c, "c") % self._m
        self._x = as_integer(seed, "seed") % self._m
        if self._x == self._c == 0:
            raise ValueError(
                "seed is 0 modulo m and so is c, which gives only zeros: "
                "take a seed from 1 to m - 1"
            )

    def __repr__(self) -> str:
        return f"LCG(a={self._a}, c={self._c}, m={self._m}, seed={self._x})"

    @property
    def state(self) -> int:
        """The integer behind the last uniform; at first, the seed."""
        return self._x

    def jump(self, k: int) -> None:
        """Skip k uniforms, in a time proportional to log k.

        Parameters
        ----------
        k : int
            The number of steps, 0 or more.

        Examples
        --------
        >>> from stochsim import LCG
        >>> rng = LCG(a=12, m=101, seed=1)
        >>> rng.jump(10**30 + 3)
        >>> rng.state
        11
        """
        a, c = _power(self._a, self._c, self._m, as_integer(k, "k", 0))
        self._x = (a * self._x + c) % self._m

    def period(self) -> int:
        """Return the length of the cycle that the state is on or falls into.

        It is found by number theory, and the generator does not move. If a
        and m share a factor, up to log2(m) states may precede the cycle.

        Returns
        -------
        int
            The period from this seed; 1 if the generator gets stuck.

        Raises
        ------
        ValueError
            If m is above 2**1024, or if about a second's search does not
            split a factor of m, or of p - 1 for a prime p dividing m. That
            is ample for m up to 2**64 and for powers of small primes.

        Notes
        -----
        Primes are recognised by the Miller-Rabin test to 46 bases, which is
        a proof up to 2**64 and strong evidence beyond.

        Examples
        --------
        >>> from stochsim import LCG
        >>> LCG(a=2**7 + 1, c=1, m=2**35, seed=0).period() == 2**35
        True
        >>> LCG(a=2**7, c=1, m=2**35, seed=0).period()
        1
        """
        a, c, m = self._a, self._c, self._m
        if m > 2**MAX_PERIOD_BITS:
            raise ValueError(
                f"m has {m.bit_length():,} bits and the limit of period() is "
                f"m = 2**{MAX_PERIOD_BITS}: take a smaller modulus"
            )
        a_k, c_k = _power(a, c, m, m.bit_length())
        x = (a_k * self._x + c_k) % m  # far enough to be on the cycle

        # k steps add (1 + a + ... + a**(k - 1)) d to x, where d is what one
        # step adds. By Euler's theorem the sum is a multiple of n when
        # k = n phi(n), so the period divides that.
        n = m // math.gcd(a * x + c - x, m)
        factors: Counter[int] = Counter()
        for p, exponent in prime_factors(n).items():
            factors += Counter({p: 2 * exponent - 1}) + prime_factors(p - 1)

        # Take each prime out, and put back only as much as is needed.
        period = math.prod(p**exponent for p, exponent in factors.items())
        for p, exponent in factors.items():
            period //= p**exponent
            a_k, c_k = _power(a, c, m, period)
            for _ in range(exponent):
                if (a_k * x + c_k) % m == x:
                    break
                a_k, c_k = _power(a_k, c_k, m, p)
                period *= p
        return period

    def _draw(self, n: int) -> Floats:
        m = self._m
        if n < FEW or (m > 2**32 and 2**64 % m):
            return super()._draw(n)
        forms = _forms(self._a, self._c, m)
        a, c = forms[:, -1].tolist()
        starts = [self._x]
        for _ in range((n - 1) // BLOCK):
            starts.append((a * starts[-1] + c) % m)
        fill = _fill_small if m <= 2**32 else _fill_power_of_two
        u = np.empty((len(starts), BLOCK))
        fill(u, np.array(starts, np.uint64)[:, None], forms, m)
        self.jump(n)
        return u.ravel()[:n]


def _power(a: int, c: int, m: int, k: int) -> tuple[int, int]:
    """Return the multiplier and increment of k steps, by squaring."""
    a_k, c_k = 1, 0
    while k:
        if k & 1:
            a_k, c_k = a * a_k % m, (a * c_k + c) % m
        a, c, k = a * a % m, (a * c + c) % m, k >> 1
    return a_k, c_k


@lru_cache(maxsize=32)
def _forms(a: int, c: int, m: int) -> Words:
    """Return the multiplier and increment of 1, 2, ... steps, as columns."""
    forms = [(a, c)]
    for _ in range(BLOCK - 1):
        a_j, c_j = forms[-1]
        forms.append((a * a_j % m, (a * c_j + c) % m))
    return np.array(forms, np.uint64).T.copy()


def _fill_small(u: Floats, starts: Words, forms: Words, m: int) -> None:
    """Fill each row of u from its start, for m <= 2**32."""
    left = split_states(starts)
    right = split_forms(forms[:1], forms[1], m)
    rows = min(CACHED // BLOCK, len(u))
    work = np.empty((rows, BLOCK))
    for i in range(0, len(u), rows):
        x = u[i : i + rows]
        product(left[i : i + rows], right, out=x)
        reduce(x, m, work[: len(x)])
        x /= m


def _fill_power_of_two(u: Floats, starts: Words, forms: Words, m: int) -> None:
    """Do the same if m divides 2**64, when overflow does no harm."""
    a, c = forms
    rows = CACHED // BLOCK
    for i in range(0, len(u), rows):
        x = (a * starts[i : i + rows] + c) & (m - 1)
        np.minimum(x / float(m), LARGEST_UNIFORM, out=u[i : i + rows])
