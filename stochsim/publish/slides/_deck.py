"""A deck: one page of HTML that reveal.js shows, with no network."""

import json
import posixpath
from dataclasses import dataclass
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from bs4 import BeautifulSoup, Tag

from stochsim.publish.slides._layout import section
from stochsim.publish.slides._lecture import lecture
from stochsim.publish.slides._parts import parts_of

_REVEAL = "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js"
_PAGE = """\
<!DOCTYPE html>
<html lang="{language}" data-theme="light">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}: slides</title>
<link rel="icon" href="data:,">
{styles}
<script>window.MathJax = {mathjax}</script>
{scripts}
</head>
<body>
<noscript>The slides need JavaScript. <a href="{page}">The chapter</a> does \
not.</noscript>
<main class="reveal"><div class="slides">
<section class="of-title">
<p class="place">{place}</p><h1>{heading}</h1><p>{course}</p>
<p class="keys"><kbd>→</kbd> next · <kbd>S</kbd> speaker’s notes · <kbd>F</kbd>
full screen · <kbd>O</kbd> overview · <a href="{page}">read the chapter</a></p>
</section>
{slides}</div></main>
</body>
</html>
"""


@dataclass(frozen=True)
class Venue:
    """What the decks of a site share. Paths start from `_static`."""

    course: str
    language: str
    styles: list[str]
    scripts: list[str]
    mathjax: dict[str, Any]


def reveal_files() -> dict[str, Path]:
    """Return the parts of reveal.js that a deck loads, and its licence."""
    package = distribution("sphinx-revealjs")
    folder = Path(str(package.locate_file("sphinx_revealjs/_static/revealjs")))
    return {Path(name).name: folder / name for name in (*_REVEAL, "LICENSE")}


def _from_deck(address: str, base: str) -> str:
    """Respell an address of the site's page `base`, for a deck."""
    parts = urlsplit(address)
    if parts.scheme or address.startswith("/"):
        return address
    folder = posixpath.dirname(base)
    path = posixpath.join(folder, parts.path) if parts.path else base
    return parts._replace(path=f"../{posixpath.normpath(path)}").geturl()


def _move(body: Tag, page: str) -> None:
    """Make a page's links, pictures and frames work from a deck."""
    for name in "href", "src":
        for element in body.select(f"[{name}]"):
            element[name] = _from_deck(str(element[name]), page)
    for script in body.select(".explorer > script"):
        stored = script.text
        old = json.loads(stored)["folder"]
        new = f'"folder":"{_from_deck(old, page)}"'
        script.string = stored.replace(f'"folder":"{old}"', new)


def deck(
    html: str, page: str, place: str, title: str, venue: Venue
) -> tuple[str, set[str]]:
    """Return the deck of the page that has this body and this address.

    With it come the words of each tag `slide-say` that fits no sentence.
    """
    body = BeautifulSoup(html, "html.parser")
    _move(body, page)
    parts, unmet = parts_of(body)
    for number in body.select("h1 .section-number"):
        number.extract()
    heading = body.h1.decode_contents() if body.h1 else escape(title)
    slides = ""
    for slide in lecture(parts):
        home = slide.heading.parent if slide.heading else None
        anchor = quote(str(home.get("id", ""))) if home else ""
        slides += section(slide, _from_deck(f"#{anchor}", page))
    styles, scripts = (
        [escape(_from_deck(name, "_static/")) for name in names]
        for names in (venue.styles, venue.scripts)
    )
    mathjax = venue.mathjax | {"startup": {"typeset": False}}
    filled = _PAGE.format(
        language=escape(venue.language),
        title=escape(title),
        heading=heading,
        place=f"Chapter {escape(place)}" if place else "",
        course=escape(venue.course),
        page=escape(_from_deck("", page)),
        slides=slides,
        mathjax=json.dumps(mathjax).replace("<", "\\u003c"),
        styles="\n".join(
            f'<link rel="stylesheet" href="{s}">' for s in styles
        ),
        scripts="\n".join(
            f'<script defer src="{s}"></script>' for s in scripts
        ),
    )
    return filled, unmet
