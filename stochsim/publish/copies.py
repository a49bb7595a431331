"""An instructor's own copy of the book's sources."""

from pathlib import Path

from stochsim.publish.book import LICENCES, book_folder
from stochsim.publish.delivery import LEDGER_FOLDER, Delivery, deliver
from stochsim.publish.model import read_course

_TEMPLATES = ("Makefile", "README.md")


def source_files() -> dict[str, bytes]:
    """Return all that a copy holds, by relative path."""
    book = read_course(book_folder())
    names = "_config.yml", "_toc.yml", *LICENCES, *book.settings.pictures
    paths = [book.root / name for name in names]
    for page in book.pages.values():
        paths += [page.path, *page.files(page.read())]
    files = {
        p.relative_to(book.root).as_posix(): p.read_bytes() for p in paths
    }
    templates = Path(__file__).with_name("templates")
    return files | {n: (templates / n).read_bytes() for n in _TEMPLATES}


def write_copy(folder: Path, *, force: bool) -> tuple[int, Delivery]:
    """Write or update a copy; return its number of files, and their fate."""
    if folder.resolve() == book_folder().resolve():
        raise ValueError(f"{folder} is the book itself: copy it elsewhere")
    files = source_files()
    attic = folder / LEDGER_FOLDER / "replaced" if force else None
    return len(files), deliver(files, folder, "copy", attic=attic)
