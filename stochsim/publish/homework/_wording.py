"""What a homework says beside its problems, and what each part is worth."""

import math
import re

from stochsim.publish.pages import Problem

_ARGUES = re.compile(
    r"(?i)\b(prove|show (that|how)|derive|deduce|explain|justify|why)\b"
)
_NOT_ASKED = re.compile(r"(?ms)^#.*?$|^:::+\{dropdown\}.*?^:::+$")
_PART = re.compile(r"\*\*(\([a-z]\))\*\*")
_FOR_PRACTICE = re.compile(
    r"(?i)\bstars?\b|`\.\.\.`|\bcheck|\bchapter\b|on the site"
)

RULES = """\
**How this is marked** ({total} in all). Hand in this notebook. It is run
afresh from top to bottom, so what counts is your code, not its outputs. Keep
the names in the cells that you fill in, and add any cells that you need. A
cell is stopped if it runs for too long: allow it 30 seconds. Functions are
tried with seeds of the marker's choosing, and an exact value earns nothing
where a simulation is asked for."""
CONVENTIONS = """\
Replace each `...` with your answer. Unless a problem says otherwise, give
numbers to three significant digits or more. A sampler returns an array of
`size` draws. An estimator makes `n` runs, and returns `estimate(values)` or a
pair (mean, standard error). Both take all their randomness from `rng`."""


def in_points(points: float) -> str:
    """Write a number of points."""
    return f"{points:g} point" + "s" * (points != 1)


def conventions(introduction: str) -> str:
    """Return what a practice set says at its top that holds for homework."""
    text = re.sub(r"(?m)^#.*", "", introduction)
    sentences = re.split(r"(?<=[^.]\.)\s+(?=[A-Z])", text.strip())
    return " ".join(s for s in sentences if not _FOR_PRACTICE.search(s))


def argued_parts(problem: Problem) -> str | None:
    """Name what a problem asks in words, if it asks for an argument."""
    lead, *rest = _PART.split(_NOT_ASKED.sub("", problem.statement))
    parts = zip(rest[::2], rest[1::2], strict=True)
    letters = [letter for letter, text in parts if _ARGUES.search(text)]
    if not letters:
        return "" if _ARGUES.search(lead) else None
    listed = ", ".join(dict.fromkeys(letters))
    return " to " + " and ".join(listed.rsplit(", ", 1))


def read_points(words: str | None, problems: list[Problem]) -> list[float]:
    """Return each problem's points: two for a star, unless they are given."""
    if words is None:
        return [2.0 * (each.title.count("★") or 2) for each in problems]
    try:
        points = [float(word) for word in words.split(",")]
    except ValueError:
        points = []
    if len(points) not in (1, len(problems)) or not all(
        0 < each < math.inf for each in points
    ):
        raise ValueError(
            f"--points takes one positive number for each of the "
            f"{len(problems)} problems, or one for all, not {words!r}"
        )
    return points * (len(problems) // len(points))


def shared(points: float, parts: int) -> list[float]:
    """Share points out evenly, in halves if they go, the larger ones last."""
    unit = 0.5 if points % 0.5 == 0 and points >= parts / 2 else 0.01
    each, spare = divmod(round(points / unit), parts)
    counts = [each] * (parts - spare) + [each + 1] * spare
    return [round(unit * count, 2) for count in counts]
