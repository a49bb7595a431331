"""The download and launch buttons, and the notebooks that they lead to."""

import re
from typing import Any
from urllib.parse import quote, urlencode

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.util import logging

from stochsim.course import medium
from stochsim.publish.handouts import Editor, installation_files, wheel_name
from stochsim.publish.notebooks import code_cells
from stochsim.publish.site._build import build_of, plain_errors
from stochsim.publish.writing import zipped

# The site's folder of plain notebooks, and the branch that mirrors it.
NOTEBOOKS = "notebooks"
_BUNDLE = "-with-files.zip"
_JUPYTER_BOOKS_DEFAULT = "https://github.com/executablebooks/jupyter-book"

logger = logging.getLogger(__name__)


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
    folder, name = context["pathto"](NOTEBOOKS, 1), f"{page}.ipynb"
    offers = [
        ("Notebook", name, "file"),
        ("Notebook with its files", f"{page}{_BUNDLE}", "file-zipper"),
        ("Package", wheel_name(), "box"),
    ]
    downloads = [
        _link(text, f"{folder}/{quote(file)}", f"fas fa-{icon}")
        for text, file, icon in offers
        if f"{NOTEBOOKS}/{file}" in build.files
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


def _plain_outputs(output: NotebookNode) -> list[NotebookNode]:
    """Return an output as any viewer shows it: a picture as its still."""
    if output.output_type == "execute_result":
        output.execution_count = None
    picture = output.get("data", {}).pop(medium.PICTURE_TYPE, None)
    if picture is None:
        return [output]
    output.metadata["image/png"] = {
        "width": medium.shown_size(picture["size"])[0],
        "alt": picture["alt"],
    }
    caption = {"text/markdown": picture["caption"]}
    return [output, nbformat.v4.new_output("display_data", caption)]


@plain_errors()
def add_notebooks(app: Sphinx, env: Any) -> None:
    """Add the student edition to the site, with its figures and its files."""
    if app.builder.format != "html":
        return
    build, repository = build_of(app), _repository(app)
    address = repository and f"{repository}/raw/{NOTEBOOKS}"
    editor = Editor(build.course, strict=False, address=address)
    files: dict[str, bytes] = {}
    for name in build.notebooks:
        notebook = build.executed(build.pages[name])
        for cell in code_cells(notebook):
            cell.outputs = [
                plain for out in cell.outputs for plain in _plain_outputs(out)
            ]
        edition = editor.files(build.pages[name], notebook)
        if len(edition) > 1:
            edition[f"{name}{_BUNDLE}"] = zipped(edition)
        files |= edition
    files |= installation_files(build.course)
    build.files |= {f"{NOTEBOOKS}/{n}": data for n, data in files.items()}
    for note in dict.fromkeys(editor.notes):
        logger.info("%s", note)
