"""Honour the labels of dicts and of pandas's tables and columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stochsim._inputs import Floats, as_floats, brief, labels_of


def places(labels: Any, names: Any, what: str, gaps: bool = False) -> Any:
    """Return where each name stands among the labels; -1 marks a gap."""
    place = {label: i for i, label in enumerate(labels)}
    known = len(place.keys() & set(names)) == len(labels)
    if known and (gaps or len(labels) == len(names)):
        return [place.get(name, -1) for name in names]
    if labels == list(range(len(names))):  # pandas's, where none were given
        return labels
    raise ValueError(
        f"{what} is labelled {brief(labels)}, where {brief(names)} is "
        "expected, each once: mend the labels, or pass a plain array in order"
    )


def by_name(values: Any, names: list[Any], what: str) -> Floats:
    """List a dict or a Series in the order of names, with 0 for any absent."""
    entries = list(values.values()) if isinstance(values, Mapping) else values
    padded = np.pad(as_floats(entries, what), (0, 1))
    return padded[places(labels_of(values), names, what, gaps=True)]


def square(table: Any, names: Any, what: str) -> tuple[Any, Any]:
    """Give a DataFrame's rows and columns one order: its rows', by default."""
    if not hasattr(table, "columns") or (rows := labels_of(table)) is None:
        return table, names
    columns = list(table.columns)
    if set(rows).isdisjoint(columns):
        rows = columns if rows == list(range(len(columns))) else rows
    elif extra := set(columns) - set(rows):
        raise ValueError(f"{what} has a column but no row for {brief(extra)}")
    A = np.pad(as_floats(table, what), (0, 1))  # crosstab omits empty columns
    A = A[:, places(columns, rows, what, gaps=True)]
    order = places(rows, names or rows, what)
    return A[np.ix_(order, order)], names or rows
