"""How a picture leaves the kernel: for a reader, or for the book's build."""

import base64
import functools
import io
import os
import threading
from collections.abc import Sequence
from typing import Any

from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from stochsim.course._renderer import StampingRenderer

BUILD_VARIABLE = "STOCHSIM_BUILD"  # set in the kernels that build the book
PICTURE_TYPE = "application/vnd.stochsim.picture+json"
PIXELS_PER_INCH = 160
SHOWN_PIXELS_PER_INCH = 105

_drawing = threading.Lock()  # a widget may redraw while a cell runs


def shown_size(size: Sequence[int]) -> list[int]:
    """Return the width and height at which a picture's pixels are shown."""
    return [round(n * SHOWN_PIXELS_PER_INCH / PIXELS_PER_INCH) for n in size]


def building() -> bool:
    """Tell whether this kernel runs for the book's build."""
    return bool(os.environ.get(BUILD_VARIABLE))


def rasterize(figure: Figure) -> Image.Image:
    """Draw a figure, at the one resolution of the book."""
    figure.set_dpi(PIXELS_PER_INCH)
    size = FigureCanvasAgg(figure).get_width_height(physical=True)
    with _drawing:
        renderer = _renderer(*size)
        renderer.clear()
        figure.draw(renderer)
        pixels = renderer.buffer_rgba()
        return Image.frombytes("RGBA", size, pixels).convert("RGB")


@functools.lru_cache(maxsize=8)
def _renderer(width: int, height: int) -> StampingRenderer:
    """Return a shared renderer: each remembers the text it has met."""
    return StampingRenderer(width, height, PIXELS_PER_INCH)


def as_png(image: Image.Image) -> bytes:
    """Encode quickly, for a kernel that has a reader waiting."""
    buffer = io.BytesIO()
    image.save(buffer, "png", compress_level=2)
    return buffer.getvalue()


def as_jpeg(image: Image.Image) -> bytes:
    """Encode for a live slider: a third of the time of a lossless WebP."""
    buffer = io.BytesIO()
    image.save(buffer, "jpeg", quality=95, subsampling=0)
    return buffer.getvalue()


def as_webp(image: Image.Image) -> str:
    """Encode without loss, as the base64 text that a notebook can hold."""
    buffer = io.BytesIO()
    image.save(buffer, "webp", lossless=True, method=1, quality=20)
    return base64.b64encode(buffer.getvalue()).decode()


def send_to_build(
    still: Image.Image, caption: str, alt: str, **rest: Any
) -> None:
    """Hand a picture, and an explorer's frames, to the Sphinx extension."""
    picture = {"caption": caption, "alt": alt, "size": still.size, **rest}
    png = base64.b64encode(as_png(still)).decode()
    display({PICTURE_TYPE: picture, "image/png": png}, raw=True)


def send_to_reader(bundle: dict[str, Any], caption: str, **extra: Any) -> None:
    """Show a picture in a live notebook, with its caption under it."""
    display(bundle, raw=True, metadata=extra)
    display({"text/markdown": caption}, raw=True)


def as_sentence(text: str, name: str) -> str:
    """Return a caption, a label or an alt text on one line."""
    if not isinstance(text, str) or not text.strip():
        raise ValueError(f"{name} must be some words, not {text!r}")
    return " ".join(text.split())
