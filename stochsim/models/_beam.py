"""The cantilever beam: a displacement under two random loads."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from stochsim._inputs import Floats, as_floats, as_positive, as_shape
from stochsim.models._uniforms import uniform_columns

KAPPA = 5e5
# Young's modulus, the horizontal load and the vertical load.
MEANS = np.array([2.9e7, 500, 1000])
DEVIATIONS = np.array([1.45e6, 100, 100])


def _load(y2: Floats, y3: Floats, w: float, t: float) -> Floats:
    """Return the load B, for which the displacement is X = B / Y₁."""
    return KAPPA * np.sqrt(y2**2 / w**4 + y3**2 / t**4)


def _chance_within(load: Floats, x: Floats) -> Floats:
    """P[X ≤ x | the loads] = P[Y₁ ≥ load / x]: Y₁ is integrated out."""
    least_stiffness = np.divide.outer(load, x)
    return ndtr((MEANS[0] - least_stiffness) / DEVIATIONS[0])


class CantileverBeam:
    """The displacement X = (κ/Y₁)·√(Y₂²/w⁴ + Y₃²/t⁴) of a beam's free end.

    Here κ = 5·10⁵. The stiffness Y₁ and the loads Y₂ and Y₃ are independent
    normals, of means 2.9·10⁷, 500 and 1000 and standard deviations
    1.45·10⁶, 100 and 100. Calling the beam on an ``(n, 3)`` array of
    uniforms gives n values of X.

    Parameters
    ----------
    width, thickness : float, optional
        The sides w and t of the beam's section; positive.

    Attributes
    ----------
    dim : int
        The number of uniforms in a run, 3.

    Examples
    --------
    >>> from stochsim import CantileverBeam
    >>> CantileverBeam()([[0.5, 0.5, 0.5]]).round(3)
    array([4.344])
    """

    dim = 3

    def __init__(self, *, width: float = 4, thickness: float = 2) -> None:
        self.width = as_positive(width, "width")
        self.thickness = as_positive(thickness, "thickness")

    def __repr__(self) -> str:
        w, t = self.width, self.thickness
        return f"CantileverBeam(width={w:g}, thickness={t:g})"

    def __call__(self, u: ArrayLike) -> Floats:
        """Return the displacement X for each row of uniforms."""
        stiffness, load = self._stiffness_and_load(u)
        return load / stiffness

    def conditional_cdf(self, u: ArrayLike, x: ArrayLike) -> Floats:
        """Return P[X ≤ x] given the two loads, for each run.

        The stiffness is integrated out, neglecting the chance, below
        10⁻⁸⁸, that it is negative. The result has shape ``(n,)``, or
        ``(n, k)`` for k thresholds: at most 10⁹ values.

        Examples
        --------
        >>> from stochsim import CantileverBeam
        >>> CantileverBeam().conditional_cdf([[0.5, 0.5, 0.5]], 5).round(4)
        array([0.9957])
        """
        _, load = self._stiffness_and_load(u)
        x = as_floats(x, "x")
        as_shape((load.size, x.size), "u with x")
        with np.errstate(divide="ignore", over="ignore"):
            return _chance_within(load, np.where(x > 0, x, 0))

    def _stiffness_and_load(self, u: ArrayLike) -> tuple[Floats, Floats]:
        z = ndtri(uniform_columns(u, self.dim), order="C")
        y1, y2, y3 = MEANS[:, None] + DEVIATIONS[:, None] * z
        return y1, _load(y2, y3, self.width, self.thickness)
