"""How every result prints its warning."""

import textwrap


def with_warning(text: str, warning: str | None) -> str:
    """Write a result with its warning, if it has one, underneath."""
    note = textwrap.fill(f"Warning: {warning}", 72)
    return f"{text}\n{note}" if warning else text
