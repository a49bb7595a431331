"""The one way in for randomness: ``rng.random(size)``."""

import numbers
from typing import Any, Protocol, TypeAlias

import numpy as np

from stochsim._inputs import Floats, as_integer, brief

# The two ends mirror each other, so 1 - u is as safe as u.
SMALLEST_UNIFORM = 2.0**-53
LARGEST_UNIFORM = 1 - SMALLEST_UNIFORM


class UniformSource(Protocol):
    """Anything with ``random(size)``, giving uniforms on [0, 1]."""

    def random(self, size: Any = ..., /) -> Any: ...


RngLike: TypeAlias = (
    int
    | np.random.SeedSequence
    | np.random.BitGenerator
    | UniformSource
    | None
)


def as_rng(rng: Any) -> UniformSource:
    """Return a generator: the one given, or NumPy's from the seed given."""
    if isinstance(rng, type):
        raise TypeError(f"rng is a class: make one with {rng.__name__}(...)")
    if callable(getattr(rng, "random", None)):
        return rng
    if isinstance(rng, numbers.Real) or getattr(rng, "ndim", 1) == 0:
        return np.random.default_rng(as_integer(rng, "rng", 0))
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise TypeError(
            "rng must be None, a seed, a SeedSequence or an object with a "
            f"random(size) method, not {brief(rng)}"
        ) from None


def uniforms(rng: UniformSource, shape: tuple[int, ...]) -> Floats:
    """Draw uniforms, moved off 0 and 1 so that quantiles stay finite."""
    count = int(np.prod(shape))
    try:
        u = np.asarray(rng.random(count), dtype=np.float64)
    except TypeError as error:
        error.add_note(
            "rng.random must take a size, as NumPy's generators do: "
            "try rng=np.random.default_rng(seed)."
        )
        raise
    if u.shape != (count,):
        raise ValueError(
            f"rng.random({count}) must return {count:,} values, "
            f"not an array of shape {u.shape}"
        )
    if count:
        low, high = u.min(), u.max()
        if not 0 <= low <= high <= 1:
            raise ValueError(
                "rng.random must return values between 0 and 1, "
                f"but they run from {low:g} to {high:g}"
            )
        if low < SMALLEST_UNIFORM or high > LARGEST_UNIFORM:
            u = np.clip(u, SMALLEST_UNIFORM, LARGEST_UNIFORM)
    return u.reshape(shape)
