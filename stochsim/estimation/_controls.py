"""Control variates."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from stochsim._inputs import Floats, as_floats
from stochsim._labels import aligned, labels_of
from stochsim.estimation._estimate import Estimate
from stochsim.estimation._tally import ROUNDING, Tally, as_sample

PLAUSIBLE = 1 - 1e-9  # a confidence level: about six standard errors
VALUES_PER_COEFFICIENT = 10


def regress(x: Floats, excess: Floats) -> tuple[Floats, float, int]:
    """Fit the beta of X - beta (C - c) by least squares; excess is C - c.

    The estimate is then the fitted line's height at C = c. Its variance is
    the residuals' variance times 1 / n + leverage, where the leverage pays
    for the error in beta. Return beta, the leverage and the controls' rank.
    """
    d = excess.mean(axis=0)
    centred = excess - d
    beta, _, rank, _ = np.linalg.lstsq(centred, x - x.mean(), rcond=1e-10)
    leverage = d @ np.linalg.pinv(centred.T @ centred, rcond=1e-13) @ d
    return beta, leverage, int(rank)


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
        The exact mean of each control. If the controls are a pandas table,
        labels are matched: these with its columns, `values` with its rows.
    coefficients : float or array_like, optional
        ``b``, one for each control. By default it is fitted by least
        squares, which takes at least ``k + 2`` values and brings a bias
        of order ``1 / n``.

    Returns
    -------
    Estimate
        With the ``coefficients`` used. If they were fitted, the interval
        is that of the regression's intercept, with ``n - k - 1`` degrees
        of freedom: exact if the residuals are normal. It has the warnings
        of `estimate`. It warns too if a control's average is far from the
        mean stated for it, or if the fit had fewer than ``10 * k`` values
        and the data do not look normal.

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
    controls = aligned(controls, labels_of(values), "controls")
    c = as_floats(controls, "controls")
    if c.ndim not in {1, 2} or len(c) != len(x) or c.size == 0:
        raise ValueError(
            f"controls must have shape ({len(x)},) or ({len(x)}, k), one "
            f"row for each value, not {c.shape}. Several controls go side by "
            "side, as np.column_stack puts them"
        )
    c = np.asfortranarray(c.reshape(len(x), -1))  # all the work is by column
    n, k = c.shape
    known = _one_each(means, "means", controls, k)
    tallies = [Tally.of(column) for column in c.T]

    if coefficients is not None:
        b = _one_each(coefficients, "coefficients", controls, k)
        leverage, rank = 0.0, 0
    elif n < k + 2:
        raise ValueError(
            f"values must hold at least {k + 2} values, 2 more than there are "
            f"controls, not {n}: run more, or give coefficients"
        )
    else:
        # In standard units no control is lost for being small; a constant
        # one becomes a column of zeros.
        units = [t.spread if t.scores().any() else np.inf for t in tallies]
        b, leverage, rank = regress(x - x[0], (c - known) / units)
        b /= units

    plain, controlled = Tally.of(x), Tally.of(x - (c - known) @ b)
    result, freedom = controlled.estimate("controlled values"), n - 1 - rank
    warning = _misfit(tallies, known) or result.warning or _overfit(x, c, rank)
    if controlled.spread > plain.spread / 2:  # weak controls only blur a doubt
        warning = warning or plain.doubt()
    error = controlled.spread * np.sqrt((1 + n * leverage) / freedom)
    result = replace(result, standard_error=error, degrees_of_freedom=freedom)
    return replace(result, warning=warning, coefficients=tuple(b.tolist()))


def _one_each(numbers: ArrayLike, name: str, controls: Any, k: int) -> Floats:
    labels = [*getattr(controls, "columns", [])] or None
    array = np.atleast_1d(as_floats(aligned(numbers, labels, name), name))
    if array.shape != (k,):
        raise ValueError(
            f"{name} must hold one number for each control, shape ({k},), "
            f"not {array.shape}"
        )
    return array


def _overfit(x: Floats, c: Floats, rank: int) -> str | None:
    """Notice a short run, in which the fit's bias matters unless normal."""
    if len(x) >= (needed := VALUES_PER_COEFFICIENT * rank):
        return None
    columns = [Tally.of(column[:500]).scores() for column in (x, *c.T)]
    p_values = [stats.shapiro(z).pvalue for z in columns if z.any()]
    if not p_values or stats.combine_pvalues(p_values).pvalue > 0.0005:
        return None
    return (
        f"{len(x):,} values that are not normal are too few for this fit: the "
        f"interval is too narrow. Use {needed:,} or more, or fewer controls."
    )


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
