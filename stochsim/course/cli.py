"""The ``stochsim`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from stochsim.course import _notebooks
from stochsim.course.handouts._editions import handout_files
from stochsim.course.handouts._sources import book_folder, source_files
from stochsim.course.handouts._writing import write_files


def _deliver(files: dict[str, bytes], arguments: argparse.Namespace) -> int:
    kept = write_files(files, arguments.folder, force=arguments.force)
    print(f"{len(files) - len(kept)} files are in {arguments.folder}")
    if kept:
        print("These differ, and were kept (--force overwrites them):")
        print(*(f"  {path}" for path in kept), sep="\n")
    return 0


def _copy(arguments: argparse.Namespace) -> int:
    return _deliver(source_files(), arguments)


def _handout(arguments: argparse.Namespace) -> int:
    book = arguments.source or book_folder()
    files = handout_files(book, arguments.chapters, arguments.solutions)
    return _deliver(files, arguments)


def _refresh(arguments: argparse.Namespace) -> int:
    from nbclient.exceptions import CellExecutionError

    for path in arguments.notebooks:
        try:
            _notebooks.refresh(path)
        except CellExecutionError as error:
            print(f"{path} failed and is unchanged.\n{error}", file=sys.stderr)
            return 1
        print(f"refreshed {path}")
    return 0


def _reseed(arguments: argparse.Namespace) -> int:
    from nbclient.exceptions import CellExecutionError

    failures = 0
    for path in arguments.notebooks:
        for number in range(1, arguments.seeds + 1):
            try:
                notebook = _notebooks.run_with_other_seed(path, number)
                problem = _notebooks.failed_check(notebook)
            except CellExecutionError as error:
                problem = str(error)
            failures += bool(problem)
            print(f"{path}, SEED + {1000 * number}: {problem or 'holds'}")
    return int(failures > 0)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stochsim", description="Work with the course's notebooks."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    writes = argparse.ArgumentParser(add_help=False)
    writes.add_argument("folder", metavar="DIR", type=Path, help="where to")
    writes.add_argument(
        "--force", action="store_true", help="overwrite files that differ"
    )

    summary = "write the book's sources, for jupyter-book build DIR"
    copy = commands.add_parser(
        "copy", help=summary, description=summary, parents=[writes]
    )
    copy.set_defaults(action=_copy)

    summary = "write chapters and exercises as plain notebooks"
    handout = commands.add_parser(
        "handout", help=summary, description=summary, parents=[writes]
    )
    handout.add_argument("--chapters", help="such as 4-6,12; all by default")
    handout.add_argument(
        "--solutions", action="store_true", help="in place of the blanks"
    )
    handout.add_argument(
        "--source", type=Path, help="your own copy of the book, to hand out"
    )
    handout.set_defaults(action=_handout)

    summary = "run notebooks and store their text outputs"
    refresh = commands.add_parser("refresh", help=summary, description=summary)
    refresh.add_argument("notebooks", nargs="+", type=Path)
    refresh.set_defaults(action=_refresh)

    summary = "see whether notebooks' claims hold for other seeds"
    reseed = commands.add_parser("reseed", help=summary, description=summary)
    reseed.add_argument("notebooks", nargs="+", type=Path)
    reseed.add_argument("--seeds", type=int, default=5, help="how many (5)")
    reseed.set_defaults(action=_reseed)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        return arguments.action(arguments)
    except ModuleNotFoundError as error:
        print(f"stochsim: {error}: install stochsim[book]", file=sys.stderr)
        return 2
    except (OSError, ValueError) as error:
        print(f"stochsim: {error}", file=sys.stderr)
        return 2
