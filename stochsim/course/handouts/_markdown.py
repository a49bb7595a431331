"""Turn the book's MyST into Markdown that every notebook viewer shows."""

import posixpath
import re
from collections.abc import Container

_DIRECTIVE = re.compile(
    r"^:::\{(?:prf:)?(\w+)\}[ ]*([^\n]*)\n(.*?)\n:::$", re.M | re.S
)
_DISPLAYED = re.compile(r"^\$\$\n(.*?)\n\$\$$", re.M | re.S)
_PAGE_LINK = re.compile(
    r"\[([^\[\]]+)\]\(([\w./-]+\.(?:ipynb|md))(?:#[\w-]*)?\)"
)


def _folded(title: str, body: str) -> str:
    # Viewers do not read Markdown or mathematics inside <summary>.
    if not re.search(r"[$`*?<&]", title):
        lead, summary = "", title
    else:
        lead, summary = f"{title}\n\n", "Answer" if "?" in title else "Show"
    return (
        f"{lead}<details><summary>{summary}</summary>\n\n{body}\n\n</details>"
    )


def _quoted(heading: str, body: str) -> str:
    # On several lines, a formula would take in the quotation's marks.
    body = _DISPLAYED.sub(lambda m: f"$${' '.join(m[1].split())}$$", body)
    lines = f"**{heading}**\n\n{body}".split("\n")
    return "\n".join(f"> {line}".rstrip() for line in lines)


def _plain_directive(match: re.Match[str]) -> str:
    kind, title, body = (part.strip() for part in match.groups())
    if kind == "dropdown":
        return _folded(title, body)
    if kind == "proof":
        return f"*Proof.* {body}\n\n∎"
    return _quoted(kind.capitalize() + (f" ({title})" if title else ""), body)


def plain_markdown(text: str, name: str, present: Container[str]) -> str:
    """Rewrite a cell of notebook `name`, linking only to those `present`."""

    def link_or_words(link: re.Match[str]) -> str:
        target = posixpath.join(posixpath.dirname(name), link[2])
        kept = posixpath.normpath(target) in present
        return f"[{link[1]}]({link[2]})" if kept else link[1]

    text = _DIRECTIVE.sub(_plain_directive, text)
    return _PAGE_LINK.sub(link_or_words, text)
