"""Gaussian vectors: mean + L Z, where L L' is the covariance."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from stochsim._inputs import (
    Floats,
    Size,
    aligned,
    as_floats,
    as_shape,
    labels_of,
)
from stochsim._linalg import product
from stochsim._rng import RngLike, as_rng, uniforms


def _correlated(mean: Floats, L: Floats, u: Floats) -> Floats:
    """Return mean + L Z for each row of uniforms, where Z is normal."""
    return mean + product(ndtri(u), L.T)


def _cholesky(cov: Floats) -> Floats:
    """Find L column by column; a coordinate with nothing new gets none."""
    L = np.zeros_like(cov)
    for j in range(len(cov)):
        rest = cov[j:, j] - L[j:, :j] @ L[j, :j]
        if rest[0] > 1e-12:
            L[j:, j] = rest / np.sqrt(rest[0])
    return L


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
        singular. A coordinate whose variance is a rounding error, such as
        -4e-16, stays at its mean. Where Cholesky's recurrence loses its
        accuracy, L is a symmetric square root. A pandas table is read by
        its labels, in the order of those of `mean`, or else of its rows.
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
    cov = aligned(aligned(cov, labels_of(cov), "cov"), labels_of(mean), "cov")
    mean, square = as_floats(mean, "mean"), as_floats(cov, "cov").shape
    if mean.ndim != 1 or mean.size == 0 or square != 2 * mean.shape:
        raise ValueError(
            "mean must have shape (dim,) and cov shape (dim, dim), "
            f"not {mean.shape} and {square}"
        )
    shape = as_shape((*as_shape(size), len(mean)))
    L, u = gaussian_factor(cov), uniforms(as_rng(rng), shape)
    return _correlated(mean, L, u.reshape(-1, len(mean))).reshape(shape)


def gaussian_factor(given: ArrayLike) -> Floats:
    """Return L with L L' = cov, or say why cov is not a covariance."""
    cov = as_floats(given, "cov")
    variances, gap = np.diag(cov), abs(cov - cov.T)
    sd, top = np.sqrt(np.maximum(variances, 0)), abs(cov).max()
    # Correlations are judged, so that the coordinates' units do not matter.
    # They may have come as float32.
    unit = np.where(sd > 0, sd, 1)
    root, fault = _root(cov / unit / unit[:, None])
    if fault <= 2e-7 * len(cov) and not cov[sd == 0].any():
        return sd[:, None] * root

    # Where a subtraction has left only its rounding errors, correlations
    # mean nothing. Such a matrix is judged beside its largest entry.
    emptiest = abs(cov).max(axis=1).min()
    rounded = sd.min() == 0 or gap.any() or emptiest < 1e-13 * top
    slack = 1e-4 if np.asarray(given).dtype == np.float32 else 1e-8
    if rounded and (noise := _root(cov / top)[1]) <= slack:
        free = variances > noise * top
        root = _root(cov / top * free * free[:, None])[0]
        return np.sqrt(top) * root * free[:, None]

    if variances.min() < -slack * top:
        raise ValueError(
            f"cov has a negative variance, {variances.min():g} at index "
            f"{variances.argmin()}, hence a negative eigenvalue: check it"
        )
    if gap.max() > slack * top:
        i, j = np.unravel_index(gap.argmax(), gap.shape)
        raise ValueError(
            f"cov must be symmetric, but entry [{i}, {j}] is {cov[i, j]:.9g} "
            f"and entry [{j}, {i}] is {cov[j, i]:.9g}: make them equal"
        )
    raise ValueError(
        "cov must be positive semi-definite, but it has a negative "
        f"eigenvalue ({-fault:.3g}, once rescaled): its covariances are too "
        "large for its variances. If rounding did that, add a little to them"
    )


def _root(matrix: Floats) -> tuple[Floats, float]:
    """Factor entries of at most about 1; say how far they are from valid."""
    even, skew = (matrix + matrix.T) / 2, abs(matrix - matrix.T).max()
    with np.errstate(all="ignore"):
        root = _cholesky(even)
        if (error := abs(product(root, root.T) - even).max()) <= 1e-10:
            return root, max(error, skew)
    # Unlike the eigenvectors, this root is unique: no sign or order is left
    # for the linear algebra library to choose.
    eigenvalues, vectors = np.linalg.eigh(even)
    fault = max(-eigenvalues[0], skew)
    eigenvalues[eigenvalues < 1e-13 * eigenvalues[-1]] = 0
    return product(vectors * np.sqrt(eigenvalues), vectors.T), fault
