"""Control variates."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from stochsim._inputs import Floats, as_floats
from stochsim.estimation._estimate import Estimate
from stochsim.estimation._tally import ROUNDING, Tally, as_sample

PLAUSIBLE = 1 - 1e-9  # a confidence level: about six standard errors


def control_variates(
    values: ArrayLike,
    controls: ArrayLike,
    means: ArrayLike,
    *,
    coefficients: ArrayLike | None = None,
) -> Estimate:
    """Estimate a mean with the help of variables whose means are known.

    The estimate is the mean of ``values - (controls - means) @ b``.

    Parameters
    ----------
    values : array_like
        Independent values, of shape ``(n,)``.
    controls : array_like
        The controls from the same runs, of shape ``(n,)`` for one control
        or ``(n, k)`` for several.
    means : float or array_like
        The exact mean of each control.
    coefficients : float or array_like, optional
        ``b``, one for each control. By default it is fitted by least
        squares, which takes at least ``k + 2`` values and brings a bias
        of order ``1 / n``.

    Returns
    -------
    Estimate
        With the ``coefficients`` used. It warns if a control's average is
        far from the mean stated for it.

    Examples
    --------
    >>> import numpy as np
    >>> from stochsim import control_variates
    >>> u = np.random.default_rng(1).random(10_000)
    >>> control_variates(np.exp(u), u, 1 / 2)
    1.7187 ± 0.0012 (95% confidence, n = 10,000)
    Control coefficient: 1.691
    """
    x = as_sample(values, "values")
    c = as_floats(controls, "controls")
    if c.ndim not in {1, 2} or len(c) != len(x) or c.size == 0:
        raise ValueError(
            f"controls must have shape ({len(x)},) or ({len(x)}, k), one "
            f"row for each value, not {c.shape}: try np.column_stack"
        )
    c = c.reshape(len(x), -1)
    k = c.shape[1]
    known = _one_each(means, "means", k)
    tallies = [Tally.of(column) for column in c.T]

    if coefficients is not None:
        b, fitted = _one_each(coefficients, "coefficients", k), 0
    elif len(x) < k + 2:
        raise ValueError(
            f"values must hold at least {k + 2} values to fit {k} "
            f"coefficients, not {len(x)}: run more, or give coefficients"
        )
    else:
        b, fitted = _least_squares(x, c, tallies)

    tally = Tally.of(x - (c - known) @ b)
    result = tally.estimate("controlled values", fitted=fitted)
    return replace(
        result,
        warning=_misfit(tallies, known) or result.warning,
        coefficients=tuple(b.tolist()),
    )


def _one_each(numbers: ArrayLike, name: str, k: int) -> Floats:
    array = np.atleast_1d(as_floats(numbers, name))
    if array.shape != (k,):
        raise ValueError(
            f"{name} must hold one number for each control, shape ({k},), "
            f"not {array.shape}"
        )
    return array


def _least_squares(
    x: Floats, c: Floats, tallies: list[Tally]
) -> tuple[Floats, int]:
    """Return the best coefficients, and how many of them were free."""
    _, means, spreads = np.array(tallies).T
    # In standard units no control is lost for being small; a constant
    # one becomes a column of zeros.
    spreads[spreads <= ROUNDING * abs(means)] = np.inf
    b, _, rank, _ = np.linalg.lstsq(
        (c - means) / spreads, x - Tally.of(x).mean, rcond=1e-10
    )
    return b / spreads, int(rank)


def _misfit(tallies: list[Tally], known: Floats) -> str | None:
    """Notice a wrong mean, which would shift the estimate unseen."""
    for j, (tally, mean) in enumerate(zip(tallies, known, strict=True)):
        low, high = tally.estimate().confidence_interval(PLAUSIBLE)
        slack = ROUNDING * abs(mean)
        if not low - slack <= mean <= high + slack:
            return (
                f"control {j} averages {tally.mean:.4g}, too far from its "
                f"stated mean {mean:.4g}. Check that mean, or run more."
            )
    return None
