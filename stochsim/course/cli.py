"""The entry point that an editable installation of version 0.1 calls."""

from collections.abc import Sequence
from importlib import import_module


def main(argv: Sequence[str] | None = None) -> int:
    """Hand over to `stochsim.publish.cli`."""
    return import_module("stochsim.publish.cli").main(argv)
