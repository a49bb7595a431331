"""Leave the site as a clean build would.

Every page is read and written every time: it takes seconds, and Sphinx cannot
know that a page depends on its outputs, on the other pages or on the last
builder. What an earlier build left is then removed.
"""

import contextlib
import json
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from stochsim.publish.site._build import build_of, plain_errors
from stochsim.publish.site._cache import FRAMES_FOLDER
from stochsim.publish.site._downloads import NOTEBOOKS, OFFERS
from stochsim.publish.site._links import FILES_FOLDER
from stochsim.publish.site._lite import LITE_FOLDER
from stochsim.publish.writing import write_files

# Builds alone write in these. Elsewhere a file may be the instructor's.
_OURS = {FRAMES_FOLDER, FILES_FOLDER, LITE_FOLDER, NOTEBOOKS, OFFERS}
_SPHINXS = {"_downloads", "_images", "_sources"}
_IN_EVERY_PAGE = re.compile(rb"_static/(book|slides)\.css")
_REDIRECT = b'<meta http-equiv="Refresh" content="0;'


def every_page(app: Sphinx, env: Any, *_: Any) -> list[str]:
    """Have every page read again."""
    return list(env.found_docs)


def restart_search_index(app: Sphinx, env: Any) -> None:
    """Do not build on the old index: it keeps the words that have left."""
    vars(app.builder)["load_indexer"] = lambda docnames: None


def _withdrawn_static_files(app: Sphinx) -> set[str]:
    """Return the files that have left `_static` since the last build."""
    folders = [Path(app.srcdir, name) for name in app.config.html_static_path]
    now = [
        f"_static/{path.relative_to(folder).as_posix()}"
        for folder in folders
        for path in folder.rglob("*")
    ]
    record = Path(app.doctreedir, f"static-{app.builder.name}.json")
    before = json.loads(record.read_bytes()) if record.exists() else []
    write_files({record: json.dumps(now).encode()})
    return set(before) - set(now)


def note_page(app: Sphinx, page: str, *_: Any) -> None:
    """Remember that this build wrote a page."""
    path = app.builder.get_outfilename(page)  # type: ignore[attr-defined]
    build_of(app).written.add(Path(path).relative_to(app.outdir).as_posix())


def _current(app: Sphinx) -> set[str]:
    build = build_of(app)
    names = {*build.files, *build.written}
    names |= {f"_images/{name}" for name in app.builder.images.values()}
    names |= {f"_downloads/{name}" for _, name in app.env.dlfiles.values()}
    if app.config.html_copy_source:
        names |= {f"_sources/{p.name}{p.suffix}" for p in build.pages.values()}
    return names


def _is_ours(path: Path, name: str) -> bool:
    parts = name.split("/")
    if parts[0] in _OURS | _SPHINXS:
        return ".git" not in parts
    text = path.read_bytes() if path.suffix == ".html" else b""
    is_redirect = name == "index.html" and text.lstrip().startswith(_REDIRECT)
    return is_redirect or bool(_IN_EVERY_PAGE.search(text))


@plain_errors()
def finish_site(app: Sphinx, error: Exception | None) -> None:
    """Write our files in the site, and remove those of earlier builds."""
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    write_files(
        {
            site / name: data.read_bytes() if isinstance(data, Path) else data
            for name, data in build_of(app).files.items()
        }
    )
    current, withdrawn = _current(app), _withdrawn_static_files(app)
    for path in filter(Path.is_file, list(site.rglob("*"))):
        name = path.relative_to(site).as_posix()
        if name in withdrawn or name not in current and _is_ours(path, name):
            path.unlink()
            with contextlib.suppress(OSError):  # up to one that is not empty
                for folder in path.parents:
                    folder.rmdir()
