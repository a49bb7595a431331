"""The book that this package carries, from which every course is copied."""

from pathlib import Path

import stochsim

PACKAGE = Path(stochsim.__file__).parent
BOOK_TITLE = "Stochastic Simulation"
LICENCES = ("LICENSE", "LICENSE-TEXT")
_FOR_PUBLISHING = ("publish/", "course/cli.py", "course/site.py", "_book/")


def book_folder() -> Path:
    """Return the folder that holds `_toc.yml`, installed or checked out."""
    packed = PACKAGE / "_book"
    return packed if packed.is_dir() else PACKAGE.parent


def running_code() -> dict[str, bytes]:
    """Return the part of the package that a running notebook can use."""
    paths = sorted([*PACKAGE.rglob("*.py"), PACKAGE / "py.typed"])
    names = (path.relative_to(PACKAGE).as_posix() for path in paths)
    return {
        f"stochsim/{name}": (PACKAGE / name).read_bytes()
        for name in names
        if not name.startswith(_FOR_PUBLISHING)
    }
