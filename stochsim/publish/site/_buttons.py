"""The download and launch buttons, above a notebook's page."""

import re
from typing import Any
from urllib.parse import quote, urlencode

from sphinx.application import Sphinx

from stochsim.publish.handouts import wheel_name
from stochsim.publish.site import _downloads
from stochsim.publish.site._build import build_of, plain_errors
from stochsim.publish.site._downloads import BUNDLE, NOTEBOOKS

_JUPYTER_BOOKS_DEFAULT = "https://github.com/executablebooks/jupyter-book"


def _repository(app: Sphinx) -> str:
    address = app.config.html_theme_options.get("repository_url") or ""
    address = address.rstrip("/").removesuffix(".git")
    if not re.fullmatch(r"|https://github\.com/[\w.-]+/[\w.-]+", address):
        raise ValueError(
            f"{build_of(app).course.settings.path}: repository: url: must be "
            f"empty, or like https://github.com/OWNER/NAME, not {address!r}"
        )
    return "" if address == _JUPYTER_BOOKS_DEFAULT else address


@plain_errors()
def check_repository(app: Sphinx) -> None:
    """Refuse a wrong address before the theme does, and before any run."""
    if app.builder.format == "html":
        _repository(app)


def _link(text: str, url: str, icon: str) -> dict[str, str]:
    return {"type": "link", "text": text, "url": url, "icon": icon}


def _launchers(repository: str, name: str) -> list[dict[str, str]]:
    owner, project = repository.split("/")[-2:]
    binder = f"https://mybinder.org/v2/gh/{owner}/{project}/{NOTEBOOKS}"
    colab = f"https://colab.research.google.com/github/{owner}/{project}"
    opened = f"lab/tree/{project}/{name}"
    pull = {"repo": repository, "branch": NOTEBOOKS, "urlpath": opened}
    name = quote(name)
    logo = "_static/images/logo_"
    return [
        _link(
            "Binder", f"{binder}?urlpath=lab/tree/{name}", f"{logo}binder.svg"
        ),
        _link("Colab", f"{colab}/blob/{NOTEBOOKS}/{name}", f"{logo}colab.png"),
        {
            "type": "javascript",
            "text": "JupyterHub",
            "javascript": f"openOnHub('{urlencode(pull)}')",
            "icon": f"{logo}jupyterhub.svg",
        },
    ]


def add_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    """Give a notebook's page its download menu, and its launch menu."""
    build = build_of(app)
    if page not in build.notebooks:
        return
    source, name = build.pages[page], f"{page}.ipynb"
    alone = len(_downloads.companions(build, source)) == 1
    whole = "Notebook and package" if alone else "Chapter and exercises"
    offers = [
        ("Notebook", _downloads.notebook_of(build, source), "file"),
        (
            "Notebook with its files",
            f"{NOTEBOOKS}/{page}{BUNDLE}",
            "file-zipper",
        ),
        (whole, _downloads.archive_of(build, source), "file-zipper"),
        ("Package", f"{NOTEBOOKS}/{wheel_name()}", "box"),
    ]
    downloads = [
        _link(text, context["pathto"](quote(file), 1), f"fas fa-{icon}")
        for text, file, icon in offers
        if file in build.files
    ]
    menus = [("download", "Download this notebook", downloads)]
    if repository := _repository(app):
        menus.append(("rocket", "Run online", _launchers(repository, name)))
    context["header_buttons"][:0] = [
        {
            "type": "group",
            "icon": f"fas fa-{icon}",
            "label": f"{icon}-buttons",
            "tooltip": tooltip,
            "buttons": buttons,
        }
        for icon, tooltip, buttons in menus
    ]


@plain_errors()
def add_notebooks(app: Sphinx, env: Any) -> None:
    """Add the student edition to the site, with its figures and its files."""
    if app.builder.format != "html":
        return
    repository = _repository(app)
    address = repository and f"{repository}/raw/{NOTEBOOKS}"
    _downloads.add_downloads(build_of(app), address)
