"""A renderer for runs of pictures that share most of their text."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from numpy.typing import NDArray
from PIL import Image

MAX_STAMPS = 500


class StampingRenderer(RendererAgg):
    """Typeset each label once, then stamp its pixels on later pictures.

    Typesetting is a quarter of the time of an explorer's frame.
    """

    def __init__(self, width: int, height: int, dpi: float) -> None:
        super().__init__(width, height, dpi)
        self._sheet = RendererAgg(width, height, dpi)
        self._stamps: dict[Hashable, tuple[int, int, NDArray[np.uint8]]] = {}

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        text = (x, y, s, prop.copy(), angle, ismath)
        if gc.get_clip_rectangle() is not None:
            super().draw_text(gc, *text, mtext)
            return
        key = (*text, gc.get_rgb(), gc.get_antialiased())
        if key not in self._stamps:
            if len(self._stamps) >= MAX_STAMPS:
                self._stamps.clear()
            self._sheet.clear()
            self._sheet.draw_text(gc, *text, mtext)
            self._stamps[key] = self._cut_out()
        self.draw_image(self.new_gc(), *self._stamps[key])

    def _cut_out(self) -> tuple[int, int, NDArray[np.uint8]]:
        """Return the sheet's inked part, with its rows counted upwards."""
        pixels = np.asarray(self._sheet.buffer_rgba())
        inked = Image.fromarray(pixels).getbbox()
        left, top, right, bottom = inked or (0, 0, 1, 1)
        stamp = pixels[top:bottom, left:right][::-1].copy()
        return left, len(pixels) - bottom, stamp
