"""Gaussian vectors: mean + L Z, where L L' is the covariance."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from stochsim._inputs import Floats, Size, as_floats, as_shape
from stochsim._labels import aligned, labels_of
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
        -4e-16, stays at its mean. Such errors may reach 1e-9, or 1e-4 of
        the largest entry if that is less. Where Cholesky's recurrence loses
        its accuracy, L is a symmetric square root. A pandas table is read
        by its labels, in the order of those of `mean`, or else of its rows.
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
    variances, gap, reach = np.diag(cov), abs(cov - cov.T), abs(cov).max(1)
    sd, top = np.sqrt(np.maximum(variances, 0)), reach.max()
    digit = 1e-7 if np.asarray(given).dtype == np.float32 else 1e-14
    # The rounding of such entries, or of those near 1 whose difference it is.
    slack = digit * len(cov) * top + min(1e-9, 1e-4 * top)

    # Correlations are judged, so that the coordinates' units do not matter.
    unit = np.where(sd > 0, sd, np.inf)
    corr = cov / unit / unit[:, None]
    with np.errstate(all="ignore"):
        root = _cholesky((corr + corr.T) / 2)
        fault = abs(product(root, root.T) - corr).max()
    if not fault <= 1e-10:
        root, fault = _symmetric_root(corr)
    sound = fault <= 2e-7 * len(cov)  # they may have come as float32
    if sound and np.all(reach[sd == 0] <= slack):
        return sd[:, None] * root

    # Where a subtraction has left only its rounding errors, correlations
    # mean nothing. Such a matrix is judged as it stands.
    root, noise = _symmetric_root(cov)
    emptied = sd.min() == 0 or reach.min() < 1e-13 * top
    if noise <= slack and (emptied or gap.any() or noise < digit * len(cov)):
        return root * (variances > noise)[:, None]

    i, j = np.unravel_index(gap.argmax(), gap.shape)
    if variances.min() < -slack:
        flaw = (
            f"it has a negative variance, {variances.min():g} at index "
            f"{variances.argmin()}"
        )
    elif gap[i, j] > slack:
        flaw = (
            f"entry [{i}, {j}] is {cov[i, j]:.9g} and entry [{j}, {i}] is "
            f"{cov[j, i]:.9g}"
        )
    else:
        flaw = f"it has a negative eigenvalue, {-noise:.3g}"
    raise ValueError(
        f"cov must be symmetric and positive semi-definite, but {flaw}. Check "
        "it or, if rounding did that, add a little to its diagonal"
    )


def _symmetric_root(matrix: Floats) -> tuple[Floats, float]:
    """Return a square root, and how far the matrix is from a covariance."""
    # Unlike the eigenvectors, this root is unique: no sign or order is left
    # for the linear algebra library to choose.
    eigenvalues, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
    fault = max(-eigenvalues[0], abs(matrix - matrix.T).max())
    eigenvalues[eigenvalues < 1e-13 * eigenvalues[-1]] = 0
    return product(vectors * np.sqrt(eigenvalues), vectors.T), fault
