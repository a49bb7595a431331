"""Write numbers to the digits that their error leaves significant."""

import math
import sys
from decimal import Decimal


def significant(half_width: float, *numbers: float) -> tuple[list[str], str]:
    """Round numbers at the half-width's second digit.

    Return their digits and the power of ten that they share, if any.
    """
    largest = max(half_width, *map(abs, numbers))
    last = _exponent(max(half_width, math.ulp(largest))) - 1
    power = _exponent(largest)
    if -4 <= power < 12 and last <= 0:
        power = 0
    # Decimals, since 10.0**-power overflows for the smallest floats.
    scaled = (Decimal(_finite(x)).scaleb(-power) for x in numbers)
    digits = [f"{x:z.{power - last}f}" for x in scaled]
    return digits, f"e{power:+03d}" if power else ""


def plus_or_minus(mean: float, half_width: float) -> str:
    """Write ``mean ± half_width``, never finer than the mean's last bit."""
    half_width = max(half_width, math.ulp(mean))
    digits, power = significant(half_width, mean, half_width)
    text = " ± ".join(digits)
    return f"({text}){power}" if power else text


def _exponent(x: float) -> int:
    """Return the power of ten of x, once rounded to two digits."""
    return int(f"{_finite(x):.1e}".partition("e")[2])


def _finite(x: float) -> float:
    return math.copysign(min(abs(x), sys.float_info.max), x)
