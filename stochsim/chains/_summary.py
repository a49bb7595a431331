"""A table of a run's coordinates, printed to their significant digits."""

from decimal import Decimal
from typing import Any

import numpy as np

from stochsim._inputs import Floats
from stochsim._text import with_warning
from stochsim.chains._diagnostics import ess_of, rhat_of

_COLUMNS = "mean", "error", "sd", "2.5%", "50%", "97.5%", "ess", "rhat"
_WIDTH = 72


def describe(x: Floats) -> tuple[list[float], list[float]]:
    """Return one coordinate's row, and roughly how far off each entry is."""
    sd, size, p = x.std(ddof=1), ess_of(x), np.array([0.025, 0.5, 0.975])
    error = sd / np.sqrt(ess_of(x, "mean"))
    row = [x.mean(), error, sd, *np.quantile(x, p), size, rhat_of(x)]
    # A quantile is as uncertain as the share of the draws that lie below it.
    slack = np.nan_to_num(np.sqrt(p * (1 - p) / size))
    low, high = np.quantile(x, np.clip([p - slack, p + slack], 0, 1))
    return row, [error / 10, error / 10, error, *(high - low) / 2, 1, 0.001]


class Summary(dict[Any, dict[str, float]]):
    """Rows by name, as `ChainResult.summary` describes them."""

    def __init__(self, draws: Floats, names: Any, warning: str | None) -> None:
        self.warning, self._cells = warning, [["", *_COLUMNS]]
        for name, x in zip(names, np.moveaxis(draws, 2, 0), strict=True):
            row, errors = describe(x)
            self[name] = dict(zip(_COLUMNS, map(float, row), strict=True))
            self._cells.append([f"{name!s:.40}", *map(_rounded, row, errors)])

    def __repr__(self) -> str:
        first, *columns = zip(*self._cells, strict=True)
        names = [name.ljust(max(map(len, first))) for name in first]
        blocks = [names]
        for column in columns:
            width = max(map(len, column)) + 2
            if len(blocks[-1][0]) + width > _WIDTH:  # go on underneath
                blocks.append(names)
            pairs = zip(blocks[-1], column, strict=True)
            blocks[-1] = [line + cell.rjust(width) for line, cell in pairs]
        text = "\n\n".join(map("\n".join, blocks))
        return with_warning(text, self.warning)


def _rounded(value: float, error: float) -> str:
    """Write a number as far as the first digit of its error."""
    if not (error > 0 and np.isfinite(value)):
        return f"{value:.6g}"
    return f"{round(Decimal(value), -Decimal(error).adjusted()):zg}"
