"""Take a chapter's HTML apart, into what could stand on a slide."""

import copy
import dataclasses
import re
from collections.abc import Iterator

from bs4 import Comment, Tag

from stochsim.publish.slides._cues import Cue, read_cue
from stochsim.publish.slides._sentences import take_out

_NEVER_SHOWN = (
    "details.solution, form.answer, p:has(> a.run-link), .headerlink"
)
# The first that fits names a block's kind; any other is "text".
_KINDS = {
    "heading": "h1, h2, h3, h4, h5, h6",
    "explorer": ":has(.explorer)",
    "figure": "figure, img, .cell:has(img), p:has(> img)",
    "code": ".cell",
    "proof": "div#proof",
    "statement": "div.proof",
    "warning": ".admonition.warning",
    "fold": "details, .dropdown",
}


@dataclasses.dataclass
class Part:
    """A block, or a passage: paragraphs joined by their displayed formulas."""

    kind: str
    blocks: list[Tag]
    cue: Cue = Cue()
    opens_cell: bool = False
    uncut: "Part | None" = None  # as it was, if it has lost sentences

    def find(self, selector: str) -> Tag | None:
        """Return the first of its elements that fits a CSS selector."""
        for block in self.blocks:
            if block.css.match(selector):
                return block
            if found := block.select_one(selector):
                return found
        return None


def _shows_something(block: Tag) -> bool:
    if block.name in ("script", "style"):
        return False
    return bool(block.text.strip() or block.name == "img" or block.img)


def _flow(parent: Tag) -> Iterator[Tag | Cue]:
    """Yield the blocks of all sections, and the cues between them."""
    for child in list(parent.children):
        if isinstance(child, Comment) and (cue := read_cue(child)):
            yield cue
        elif isinstance(child, Tag) and child.name == "section":
            yield from _flow(child)
        elif isinstance(child, Tag) and _shows_something(child):
            yield child


def _kind(block: Tag) -> str:
    kind = next((k for k in _KINDS if block.css.match(_KINDS[k])), "text")
    title = block.select_one("summary, .admonition-title")
    if kind == "fold" and title and re.search(r"(?i)\?|question", title.text):
        return "question"
    return kind


def _runs_on(before: Tag, block: Tag) -> bool:
    """Tell whether a block goes on with the sentence of the one before."""
    if block.css.match("div.math") or before.text.rstrip().endswith(":"):
        return True
    ends = re.search(r"[.?!]\s*(\\end\{\w+\}\s*)*\\\]\s*$", before.text)
    return before.css.match("div.math") and not ends


def _apply(cue: Cue, cell: list[Part]) -> set[str]:
    """Give a cell its cue, and return the openings that fit no sentence."""
    unmet = set(cue.said)
    for part in [each for each in cell if each.kind != "heading"][:1]:
        part.opens_cell = True
    for part in cell:
        part.cue = cue
        if not cue.said or part.kind == "explorer":
            continue
        before = Part(part.kind, [*map(copy.copy, part.blocks)])
        for block in part.blocks:
            inside = block.select("p:not(figcaption p), .caption-text")
            for paragraph in [block] if block.name == "p" else inside:
                if met := take_out(paragraph, cue.said):
                    unmet -= met
                    part.uncut = before
    return unmet


def parts_of(body: Tag) -> tuple[list[Part], set[str]]:
    """Return a page's parts with their cues, and the openings not found."""
    for unwanted in body.select(_NEVER_SHOWN):
        unwanted.extract()
    parts: list[Part] = []
    cell: list[Part] = []
    unmet: set[str] = set()
    for item in *_flow(body), Cue():
        if isinstance(item, Cue):
            unmet |= _apply(item, cell)
            parts += cell
            cell = []
            continue
        for inner in item.select("section"):
            inner.name = "div"  # reveal.js would take it for a slide
        kind = _kind(item)
        is_prose = bool(cell) and kind == cell[-1].kind == "text"
        if is_prose and _runs_on(cell[-1].blocks[-1], item):
            cell[-1].blocks.append(item)
        else:
            cell.append(Part(kind, [item]))
    return parts, unmet
