"""Make the site's links follow the table of contents."""

import ast
import contextlib
import functools
import html
from pathlib import Path
from urllib.parse import quote

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.util import logging

from stochsim.publish import links, needs, titles
from stochsim.publish.book import book_folder
from stochsim.publish.model import Course, read_course
from stochsim.publish.notebooks import code_cells
from stochsim.publish.pages import SUFFIXES, Page
from stochsim.publish.site import _markup
from stochsim.publish.site._build import build_of, plain_errors

FILES_FOLDER = "_files"
_TO_LABELS = {"myst", "ref", "numref", "eq"}

logger = logging.getLogger(__name__)


def _labels(page: Page, course: Course) -> dict[str, str]:
    """Return a page's labels and its explorers', without running it."""
    found = links.labels(page, course)
    for cell in code_cells(page.read()):
        for node in ast.walk(needs.syntax_tree(cell.source)):
            match node:
                case ast.keyword("title", ast.Constant(str(title))):
                    found[_markup.anchor(title)] = titles.escaped(title)
    return found


@functools.lru_cache(maxsize=1)
def _lost_labels(app: Sphinx) -> dict[str, tuple[Page, str]]:
    """Return the labels of dropped pages, with each one's page and words."""
    build = build_of(app)
    # The table of contents has Sphinx exclude each file that it leaves out.
    excluded = (n for n in app.config.exclude_patterns if n.endswith(SUFFIXES))
    lost: dict[str, tuple[Page, str]] = {}
    for name in *read_course(book_folder()).pages, *excluded:
        page = build.course.find(build.course.root / name)
        if page and page.name not in build.pages:
            with contextlib.suppress(ValueError):  # it is not ours to judge
                for label, words in _labels(page, build.course).items():
                    lost[label] = page, words
    for page in build.pages.values() if lost else ():
        for label in _labels(page, build.course):
            lost.pop(label, None)
    return lost


def _page_meant(app: Sphinx, link: pending_xref) -> Page | None:
    course, target = build_of(app).course, link["reftarget"]
    if link["reftype"] not in ("myst", "doc"):
        return None
    if link["refdomain"] == "doc":
        return course.find(course.root / target)
    folder = (course.root / app.env.docname).parent
    path = needs.locate(target, folder, course.root)
    return course.find(path) if path else None


@plain_errors()
def follow_the_toc(app: Sphinx, doctree: nodes.document) -> None:
    """Renumber links, and turn those to dropped pages into plain words.

    A link to what never existed is left for Sphinx to warn of.
    """
    build = build_of(app)
    for link in list(doctree.findall(pending_xref)):
        given = link.astext() if link.get("refexplicit") else ""
        if page := _page_meant(app, link):
            words = links.renumbered(given, page, build.course, titles.plain)
            words = words or titles.plain(page.title)
        elif link["reftype"] in _TO_LABELS and (
            lost := _lost_labels(app).get(link["reftarget"].lower())
        ):
            page = lost[0]
            words = "" if link["reftype"] == "numref" else given
            words = words or titles.plain(lost[1])
        else:
            continue
        if page.name not in build.pages:
            build.unlinked.append(page.name)
            same = words == given
            link.replace_self(link[0].children if same else nodes.Text(words))
        elif given and words != given:
            link[0].children[:] = []
            link[0] += nodes.Text(words)


def report(app: Sphinx, error: Exception | None) -> None:
    """Sum up the links that became words."""
    build = build_of(app)
    if build.unlinked and not error:
        counts = len(build.unlinked), len(set(build.unlinked))
        logger.info(links.summary(*counts, build.course.toc.name))


def carry_html_files(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Publish the files that raw HTML points to, as Sphinx does not."""
    build = build_of(app)
    root = build.course.root
    here = (
        app.builder.get_target_uri(page)
        if app.builder.format == "html"
        else ""
    )
    for raw in list(doctree.findall(nodes.raw)) if here else ():
        text = raw.astext()
        for address in set(needs.html_addresses(text)):
            path = needs.locate(address, (root / page).parent, root)
            if not path or path.suffix in SUFFIXES or not path.is_file():
                continue
            if path.is_relative_to(root):
                name = f"{FILES_FOLDER}/{path.relative_to(root).as_posix()}"
                build.files[name] = Path(path)
                new = "../" * here.count("/") + quote(name)
                for old in {address, html.escape(address)}:
                    for mark in "\"'":
                        text = text.replace(f"{mark}{old}{mark}", f'"{new}"')
        raw[:] = [nodes.Text(text)]
