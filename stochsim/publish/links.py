"""Keep the words of a link true when chapters are dropped or reordered."""

import re
from collections.abc import Callable

from stochsim.publish import myst
from stochsim.publish.model import Course
from stochsim.publish.notebooks import text_cells
from stochsim.publish.pages import Page

_MENTION = re.compile(r"(?i)\b((?:chapter|set)\s+)([0-9]+)\b(?!\.[0-9])")
# "6" or "6. Rejection", perhaps in bold.
_LEADING = re.compile(r"^([*_]*)([0-9]+)(?=[*_]*$|(\.\s+))")


def renumbered(
    words: str, target: Page, course: Course, show: Callable[[str], str] = str
) -> str:
    """Put a page's place, or else its title, for the number of its file.

    `show` turns the title's Markdown into whatever `words` is written in.
    """
    found = _LEADING.search(words) or _MENTION.search(words)
    if not found or int(found[2]) != target.number:
        return words
    before, after = words[: found.start(2)], words[found.end(2) :]
    if place := course.place(target):
        return before + place + after
    if found.re is _MENTION:
        before = words[: found.start()]
    elif found[3]:
        return before + after.removeprefix(found[3])
    return f"{before}“{show(target.title)}”{after}"


def labels(page: Page, course: Course) -> dict[str, str]:
    """Return the labels that a page defines, with words to call each by."""
    found: dict[str, str] = {}
    equations, waiting = 0, []
    lead = f"{place}." if (place := course.own_place(page)) else ""
    for cell in text_cells(page.read()):
        tokens = [token for token, _ in myst.walk(cell.source)]
        for token, following in zip(tokens, [*tokens[1:], None], strict=False):
            name, label, words = token.type, "", ""
            if directive := myst.as_directive(token):
                name = directive.name.removeprefix("prf:")
                options = directive.options
                label = options.get("label") or options.get("name", "")
                words = f"the {name}"
                if directive.name.startswith("prf:") and directive.argument:
                    words += f" “{directive.argument}”"
            elif name == "math_block_label":
                name, label = "math", token.info
            elif name == "heading_open" and following:
                words = following.content
            if name == "myst_target":
                waiting.append(token.content)
                continue
            if name == "math" and label:
                equations += 1
                words = f"({lead}{equations})"
            for each in filter(None, [*waiting, label]):
                found[each.lower()] = words or each
            waiting = []
    return found


def summary(unlinked: list[str], where: str) -> str:
    """Say in one line how many links became words, given each one's target."""
    count, pages = len(unlinked), len(set(unlinked))
    links = "1 link" if count == 1 else f"{count} links"
    targets = "a page" if pages == 1 else f"{pages} pages"
    return f"{links} to {targets} not in {where} became plain words"
