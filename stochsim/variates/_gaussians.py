"""Normal variables and vectors."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from stochsim._inputs import Floats, Size, as_floats, as_shape
from stochsim._rng import RngLike, as_rng, uniforms

_MAX_MISSES = 1000  # in a row; true uniforms give that with chance 1e-668
_ROUNDING = 2e-7  # in a correlation, which may have come as float32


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
    u, v = uniforms(as_rng(rng), ((n + 1) // 2, 2)).T
    radius, angle = np.sqrt(-2 * np.log(u)), 2 * np.pi * v
    pairs = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    return pairs.ravel()[:n].reshape(shape)


def polar(size: Size, *, rng: RngLike = None) -> Floats:
    """Draw standard normals by Marsaglia's polar method.

    A uniform point (X, Y) of the unit disc, found by rejection from the
    square, is multiplied by sqrt(-2 ln(S) / S), where S = X**2 + Y**2.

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
        points = 2 * uniforms(source, (len(pairs) - done, 2)) - 1
        s = points[:, 0] ** 2 + points[:, 1] ** 2
        inside = (s > 0) & (s < 1)
        misses = 0 if inside.any() else misses + len(points)
        if misses >= _MAX_MISSES:
            raise ValueError(
                f"rng gave {misses:,} points in a row that miss the unit "
                "disc, so it is far from uniform: use another generator"
            )
        points, s = points[inside], s[inside, None]
        pairs[done : done + len(s)] = points * np.sqrt(-2 * np.log(s) / s)
        done += len(s)
    return pairs.ravel()[:n].reshape(shape)


def multivariate_normal(
    mean: ArrayLike, cov: ArrayLike, size: Size, *, rng: RngLike = None
) -> Floats:
    """Draw Gaussian vectors as mean + L Z, where L L' = cov.

    Z is drawn by inversion, one uniform for each coordinate, and L is
    Cholesky's factor. So, for fixed uniforms, the draws move smoothly with
    `cov`, and coordinates never change places.

    Parameters
    ----------
    mean : array_like, shape (dim,)
        The mean vector.
    cov : array_like, shape (dim, dim)
        Symmetric and positive semi-definite, up to rounding; it may be
        singular. Where Cholesky's recurrence loses its accuracy, L comes
        from the symmetric square root of the correlation matrix.
    size : int or tuple of int
        The number of vectors, or their shape; at most 10**9 numbers in all.
    rng : optional
        A seed, or any object with ``random(size)``.

    Returns
    -------
    numpy.ndarray
        The vectors, along the last axis: shape ``(*size, dim)``.

    Examples
    --------
    >>> from stochsim import multivariate_normal
    >>> multivariate_normal([0, 10], [[1, 1], [1, 1]], 2, rng=1).round(3)
    array([[ 0.03 , 10.03 ],
           [-1.062,  8.938]])
    """
    mean, cov = as_floats(mean, "mean"), as_floats(cov, "cov")
    if mean.ndim != 1 or mean.size == 0 or cov.shape != 2 * mean.shape:
        raise ValueError(
            "mean must have shape (dim,) and cov shape (dim, dim), "
            f"not {mean.shape} and {cov.shape}"
        )
    shape = as_shape((*as_shape(size), len(mean)))
    factor = _factor(cov)
    return mean + ndtri(uniforms(as_rng(rng), shape)) @ factor.T


def _factor(cov: Floats) -> Floats:
    """Return L with L L' = cov, or say why cov is not a covariance."""
    variances = np.diag(cov)
    if variances.min() < 0:
        raise ValueError(
            f"cov has a negative variance, {variances.min():g} at index "
            f"{variances.argmin()}, hence a negative eigenvalue: check it"
        )
    # Correlations are judged, so that the coordinates' units do not matter.
    sd = np.sqrt(variances)
    unit = np.where(sd > 0, sd, 1)
    corr = cov / unit / unit[:, None]
    gap = np.abs(corr - corr.T)
    if gap.max() > _ROUNDING:
        i, j = np.unravel_index(gap.argmax(), gap.shape)
        raise ValueError(
            f"cov must be symmetric, but entry [{i}, {j}] is {cov[i, j]:g} "
            f"and entry [{j}, {i}] is {cov[j, i]:g}: make them equal"
        )
    corr = (corr + corr.T) / 2
    eigenvalues, vectors = np.linalg.eigh(corr)
    if eigenvalues[0] < -_ROUNDING * len(cov) or cov[sd == 0].any():
        raise ValueError(
            "cov must be positive semi-definite, but it has a negative "
            f"eigenvalue ({eigenvalues[0]:g}, once rescaled): its "
            "covariances are too large for its variances"
        )
    root = _cholesky(corr)
    if np.abs(root @ root.T - corr).max() > 1e-10:
        # Unlike the eigenvectors, this root is unique: no sign or order
        # is left for the linear algebra library to choose.
        eigenvalues[eigenvalues < 1e-13 * eigenvalues[-1]] = 0
        root = vectors * np.sqrt(eigenvalues) @ vectors.T
    return sd[:, None] * root


def _cholesky(corr: Floats) -> Floats:
    """Factor column by column; a coordinate with nothing new gets none."""
    lower = np.zeros_like(corr)
    for j in range(len(corr)):
        rest = corr[j:, j] - np.sum(lower[j:, :j] * lower[j, :j], axis=1)
        if rest[0] > 1e-12:
            lower[j:, j] = rest / np.sqrt(rest[0])
    return lower
