"""Give figures and theorems addresses made of their words, and links to them.

A count, such as `#id1`, would lead elsewhere once a figure is added before it.
Those addresses stay beside the new ones.
"""

import itertools
import re

from docutils import nodes
from sphinx.application import Sphinx

_MAX_WORDS = 6


def connect(app: Sphinx) -> None:
    """Register this part with Sphinx."""
    app.connect("doctree-read", _name_figures)
    app.connect("doctree-resolved", _link_statements)


def _claim(document: nodes.document, node: nodes.Element, text: str) -> str:
    """Reserve for a node an address that is free, made of some words."""
    opening = re.split(r"[.?!] ", re.sub(r"\\[a-zA-Z]+", " ", text))[0]
    words = nodes.make_id(re.sub("['’]", "", opening)).split("-")
    name = first = "-".join(words[: 1 + _MAX_WORDS])
    twins = itertools.count(2)
    while name in document.ids:
        name = f"{first}-{next(twins)}"
    document.ids[name] = node
    return name


def _name_figures(app: Sphinx, doctree: nodes.document) -> None:
    for figure in doctree.findall(nodes.figure):
        caption = figure.next_node(nodes.caption)
        if caption and re.fullmatch(r"id\d+", " ".join(figure["ids"])):
            # Sphinx numbers a figure, and links to it, by its first address.
            name = _claim(doctree, figure, f"figure {caption.astext()}")
            figure["ids"].insert(0, name)


def _link_statements(app: Sphinx, doctree: nodes.document, _: str) -> None:
    if app.builder.format != "html":
        return
    for title in list(doctree.findall(nodes.title)):
        box = title.parent
        if kind := box.get("realtype"):  # which sphinx-proof sets
            words = re.sub(f"(?i)\\b{kind}\\b", "", title.astext())
            name = _claim(doctree, box, f"{kind} {words}")
            box["ids"].append(name)
            link = (
                f'<a class="headerlink" href="#{name}" '
                f'title="Link to this {kind}">#</a>'
            )
            title.append(nodes.raw("", link, format="html"))
