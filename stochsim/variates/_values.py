"""Read the table of a discrete law, as a user may write it."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats, as_floats, as_list, as_probabilities
from stochsim._labels import aligned, is_plain, labels_of


def as_table(probabilities: Any, values: Any) -> tuple[Floats, NDArray[Any]]:
    """Return the probabilities, and the value to which each belongs."""
    labels = labels_of(probabilities)
    if isinstance(probabilities, dict) and values is not None:
        raise TypeError(
            "values must be left out: the dict's keys are the values"
        )
    if isinstance(probabilities, dict):
        probabilities = list(probabilities.values())
    p = as_probabilities(probabilities, "probabilities")
    if values is None:
        return p, _as_values(labels or np.arange(len(p)), len(p))
    x = _as_values(values, len(p))
    # Two columns of one table go by its index; 0, 1, ... alone says nothing.
    rows = labels_of(values) or []
    by_index = set(rows) == set(labels or [None])
    if by_index or not is_plain(labels):
        order = rows if by_index else x.tolist()
        p = as_probabilities(aligned(probabilities, order, "values"), "p")
    return p, x


def _as_values(values: Any, k: int) -> NDArray[Any]:
    """Return k numbers or labels as a flat array, altering none."""
    if isinstance(values, dict):
        raise TypeError("values must be a list, in order, not a dict")
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "biuf"):
        items = as_list(values, "values", "numbers or labels")
        if all(
            isinstance(v, numbers.Real | Decimal | np.bool_) for v in items
        ):
            values = np.array(items)
            if values.dtype == object:  # fractions
                values = as_floats(values, "values")
        elif all(isinstance(v, str) for v in items):
            values = np.array(items)
        else:  # np.array would make "1" of 1, and rows of tuples
            values = np.fromiter(items, dtype=object)
    if values.shape != (k,):
        raise ValueError(
            f"values must have one entry for each of the {k:,} "
            f"probabilities, not shape {values.shape}"
        )
    if values.dtype.kind == "f":
        return as_floats(values, "values")
    if values.dtype == object and any(v.__hash__ is None for v in values):
        raise TypeError("values must be hashable: use tuples, not lists")
    return values
