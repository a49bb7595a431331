"""Give each chapter a deck in the site, and a link to it."""

import itertools
import posixpath
from html import escape
from importlib.util import find_spec
from typing import Any
from urllib.parse import quote

from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.util import logging

from stochsim.publish import slides, titles
from stochsim.publish.pages import Page
from stochsim.publish.site._assets import SHARED_SCRIPTS
from stochsim.publish.site._build import Build, build_of

_FOLDER = "slides"
_STYLES = ["reveal/reveal.css", "pygments.css", "explorer.css", "slides.css"]
_SCRIPTS = ["reveal/reveal.js", "reveal/notes.js", *SHARED_SCRIPTS]

logger = logging.getLogger(__name__)


def connect(app: Sphinx) -> None:
    """Register this part with Sphinx."""
    app.connect("env-updated", _plan)
    app.connect("html-page-context", _add_deck, priority=600)  # after _lite


def mark_cells(notebook: NotebookNode, page: Page) -> None:
    """Let a notebook's tags reach its deck."""
    for tag in slides.insert_cues(notebook):
        # Not a warning: another tool may have a use for it.
        logger.info(
            "%s: the slides ignore the tag %r. They know slide, slide-more, "
            "slide-output, slide-say and no-slide",
            page.path,
            tag,
        )


def _free_name(build: Build, page: Page) -> str:
    """Return a deck's name, unless a page or an earlier deck has it."""
    taken = {name.lower() for name in (*build.pages, *build.decks.values())}
    first = f"{_FOLDER}/{posixpath.basename(page.name)}"
    twins = (f"{first}-{number}" for number in itertools.count(2))
    names = itertools.chain([first], twins)
    return next(name for name in names if name.lower() not in taken)


def _plan(app: Sphinx, env: Any) -> None:
    build = build_of(app)
    if app.builder.format != "html":
        return
    if not find_spec("sphinx_revealjs"):
        logger.info("there are no slides: install stochsim[book] again")
        return
    for chapter in build.course.chapters:
        build.decks[chapter.page.name] = _free_name(build, chapter.page)
    for name, path in slides.reveal_files().items():
        build.files[f"_static/reveal/{name}"] = path


def _add_deck(
    app: Sphinx, name: str, template: str, context: dict[str, Any], _: Any
) -> None:
    build, config = build_of(app), app.config
    if name not in build.pages:
        return
    body = context["body"]
    context["body"] = slides.without_cues(body)
    if name not in build.decks:
        return
    course, page = build.course, build.pages[name]
    venue = slides.Venue(
        course.settings.title,
        config.language,
        _STYLES,
        [config.mathjax_path, *_SCRIPTS, "slides.js"],
        config.mathjax3_config or {},
    )
    file = f"{build.decks[name]}.html"
    deck, unmet = slides.deck(
        body,
        app.builder.get_target_uri(name),
        course.own_place(page),
        titles.plain(course.title(page)),
        venue,
    )
    build.files[file] = deck.encode()
    for words in sorted(unmet):
        logger.warning(
            "%s: a cell has the tag 'slide-say: %s', and no sentence that "
            "starts so",
            page.path,
            words,
        )
    address = escape(context["pathto"](quote(file), 1))
    link = f'<a class="page-button slides-link" href="{address}">Slides</a>'
    head, end, rest = context["body"].partition("</h1>")
    if rest.startswith('\n<p><a class="page-button '):  # the two share a line
        context["body"] = head + end + rest.replace("</p>", f" {link}</p>", 1)
    else:
        context["body"] = f"{head}{end}\n<p>{link}</p>{rest}"
