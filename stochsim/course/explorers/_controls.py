"""The controls of an explorer: each picks one of a few values."""

import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from stochsim._inputs import as_real
from stochsim.course.medium import as_sentence

MAX_FRAMES = 400
_PLAY_SECONDS = 12  # from end to end, unless a step would pass a second


def as_text(value: Any) -> str:
    """Write a control's value or a readout: four digits of a float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    if isinstance(value, numbers.Integral):
        return f"{int(value):,}"
    return f"{float(value) + 0.0:.4g}"


class Control:
    """A parameter's name, its label, its values and their texts."""

    def __init__(
        self,
        name: str,
        label: str,
        values: Iterable[Any],
        start: Any,
        text: Callable[[Any], str],
    ) -> None:
        self.name = as_sentence(name, "name")
        self.label = as_sentence(label, "label")
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f"the values of {name} must be a list of them")
        self.values = [
            value.item() if isinstance(value, np.generic) else value
            for value in itertools.islice(values, MAX_FRAMES + 1)
        ]
        if not 2 <= len(self.values) <= MAX_FRAMES:
            raise ValueError(
                f"{name} must have from 2 to {MAX_FRAMES} values: each is a "
                "frame to draw and to download"
            )
        self.texts = [text(value) for value in self.values]
        if len(set(self.texts)) < len(self.texts):
            raise ValueError(
                f"two values of {name} read the same in {self.texts}: "
                "drop one, or show more digits"
            )
        self.start = 0 if start is None else self._position(start)
        self.seconds = min(1.0, _PLAY_SECONDS / (len(self.values) - 1))

    def _position(self, wanted: Any) -> int:
        if wanted in self.values:
            return self.values.index(wanted)
        for position, value in enumerate(self.values):
            if (
                isinstance(value, float)
                and isinstance(wanted, numbers.Real)
                and math.isclose(value, wanted, abs_tol=1e-15)
            ):
                return position
        raise ValueError(
            f"start={wanted!r} must be one of the values of {self.name}: "
            + ", ".join(self.texts)
        )

    def _landmarks(self) -> Iterable[int]:
        """The positions that stand for all in the text and the layout."""
        return (0, len(self.values) - 1)


class Slider(Control):
    """A control that slides along a list of values.

    Parameters
    ----------
    name : str
        The parameter of the drawing function that it sets.
    label : str
        What the reader sees beside it, in plain text.
    values : iterable
        From 2 to 400 values, in order, evenly spaced or not.
    start : optional
        The value shown first; by default the first.
    text : callable, optional
        Writes a value for the reader; by default with four digits.
    seconds : float, optional
        How long Play rests on each value, from 0.1 to 10. By default it
        crosses the slider in 12 seconds, or at a value a second if sooner.

    Examples
    --------
    >>> Slider("n", "Draws", [10, 100, 1000], start=100).texts
    ['10', '100', '1,000']
    """

    def __init__(
        self,
        name: str,
        label: str,
        values: Iterable[Any],
        *,
        start: Any = None,
        text: Callable[[Any], str] = as_text,
        seconds: float | None = None,
    ) -> None:
        super().__init__(name, label, values, start, text)
        if seconds is not None:
            self.seconds = as_real(seconds, "seconds")
            if not 0.1 <= self.seconds <= 10:
                raise ValueError(
                    f"seconds must be from 0.1 to 10, not {seconds}: it is "
                    f"how long Play rests on each value of {name}"
                )


class Choice(Control):
    """A control that picks one of a few named options.

    Parameters
    ----------
    name : str
        The parameter of the drawing function that it sets.
    label : str
        What the reader sees beside it, in plain text.
    options : iterable or mapping
        The options, or a mapping from the words shown to the value passed.
    start : optional
        The option shown first (a key, for a mapping); by default the first.

    Examples
    --------
    >>> Choice("fresh", "Uniforms", {"held": False, "redrawn": True}).values
    [False, True]
    """

    def __init__(
        self,
        name: str,
        label: str,
        options: Iterable[Any] | Mapping[str, Any],
        *,
        start: Any = None,
    ) -> None:
        super().__init__(name, label, options, start, as_text)
        if isinstance(options, Mapping):
            self.values = list(options.values())

    def _landmarks(self) -> Iterable[int]:
        return range(len(self.values))
