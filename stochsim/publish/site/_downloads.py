"""The student's notebooks that a site offers, alone and by the chapter."""

import posixpath
from collections.abc import Iterator

import nbformat
from nbformat import NotebookNode
from sphinx.util import logging

from stochsim.course import medium
from stochsim.publish.handouts import Editor, installation_files
from stochsim.publish.notebooks import code_cells
from stochsim.publish.pages import Page
from stochsim.publish.site._build import Build
from stochsim.publish.writing import zipped

# The site's folder of plain notebooks, and the branch that mirrors it.
NOTEBOOKS = "notebooks"
# For what that branch has no use for: archives, and second names.
OFFERS = "_offers"
BUNDLE = "-with-files.zip"

logger = logging.getLogger(__name__)


def _names_on_disk(build: Build) -> dict[str, str]:
    """Give each notebook a name that no other has, in any folder."""
    names: dict[str, str] = {}
    for page in build.notebooks:
        folder, name = posixpath.split(page)
        while name.lower() in map(str.lower, names.values()):
            name += "_" + (folder.replace("/", "_") or "page")
        names[page] = name
    return names


def companions(build: Build, page: Page) -> list[Page]:
    """Return the notebooks of a page's chapter, its own among them."""
    chapters = (c.pages for c in build.course.chapters if page in c.pages)
    return [p for p in next(chapters, [page]) if p.name in build.notebooks]


def notebook_of(build: Build, page: Page) -> str:
    """Return the place in the site of a page's notebook, under its name."""
    name = _names_on_disk(build)[page.name]
    if name == posixpath.basename(page.name):
        return f"{NOTEBOOKS}/{page.name}.ipynb"
    return f"{OFFERS}/{name}.ipynb"


def archive_of(build: Build, page: Page) -> str:
    """Return the place in the site of the archive that has a notebook."""
    first = companions(build, page)[0]
    return f"{OFFERS}/{_names_on_disk(build)[first.name]}.zip"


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


def _editions(
    build: Build, editor: Editor, pages: list[Page]
) -> Iterator[dict[str, bytes]]:
    """Yield the files of each page, with links among these pages alone."""
    editor.present = pages
    for page in pages:
        notebook = build.executed(page)
        for cell in code_cells(notebook):
            cell.outputs = [
                plain for out in cell.outputs for plain in _plain_outputs(out)
            ]
        yield editor.files(page, notebook)


def add_downloads(build: Build, address: str) -> None:
    """Add every download; the wheel will be at `address`, if there is one."""
    editor = Editor(build.course, strict=False, address=address)
    installation = installation_files(build.course)
    files: dict[str, bytes] = {}
    for name in build.notebooks:
        page = build.pages[name]
        [edition] = _editions(build, editor, [page])
        build.files[notebook_of(build, page)] = edition[f"{name}.ipynb"]
        if len(edition) > 1:
            files[f"{name}{BUNDLE}"] = zipped(edition)
        files |= edition
        if page == (chapter := companions(build, page))[0]:
            archive: dict[str, bytes] = {}
            for linked in _editions(build, editor, chapter):
                archive |= linked
            build.handouts |= archive
            build.files[archive_of(build, page)] = zipped(
                archive | installation
            )
    files |= installation
    build.files |= {f"{NOTEBOOKS}/{n}": data for n, data in files.items()}
    for note in dict.fromkeys(editor.notes):
        logger.info("%s", note)
