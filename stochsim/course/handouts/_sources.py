"""Find the book's sources, in a checkout or in the installed package."""

import re
from pathlib import Path

import stochsim

_SETTINGS = ("_config.yml", "_toc.yml")
_FOLDERS = ("chapters", "exercises")


def book_folder() -> Path:
    """Return the folder that holds `_toc.yml`."""
    package = Path(stochsim.__file__).parent
    for folder in package / "_book", package.parent:
        if (folder / "_toc.yml").is_file():
            return folder
    raise FileNotFoundError(
        "this copy of stochsim came with a handout and does not carry the "
        "book: install it from the course's repository"
    )


def source_files() -> dict[str, bytes]:
    """Return all that `jupyter-book build` needs, by relative path."""
    book = book_folder()
    paths = [book / name for name in _SETTINGS]
    for folder in _FOLDERS:
        paths += filter(Path.is_file, sorted((book / folder).glob("[!.]*")))
    return {p.relative_to(book).as_posix(): p.read_bytes() for p in paths}


def notebook_names(book: Path, chapters: str | None) -> list[str]:
    """Return the notebooks of chapters such as "4-6,12", or of all."""
    numbered = {
        int(path.name[:2]): path.name
        for path in sorted(book.glob("chapters/[0-9][0-9]_*.ipynb"))
    }
    if not numbered:
        raise FileNotFoundError(
            f"{book} has no chapters/NN_name.ipynb: --source takes a folder "
            "written by stochsim copy"
        )
    wanted = set(numbered) if chapters is None else set[int]()
    for piece in [] if chapters is None else chapters.split(","):
        ends = re.fullmatch(r"\s*([0-9]+)\s*(?:[-–]\s*([0-9]+)\s*)?", piece)
        if not ends:
            raise ValueError(
                "--chapters takes numbers and ranges such as 4-6,12, "
                f"not {piece!r}"
            )
        first, last = int(ends[1]), int(ends[2] or ends[1])
        if first > last:
            raise ValueError(
                f"--chapters {piece} runs backwards: write {last}-{first}"
            )
        if absent := {first, last} - set(numbered):
            raise ValueError(
                f"--chapters: there is no chapter {max(absent)}; they run "
                f"from {min(numbered)} to {max(numbered)}"
            )
        wanted |= {number for number in numbered if first <= number <= last}
    return [
        f"{folder}/{numbered[number]}"
        for number in sorted(wanted)
        for folder in _FOLDERS
    ]
