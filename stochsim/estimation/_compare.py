"""One table for several estimates of the same number."""

import math
import textwrap
from collections.abc import Mapping
from typing import TypeAlias

from stochsim._inputs import as_positive
from stochsim.estimation._digits import significant
from stochsim.estimation._estimate import Estimate

Rows: TypeAlias = list[list[str]]
Parts: TypeAlias = tuple[Rows, Rows]  # the header and the body

WIDTH = 72
LONGEST_INTERVAL = 26  # beyond this, half-widths are shown instead


class _Table(str):
    """Text that a notebook shows as it is, without quotes."""

    __repr__ = str.__str__


def compare(
    estimates: Mapping[str, Estimate],
    *,
    costs: Mapping[str, float] | None = None,
) -> str:
    """Set estimates side by side, in a table of at most 72 columns.

    The variance ratio is the first row's variance for one evaluation
    over this row's: above 1 is better, and the runs may differ in length.

    Parameters
    ----------
    estimates : dict
        An `Estimate` for each method's name. The first is the baseline.
    costs : dict, optional
        What each whole run cost, in seconds, say, under the same names.
        The table is then of the figures that vary by machine: the
        cost of one evaluation, and the efficiency
        ``1 / (cost * standard_error**2)``, each over the first row's.

    Returns
    -------
    str
        The table, with any warnings below it. Print it, or end a cell
        with it.

    Examples
    --------
    >>> from stochsim import Estimate, compare
    >>> runs = {
    ...     "plain": Estimate(0.1143, 0.0032, 10_000),
    ...     "conditional": Estimate(0.1127, 0.0016, 10_000),
    ... }
    >>> compare(runs)
    method       estimate      95% interval  variance
                                                ratio
    -------------------------------------------------
    plain          0.1143  (0.1080, 0.1206)      1.00
    conditional    0.1127  (0.1096, 0.1158)      4.00
    >>> compare(runs, costs={"plain": 1.0, "conditional": 1.6})
    method       cost of a run  efficiency ratio
    --------------------------------------------
    plain                 1.00              1.00
    conditional           1.60              2.50
    """
    _check(estimates)
    if costs is None:
        header, rows = _variances(list(estimates.values()))
    else:
        paid = [_cost(costs, name) for name in estimates]
        header, rows = _efficiencies(list(estimates.values()), paid)
    notes = []
    for (name, e), row in zip(estimates.items(), rows, strict=True):
        row.insert(0, f"{name}{' (!)' if e.warning else ''}")
        if e.warning:
            note = f"(!) {name}: {e.warning}"
            notes += textwrap.wrap(note, WIDTH, subsequent_indent="    ")
    return _Table("\n".join(_lay_out(header, rows) + notes))


def _variances(runs: list[Estimate]) -> Parts:
    header = [["method", "estimate", "95% interval", "variance"]]
    ends = all(len(_cells(e, True)[1]) <= LONGEST_INTERVAL for e in runs)
    first = runs[0]
    rows = [[*_cells(e, ends), _ratio(first, e, first.n / e.n)] for e in runs]
    return [*header, ["", "", "", "ratio"]], rows


def _efficiencies(runs: list[Estimate], paid: list[float]) -> Parts:
    first, rows = runs[0], []
    for e, cost in zip(runs, paid, strict=True):
        each = cost / e.n * first.n / paid[0]
        rows.append([_three_digits(each), _ratio(first, e, paid[0] / cost)])
    return [["method", "cost of a run", "efficiency ratio"]], rows


def _check(estimates: Mapping[str, Estimate]) -> None:
    if not isinstance(estimates, Mapping):
        raise TypeError(
            "estimates must be a dict such as {'plain': an Estimate}, "
            f"not a {type(estimates).__name__}"
        )
    if not estimates:
        raise ValueError("estimates is empty: give at least one")
    for name, e in estimates.items():
        if not isinstance(e, Estimate):
            raise TypeError(
                f"estimates[{name!r}] must be an Estimate, not a "
                f"{type(e).__name__}: estimate(values) makes one"
            )


def _cost(costs: Mapping[str, float], name: str) -> float:
    if not isinstance(costs, Mapping) or name not in costs:
        raise ValueError(f"costs must be a dict with an entry for {name!r}")
    return as_positive(costs[name], f"costs[{name!r}]")


def _cells(e: Estimate, ends: bool) -> list[str]:
    """Write the mean, and the interval by its ends or its half-width."""
    if not e.standard_error:
        return [f"{e.mean:.6g}", "unknown"]
    half_width = max(e._half_width(), math.ulp(e.mean))
    (mean, low, high), power = significant(
        half_width, e.mean, *e.confidence_interval()
    )
    interval = f"({low}, {high}){power}" if ends else f"± {half_width:.1e}"
    return [mean + power, interval]


def _ratio(first: Estimate, other: Estimate, work: float) -> str:
    """Write the ratio of work * error^2, squaring last against underflow."""
    if not (first.standard_error and other.standard_error):
        return "-"
    root = first.standard_error / other.standard_error * math.sqrt(work)
    if not 1e-150 < root < 1e150:
        return "> 1e300" if root > 1 else "< 1e-300"
    return _three_digits(root * root)


def _three_digits(ratio: float) -> str:
    ratio = float(f"{ratio:.3g}")
    return f"{ratio:,.0f}" if 100 <= ratio < 1e6 else f"{ratio:#.3g}"


def _lay_out(header: Rows, rows: Rows) -> list[str]:
    """Align the columns; a name too long for its own goes above its row."""
    columns = zip(*header, *rows, strict=True)
    longest, *widths = (max(map(len, column)) for column in columns)
    numbers = sum(widths) + 2 * len(widths)
    room = max(min(longest, WIDTH - numbers), 0)
    lines = []
    for name, *cells in header + rows:
        if len(name) > room:
            lines += textwrap.wrap(name, WIDTH)
            name = ""
        aligned = map(str.rjust, cells, widths)
        lines.append("  ".join([name.ljust(room), *aligned]))
    lines.insert(len(header), "-" * (room + numbers))
    return lines
