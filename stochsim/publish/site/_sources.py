"""The package's source in the site, as pages made by sphinx.ext.viewcode."""

import functools
import html
import inspect
import pkgutil
import re
from typing import Any

from docutils import nodes
from sphinx.addnodes import desc_signature
from sphinx.application import Sphinx
from sphinx.errors import PycodeError
from sphinx.ext import viewcode
from sphinx.pycode import ModuleAnalyzer

from stochsim.publish.book import running_code
from stochsim.publish.site._build import build_of

_PREFIX = f"{viewcode.OUTPUT_DIRNAME}/"
# viewcode's marks around a definition, each of which adds empty lines.
_OPENING = re.compile(r'<div class="viewcode-block" id="(.*?)">\n<a .*?</a>\n')
_CLOSING = re.compile(r"</div>\n")


def connect(app: Sphinx) -> None:
    """Turn viewcode on, with our steps around its own."""
    app.setup_extension(viewcode.__name__)
    app.connect("doctree-read", _name_as_defined, priority=499)
    app.connect("doctree-read", _name_as_documented, priority=501)
    app.connect("viewcode-follow-imported", _stay)
    app.connect("viewcode-find-source", _read_source)
    app.connect("html-page-context", _arrange_page)
    app.connect("html-page-context", _share_sidebar, priority=400)


def definition(public: str) -> tuple[str, str]:
    """Return the module that defines a dotted name, and its name there."""
    try:
        member = pkgutil.resolve_name(public)
        if isinstance(member, property):
            member = member.fget
        elif isinstance(member, functools.cached_property):
            member = member.func
        member = inspect.unwrap(member)
        return member.__module__, member.__qualname__
    except (AttributeError, ImportError, ValueError):  # such as a constant
        return "", ""


def page_of(module: str) -> str:
    """Return the name of the page that has a module's source."""
    return _PREFIX + module.replace(".", "/")


def _file_of(module: str) -> str:
    return module.replace(".", "/") + ".py"


def _name_as_defined(app: Sphinx, doctree: nodes.document) -> None:
    """Show viewcode the way to properties and to inherited methods.

    It is shown only the students' package: a course's module may have answers.
    """
    entries = [e for e in doctree.findall(desc_signature) if e.get("module")]
    for_students = running_code() if entries else {}
    for entry in entries:
        public = "{module}.{fullname}".format_map(entry.attributes)
        is_ours = public.startswith("stochsim.")
        if not is_ours and viewcode.__name__ in app.config.extensions:
            continue  # the course has asked for viewcode itself
        module, name = definition(public) if is_ours else ("", "")
        entry["documented"] = entry["module"], entry["fullname"]
        entry["module"] = module if _file_of(module) in for_students else ""
        entry["fullname"] = name


def _name_as_documented(app: Sphinx, doctree: nodes.document) -> None:
    """Give entries their names back, and note where each definition is."""
    for entry in doctree.findall(desc_signature):
        if "documented" in entry:
            if entry.next_node(viewcode.viewcode_anchor):
                names = build_of(app).sources.setdefault(entry["module"], {})
                place = app.env.docname, next(iter(entry["ids"]), "")
                names.setdefault(entry["fullname"], place)
            entry["module"], entry["fullname"] = entry["documented"]


def _stay(app: Sphinx, module: str, name: str) -> str | None:
    return module if module.startswith("stochsim.") else None


def _read_source(app: Sphinx, module: str) -> tuple[str, Any] | None:
    """Have every page written: left to itself, viewcode goes by dates."""
    try:
        analyzer = ModuleAnalyzer.for_module(module)
        analyzer.find_tags()
    except PycodeError:
        return None
    return analyzer.code, analyzer.tags


def _lines(code: str, entries: dict[str, str]) -> str:
    """Make each line a block that can wrap, with the link back to its entry.

    book.js wraps a chapter's code, but after a browser has found its place.
    """
    marked = _OPENING.sub("\\1\0", _CLOSING.sub("", code))
    blocks = []
    for row in marked.splitlines():
        name, _, line = row.rpartition("\0")
        text = re.sub("<[^>]*>", "", line)
        style = f'style="--indent:{len(text) - len(text.lstrip())}ch"'
        style += f' id="{name}"' * bool(name)
        if name in entries:
            line = (
                f'<a class="viewcode-back" href="{entries[name]}" '
                f'aria-label="{name} in the reference">[docs]</a>{line}'
            )
        blocks.append(f'<span class="line" {style}>{line}\n</span>')
    return "".join(blocks)


def _arrange_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    """Leave the first screen to the code, under its file's name."""
    module = page.removeprefix(_PREFIX).replace("/", ".")
    places = build_of(app).sources.get(module)
    if not (places and page.startswith(_PREFIX)):
        return
    entries = {
        name: f"{app.builder.get_relative_uri(page, docname)}#{anchor}"
        for name, (docname, anchor) in places.items()
    }
    code = context["body"].partition("<pre>")[2].rpartition("</pre>")[0]
    code = _lines(code.removeprefix("\n"), entries)
    title = _file_of(module).replace("/", "/<wbr>")
    first = html.escape(next(iter(entries.values())))
    context["body"] = (
        f'<section class="source"><h1>{title}</h1>'
        f'<p><a href="{first}">Back to the reference</a></p>'
        f'<div class="highlight"><pre class="wraps">{code}</pre></div>'
        "</section>"
    )


def _share_sidebar(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    """Work out the contents once for each depth: it is half a page's time."""
    if page.startswith(_PREFIX):
        context["toctree"] = build_of(app).sidebars.setdefault(
            page.count("/"), functools.cache(context["toctree"])
        )
