"""Run a page's notebook in the reader's browser, with JupyterLite."""

import html
import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from stochsim.publish.pages import Page
from stochsim.publish.settings import BROWSER, Settings
from stochsim.publish.site._build import Build, build_of, plain_errors
from stochsim.publish.site._downloads import BUNDLE, NOTEBOOKS, archive_of
from stochsim.publish.site._lite_files import SOURCES, lite_files

LITE_FOLDER = "_lite"
_ENTRY = "pyodide.mjs"
_ADDRESS = re.compile(r"(https?://[\w.:\[\]-]+|(?!//)(?=.*/))[\w.~%+@/-]*")
_LACKING = (
    '"Run in your browser" needs JupyterLite: install stochsim again, with '
    f'its extra "book", or set {BROWSER}: false'
)

logger = logging.getLogger(__name__)


def _is_installed() -> bool:
    return find_spec("jupyterlite_pyodide_kernel") is not None


def _is_on(settings: Settings) -> bool:
    # A course made by version 0.1 has no such setting.
    unset = settings.browser is None
    return _is_installed() if unset else settings.browser is not False


def _own_interpreter(settings: Settings) -> str | None:
    """Return the address of a self-hosted Pyodide's module, if it has one."""
    value = settings.browser
    if value is None or isinstance(value, bool):
        return None
    if isinstance(value, str) and _ADDRESS.fullmatch(value):
        folder = value.removesuffix(_ENTRY).rstrip("/")
        if not folder.endswith((".js", ".mjs", ".json", ".bz2", ".html")):
            return f"{folder}/{_ENTRY}"
    raise ValueError(
        f"{settings.path}: {BROWSER}: must be true, false, or the address of "
        f"the folder that holds {_ENTRY}, such as https://HOST/pyodide/ or, "
        f"within the site, pyodide/. It is {value!r}"
    )


@plain_errors()
def _configure(app: Sphinx, config: Config) -> None:
    """Refuse a wrong setting before any run, and add the link's styles."""
    settings = build_of(app).course.settings
    _own_interpreter(settings)
    if settings.browser is None and not _is_installed():
        logger.info(_LACKING)
    if _is_on(settings):
        if not _is_installed():
            raise ValueError(f"{settings.path}: {_LACKING}")
        config.html_static_path.append(str(SOURCES / "static"))
        app.add_css_file("run-link.css", priority=900)


def _default_interpreter() -> str:
    # Imported here, since a course that does without may lack it.
    from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL

    return f"{PYODIDE_CDN_URL}/{_ENTRY}"


@plain_errors()
def _add_files(app: Sphinx, env: Any) -> None:
    """Add a JupyterLite that has the student's edition of every notebook."""
    build = build_of(app)
    settings = build.course.settings
    if not (build.handouts and _is_on(settings)):
        return
    pages = {
        f"{name}.ipynb": {
            "html": app.builder.get_target_uri(name),
            "archive": quote(archive_of(build, build.pages[name])),
            "hasFiles": f"{NOTEBOOKS}/{name}{BUNDLE}" in build.files,
        }
        for name in build.notebooks
    }
    files = lite_files(
        Path(app.doctreedir).parent / ".lite",
        _own_interpreter(settings) or _default_interpreter(),
        build.handouts,
        pages,
    )
    build.files |= {f"{LITE_FOLDER}/{n}": data for n, data in files.items()}


def button(build: Build, page: Page, heading: str = "") -> str:
    """Return the link that runs a page, opened at a heading in Markdown."""
    if page.name not in build.notebooks or not _is_on(build.course.settings):
        return ""
    query = {"path": f"{page.name}.ipynb"}
    if heading:
        query["heading"] = heading
    address = "../" * page.name.count("/") + (
        f"{LITE_FOLDER}/notebooks/index.html?"
        + urlencode(query, safe="/", quote_via=quote)
    )
    return (
        f'<a class="page-button run-link" href="{html.escape(address)}">'
        "Run in your browser</a>"
    )


def _add_button(
    app: Sphinx, name: str, template: str, context: dict[str, Any], _: Any
) -> None:
    """Put the link under the title of a notebook's page."""
    build = build_of(app)
    if name in build.pages and (link := button(build, build.pages[name])):
        context["body"] = context["body"].replace(
            "</h1>", f"</h1>\n<p>{link}</p>", 1
        )


def connect(app: Sphinx) -> None:
    """Register the setting and the steps."""
    app.add_config_value(BROWSER, None, "env", [bool, str])
    app.connect("config-inited", _configure)
    app.connect("env-updated", _add_files, priority=600)  # after downloads
    app.connect("html-page-context", _add_button)
