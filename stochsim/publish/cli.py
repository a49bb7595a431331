"""The ``stochsim`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from stochsim import __version__
from stochsim.publish.book import book_folder
from stochsim.publish.copies import write_copy
from stochsim.publish.delivery import Delivery
from stochsim.publish.handouts import write_handout
from stochsim.publish.model import read_course

_INTERRUPTED = 130


def _report(count: int, report: Delivery, folder: Path) -> None:
    print(f"{count - len(report.kept)} files are in {folder}")
    is_first = len(report.added) == count
    lists: dict[str, Sequence[object]] = {
        "These were not there, and were added:": [
            folder / name for name in report.added if not is_first
        ],
        "These had not been edited, and were updated:": [
            folder / name for name in report.updated
        ],
        "These are no longer part of it, and were removed:": [
            folder / name for name in report.removed
        ],
        "These are no longer part of it, but were edited, and stay:": [
            folder / name for name in report.stranded
        ],
        "These differed, and were replaced. Your versions are saved as:": [
            *report.saved.values()
        ],
        "These differ, and were kept (--force saves and replaces them):": [
            f"{folder / name}"
            + " (has a new version)" * (name in report.behind)
            for name in report.kept
        ],
    }
    for heading, paths in lists.items():
        if paths:
            print(heading, *(f"  {path}" for path in paths), sep="\n")


def _copy(arguments: argparse.Namespace) -> int:
    count, report = write_copy(arguments.folder, force=arguments.force)
    _report(count, report, arguments.folder)
    return 0


def _handout(arguments: argparse.Namespace) -> int:
    count, report, notes = write_handout(
        read_course(arguments.source or book_folder()),
        arguments.folder,
        arguments.chapters,
        solutions=arguments.solutions,
        force=arguments.force,
    )
    for note in notes:
        print(note)
    _report(count, report, arguments.folder)
    return 0


def _refresh(arguments: argparse.Namespace) -> int:
    # Imported here: running a notebook needs the extra "book".
    from stochsim.publish.refresh import refresh
    from stochsim.publish.runner import NotebookError

    for path in arguments.notebooks:
        try:
            refresh(path)
        except NotebookError as error:
            print(f"{error}\nNothing was stored in it.", file=sys.stderr)
            return 1
        print(f"refreshed {path}")
    return 0


def _reseed(arguments: argparse.Namespace) -> int:
    from stochsim.publish.refresh import failed_check, run_with_other_seed
    from stochsim.publish.runner import NotebookError

    failures = 0
    for path in arguments.notebooks:
        for number in range(1, arguments.seeds + 1):
            try:
                problem = failed_check(run_with_other_seed(path, number))
            except NotebookError as error:
                problem = str(error)
            failures += bool(problem)
            print(f"{path}, SEED + {1000 * number}: {problem or 'holds'}")
    return int(failures > 0)


def _homework(arguments: argparse.Namespace) -> int:
    from stochsim.publish.homework.setting import write_homework

    lines = write_homework(
        read_course(arguments.source or book_folder()),
        arguments.folder,
        problems=arguments.problems,
        set_name=arguments.set or "",
        notebook=arguments.notebook,
        seed=arguments.seed,
        points=arguments.points,
        force=arguments.force,
    )
    print(*lines, sep="\n")
    return 0


def _mark(arguments: argparse.Namespace) -> int:
    from stochsim.publish.homework.marking import mark

    folder, submissions = arguments.folder, arguments.submissions
    return int(mark(folder, submissions, timeout=arguments.timeout) > 0)


def _add_marking(commands: Any, writes: argparse.ArgumentParser) -> None:
    summary = "set homework, as an nbgrader course"
    homework = commands.add_parser(
        "homework", help=summary, description=summary, parents=[writes]
    )
    homework.add_argument(
        "--problems",
        help="from the course, such as 12.1,4.2; or of a set, such as 1,2,4",
    )
    what = homework.add_mutually_exclusive_group()
    what.add_argument(
        "--set", metavar="NAME", help="one of the book's homework sets"
    )
    what.add_argument(
        "--notebook", metavar="FILE", type=Path, help="a set of your own"
    )
    homework.add_argument(
        "--seed", metavar="N", type=int, help="from which a set's numbers come"
    )
    homework.add_argument(
        "--points", help="for each problem, such as 2,5,5; two for a star"
    )
    homework.add_argument(
        "--source", type=Path, help="your own copy of the book"
    )
    homework.set_defaults(action=_homework, extra="marking")

    summary = "mark homework, by running students' code with your rights"
    mark = commands.add_parser("mark", help=summary, description=summary)
    mark.add_argument(
        "folder", metavar="DIR", type=Path, help="as stochsim homework wrote"
    )
    mark.add_argument(
        "submissions",
        metavar="SUBMISSIONS",
        type=Path,
        help="a folder of NAME.ipynb or NAME/*.ipynb",
    )
    mark.add_argument(
        "--timeout", metavar="SECONDS", type=int, help="for each cell"
    )
    mark.set_defaults(action=_mark, extra="marking")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stochsim", description="Work with the course's notebooks."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    writes = argparse.ArgumentParser(add_help=False)
    writes.add_argument("folder", metavar="DIR", type=Path, help="where to")
    writes.add_argument(
        "--force",
        action="store_true",
        help="replace edited files too, after saving them",
    )

    summary = "write or update a copy of the book's sources"
    copy = commands.add_parser(
        "copy", help=summary, description=summary, parents=[writes]
    )
    copy.set_defaults(action=_copy)

    summary = "write chapters and exercises as plain notebooks"
    handout = commands.add_parser(
        "handout", help=summary, description=summary, parents=[writes]
    )
    handout.add_argument(
        "--chapters",
        help="files' numbers or names, such as 4-6,12,intro; all by default",
    )
    handout.add_argument(
        "--solutions", action="store_true", help="in place of the blanks"
    )
    handout.add_argument(
        "--source", type=Path, help="your own copy of the book, to hand out"
    )
    handout.set_defaults(action=_handout)
    _add_marking(commands, writes)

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
    except KeyboardInterrupt:
        print(
            "stochsim: interrupted; no file is half written", file=sys.stderr
        )
        return _INTERRUPTED
    except ImportError as error:
        extra = getattr(arguments, "extra", "book")
        print(f"stochsim: {error}: install stochsim[{extra}]", file=sys.stderr)
        return 2
    except (OSError, ValueError) as error:
        print(f"stochsim: {error}", file=sys.stderr)
        return 2
