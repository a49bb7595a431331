"""The guard of the models that are functions of uniforms."""

import numpy as np
from numpy.typing import ArrayLike

from stochsim._inputs import Floats, as_levels
from stochsim._rng import LARGEST_UNIFORM, SMALLEST_UNIFORM


def uniform_columns(u: ArrayLike, dim: int) -> Floats:
    """Copy (n, dim) uniforms into (dim, n), moved off 0 and 1."""
    points = as_levels(u, "u")
    if points.ndim != 2 or points.shape[1] != dim:
        raise ValueError(
            f"u must have shape (n, {dim}), a row for each run, not "
            f"{points.shape}: try rng.random((n, {dim}))"
        )
    return np.clip(points.T, SMALLEST_UNIFORM, LARGEST_UNIFORM, order="C")
