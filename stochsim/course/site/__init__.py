"""The Sphinx extension that turns the notebooks into the book."""

from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx

from stochsim.course.site import (
    _assets,
    _buttons,
    _cache,
    _generated,
    _pages,
    _print,
)


def _read_page(app: Sphinx, docname: str, source: list[str]) -> None:
    if _cache.is_notebook(app, docname):
        notebook = _cache.executed(app, docname)
        _pages.prepare(notebook, docname)
        source[0] = nbformat.writes(notebook)
    else:
        source[0] = _generated.expand(app, source[0])


def _add_static_folder(app: Sphinx, config: Any) -> None:
    config.html_static_path.append(str(Path(__file__).parent / "static"))


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension with Sphinx."""
    app.add_config_value("stochsim_solutions", True, "env", bool)
    app.connect("config-inited", _add_static_folder)
    app.connect("env-get-outdated", _cache.execute_stale)
    app.connect("env-get-outdated", _generated.outdated)
    app.connect("env-before-read-docs", _assets.restart_search_index)
    app.connect("source-read", _read_page)
    app.connect("html-page-context", _assets.drop_unused, priority=900)
    app.connect("html-page-context", _buttons.add_buttons, priority=900)
    app.connect("build-finished", _buttons.publish_notebooks)
    app.connect("build-finished", _cache.publish_frames)
    app.connect("build-finished", _assets.copy_mathjax)
    app.connect("build-finished", _assets.prune_icons)
    app.connect("doctree-resolved", _print.unbox_proofs)
    app.connect("build-finished", _print.stand_in_for_bbm)
    app.add_css_file("book.css", priority=900)
    app.add_js_file("explorer.js", loading_method="defer")
    app.add_js_file("book.js", loading_method="defer")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
