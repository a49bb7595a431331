"""The result of a check, and how a notebook shows it."""

import base64
import io
import textwrap
from dataclasses import dataclass, field

from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a check found. It is true if the answer passed.

    Attributes
    ----------
    passed : bool
        Whether the answer is right.
    message : str
        The reason, in words.
    answered : bool
        False if the blank has not been filled in.
    figure : matplotlib.figure.Figure or None
        A plot of what is off, which a notebook shows under the text.

    Examples
    --------
    >>> Verdict(False, "The sign is wrong.")
    ✗ The sign is wrong.
    """

    passed: bool
    message: str
    answered: bool = field(default=True, kw_only=True)
    figure: Figure | None = field(default=None, kw_only=True, compare=False)

    def __bool__(self) -> bool:
        return bool(self.passed)

    def __repr__(self) -> str:
        mark = "✓" if self.passed else "✗" if self.answered else "…"
        text = f"{mark} {self.message}"
        return textwrap.fill(text, 72, subsequent_indent="  ")

    def _ipython_display_(self) -> None:
        from IPython.display import display

        # Two outputs: a front end shows only the richest type of each.
        display({"text/plain": repr(self)}, raw=True)
        if self.figure is not None:
            png = io.BytesIO()
            self.figure.savefig(png, format="png", dpi=110)
            image = base64.b64encode(png.getvalue()).decode()
            about = {"image/png": {"alt": self.figure.get_label()}}
            display({"image/png": image}, metadata=about, raw=True)


BLANK = Verdict(
    False,
    "Not answered yet: put your answer in place of the three dots and run "
    "the cell again.",
    answered=False,
)


def too(ratio: float) -> str:
    """Put a positive ratio in words, coarsely enough to be repeatable."""
    side, factor = ("large", ratio) if ratio > 1 else ("small", 1 / ratio)
    if factor >= 1.5:
        return f"{rough(factor)} times too {side}"
    return f"about {rough(100 * abs(ratio - 1), 1)}% too {side}"


def rough(value: float, digits: int = 2) -> str:
    """Write a number with few significant digits: 140, not 1.4e+02."""
    return f"{float(f'{value:.{digits}g}'):g}"
