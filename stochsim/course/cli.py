"""The ``stochsim`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from stochsim.course import _notebooks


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
    except (OSError, ValueError) as error:
        print(f"stochsim: {error}", file=sys.stderr)
        return 2
