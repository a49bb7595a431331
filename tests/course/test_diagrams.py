import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from stochsim.course import style
from stochsim.course.diagrams import draw_network
from stochsim.models import ActivityNetwork

BOOK = ActivityNetwork.elmaghraby()
ODD = ActivityNetwork(["ab", "ab", "bc", "ac", "dc", "be", "xy"], [1] * 7)
DENSE = ActivityNetwork(itertools.combinations(range(7), 2), [1] * 21)


def drawn(network, **options):
    figure = Figure(figsize=(style.WIDTH, style.HEIGHT), layout="constrained")
    canvas, ax = FigureCanvasAgg(figure), figure.subplots()
    draw_network(ax, network, **options)
    canvas.draw()
    return ax


def arcs(ax):
    return [patch for patch in ax.patches if isinstance(patch, PathPatch)]


@pytest.mark.parametrize(
    ("network", "labels"),
    [(BOOK, None), (BOOK, BOOK.means), (ODD, None), (DENSE, None)],
)
def test_every_label_is_shown_and_none_overlaps(network, labels):
    ax = drawn(network, labels=labels)
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == network.dim + len(network.nodes)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(ax.bbox.contains(*p) for box in boxes for p in box.corners())


def test_the_books_network_has_large_type_and_no_crossing():
    ax = drawn(BOOK)
    assert min(text.get_fontsize() for text in ax.texts) >= 11
    # Leave out the first point, which arcs from the same node share.
    lines = [Path(arc.get_path().vertices[1:]) for arc in arcs(ax)]
    for a, b in itertools.combinations(lines, 2):
        assert not a.intersects_path(b, filled=False)


@pytest.mark.parametrize("highlight", [[0, 3], np.isin(range(13), [0, 3]), []])
def test_highlight_by_numbers_or_by_booleans(highlight):
    ax = drawn(BOOK, highlight=highlight, color="red")
    red = [same_color(arc.get_edgecolor(), "red") for arc in arcs(ax)]
    assert np.flatnonzero(red).tolist() == ([0, 3] if len(highlight) else [])


def test_refusals():
    with pytest.raises(ValueError, match="one for each arc"):
        drawn(BOOK, labels=["a"])
    with pytest.raises(ValueError, match="highlight must be at most 12"):
        drawn(BOOK, highlight=[13])
    with pytest.raises(ValueError, match="at most 200"):
        drawn(ActivityNetwork([(0, 1)] * 201, [1] * 201))
    with pytest.raises(TypeError, match="an Axes, then"):
        draw_network(BOOK, None)
