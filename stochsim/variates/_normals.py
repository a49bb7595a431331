"""Normal variables, a pair at a time."""

import math

import numpy as np

from stochsim._inputs import Floats, Size, as_shape
from stochsim._rng import RngLike, as_rng, uniforms

_MAX_MISSES = 1000  # in a row; true uniforms give that with chance 1e-668


def _box_muller_pairs(u: Floats, v: Floats) -> Floats:
    """Turn each pair of uniforms into a pair of normals."""
    radius, angle = np.sqrt(-2 * np.log(u)), 2 * np.pi * v
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def _polar_pairs(u: Floats, v: Floats) -> Floats:
    """Do the same for the pairs that fall in the unit disc; drop the rest."""
    a, b = 2 * u - 1, 2 * v - 1
    s = a**2 + b**2
    inside = (s > 0) & (s < 1)
    a, b, s = a[inside], b[inside], s[inside]
    stretch = np.sqrt(-2 * np.log(s) / s)
    return np.column_stack([a * stretch, b * stretch])


def box_muller(size: Size, *, rng: RngLike = None) -> Floats:
    """Draw standard normals by the Box-Muller transform.

    Successive uniforms (U, V) give R cos(2 pi V) and then R sin(2 pi V),
    where R = sqrt(-2 ln U). No draw exceeds 8.58 in absolute value.

    Parameters
    ----------
    size : int or tuple of int
        The number of draws, or their shape; at most 10**9 in all.
    rng : optional
        A seed, or any object with ``random(size)``.

    Returns
    -------
    numpy.ndarray
        Independent draws of N(0, 1).

    Examples
    --------
    >>> from stochsim import box_muller
    >>> box_muller(3, rng=1).round(3)
    array([ 1.102, -0.354,  1.867])
    """
    shape = as_shape(size)
    n = math.prod(shape)
    pairs = _box_muller_pairs(*uniforms(as_rng(rng), ((n + 1) // 2, 2)).T)
    return pairs.ravel()[:n].reshape(shape)


def polar(size: Size, *, rng: RngLike = None) -> Floats:
    """Draw standard normals by Marsaglia's polar method.

    A uniform point (A, B) of the unit disc, found by rejection from the
    square, is multiplied by sqrt(-2 ln(S) / S), where S = A**2 + B**2.

    Parameters
    ----------
    size : int or tuple of int
        The number of draws, or their shape; at most 10**9 in all.
    rng : optional
        A seed, or any object with ``random(size)``. One that keeps
        missing the disc is refused, once 1,000 points in a row have.

    Returns
    -------
    numpy.ndarray
        Independent draws of N(0, 1).

    Examples
    --------
    >>> from stochsim import polar
    >>> polar(3, rng=1).round(3)
    array([ 0.017,  0.645, -1.758])
    """
    shape, source = as_shape(size), as_rng(rng)
    n = math.prod(shape)
    pairs = np.empty(((n + 1) // 2, 2))
    done = misses = 0
    while done < len(pairs):
        trials = len(pairs) - done
        new = _polar_pairs(*uniforms(source, (trials, 2)).T)
        misses = 0 if len(new) else misses + trials
        if misses >= _MAX_MISSES:
            raise ValueError(
                f"rng gave {misses:,} points in a row that miss the unit "
                "disc, so it is far from uniform: use another generator"
            )
        pairs[done : done + len(new)] = new
        done += len(new)
    return pairs.ravel()[:n].reshape(shape)
