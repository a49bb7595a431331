"""The book's one plot style, and what each colour means."""

from typing import Any

import matplotlib
from cycler import cycler

# Okabe and Ito's palette, which colour-blind readers can tell apart.
TARGET = "#0072b2"  # the law we want, and draws from it
PROPOSAL = "#e69f00"  # the law we draw from in its place
ACCEPTED = "#009e73"  # kept, hit, covered
REJECTED = "#d55e00"  # thrown away, missed, wrong
ESTIMATE = "#a64d94"  # an estimate and its interval
EXACT = "#222222"  # a known answer
MUTED = "#8a8a8a"  # uniforms, guides and plain Monte Carlo as a baseline
SERIES = (TARGET, ESTIMATE, "#56b4e9", "#7a5c1e", MUTED)  # mere categories

# Narrow, with large type, so that labels can still be read on a phone.
WIDTH = 6.0
HEIGHT = 3.3

_SETTINGS: dict[Any, Any] = {
    "figure.figsize": (WIDTH, HEIGHT),
    "figure.dpi": 110,
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.labelsize": 11,
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "legend.handlelength": 1.5,
    "legend.columnspacing": 1.2,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "image.cmap": "Blues",
}


def use_style() -> None:
    """Give every later matplotlib figure the book's look.

    Examples
    --------
    >>> import matplotlib
    >>> with matplotlib.rc_context():
    ...     use_style()
    ...     matplotlib.rcParams["axes.spines.top"]
    False
    """
    matplotlib.rcParams.update(_SETTINGS)
