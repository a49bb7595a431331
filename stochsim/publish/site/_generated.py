"""The gallery, the bibliography and the reference, drawn from their sources.

A Markdown page asks for one with a line such as ``<!-- list: gallery -->``.
"""

import importlib
import inspect
import re
import unicodedata
from collections.abc import Iterator
from urllib.parse import quote

from markdown_it.token import Token

from stochsim.publish import myst, titles
from stochsim.publish.constants import constants_in
from stochsim.publish.model import Chapter
from stochsim.publish.notebooks import text_cells
from stochsim.publish.pages import Page
from stochsim.publish.site import _algorithms, _cache, _markup
from stochsim.publish.site._build import Build

_REQUEST = re.compile(r"<!-- list: ([\w.]+) -->")
# Authors, year and title; what follows the source is the chapter's comment.
_WORK = re.compile(r"(.+?) \((\d{4})\)\. (.+?[.?!])\*?(?: |$)")


def _title(build: Build, page: Page) -> str:
    """Return the title that the sidebar shows."""
    listed = build.course.listed_titles.get(page.name)
    return titles.escaped(listed) if listed else build.course.title(page)


def _link(words: str, page: Page) -> str:
    return f"[{words}](/{quote(page.name)}{page.suffix})"


def _chapter_link(build: Build, chapter: Chapter) -> str:
    lead = f"{chapter.place}. " if chapter.place else ""
    return _link(lead + _title(build, chapter.page), chapter.page)


def _cards(build: Build, chapter: Chapter, up: str) -> Iterator[str]:
    link = _chapter_link(build, chapter)
    for page in chapter.pages:
        for picture in _cache.pictures(build.executed(page)):
            if anchor := picture.get("anchor"):
                image = _markup.image(picture, up + _cache.FRAMES_FOLDER)
                title = titles.escaped(picture["title"])
                yield (
                    f'<a href="{up}{quote(page.name)}.html#{anchor}">{image}'
                    f"</a>\n**[{title}](#{anchor})**\\\n{link}"
                )


def _gallery(build: Build, page: Page) -> str:
    up, chapters = "../" * page.name.count("/"), build.course.chapters
    cards = [card for each in chapters for card in _cards(build, each, up)]
    if not cards:
        return ""
    return "\n\n".join([":::{container} gallery", *cards, ":::"])


def _further_reading(text: str) -> Iterator[str]:
    """Yield each item under that heading, up to its backslash."""
    tokens, heading = myst.parser().parse(text), ""
    for position, token in enumerate(tokens):
        if token.type == "heading_open":
            heading = tokens[position + 1].content
        elif heading == "Further reading" and token.type == "list_item_open":
            item = tokens[position + 2].content.partition("\\\n")[0]
            yield " ".join(item.split())


def _sort_key(record: str) -> tuple[str, ...]:
    """Return the first author's surname, the year and the title."""
    work = _WORK.match(record)
    if not work:
        return (record.casefold(),)
    name = re.split(r",| and ", work[1])[0].rpartition(" ")[2]
    surname = unicodedata.normalize("NFKD", name).casefold()
    return surname, work[2], work[3].casefold()


def _bibliography(build: Build) -> str:
    works: dict[tuple[str, ...], list[str]] = {}
    for chapter in build.course.chapters:
        page, place = chapter.page, chapter.place
        link = _link(
            f"chapter {place}" if place else _title(build, page), page
        )
        cells = text_cells(build.executed(page))
        for record in _further_reading("\n\n".join(c.source for c in cells)):
            works.setdefault(_sort_key(record), [record]).append(link)
    return "\n\n".join(
        f"- {record} See {', '.join(links)}."
        for _, (record, *links) in sorted(works.items())
    )


def _algorithm_table(build: Build) -> str:
    rows = []
    for chapter in build.course.chapters:
        if taught := _algorithms.algorithms(build, chapter):
            lines = (f"{words}: `{name}`" for name, words in taught.items())
            cell = "\n\n    ".join(lines)
            rows.append(f"* - {_chapter_link(build, chapter)}\n  - {cell}")
    options = f":header-rows: 1\n:widths: 2 3\n:class: {_algorithms.LINKED}"
    head = f"```{{list-table}}\n{options} longtable\n"
    table = [head, "* - Chapter\n  - Algorithm", *rows, "```"]
    return "\n".join(table) if rows else ""


def _constants(build: Build) -> str:
    entries = []
    for chapter in build.course.chapters:
        lines = [
            f": `{each.name} = {each.value}`: {titles.escaped(each.meaning)}. "
            f"Try `{each.suggestion}`."
            for each in constants_in(build.executed(chapter.page))
        ]
        if lines:
            entries.append("\n".join([_chapter_link(build, chapter), *lines]))
    return "\n\n".join(entries)


def _reference(name: str) -> str:
    module = importlib.import_module(name)
    home = name if name.endswith(".course") else "stochsim"
    entries = []
    for public in module.__all__:
        member = getattr(module, public)
        if inspect.isclass(member):
            entries.append(f".. autoclass:: {home}.{public}")
        elif callable(member):
            entries.append(f".. autofunction:: {home}.{public}")
    return "\n".join(["```{eval-rst}", *entries, "```"])


def expand(build: Build, page: Page, text: str) -> str:
    """Return a page's text with each list that it asks for in place."""

    def listed(token: Token) -> str | None:
        request = _REQUEST.fullmatch(token.content.strip())
        if token.type != "html_block" or not request:
            return None
        if request[1] == "gallery":
            return _gallery(build, page)
        if request[1] == "bibliography":
            return _bibliography(build)
        if request[1] == "algorithms":
            return _algorithm_table(build)
        if request[1] == "constants":
            return _constants(build)
        if request[1].startswith("stochsim."):
            return _reference(request[1])
        raise ValueError(
            f"{page.path} asks for the list {request[1]!r}: there are "
            "gallery, bibliography, algorithms, constants, and modules such "
            "as stochsim.chains"
        )

    return myst.rewrite(text, myst.parser().parse(text), listed)
