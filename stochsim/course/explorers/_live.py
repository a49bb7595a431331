"""An explorer as ipywidgets, for a notebook with a kernel."""

import html
import secrets
import traceback
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
from PIL.Image import Image

from stochsim.course import medium, style
from stochsim.course.explorers._controls import Control, Slider

_WIDTH = f"{round(style.WIDTH * medium.SHOWN_PIXELS_PER_INCH)}px"
_LEAST_PLAY_SECONDS = 0.5  # the kernel draws each frame meanwhile
_VIEW_TYPE = "application/vnd.jupyter.widget-view+json"


def _widget_for(control: Control) -> Any:
    slides = isinstance(control, Slider)
    return (widgets.SelectionSlider if slides else widgets.Dropdown)(
        options=control.texts,
        index=control.start,
        description=control.label,
        style={"description_width": "initial"},
        layout={"width": "95%" if slides else "max-content"},
    )


class LiveView:
    """Controls that redraw an Image widget; seed is None if nothing is random.

    `interact` and `Output` are avoided: they can stall a headless kernel.
    """

    def __init__(
        self,
        title: str,
        alt: str,
        controls: Sequence[Control],
        frame: Callable[[tuple[int, ...], int], tuple[Image, dict[str, str]]],
        seed: int | None,
    ) -> None:
        self._frame = frame
        self._seed = seed or 0
        self.inputs = [_widget_for(control) for control in controls]
        self.picture = widgets.Image(format="jpeg", layout={"width": "100%"})
        self.readouts = widgets.HTML().add_class("explorer-readouts")
        self.again = widgets.Button(
            description="Another sample", icon="random"
        )
        self.again.on_click(self._reseed)
        for widget in self.inputs:
            widget.observe(self._redraw, "index")
        buttons = self._play_button(controls)
        if seed is not None:
            buttons.append(self.again)
        # An Image has no alt text, and a tooltip keeps it from being drawn.
        heading = widgets.HTML(
            f"<b>{html.escape(title)}</b>"
            f'<span role="img" aria-label="{html.escape(alt)}"></span>'
        )
        rows = [self.picture, *self.inputs, widgets.HBox(buttons)]
        self.box = widgets.VBox(
            [heading, *rows, self.readouts], layout={"max_width": _WIDTH}
        ).add_class("explorer")
        self._draw()

    def bundle(self) -> dict[str, Any]:
        """Return what shows the widgets; ipywidgets 7 has no method for it."""
        view = {"version_major": 2, "version_minor": 0}
        return {_VIEW_TYPE: view | {"model_id": self.box.model_id}}

    def _play_button(self, controls: Sequence[Control]) -> list[Any]:
        for control, widget in zip(controls, self.inputs, strict=True):
            if isinstance(control, Slider):
                seconds = max(control.seconds, _LEAST_PLAY_SECONDS)
                play = widgets.Play(
                    value=widget.index,
                    max=len(widget.options) - 1,
                    interval=round(1000 * seconds),
                )
                widgets.jslink((play, "value"), (widget, "index"))
                return [play]
        return []

    def _draw(self) -> None:
        positions = tuple(widget.index for widget in self.inputs)
        image, readouts = self._frame(positions, self._seed)
        self.picture.value = medium.as_jpeg(image)
        self.readouts.value = "<br>".join(
            f"{html.escape(label)}: <b>{html.escape(text)}</b>"
            for label, text in readouts.items()
        )

    def _redraw(self, _: Any) -> None:
        try:
            self._draw()
        except Exception:
            # Raised in a callback, it would reach only the browser's log.
            report = html.escape(traceback.format_exc())
            self.readouts.value = f'<pre role="alert">{report}</pre>'

    def _reseed(self, button: Any) -> None:
        self._seed = secrets.randbits(32)
        self._redraw(button)
