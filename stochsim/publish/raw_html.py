"""The addresses in HTML that an author typed by hand."""

import html
from collections.abc import Callable
from html.parser import HTMLParser

_Attributes = list[tuple[str, str | None]]
_POINTERS = ("href", "src")


class _Tags(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.found: list[tuple[str, str, _Attributes]] = []
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: _Attributes) -> None:
        self.found.append((self.get_starttag_text() or "", tag, attrs))


def html_addresses(text: str) -> list[str]:
    """Return what the tags point to."""
    pairs = (pair for _, _, attrs in _Tags(text).found for pair in attrs)
    return [value for name, value in pairs if value and name in _POINTERS]


def redirected(text: str, change: Callable[[str], str | None]) -> str:
    """Change each address; a tag loses one that is changed to None."""
    for source, tag, attrs in _Tags(text).found:
        kept = []
        for name, value in attrs:
            new = change(value) if value and name in _POINTERS else value
            if new is not None or value is None:
                kept.append((name, new))
        if kept != attrs:
            words = "".join(f' {n}="{html.escape(v or "")}"' for n, v in kept)
            text = text.replace(source, f"<{tag}{words}>")
    return text
