"""The HTML of one slide."""

import re
from html import escape

from bs4 import Tag

from stochsim.publish.slides._lecture import Slide
from stochsim.publish.slides._parts import Part
from stochsim.publish.slides._sentences import sentences

_QUESTION = re.compile(r"(?i)^\s*quick question[:.]?\s*(.?)")
_WIDE = 1.5  # a narrower picture has its caption beside it


def _html(element: Tag | None) -> str:
    return element.decode_contents().strip() if element else ""


def _lines(paragraph: Tag) -> str:
    """Give each sentence a line: a wall of text cannot be read from afar."""
    lines = "".join(f"<p>{line}</p>" for line in sentences(paragraph))
    return lines.replace("<p>", '<p class="first">', 1)


def _prose(blocks: list[Tag]) -> str:
    return "".join(_lines(b) if b.name == "p" else str(b) for b in blocks)


def _inside(box: Tag) -> str:
    return _prose(list(box.find_all(recursive=False)))


def _label(part: Part) -> str:
    """Take the title off a box: "Theorem 4.1" and its name."""
    title = part.find(".admonition-title")
    if title is None:
        return ""
    number = title.extract().select_one(".caption-number")
    lead = f"{number.extract()} " if number else ""
    return lead + re.sub(r"(?s)^\((.*)\)$", r"\1", _html(title))


def _question(part: Part) -> str:
    [fold] = part.blocks
    title = part.find("summary, .admonition-title")
    asked = _html(part.find(".sd-summary-text") or title)
    asked = _QUESTION.sub(lambda found: found[1].upper(), asked)
    if title:
        title.extract()
    answer = fold.select_one(".sd-summary-content") or fold
    return (
        f'<p class="asked">{asked}</p><div class="fragment answer">'
        f"{_inside(answer)}</div>"
    )


def _figure(part: Part) -> str:
    images = [
        image
        for block in part.blocks
        for image in [block, *block.select("img")]
        if image.name == "img"
    ]
    if not images:
        return "".join(map(str, part.blocks))
    sizes = [str(images[0].get(side, "")) for side in ("width", "height")]
    is_known = all(map(str.isdecimal, sizes))
    tall = is_known and int(sizes[0]) < _WIDE * int(sizes[1])
    for image in images:
        image.attrs.pop("style", None)
    caption = _html(part.find(".caption-text"))
    printed = part.find(".output.stream") or ""
    return (
        f'<figure class="{"tall" if tall else "wide"}">'
        f"<div>{''.join(map(str, images))}</div>"
        f"<figcaption>{caption}{printed}</figcaption></figure>"
    )


def _code(part: Part) -> str:
    output = part.find(".cell_output")
    # Folded code stays out, unless there is nothing else.
    code = part.find(".cell > .cell_input" if output else ".cell_input")
    if part.cue.output_only or not code:
        return str(output or "")
    result = f'<div class="fragment">{output}</div>' if output else ""
    return str(code).replace("\n\n\n", "\n\n") + result


def _content(part: Part) -> str:
    match part.kind:
        case "explorer":
            return f'<div class="live">{part.find(".explorer")}</div>'
        case "figure":
            return _figure(part)
        case "code":
            return _code(part)
        case "question":
            return _question(part)
        case "statement" | "warning":
            label = _label(part)
            lead = f'<p class="label">{label}</p>' * bool(label)
            inside = _inside(part.find("#proof-content") or part.blocks[0])
            return f'<div class="box {part.kind}">{lead}{inside}</div>'
    return _prose(part.blocks) if part.kind == "text" else _unfolded(part)


def _unfolded(part: Part) -> str:
    if part.kind in ("fold", "question") and part.blocks[0].name == "details":
        title = _html(part.find(".sd-summary-text") or part.find("summary"))
        inside = part.blocks[0].select(":scope > :not(summary)")
        return f"<p><b>{title}</b></p>{''.join(map(str, inside))}"
    return "".join(map(str, part.blocks))


def section(slide: Slide, address: str) -> str:
    """Return a slide; `address` leads to its place in the chapter."""
    first, heading = slide.steps[0][0], _html(slide.heading)
    notes = "".join(_unfolded(part.uncut or part) for part in slide.notes)
    title, name = escape(slide.title), ""
    if first.kind == "explorer":
        notes = f"<p>{_html(first.find('.caption-text'))}</p>{notes}"
        figure = first.find("figure[id]")
        name = f' id="{figure["id"]}"' if figure else ""
    elif not title and first.kind in ("statement", "warning"):
        title = _label(first)
    elif not title and first.kind == "question":
        title = "Quick question"
    above = f'<a href="{escape(address)}">{heading}</a>'
    head = f"<p>{above}</p><h2>{title}</h2>" if title else f"<h2>{above}</h2>"
    at_once, *later = ("".join(map(_content, step)) for step in slide.steps)
    body = at_once + "".join(f'<div class="fragment">{s}</div>' for s in later)
    return (
        f'<section{name} class="of-{first.kind}"><header>{head}</header>'
        f'<div class="body">{body}</div>'
        f'<aside class="notes">{notes}</aside></section>\n'
    )
