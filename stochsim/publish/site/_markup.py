"""The HTML of a figure and of an explorer, complete without any script."""

import itertools
import json
import re
from collections.abc import Iterable
from html import escape
from typing import Any

from docutils.nodes import make_id

from stochsim.course.medium import shown_size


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


def _changing(tag: str, text: str, others: Iterable[str]) -> str:
    """Keep room for the longest text, so that nothing jumps with a slider."""
    longest = escape(max(others, key=len))
    return (
        f'<{tag} data-longest="{longest}"><span>{escape(text)}</span></{tag}>'
    )


def _button(kind: str, words: str, *, icon: bool = False) -> str:
    tip = f' title="{words}"' * icon  # its words may be out of sight
    return (
        f'<button type="button" class="explorer-{kind}"{tip} disabled>'
        f"<span>{words}</span></button>"
    )


def _slider(control: dict[str, Any], name: str) -> str:
    label, texts = escape(control["label"]), control["texts"]
    start = control["start"]
    return (
        '<div class="explorer-control explorer-slider">'
        f'<div class="explorer-label"><label for="{name}">{label}</label> '
        f"{_changing('b', texts[start], texts)}</div>"
        f"{_button('back', f'{label}: previous', icon=True)}"
        f'<input type="range" id="{name}" min="0" max="{len(texts) - 1}" '
        f'value="{start}" aria-valuetext="{escape(texts[start])}" '
        'autocomplete="off" disabled>'
        f"{_button('forward', f'{label}: next', icon=True)}</div>"
    )


def _choice(control: dict[str, Any], name: str) -> str:
    label, start = escape(control["label"]), control["start"]
    options = "".join(
        f'<label><input type="radio" name="{name}" value="{i}" '
        f'autocomplete="off" disabled{" checked" * (i == start)}>'
        f"<span>{escape(text)}</span></label>"
        for i, text in enumerate(control["texts"])
    )
    return (
        '<div class="explorer-control explorer-choice" role="radiogroup" '
        f'aria-label="{label}"><span>{label}</span>{options}</div>'
    )


def _readouts(picture: dict[str, Any]) -> str:
    """Return a place for each readout, even one that only some frames have."""
    places = ""
    for pairs in itertools.zip_longest(
        *picture["readouts"], fillvalue=("", "")
    ):
        labels, texts = zip(*pairs, strict=True)
        label, text = pairs[picture["start"]]
        places += (
            f"<div>{_changing('dt', label, labels)}"
            f"{_changing('dd', text, texts)}</div>"
        )
    return f'<dl class="explorer-readouts" aria-live="polite">{places}</dl>'


def _data(picture: dict[str, Any], folder: str) -> str:
    """Return what the script needs, with each list of labels given once."""
    labels: dict[tuple[str, ...], int] = {}
    readouts = []
    for pairs in picture["readouts"]:
        names, texts = zip(*pairs, strict=True)
        readouts.append([labels.setdefault(names, len(labels)), *texts])
    data = {
        key: picture[key]
        for key in ("anchor", "controls", "samples", "frames")
    } | {"folder": folder, "labels": list(labels), "readouts": readouts}
    text = json.dumps(data, separators=(",", ":"))
    return re.sub("[<>&]", lambda sign: f"\\u{ord(sign[0]):04x}", text)


def explorer(picture: dict[str, Any], folder: str) -> str:
    """Return an explorer at its starting frame, with the data of all."""
    title = escape(picture["title"])
    width, height = shown_size(picture["size"])
    controls = "".join(
        (_slider if control["slider"] else _choice)(
            control, f"{picture['anchor']}-control-{i}"
        )
        for i, control in enumerate(picture["controls"])
    )
    count = again = ""
    if picture["samples"] > 1:
        count = (
            '<span class="explorer-count" aria-live="polite">'
            f"Sample 1 of {picture['samples']}</span>"
        )
        again = _button("again", "Another sample")
    return (
        f'<div class="explorer" role="group" aria-label="{title}" '
        f'style="--width:{width};--height:{height}">'
        f'<div class="explorer-head"><strong>{title}</strong>{count}</div>'
        f'<div class="explorer-stage">{image(picture, folder)}'
        '<div class="explorer-notes" role="status"></div></div>'
        f'<div class="explorer-panel">{_readouts(picture)}{controls}'
        f'<div class="explorer-tools">{_button("play", "Play")}{again}'
        f"<div>{_button('link', 'Copy link', icon=True)}"
        f"{_button('screen', 'Full screen', icon=True)}"
        "</div></div><noscript>The controls need JavaScript.</noscript></div>"
        f'<script type="application/json">{_data(picture, folder)}</script>'
        "</div>"
    )
