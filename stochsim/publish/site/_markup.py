"""The HTML of a figure and of an explorer, complete without any script."""

import json
import re
from html import escape
from typing import Any

from docutils.nodes import make_id

from stochsim.course.medium import shown_size

_LONG_READOUT = 24  # characters that fit in half a phone's width


def anchor(title: str) -> str:
    """Return an explorer's label and address, unless another has taken it."""
    return make_id(f"explorer {title}")


def image(picture: dict[str, Any], folder: str) -> str:
    """Return a picture's first frame, with room kept for it as it loads."""
    width, height = shown_size(picture["size"])
    return (
        f'<img class="plot" loading="lazy" width="{width}" height="{height}" '
        f'src="{folder}/{picture["frames"][picture["start"]]}" '
        f'alt="{escape(picture["alt"])}">'
    )


def _control(control: dict[str, Any], name: str) -> str:
    label, start = escape(control["label"]), control["start"]
    texts = [escape(text) for text in control["texts"]]
    if control["slider"]:
        return (
            '<div class="explorer-control">'
            f'<label for="{name}">{label}</label> '
            f'<span class="explorer-value">{texts[start]}</span>'
            f'<input type="range" id="{name}" min="0" max="{len(texts) - 1}" '
            f'value="{start}" aria-valuetext="{texts[start]}" '
            'autocomplete="off" disabled></div>'
        )
    options = "".join(
        f'<label><input type="radio" name="{name}" value="{i}" '
        f'autocomplete="off" disabled{" checked" * (i == start)}>'
        f"<span>{text}</span></label>"
        for i, text in enumerate(texts)
    )
    return (
        '<div class="explorer-control explorer-choice" role="radiogroup" '
        f'aria-label="{label}"><span>{label}</span>{options}</div>'
    )


def _readouts(picture: dict[str, Any]) -> str:
    # A readout that is long in any frame has a whole row in all of them,
    # so that the page does not jump as a slider moves.
    long = {
        label
        for frame in picture["readouts"]
        for label, text in frame
        if max(len(label), len(text)) > _LONG_READOUT
    }
    return "".join(
        f'<div class="{"long" if label in long else "short"}">'
        f"<dt>{escape(label)}</dt><dd>{escape(text)}</dd></div>"
        for label, text in picture["readouts"][picture["start"]]
    )


def explorer(picture: dict[str, Any], folder: str) -> str:
    """Return an explorer at its starting frame, with the data of all."""
    title = escape(picture["title"])
    controls = "".join(
        _control(control, f"{picture['anchor']}-control-{i}")
        for i, control in enumerate(picture["controls"])
    )
    data = json.dumps(
        {
            "folder": folder,
            "frames": picture["frames"],
            "readouts": picture["readouts"],
            "texts": [control["texts"] for control in picture["controls"]],
        },
        separators=(",", ":"),
    )
    data = re.sub("[<>&]", lambda sign: f"\\u{ord(sign[0]):04x}", data)
    return (
        f'<div class="explorer" role="group" aria-label="{title}">'
        f'<div class="explorer-head"><strong>{title}</strong>'
        '<button type="button" class="explorer-play" disabled>Play</button>'
        f"</div>{image(picture, folder)}{controls}"
        '<dl class="explorer-readouts" aria-live="polite">'
        f"{_readouts(picture)}</dl>"
        "<noscript>The controls need JavaScript.</noscript>"
        f'<script type="application/json">{data}</script></div>'
    )
