"""Read MyST with Jupyter Book's parser, and edit it where it stands.

The parser does not say where in the text a token came from. `pieces` works
that out, so that whatever is not rewritten stays as its author typed it.
"""

import functools
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from docutils.parsers.rst.directives.misc import TestDirective
from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.directives import parse_directive_text
from myst_parser.parsers.mdit import create_md_parser

EXTENSIONS = frozenset({"amsmath", "colon_fence", "deflist", "dollarmath"})
CODE_DIRECTIVES = {"code", "code-block", "sourcecode"}
_NOT_MARKDOWN = {"code-cell", "math", "raw", "eval-rst", *CODE_DIRECTIVES}
# How the blocks open that can be replaced whole.
_OPENINGS = {
    "fence": "[`~]",
    "colon_fence": ":::",
    "math_block": r"\$",
    "math_block_label": r"\$",
    "html_block": "<",
    "myst_block_break": r"\+ *\+",
    "myst_line_comment": "%",
    "myst_target": r"\(",
    "substitution_block": r"\S",
}
# Of these blocks, only the marker can be replaced.
_MARKERS = {"dd_open": "[:~]", "footnote_reference_open": r"\[\^.*?\]:"}


@dataclass(frozen=True)
class Directive:
    """A fenced directive; its body starts `skip` lines below its fence."""

    name: str
    argument: str
    options: dict[str, str]
    body: str
    skip: int


def _note_source(state: StateInline, silent: bool) -> bool:
    """Try the other inline rules, and note the text that one of them took."""
    if silent:
        return False
    start, count = state.pos, len(state.tokens)
    rules = state.md.inline.ruler.getRules("")[1:]
    if not any(rule(state, False) for rule in rules):
        return False
    for token in state.tokens[count:]:
        if token.type == "link_open" and state.src[start] == "[":
            end = state.md.helpers.parseLinkLabel(state, start)
            token.meta["words"] = state.src[start + 1 : end]
        if not token.type.startswith("text"):
            if not token.type.endswith("break"):
                token.meta["source"] = state.src[start : state.pos]
            break
    return True


@functools.cache
def parser(extensions: frozenset[str] = EXTENSIONS, **more: Any) -> MarkdownIt:
    """Return a parser for the text of one cell."""
    config = MdParserConfig(
        enable_extensions=set(extensions),
        dmath_double_inline=True,
        disable_syntax=["front_matter"],
        **more,
    )
    markdown = create_md_parser(config, RendererHTML)
    markdown.inline.ruler.before("text", "note_source", _note_source)
    return markdown


def split_front_matter(text: str) -> tuple[str, str]:
    """Return the settings at the top of a Markdown file, and the rest."""
    first = create_md_parser(MdParserConfig(), RendererHTML).parse(text)[:1]
    if not first or first[0].type != "front_matter" or not first[0].map:
        return "", text
    end = _line_starts(text)[first[0].map[1]]
    return text[:end], text[end:]


def as_directive(token: Token) -> Directive | None:
    """Return the directive that a fence holds, if it holds one."""
    if token.type not in ("fence", "colon_fence"):
        return None
    first, _, argument = token.info.strip().partition(" ")
    if not (first.startswith("{") and first.endswith("}")):
        if token.type == "fence":
            return None
        first = "{div}"  # MyST's reading of colons without a directive
    # A nested fence on the first line must not be taken for an option.
    lead = "\n" if token.content.startswith(":::") else ""
    parsed = parse_directive_text(TestDirective, "", lead + token.content)
    skip = 1 + len(token.content.splitlines()) - len(parsed.body)
    body = "\n".join(parsed.body).rstrip()
    return Directive(first[1:-1], argument.strip(), parsed.options, body, skip)


def walk(text: str, first_line: int = 0) -> Iterator[tuple[Token, int]]:
    """Yield all tokens, even those in directives, with their blocks' lines."""
    line = first_line
    for token in parser().parse(text):
        line = first_line + token.map[0] if token.map else line
        yield token, line
        yield from ((child, line) for child in token.children or ())
        directive = as_directive(token)
        if directive and directive.name not in _NOT_MARKDOWN:
            yield from walk(directive.body, line + directive.skip)


def references(text: str) -> dict[str, Any]:
    """Return what lines such as ``[name]: address`` define."""
    found: dict[str, Any] = {}
    if "]:" in text:
        parser().parse(text, found)
    return found.get("references", {})


def headings(text: str) -> Iterator[tuple[Token, str]]:
    """Yield the headings that are in no quotation or list, and their text."""
    for token, inline in itertools.pairwise(parser().parse(text)):
        if token.type == "heading_open" and not token.level:
            yield token, inline.content.replace("\n", " ")


def role_parts(token: Token) -> tuple[str, str]:
    """Return the words, if any, and the target of a role."""
    both = re.fullmatch(r"(?s)(.*?)\s*<([^<>]+)>", token.content)
    return (both[1], both[2]) if both else ("", token.content)


def margin(text: str, position: int) -> str:
    """Return what must start a line that continues from a position."""
    before = text[text.rfind("\n", 0, position) + 1 : position]
    markers = re.match(r"(?:[\s>]|(?:[-+*:~]|\d+[.)])(?=\s))*", before)
    return re.sub(r"[^\s>]", " ", markers[0] if markers else "")


def _line_starts(text: str) -> list[int]:
    lengths = (len(line) + 1 for line in text.split("\n"))
    return list(itertools.accumulate(lengths, initial=0))


def _outermost(inline: Token) -> Iterator[Token]:
    """Yield a paragraph's constructs, but not those within a link's words."""
    in_link = False
    for child in inline.children or ():
        if "source" in child.meta and not in_link:
            yield child
        if child.type.startswith("link_"):
            in_link = child.nesting > 0


def _as_typed(source: str) -> str:
    """Match inline text with its margins, and a table's escapes, put back."""
    lines = (re.escape(line.strip()) for line in source.split("\n"))
    return r"[ \t]*\n[ \t>]*".join(lines).replace(r"\|", r"\\?\|")


def pieces(text: str, tokens: list[Token]) -> Iterator[tuple[Token, int, int]]:
    """Yield the tokens that can be replaced, with where they start and end."""
    starts, cursor = _line_starts(text), 0

    def find(pattern: str) -> tuple[int, int]:
        if found := re.compile(pattern).search(text, cursor):
            return found.span()
        raise ValueError(f"cannot follow the Markdown of {text[cursor:]!r}")

    for token in tokens:
        first, last = token.map or (0, 0)
        cursor = max(cursor, starts[first])
        if token.type in _OPENINGS:
            start, _ = find(_OPENINGS[token.type])
            cursor = starts[last] - 1
            yield token, start, cursor
        elif token.type in _MARKERS:
            start, cursor = find(_MARKERS[token.type])
            yield token, start, cursor
        for child in _outermost(token):
            start, cursor = find(_as_typed(child.meta["source"]))
            yield child, start, cursor


def rewrite(
    text: str, tokens: list[Token], convert: Callable[[Token], str | None]
) -> str:
    """Replace each piece for which `convert` returns something."""
    parts, done = [], 0
    for token, start, end in pieces(text, tokens):
        new = convert(token)
        if new is None:
            continue
        if token.type in _OPENINGS:  # it must not run into its neighbours
            above = text[:start].split("\n")[-2:]
            below = text[end + 1 :].partition("\n")[0]
            opens_item = above[-1].strip(" \t>")
            if len(above) > 1 and above[0].strip(" \t>") and not opens_item:
                new = f"\n{new}"
            if below.strip(" \t>"):
                new = f"{new}\n"
        elif text[start:end].count("\\|") > token.meta.get("source", "").count(
            "\\|"
        ):
            new = re.sub(r"(?<!\\)\|", r"\\|", new)  # a table's cell
        lead = margin(text, start)
        head, *rest = new.split("\n")
        lines = [head, *(lead + x if x else lead.rstrip() for x in rest)]
        parts += [text[done:start], "\n".join(lines)]
        done = end
    return "".join([*parts, text[done:]])
