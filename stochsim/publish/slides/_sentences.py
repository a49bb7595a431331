"""A paragraph's sentences: each has a line, and some are only spoken."""

import re
from collections.abc import Iterable
from html import escape

from bs4 import BeautifulSoup
from bs4.element import NavigableString, Tag

# Not after an initial, nor after "e.g." or "Fig.".
_FULL_STOP = re.compile(
    r"(?:(?<=[.?!])|(?<=[.?!][)”]))(?<!\b[A-Z]\.)(?<!\.[a-z]\.)(?<!Fig\.)"
    r"\s+(?=\(?(?:[A-Z“]|$))"
)


def sentences(paragraph: Tag) -> list[str]:
    """Return the HTML of each."""
    found = [""]
    for child in paragraph.children:
        if isinstance(child, Tag):
            found[-1] += str(child)
        elif type(child) is NavigableString:
            first, *rest = map(escape, _FULL_STOP.split(child))
            found[-1] += first
            found += rest
    return [sentence for sentence in found if sentence.strip()]


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def take_out(paragraph: Tag, openings: Iterable[str]) -> set[str]:
    """Remove the sentences that start with some words; say which were met."""
    kept, met = [], set[str]()
    for sentence in sentences(paragraph):
        text = _letters(BeautifulSoup(f"<p>{sentence}", "html.parser").text)
        fitting = {o for o in openings if text.startswith(_letters(o) or " ")}
        met |= fitting
        if not fitting:
            kept.append(sentence)
    if met:
        paragraph.clear()
        rest = BeautifulSoup(f"<p>{' '.join(kept)}", "html.parser")
        paragraph.extend(list(rest.find_all("p")[0].children))
    return met
