"""The download and launch buttons, and the notebooks that they lead to."""

import re
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import ConfigError

from stochsim.course import _medium, _notebooks
from stochsim.course.handouts import _editions
from stochsim.course.handouts._wheel import WHEEL_NAME
from stochsim.course.handouts._writing import write_files
from stochsim.course.site import _cache

# The site's folder of plain notebooks, and the branch that mirrors it.
NOTEBOOKS = "notebooks"


def _repository(app: Sphinx) -> str:
    address = app.config.html_theme_options.get("repository_url") or ""
    address = address.rstrip("/").removesuffix(".git")
    if not re.fullmatch(r"|https://github\.com/[\w.-]+/[\w.-]+", address):
        raise ConfigError(
            "repository: url: in _config.yml must be empty, or of the form "
            f"https://github.com/OWNER/NAME, not {address!r}"
        )
    return address


def _link(text: str, url: str, icon: str) -> dict[str, str]:
    return {"type": "link", "text": text, "url": url, "icon": icon}


def _launchers(repository: str, name: str) -> list[dict[str, str]]:
    owner, project = repository.split("/")[-2:]
    binder = f"https://mybinder.org/v2/gh/{owner}/{project}/{NOTEBOOKS}"
    colab = f"https://colab.research.google.com/github/{owner}/{project}"
    opened = f"lab/tree/{project}/{name}"
    pull = {"repo": repository, "branch": NOTEBOOKS, "urlpath": opened}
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
    if page not in app.env.found_docs or not _cache.is_notebook(app, page):
        return
    folder, name = context["pathto"](NOTEBOOKS, 1), f"{page}.ipynb"
    menus = [
        (
            "download",
            "Download this notebook",
            [
                _link("Notebook", f"{folder}/{name}", "fas fa-file"),
                _link("Package", f"{folder}/{WHEEL_NAME}", "fas fa-box"),
            ],
        )
    ]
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


def _plain_outputs(output: NotebookNode) -> list[NotebookNode]:
    """Return an output as any viewer shows it: a picture as its still."""
    if output.output_type == "execute_result":
        output.execution_count = None
    picture = output.get("data", {}).pop(_medium.PICTURE_TYPE, None)
    if picture is None:
        return [output]
    output.metadata["image/png"] = {
        "width": _medium.shown_size(picture["size"])[0],
        "alt": picture["alt"],
    }
    caption = {"text/markdown": picture["caption"]}
    return [output, nbformat.v4.new_output("display_data", caption)]


def publish_notebooks(app: Sphinx, error: Exception | None) -> None:
    """Put the student edition in the site, with its figures."""
    if error or app.builder.format != "html":
        return
    files = _editions.installation_files()
    for docname in _cache.notebook_docnames(app):
        notebook, name = _cache.executed(app, docname), f"{docname}.ipynb"
        for cell in _notebooks.code_cells(notebook):
            cell.outputs = [
                plain for out in cell.outputs for plain in _plain_outputs(out)
            ]
        files[name] = _editions.plain_edition(
            notebook, name, repository=_repository(app)
        )
    folder = Path(app.outdir, NOTEBOOKS)
    shutil.rmtree(folder, ignore_errors=True)
    write_files(files, folder, force=True)
