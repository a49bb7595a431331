"""Stamped text against the text that matplotlib typesets."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from stochsim.course._renderer import MAX_STAMPS, StampingRenderer

SIZE = (200, 100, 100)
CHANGES = [
    {"text": "other"},
    {"text": r"$\frac{1}{\sqrt{n}}$"},
    {"text": "two\nlines"},
    {"text": " "},
    {"x": 0.502},
    {"x": 1.1},
    {"x": 9, "clip_on": False},
    {"y": 0.2},
    {"color": "red"},
    {"alpha": 0.4},
    {"size": 20},
    {"weight": "bold"},
    {"rotation": 30},
    {"antialiased": False},
    {"x": 0.95, "clip_on": True},
    {"path_effects": [withStroke(linewidth=3, foreground="white")]},
]


def pixels(renderer, backdrop="white", **changes):
    figure = Figure((2, 1), dpi=100)
    ax = figure.subplots(subplot_kw={"facecolor": backdrop})
    ax.text(0.5, 0.5, "label").set(**changes)
    renderer.clear()
    figure.draw(renderer)
    return np.array(renderer.buffer_rgba(), dtype=int)


@pytest.mark.parametrize("changes", CHANGES, ids=lambda c: "-".join(c))
def test_a_stamp_is_used_only_for_the_same_text(changes):
    renderer = StampingRenderer(*SIZE)
    pixels(renderer)
    for backdrop in "white", "gold":
        stamped = pixels(renderer, backdrop, **changes)
        typeset = pixels(RendererAgg(*SIZE), backdrop, **changes)
        # Where two glyphs overlap, their ink is rounded in another order.
        assert np.abs(stamped - typeset).max() <= 1


def test_the_stamps_kept_are_few():
    renderer = StampingRenderer(*SIZE)
    font = Figure().text(0, 0, "").get_fontproperties()
    for n in range(MAX_STAMPS + 1):
        renderer.draw_text(renderer.new_gc(), 10, 50, str(n), font, 0)
    assert 0 < len(renderer._stamps) <= MAX_STAMPS
