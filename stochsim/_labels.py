"""Honour the labels of dicts and of pandas's tables and columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stochsim._inputs import Floats, as_floats, brief


def labels_of(values: Any) -> list[Any] | None:
    """Return the keys of a dict, or the index of a pandas table or column."""
    if isinstance(values, Mapping):
        return list(values)
    return values.index.tolist() if hasattr(values, "iloc") else None


def aligned(table: Any, labels: list[Any] | None, name: str) -> Any:
    """Put a pandas table in this order, along each axis with these labels."""
    if labels is None or not hasattr(table, "iloc"):
        return table
    for axis, own in enumerate(table.axes):
        shared = set(own) & set(labels)
        if len(shared) == len(own) == len(labels):
            table = table.take(own.get_indexer(labels), axis=axis)
        # Numbers may be those of rows, left from a larger table.
        elif any(isinstance(s, str) for s in shared) and [*own] != labels:
            raise ValueError(
                f"{name}: the labels {brief([*own])} and {brief(labels)} do "
                "not match. Make them the same, or drop them with to_numpy()"
            )
    return table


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
