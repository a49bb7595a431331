"""Fit the theme to the course, with scripts that are few, small and local."""

import html
import re
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from myst_nb.sphinx_ext import add_global_html_resources
from sphinx.application import Sphinx
from sphinx.config import Config

from stochsim.publish.book import BOOK_TITLE
from stochsim.publish.site._lite import LITE_FOLDER

# For pages and decks. Plain, and in order: file:// does not load modules.
SHARED_SCRIPTS = (
    *("explorer/notes.js", "explorer/frames.js", "explorer/address.js"),
    *("explorer/touch.js", "explorer/layout.js", "explorer.js"),
    "unbroken.js",
)
_MATHJAX_PARTS = (
    "tex-chtml.js",
    "input/tex/extensions",
    "output/chtml/fonts/woff-v2",
)
# One entry of Font Awesome's table: name, size, aliases, code and outline.
_ICON = re.compile(
    r'"?([\w-]+)"?:\[\d+,\d+,\[([^\]]*)\],"[0-9a-f]+","[^"]*"\],?'
)


def configure(app: Sphinx, config: Config) -> None:
    """Add our scripts and styles, and put the course's title by the logo."""
    config.html_static_path.append(str(Path(__file__).parent / "static"))
    logo = config.html_theme_options.setdefault("logo", {})
    # A copy made by version 0.1 has the book's title here too.
    if logo.get("text", BOOK_TITLE) == BOOK_TITLE:
        logo["text"] = html.escape(str(config.html_title))


def escape_names(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    """Keep names and titles text, where the theme takes them for HTML."""
    context["author"] = html.escape(str(app.config.author))
    for name in {"pagetitle", "root_title"} & context.keys():
        context[name] = html.escape(context[name])


def drop_unused(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    """Drop thebe, whose inline script is emitted twice and throws."""
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            asset
            for asset in context[kind]
            if "thebe" not in f"{asset.filename}{asset.attributes}".lower()
        ]


def copy_early(app: Sphinx, env: Any) -> None:
    """Copy, before any page is written, what would otherwise come last."""
    if app.builder.format != "html":
        return
    _copy_mathjax(app)
    # A page gives a style sheet's checksum only if it finds the file.
    add_global_html_resources(app, None)
    if proofs := app.extensions.get("sphinx_proof"):
        proofs.module.copy_asset_files(app, None)


def _copy_mathjax(app: Sphinx) -> None:
    """Serve the twentieth of MathJax that the book can load."""
    package = distribution("sphinx-mathjax-offline")
    source = package.locate_file("sphinx-mathjax-offline/static/mathjax")
    target = Path(app.outdir, "_static", "mathjax")
    target.mkdir(parents=True, exist_ok=True)
    for part in _MATHJAX_PARTS:
        path = Path(str(source), part)
        if path.is_dir():
            shutil.copytree(path, target / part, dirs_exist_ok=True)
        else:
            shutil.copyfile(path, target / part)


def prune_icons(app: Sphinx, error: Exception | None) -> None:
    """Cut the theme's 1.5 MB of icons down to those that a page names."""
    name = Path("scripts", "fontawesome.js")
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    script = site / "_static" / name
    themes = app.builder.theme.get_theme_dirs()  # type: ignore[attr-defined]
    originals = [Path(folder, "static", name) for folder in themes]
    used = {
        icon
        for path in [*site.rglob("*.html"), *script.parent.glob("*.js")]
        if path != script and not path.is_relative_to(site / LITE_FOLDER)
        for icon in re.findall(r"fa-([\w-]+)", path.read_text("utf-8"))
    }

    def keep_if_used(entry: re.Match[str]) -> str:
        names = {entry[1], *re.findall(r'"([\w-]+)"', entry[2])}
        return entry[0] if names & used else ""

    for original in filter(Path.exists, originals):
        pruned = _ICON.sub(keep_if_used, original.read_text("utf-8"))
        script.write_text(pruned, "utf-8")
