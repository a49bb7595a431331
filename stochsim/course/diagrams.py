"""Pictures of the models."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path
from scipy.optimize import isotonic_regression

from stochsim._inputs import Floats, as_integer
from stochsim.course import style
from stochsim.models import ActivityNetwork

__all__ = ["draw_network"]

MAX_ARCS = 200
_Spot: TypeAlias = tuple[int, str, int]  # column, "node" or "arc", number


def draw_network(
    ax: Axes,
    network: ActivityNetwork,
    *,
    labels: Iterable[Any] | None = None,
    highlight: Iterable[int] = (),
    color: str = style.ESTIMATE,
) -> None:
    """Draw an activity network from left to right.

    The type shrinks when the picture is crowded: beyond about 30 arcs, give
    it a larger figure. More than 200 arcs are refused.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    network : ActivityNetwork
        What to draw.
    labels : sequence, optional
        A short text or a number for each arc; by default, the arc's number.
    highlight : sequence, optional
        The arcs to draw thick and in colour: their numbers, such as a cut,
        or one boolean for each arc, such as a row of ``critical_path``.
    color : str, optional
        The colour of those arcs.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from stochsim.models import ActivityNetwork
    >>> network, ax = ActivityNetwork.elmaghraby(), Figure().subplots()
    >>> draw_network(ax, network, labels=network.means, highlight=network.cut)
    >>> ax.texts[0].get_text()
    '13'
    """
    if not isinstance(ax, Axes) or not isinstance(network, ActivityNetwork):
        raise TypeError("draw_network takes an Axes, then an ActivityNetwork")
    dim = as_integer(network.dim, "the number of arcs to draw", 1, MAX_ARCS)
    texts = [_text(x) for x in (range(dim) if labels is None else labels)]
    if len(texts) != dim or isinstance(labels, Mapping):
        raise ValueError(f"labels must be a list of {dim}, one for each arc")
    marked = list(highlight)
    if len(marked) == dim and np.asarray(marked).dtype == bool:
        marked = np.flatnonzero(marked).tolist()
    marked = [as_integer(j, "highlight", 0, dim - 1) for j in marked]

    routes = _routes(network)
    height = _heights(routes)
    right, top = max(height)[0], max(height.values())
    ax.set(xlim=(-0.45, right + 0.45), ylim=(-0.5, top + 0.5))
    ax.set_axis_off()
    # At full size a column needs 28 points, and a row 22.
    room = min(
        ax.bbox.width / (right + 1) / 28, ax.bbox.height / (top + 1) / 22
    )
    scale = min(1, room * 72 / ax.figure.dpi)
    font: dict[str, Any] = {"ha": "center", "va": "center_baseline"}
    font["size"] = 12 * scale

    nodes: dict[Any, Floats] = {}
    for j, route in enumerate(routes):
        points = np.array([(spot[0], height[spot]) for spot in route])
        ink, width = (color, 3) if j in marked else (style.MUTED, 1.3)
        middle = _draw_arc(ax, points, ink, width, scale)
        ax.annotate(
            texts[j],
            middle,
            color=color if j in marked else style.EXACT,
            weight="bold" if j in marked else "normal",
            bbox={"boxstyle": "round,pad=0.12", "fc": "white", "lw": 0},
            zorder=4,
            **font,
        )
        nodes.update(zip(network.arcs[j], points[[0, -1]], strict=True))
    for node, (x, y) in nodes.items():
        ax.plot(x, y, "o", ms=22 * scale, mfc="#e3f0f8", mec=style.TARGET)
        ax.annotate(_text(node), (x, y), **font)


def _text(label: Any) -> str:
    real = isinstance(label, float | np.floating)
    return f"{label:.4g}" if real else str(label)


def _draw_arc(
    ax: Axes, points: Floats, ink: str, width: float, scale: float
) -> tuple[float, float]:
    """Draw an arrow with rounded corners; return a point near its middle."""
    halves = (points[:-1] + points[1:]) / 2
    bends = np.stack([points[1:-1], halves[1:]], axis=1).reshape(-1, 2)
    codes = [Path.MOVETO, Path.LINETO, *[Path.CURVE3] * len(bends)]
    path = Path([points[0], halves[0], *bends], codes)
    pen: dict[str, Any] = {"color": ink, "lw": width * scale, "zorder": 1}
    ax.add_patch(PathPatch(path, fill=False, capstyle="round", **pen))
    ax.add_patch(
        FancyArrowPatch(
            tuple(halves[-1]),
            tuple(points[-1]),
            arrowstyle="-|>",
            mutation_scale=13 * scale,
            shrinkA=0,
            shrinkB=11 * scale,
            **pen,
        )
    )
    i = len(points) // 2
    x, y = (halves[i - 1] + 2 * points[i] + halves[i]) / 4
    return x, y


def _routes(network: ActivityNetwork) -> list[list[_Spot]]:
    """Give each arc a spot in every column between its ends.

    Nodes take the even columns, so each arc has a spot for its label.
    """
    rank = {node: i for i, node in enumerate(network.nodes)}
    ends = [(rank[tail], rank[head]) for tail, head in network.arcs]
    x = [0] * len(rank)
    for a, b in sorted(ends):
        x[b] = max(x[b], x[a] + 2)
    return [
        [(x[a], "node", a)]
        + [(column, "arc", j) for column in range(x[a] + 1, x[b])]
        + [(x[b], "node", b)]
        for j, (a, b) in enumerate(ends)
    ]


def _heights(routes: list[list[_Spot]]) -> dict[_Spot, float]:
    """Place the spots at least 1 apart, with few crossings and bends."""
    spots = sorted({spot for route in routes for spot in route})
    number = {spot: i for i, spot in enumerate(spots)}
    x = np.array([spot[0] for spot in spots])
    columns = [np.flatnonzero(x == i) for i in range(x.max() + 1)]
    links = [(number[a], number[b]) for r in routes for a, b in pairwise(r)]
    left, right = np.transpose(links)
    leaving = [x[left] == i for i in range(x.max())]
    gaps = [(left[these], right[these]) for these in leaving]

    def neighbours(y: Floats, of: Any, among: Any) -> Floats:
        count = np.bincount(of, minlength=len(y))
        total = np.bincount(of, y[among], len(y))
        return np.where(count, total / np.maximum(count, 1), y)

    def spread(y: Floats, column: Any, wanted: Floats) -> None:
        steps = np.arange(len(column))
        y[column] = isotonic_regression(wanted[column] - steps).x + steps

    def crossings(y: Floats) -> int:
        above = [(y[a, None] > y[a]) & (y[b, None] < y[b]) for a, b in gaps]
        return sum(int(pairs.sum()) for pairs in above)

    # Sort each column by its neighbours, to and fro, from some fixed starts.
    sweep = [(columns[i + 1], b, a) for i, (a, b) in enumerate(gaps)]
    sweep += [(columns[i], a, b) for i, (a, b) in enumerate(gaps)][::-1]
    tries = []
    for start in range(40):
        y = np.sin(start * np.arange(len(spots)) ** 2)
        for column, of, among in 2 * sweep:
            wanted = neighbours(y, of, among)
            order = column[np.lexsort((y[column], wanted[column]))]
            y[order] = np.arange(len(order)) - len(order) / 2
        tries.append((crossings(y), y))
        if tries[-1][0] == 0:
            break
    y = min(tries, key=lambda attempt: attempt[0])[1]
    for _ in range(15):
        wanted = neighbours(y, np.r_[left, right], np.r_[right, left])
        for column in columns:
            spread(y, column[y[column].argsort()], (y + 2 * wanted) / 3)
    return dict(zip(spots, (y - y.min()).tolist(), strict=True))
