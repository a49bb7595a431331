"""One drawing function, turned into frames, widgets or text."""

import contextlib
import functools
import gc
import inspect
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL.Image import Image

from stochsim._inputs import as_integer, as_real
from stochsim.course import medium, style
from stochsim.course.explorers._controls import (
    MAX_FRAMES,
    Control,
    Slider,
    as_text,
)
from stochsim.course.explorers._live import LiveView
from stochsim.course.explorers._pinning import pin_globals

Draw: TypeAlias = Callable[..., Mapping[str, Any]]
Positions: TypeAlias = tuple[int, ...]
Readouts: TypeAlias = dict[str, str]

MAX_SAMPLES = 10
MAX_FRAMES_OF_ALL_SAMPLES = 1000

_built: list[tuple["Explorer", Positions, tuple[Image, Readouts]]] = []


@contextlib.contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """Let a figure die young: once old, it costs a sweep of all memory."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Explorer:
    """A figure with controls, made by :func:`explorer`.

    End a cell with it to show it. Its ``repr`` lists the readouts at the
    start and at the ends of each control, which is what nbval compares.

    Examples
    --------
    >>> def line(fig, slope):
    ...     fig.subplots().plot([0, 1], [0, slope])
    ...     return {"Height": slope}
    >>> slope = Slider("slope", "Slope", [1, 2])
    >>> made = explorer(slope, title="Line", caption="A line.", alt="A line.")
    >>> isinstance(made(line), Explorer)
    True
    """

    def __init__(
        self,
        draw: Draw,
        controls: Sequence[Control],
        *,
        title: str,
        caption: str,
        alt: str,
        height: float = style.HEIGHT,
        seed: int = 0,
        samples: int = 1,
    ) -> None:
        self.title = medium.as_sentence(title, "title")
        self.caption = medium.as_sentence(caption, "caption")
        self.alt = medium.as_sentence(alt, "alt")
        self._height = as_real(height, "height")
        if not 1 <= self._height <= 12:
            raise ValueError(f"height must be 1 to 12 inches, not {height}")
        self._seed = as_integer(seed, "seed", 0)
        self._controls = tuple(controls)
        self._sources = _sources_of_chance(draw, self._controls)
        self._seeds = self._seeds_of(as_integer(samples, "samples", 1))
        self._draw, self._values = pin_globals(
            draw, {control.name: control.values for control in self._controls}
        )
        self._start = tuple(control.start for control in self._controls)

    def _seeds_of(self, samples: int) -> list[int]:
        """Return a seed for each sample that a page offers."""
        if samples > 1 and not self._sources:
            raise TypeError(
                f"samples={samples} needs chance: give the function of "
                f"{self.title!r} a parameter rng or seed, and draw from it"
            )
        frames = math.prod(len(control.values) for control in self._controls)
        most = min(MAX_SAMPLES, MAX_FRAMES_OF_ALL_SAMPLES // frames)
        if samples > most:
            raise ValueError(
                f"samples must be at most {most} here, not {samples}: each "
                f"has {frames} frames, and the limits are {MAX_SAMPLES} "
                f"samples and {MAX_FRAMES_OF_ALL_SAMPLES:,} frames in all"
            )
        # Not seed + 1, which the function may use for a second stream.
        others = np.random.SeedSequence(self._seed).generate_state(samples - 1)
        return [self._seed, *others.tolist()]

    def _figure(
        self, positions: Positions, seed: int
    ) -> tuple[Figure, Readouts]:
        figure = Figure((style.WIDTH, self._height), layout="constrained")
        FigureCanvasAgg(figure)
        chance = {"rng": np.random.default_rng(seed), "seed": seed}
        settings = {name: chance[name] for name in self._sources}
        for name, position in zip(self._values, positions, strict=True):
            settings[name] = self._values[name][position]
        readouts = self._draw(figure, **settings)
        if not isinstance(readouts, Mapping) or not readouts:
            raise TypeError(
                f"the function of {self.title!r} must return its readouts "
                f"as a dictionary such as {{'Mean': 0.5}}, not {readouts!r}"
            )
        return figure, {str(k): as_text(v) for k, v in readouts.items()}

    @functools.cached_property
    def _landmarks(self) -> dict[str, tuple[Readouts, list[Bbox]]]:
        """Readouts and axes' boxes, at the start and at the ends."""
        places = {"at the start": self._start}
        for i, control in enumerate(self._controls):
            for position in sorted({*control._landmarks()} - {control.start}):
                moved = (*self._start[:i], position, *self._start[i + 1 :])
                places[f"{control.label} = {control.texts[position]}"] = moved
        found = {}
        for name, positions in places.items():
            figure, readouts = self._figure(positions, self._seed)
            if figure.axes and (engine := figure.get_layout_engine()):
                engine.execute(figure)
            boxes = [ax.get_position(original=True) for ax in figure.axes]
            found[name] = readouts, boxes
        return found

    @_collecting_afterwards()
    def _frame(
        self, positions: Positions, seed: int
    ) -> tuple[Image, Readouts]:
        figure, readouts = self._figure(positions, seed)
        # One layout, with room for every landmark's labels, keeps the axes
        # still from frame to frame and halves the time of each.
        layouts = [
            boxes
            for _, boxes in self._landmarks.values()
            if len(boxes) == len(figure.axes)
        ]
        if layouts:
            figure.set_layout_engine("none")
            for ax, *boxes in zip(figure.axes, *layouts, strict=True):
                corners = np.array([box.get_points() for box in boxes])
                inner = [corners[:, 0].max(axis=0), corners[:, 1].min(axis=0)]
                ax.set_position(Bbox(inner))
        return medium.rasterize(figure), readouts

    def __repr__(self) -> str:
        lines = [f"Explorer: {self.title}"]
        for place, (readouts, _) in self._landmarks.items():
            lines.append(place)
            lines += [f"    {key}: {text}" for key, text in readouts.items()]
        return "\n".join(lines)

    def _ipython_display_(self) -> None:
        if medium.building():
            self._send_frames()
        else:
            bundle = {**self._live_view().bundle(), "text/plain": repr(self)}
            medium.send_to_reader(bundle, self.caption)

    def _live_view(self) -> LiveView:
        seed = self._seed if self._sources else None
        return LiveView(
            self.title, self.alt, self._controls, self._frame, seed
        )

    def _watched(self) -> set[Positions]:
        """Return a few frames with every option and each slider's ends."""
        marks = [
            sorted({*control._landmarks()} - {control.start})
            for control in self._controls
        ]
        return {self._start} | {
            tuple(places[i % len(places)] for places in marks)
            for i in range(max(map(len, marks)))
        }

    def _send_frames(self) -> None:
        ranges = [range(len(control.values)) for control in self._controls]
        grid = list(itertools.product(*ranges))
        frames, readouts, kept, watched = [], [], [], self._watched()
        for seed, positions in itertools.product(self._seeds, grid):
            frame = self._frame(positions, seed)
            frames.append(medium.as_webp(frame[0]))
            readouts.append(list(frame[1].items()))
            if (seed, positions) == (self._seed, self._start):
                first = frame
            if seed == self._seed and positions in watched:
                kept.append((self, positions, frame))
        samples = {
            tuple(frames[i : i + len(grid)])
            for i in range(0, len(frames), len(grid))
        }
        if len(samples) < len(self._seeds):
            raise RuntimeError(
                f"two samples of {self.title!r} look the same: draw from "
                "the function's rng or seed, and pass it to cached helpers"
            )
        _built.extend(kept)
        medium.send_to_build(
            first[0],
            self.caption,
            self.alt,
            title=self.title,
            frames=frames,
            readouts=readouts,
            start=grid.index(self._start),
            samples=len(samples),
            controls=[
                {
                    "slider": isinstance(control, Slider),
                    "label": control.label,
                    "texts": control.texts,
                    "start": control.start,
                    "seconds": control.seconds,
                }
                for control in self._controls
            ],
        )


def _sources_of_chance(draw: Draw, controls: Sequence[Control]) -> list[str]:
    """Check a function against its controls; say if it takes rng or seed."""
    if not controls or not all(isinstance(c, Control) for c in controls):
        raise TypeError("an explorer takes one or more of Slider and Choice")
    frames = math.prod(len(control.values) for control in controls)
    if frames > MAX_FRAMES:
        raise ValueError(
            f"the controls make {frames:,} frames and the limit is "
            f"{MAX_FRAMES}: give them fewer values (120 frames is plenty)"
        )
    signature = inspect.signature(draw)
    names = [control.name for control in controls]
    if len(set(names)) < len(names):
        raise ValueError(f"two controls have the same name, in {names}")
    sources = sorted({"rng", "seed"} & set(signature.parameters) - set(names))
    try:
        signature.bind("fig", **dict.fromkeys(names + sources))
    except TypeError as error:
        raise TypeError(
            f"the function must take a figure, then {', '.join(names)}: "
            f"{error}"
        ) from None
    return sources


def assert_unchanged() -> None:
    """Fail the build if the rest of a notebook altered an explorer."""
    for shown, positions, frame in _built:
        if shown._frame(positions, shown._seed) != frame:
            raise RuntimeError(
                f"the explorer {shown.title!r} draws something else now: it "
                "reads a shared generator or an object that has changed"
            )


def explorer(
    *controls: Control,
    title: str,
    caption: str,
    alt: str,
    height: float = style.HEIGHT,
    seed: int = 0,
    samples: int = 1,
) -> Callable[[Draw], Explorer]:
    """Turn a function that draws a figure into an :class:`Explorer`.

    The function takes an empty matplotlib figure, then one argument for each
    control, and returns a dictionary of readouts. If it has a parameter
    ``rng``, every frame gets a new generator in the same state, so that the
    reader sees the parameter change and not the noise. If it has a parameter
    ``seed``, it gets that generator's seed, which suits a cached simulation.

    Parameters
    ----------
    *controls : Slider or Choice
        At most 400 combinations in all. Play runs along the first slider.
    title : str
        A short name, in plain text.
    caption : str
        What to see in the figure, in Markdown.
    alt : str
        What the figure looks like, in plain words.
    height : float
        The figure's height in inches, from 1 to 12; its width is 6.
    seed : int
        The seed of the sample shown first.
    samples : int
        How many samples a web page offers under "Another sample": at most
        10, and 1,000 frames in all. A live notebook draws as many as asked.

    Examples
    --------
    >>> @explorer(
    ...     Slider("p", "Probability", [0.0, 0.5, 1.0], start=0.5),
    ...     title="Ten coins",
    ...     caption="Heads among ten coins.",
    ...     alt="A row of ten coins, dark for heads.",
    ... )
    ... def coins(fig, rng, p):
    ...     heads = rng.random(10) < p
    ...     fig.subplots().imshow([heads])
    ...     return {"Heads": heads.sum()}
    >>> print(coins)
    Explorer: Ten coins
    at the start
        Heads: 3
    Probability = 0
        Heads: 0
    Probability = 1
        Heads: 10
    """
    return functools.partial(
        Explorer,
        controls=controls,
        title=title,
        caption=caption,
        alt=alt,
        height=height,
        seed=seed,
        samples=samples,
    )
