"""Von Neumann's middle-square generator."""

from stochsim._inputs import as_integer
from stochsim.generators._base import Generator


def _middle_of_square(x: int, digits: int) -> int:
    """Drop the last digits / 2 digits of the square, and keep the next."""
    return x**2 // 10 ** (digits // 2) % 10**digits


class MiddleSquare(Generator):
    """Square the state and keep its middle digits: a famously bad generator.

    It soon falls to 0 or into a short cycle, and is here to show that.

    Parameters
    ----------
    seed : int
        The first state, from 1 to ``10**digits - 1``.
    digits : int, default 4
        The length of the state: an even number from 2 to 14. The square is
        padded with zeros on the left to twice that length, and the uniform
        is the new state over ``10**digits``.

    Examples
    --------
    >>> from stochsim import MiddleSquare
    >>> rng = MiddleSquare(8653)
    >>> rng.random(3)
    array([0.8744, 0.4575, 0.9306])
    >>> rng.state
    9306
    """

    def __init__(self, seed: int, *, digits: int = 4) -> None:
        # A float could not show all the digits of a longer state.
        self._digits = as_integer(digits, "digits", 2, 14)
        if self._digits % 2:
            raise ValueError(
                f"digits must be even for a middle to exist, not {digits}"
            )
        self._m: int = 10**self._digits
        self._x = as_integer(seed, "seed", 1, self._m - 1)

    def __repr__(self) -> str:
        return f"MiddleSquare({self._x}, digits={self._digits})"

    @property
    def state(self) -> int:
        """The integer behind the last uniform; at first, the seed."""
        return self._x

    def _step(self) -> float:
        self._x = _middle_of_square(self._x, self._digits)
        return self._x / self._m
