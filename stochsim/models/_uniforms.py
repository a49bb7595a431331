"""The guard of the models that are functions of uniforms."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stochsim._inputs import Floats, as_levels
from stochsim._rng import LARGEST_UNIFORM, SMALLEST_UNIFORM


def _are_inside(u: Any) -> bool:
    """Recognise the usual input in two passes; a NaN fails both."""
    return (
        type(u) is np.ndarray
        and u.dtype == np.float64
        and u.min(initial=0.5) >= SMALLEST_UNIFORM
        and u.max(initial=0.5) <= LARGEST_UNIFORM
    )


def uniform_columns(u: ArrayLike, dim: int) -> Floats:
    """View (n, dim) uniforms as (dim, n), moved off 0 and 1."""
    points: Any = u
    if not _are_inside(u):
        points = np.clip(as_levels(u, "u"), SMALLEST_UNIFORM, LARGEST_UNIFORM)
    if points.ndim != 2 or points.shape[1] != dim:
        raise ValueError(
            f"u must have shape (n, {dim}), a row for each run, not "
            f"{points.shape}: try rng.random((n, {dim}))"
        )
    return points.T
