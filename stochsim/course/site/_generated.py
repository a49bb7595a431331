"""The gallery, the bibliography and the reference, drawn from their sources.

A Markdown page asks for one with a line such as ``<!-- list: gallery -->``.
"""

import importlib
import inspect
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from sphinx.application import Sphinx

from stochsim.course.site import _cache, _markup

_REQUEST = re.compile(r"^<!-- list: ([\w.]+) -->$", re.MULTILINE)
# Authors, year and title; what follows the source is the chapter's comment.
_WORK = re.compile(r"(.+?) \((\d{4})\)\. (.+?[.?!])\*?(?: |$)")


def _chapters(app: Sphinx) -> Iterator[tuple[str, str, NotebookNode]]:
    """Yield each chapter's page, its number and its notebook."""
    for docname in _cache.notebook_docnames(app):
        if number := re.match(r"chapters/0?(\d+)_", docname):
            yield docname, number[1], _cache.executed(app, docname)


def _gallery(app: Sphinx) -> str:
    cards = []
    for docname, number, notebook in _chapters(app):
        title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
        link = f"[{number}. {title}](/{docname}.ipynb)"
        for picture in _cache.pictures(notebook):
            if "controls" in picture:
                anchor = _markup.anchor(picture["title"])
                image = _markup.image(picture, f"../{_cache.FRAMES_FOLDER}")
                cards.append(
                    f'<a href="../{docname}.html#{anchor}">{image}</a>\n'
                    f"**[{picture['title']}](#{anchor})**\\\n{link}"
                )
    return "\n\n".join([":::{container} gallery", *cards, ":::"])


def _first_surname(authors: str) -> str:
    name = re.split(r",| and ", authors)[0].split()[-1]
    return unicodedata.normalize("NFKD", name).casefold()


def _bibliography(app: Sphinx) -> str:
    works: dict[tuple[str, ...], list[str]] = {}
    for docname, number, notebook in _chapters(app):
        reading = notebook.cells[-1].source.partition("## Further reading")[2]
        for item in re.split(r"(?m)^- ", reading)[1:]:
            record = " ".join(item.partition("\\\n")[0].split())
            work = _WORK.match(record)
            if not work:
                raise _cache.NotebookError(
                    f"{docname}: write 'Authors (year). Title.' in {record!r}"
                )
            key = _first_surname(work[1]), work[2], work[3].casefold()
            link = f"[chapter {number}](/{docname}.ipynb)"
            works.setdefault(key, [record]).append(link)
    return "\n\n".join(
        f"- {record} See {', '.join(links)}."
        for _, (record, *links) in sorted(works.items())
    )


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


def expand(app: Sphinx, text: str) -> str:
    """Return a page's text with each list that it asks for in place."""

    def listed(request: re.Match[str]) -> str:
        if request[1].startswith("stochsim."):
            return _reference(request[1])
        makers = {"gallery": _gallery, "bibliography": _bibliography}
        return makers[request[1]](app)

    return _REQUEST.sub(listed, text)


def outdated(app: Sphinx, env: Any, *_: Any) -> list[str]:
    """Name the pages whose lists have changed since they were read."""
    package = _cache.package_fingerprint()
    now = {
        docname: (package, expand(app, text))
        for docname in env.found_docs - set(_cache.notebook_docnames(app))
        if _REQUEST.search(
            text := Path(env.doc2path(docname)).read_text("utf-8")
        )
    }
    before = getattr(env, "stochsim_lists", {})
    env.stochsim_lists = now
    return [docname for docname in now if before.get(docname) != now[docname]]
