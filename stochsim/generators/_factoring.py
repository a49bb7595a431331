"""Enough factoring to find the period of a congruential generator."""

import math
from collections import Counter

SMALL_PRIMES = [p for p in range(2, 200) if all(p % d for d in range(2, p))]
EFFORT = 2**26  # steps times bits: about a second, whatever the number


def prime_factors(n: int) -> Counter[int]:
    """Return the exponent of each prime in n >= 1."""
    if n == 1:
        return Counter()
    divisor = next((p for p in SMALL_PRIMES if n % p == 0), None)
    if divisor is None:
        if _is_prime(n):
            return Counter([n])
        divisor = _find_divisor(n)
        return prime_factors(divisor) + prime_factors(n // divisor)
    exponent = 0
    while n % divisor == 0:
        n, exponent = n // divisor, exponent + 1
    return Counter({divisor: exponent}) + prime_factors(n)


def _is_prime(n: int) -> bool:
    """Miller and Rabin's test, for n with no small factor."""
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    for base in SMALL_PRIMES:
        x = pow(base, (n - 1) >> twos, n)
        if x == 1:
            continue
        for _ in range(twos):
            if x == n - 1:
                break
            x = x * x % n
        else:
            return False
    return True


def _find_divisor(n: int) -> int:
    """Pollard's rho: modulo a factor p, x*x + c cycles in about sqrt(p)."""
    x, mark, c, age = 2, 2, 1, 0
    for _ in range(EFFORT // n.bit_length()):
        x, age = (x * x + c) % n, age + 1
        divisor = math.gcd(x - mark, n)
        if divisor == n:  # every factor cycled at once: try another map
            x, mark, c, age = 2, 2, c + 1, 0
        elif divisor > 1:
            return divisor
        elif age.bit_count() == 1:
            mark = x
    raise ValueError(
        f"the period for this m needs the factors of a {n.bit_length()}-bit "
        "number, and none was found within the search limit: take m up to "
        "2**64, or a power of a small prime"
    )
