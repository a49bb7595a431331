"""The numbers that a set draws from its seed, as a student is given them."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

_PLACE = re.compile(r"\{\{ +([^\W\d]\w*) +\}\}")


def plain(value: Any, name: str) -> Any:
    """Return a value in Python's own types, or refuse it by its name."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        entries = [plain(entry, name) for entry in value]
        return entries if isinstance(value, list) else tuple(entries)
    is_real = isinstance(value, float) and math.isfinite(value)
    if is_real or isinstance(value, int | str):
        return value
    raise ValueError(
        f"{name} holds {value!r:.40}, and students can be given only finite "
        f"numbers, strings and lists of those. If it is not for them, call "
        f"it _{name}"
    )


def assignment(name: str, value: Any) -> str:
    """Return the line that gives a student a number."""
    literal = repr(plain(value, name))
    is_array = isinstance(value, np.ndarray) and value.ndim
    return f"{name} = " + (f"np.array({literal})" if is_array else literal)


def _written(value: Any, brackets: str = "{}") -> str:
    if isinstance(value, list | tuple):
        return brackets.format(", ".join(_written(x, "({})") for x in value))
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    return str(value)


def filled(text: str, numbers: Mapping[str, Any]) -> str:
    """Put its number in the place of each ``{{ name }}``."""

    def number(place: re.Match[str]) -> str:
        if place[1] not in numbers:
            raise ValueError(
                f"{place[0]} is none of the numbers, which are: "
                + (", ".join(numbers) or "none, as no cell is tagged numbers")
            )
        return _written(plain(numbers[place[1]], place[1]))

    return _PLACE.sub(number, text)


def _rounded(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_rounded, value))
    return f"{value:.9g}" if isinstance(value, float) else value


def confirm(names: Mapping[str, Any], released: Mapping[str, Any]) -> None:
    """Refuse to mark with other numbers than the students were given."""
    for name, value in released.items():
        if _rounded(plain(names[name], name)) != _rounded(value):
            raise ValueError(
                f"{name} was released as {value}, and is now {names[name]}. "
                "Draw it from SEED alone, and mark with the NumPy that set it"
            )
