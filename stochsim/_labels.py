"""Honour the labels of dicts and of pandas's tables and columns."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from stochsim._inputs import Floats, as_floats, brief


def labels_of(values: Any) -> list[Any] | None:
    """Return the keys of a dict, or the index of a pandas table or column."""
    if isinstance(values, Mapping):
        return list(values)
    return values.index.tolist() if hasattr(values, "iloc") else None


def is_plain(labels: list[Any] | None) -> bool:
    """Tell whether these are 0, 1, ..., which pandas gives by default."""
    return labels is None or labels == list(range(len(labels)))


def aligned(table: Any, labels: list[Any] | None, name: str) -> Any:
    """Put a pandas table in this order, along each axis with these labels."""
    if labels is None or not hasattr(table, "iloc"):
        return table
    for axis, own in enumerate(table.axes):
        mine, shared = [*own], set(own) & set(labels)
        same = len(shared) == len(mine) == len(labels)
        if same and not (is_plain(mine) or is_plain(labels)):
            table = table.take(own.get_indexer(labels), axis=axis)
        # Other numbers may be those of rows, left from a larger table.
        elif mine != labels and (same or any(type(s) is str for s in shared)):
            raise ValueError(
                f"{name}: the labels {brief(mine)} and {brief(labels)} do not "
                "match. Put both in one order, or drop them with to_numpy()"
            )
    return table


def places(labels: Any, names: Any, what: str, gaps: bool = False) -> Any:
    """Return where each name stands among the labels; -1 marks a gap."""
    place = {label: i for i, label in enumerate(labels)}
    known = len(place.keys() & set(names)) == len(labels)
    if known and (gaps or len(labels) == len(names)):
        return [place.get(name, -1) for name in names]
    if is_plain(labels) and len(labels) == len(names):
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
    by_text = {str(row): row for row in rows}  # read_csv gives "1" for 1
    columns = [by_text.get(str(label), label) for label in table.columns]
    if set(columns) - set(rows):
        if _is_unlabelled(table.columns):
            columns = rows[: len(columns)]
        elif is_plain(rows) and set(rows).isdisjoint(columns):
            rows = columns
        elif set(rows).isdisjoint(columns):  # such as "from a" and "to a"
            warnings.warn(
                f"the rows and columns of {what} share no label, so both are "
                "read in order: pass to_numpy() if that is right",
                stacklevel=3,
            )
            return table, names
        else:
            extra = brief(set(columns) - set(rows))
            raise ValueError(f"{what} has a column but no row for {extra}")
    A = np.pad(as_floats(table, what), (0, 1))  # crosstab omits empty columns
    A = A[:-1, places(columns, rows, what, gaps=True)]
    renamed = _is_unlabelled(table.index) or set(rows).isdisjoint(names or [])
    order = places(rows, rows if renamed else names, what)
    return A[np.ix_(order, order)], names or rows


def _is_unlabelled(axis: Any) -> bool:
    """Tell pandas's default, a RangeIndex, from states called 0, 1, ..."""
    return hasattr(axis, "step") and is_plain(list(axis))
