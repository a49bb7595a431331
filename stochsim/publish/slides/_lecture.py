"""Choose a lecture from a chapter's parts; the rest becomes its notes."""

import dataclasses
import math
import re

from bs4 import Tag

from stochsim.publish.slides._parts import Part

_ALWAYS_SHOWN = {"statement", "warning", "figure", "explorer", "question"}
_MAX_CODE_LINES = 20
# A guess at what fits; the deck's script then shrinks the type if it must.
_MAX_LINES, _LINE_LENGTH, _FORMULA_LINES = 13, 78, 2.5


@dataclasses.dataclass
class Slide:
    """What is shown under a heading, at once and then click by click."""

    heading: Tag | None
    title: str
    steps: list[list[Part]]
    notes: list[Part]


@dataclasses.dataclass
class _Section:
    heading: Tag | None
    parts: list[Part]

    def is_called(self, pattern: str) -> bool:
        words = self.heading.text if self.heading else ""
        return bool(re.fullmatch(f"(?i)[\\d. ]*({pattern})", words.strip()))


def _lines(block: Tag) -> float:
    if block.css.match("div.math"):
        return _FORMULA_LINES
    if block.name in ("ul", "ol"):
        return sum(map(_lines, block.find_all("li", recursive=False)))
    if rows := block.select("tr"):
        return len(rows)
    # TeX's commands are longer than what they print.
    length = len(re.sub(r"\\[a-zA-Z]*|[{}_^]", "", block.text))
    return math.ceil(length / _LINE_LENGTH) + 0.4


def _length(parts: list[Part]) -> float:
    return sum(_lines(block) for part in parts for block in part.blocks)


def _pieces(part: Part) -> list[Part]:
    """Deal a list that is too long into even shares."""
    *lead, last = part.blocks
    count = math.ceil(_length([part]) / _MAX_LINES)
    if last.name != "ul" or count == 1:
        return [part]
    items = last.find_all("li", recursive=False)
    share, pieces = math.ceil(len(items) / count), []
    for start in range(0, len(items), share):
        piece = Tag(name="ul")
        piece.extend(items[start : start + share])
        pieces.append(Part("text", [*lead, piece], part.cue, True))
        lead = []
    return pieces


def _is_key(part: Part) -> bool:
    """Tell whether a part is shown though no tag asks for it."""
    if part.kind == "code":
        code = part.find(".cell > .cell_input")
        lines = code.text.strip().split("\n") if code else []
        defines = any(line.startswith(("def ", "class ")) for line in lines)
        return defines and len(lines) <= _MAX_CODE_LINES
    if part.kind == "text":  # a term, defined by a formula
        return bool(part.find("strong") and part.find("div.math"))
    return part.kind in _ALWAYS_SHOWN


def _is_asked_for(part: Part) -> bool:
    if part.cue.place not in ("slide", "more"):
        return False
    if part.kind == "code" and part.cue.output_only:
        return bool(part.find(".cell_output"))
    # A proof is spoken, unless it has a cell of its own.
    return part.opens_cell or part.kind not in ("proof", "fold")


def _chosen(section: _Section) -> list[Part]:
    asked = list(filter(_is_asked_for, section.parts))
    free = [part for part in section.parts if not part.cue.place]
    if section.is_called("further reading|references"):
        return asked
    chosen = asked + list(filter(_is_key, free))
    prose = [part for part in free if part.kind == "text"]
    if section.is_called("summary"):
        lists = [part for part in prose if part.find("li")]
        return chosen + (lists if lists or asked else prose)
    is_opening = section.heading is None or section.heading.name == "h1"
    if is_opening and not any(part.kind == "text" for part in asked):
        chosen += prose[:1]
    if chosen or len(free) < len(section.parts):
        return chosen
    # No tag and nothing marked out: its start must speak for the section.
    results = [part for part in free if part.find(".cell_output")]
    return prose[:1] + [p for p in prose[1:] if p.find("li, tr")] + results[:1]


def _is_next_step(slide: Slide, part: Part) -> bool:
    """Tell whether a part appears at a click: an explorer shares no slide."""
    kinds = part.kind, slide.steps[0][0].kind
    is_more = part.cue.place == "more" and part.opens_cell
    return is_more and "explorer" not in kinds


def _goes_on(slide: Slide, part: Part) -> bool:
    """Tell whether a part joins the last step, as the rest of its cell."""
    step = slide.steps[-1]
    kinds = [each.kind for each in [*step, part]]
    return (
        bool(part.cue.place)
        and not part.opens_cell
        and "question" not in kinds
        and kinds.count("statement") <= 1
        and _length([*step, part]) <= _MAX_LINES
    )


def _add(section: _Section, slides: list[Slide], spoken: list[Part]) -> None:
    """Add a section's slides; `spoken` is prose that has no slide yet."""
    chosen, before = {*map(id, _chosen(section))}, len(slides)
    for whole in section.parts:
        if id(whole) not in chosen:
            if whole.kind not in ("code", "figure", "explorer"):
                spoken.append(whole)
            continue
        for part in _pieces(whole):
            last = slides[-1] if len(slides) > before else None
            if last and _is_next_step(last, part):
                last.steps.append([part])
                last.notes += spoken
            elif last and _goes_on(last, part):
                last.steps[-1].append(part)
                last.notes += spoken
            else:
                # The last paragraph leads in; a lone one may look back too.
                if last:
                    leads = [p for p in spoken[-1:] if p.kind == "text"]
                    last.notes += spoken[: len(spoken) - len(leads)] or leads
                    spoken[:] = leads
                slide = Slide(section.heading, part.cue.title, [[part]], [])
                slide.notes += spoken
                slides.append(slide)
            spoken.clear()
        if whole.uncut:
            slides[-1].notes.append(whole)
    if slides and not section.is_called("further reading|references"):
        slides[-1].notes += spoken
        spoken.clear()


def lecture(parts: list[Part]) -> list[Slide]:
    """Return the slides of a chapter, after its title's."""
    sections = [_Section(None, [])]
    for part in parts:
        if part.kind == "heading":
            sections.append(_Section(part.blocks[0], []))
        else:
            sections[-1].parts.append(part)
    slides: list[Slide] = []
    spoken: list[Part] = []
    for section in sections:
        _add(section, slides, spoken)
    return slides
