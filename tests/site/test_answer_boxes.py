"""Every answer box gives the verdict that `check_value` gives."""

import base64
import json
import math
import re

import numpy as np
from playwright.sync_api import expect
from students import functions_of, verdict_on

from stochsim.course import check_value

SUBMIT_ALL = """(form, tries) => {
    const boxes = form.querySelectorAll("input");
    const status = form.querySelector("[role=status]");
    status.scrollIntoView = () => {};  // it lays the page out, each time
    const said = tries.map((texts) => {
        boxes.forEach((box, i) => (box.value = texts[i]));
        form.requestSubmit();
        return status.firstChild.textContent.trim();
    });
    delete status.scrollIntoView;
    return said;
}"""
SLIPS = [
    *(np.negative, np.reciprocal, np.square, np.sqrt, np.round),
    *(lambda x, by=by: x * by for by in (2, 0.1, 100, np.pi, 1.004, 1.01, 7)),
    *(lambda x, by=by: by + x for by in (-1, 1)),
    lambda x: 1 - x,
    lambda x: np.round(x, 2),
    lambda x: np.round(100 * x),
    lambda x: 0 * x,
]


def as_typed(answer):
    if isinstance(answer, set | frozenset):
        return [", ".join(map(str, answer)) or "{}"]
    return [str(entry) for entry in np.ravel(answer).tolist()]


def near_the_rules(key, table):
    """Yield answers at each end of each span, and one float past it."""
    for rule in table["rules"]:
        for place, options in enumerate(rule["entries"]):
            for low, high in options:
                for end, away in (float(low), -np.inf), (float(high), np.inf):
                    for value in end, math.nextafter(end, away):
                        answer = key.copy()
                        answer.flat[place] = value
                        yield answer


def tries(key, mistakes, table):
    yield from mistakes or ()
    if isinstance(key, set):
        some = set(sorted(key)[1:])
        strays = {"stray"} if isinstance(min(key), str) else {977}
        yield from (key, some, some | strays, key | strays, set())
        return
    key = np.asarray(key)
    yield from (key, np.flip(key), np.roll(key, 1), key.T.reshape(key.shape))
    if key.dtype.kind in "bU":
        yield ~key if key.dtype == bool else np.full(key.shape, "neither")
        return
    key, rng = key.astype(float), np.random.default_rng(0)
    with np.errstate(all="ignore"):
        for slip in SLIPS:
            yield slip(key)
            yield np.where(rng.random(key.shape) < 0.5, slip(key), key)
    edges = list(near_the_rules(key, table))
    yield from edges[:4] + [edges[i] for i in rng.permutation(len(edges))[:99]]


def assert_agree(form, key, **options):
    table = json.loads(base64.b64decode(form.get_attribute("data-marking")))
    answers = [
        answer
        for answer in tries(key, options.get("mistakes"), table)
        if "nan" not in as_typed(answer)
        and len(as_typed(answer)) == len(as_typed(key))
    ]
    verdicts = [check_value(answer, key, **options) for answer in answers]
    assert {verdict.passed for verdict in verdicts} == {True, False}
    typed = list(map(as_typed, answers))
    said = form.evaluate(SUBMIT_ALL, typed)
    for texts, words, verdict in zip(typed, said, verdicts, strict=True):
        sign = "✓" if verdict else "✗"
        assert words == f"{sign} {verdict.message}", texts


def solve(form, key):
    boxes = form.locator("input").all()
    for box, text in zip(boxes, as_typed(key), strict=True):
        box.fill(text)
    boxes[-1].press("Enter")
    expect(form.get_by_role("status")).to_contain_text("✓ Correct.")


def key_and_options(answer, key, **options):
    return key, options


def test_every_value_blank_is_solved_through_its_box(
    book, site, visit, set_name
):
    source = book.pages[set_name]
    page = visit(site.as_uri(), set_name, width=390, reduced_motion="reduce")
    solved = 0
    for problem in source.problems():
        section = page.locator(f"section.problem-{problem.number}")
        values = [
            blank
            for blank in problem.blanks
            if "check_value(" in blank.source and not functions_of(blank)
        ]
        forms = section.locator("form.answer").all()
        for blank, form in zip(values, forms, strict=True):
            key, options = verdict_on(
                source, problem, blank, check_value=key_and_options
            )
            assert_agree(form, key, **options)
            solve(form, key)
            solved += 1
        links = section.get_by_role("link", name="Run in your browser")
        assert links.count() >= len(problem.blanks) - len(values)
    count = page.locator(".answer-score")
    expect(count).to_contain_text(f"{solved} of {solved} ")
    page.reload()
    expect(count).to_contain_text(f"{solved} of {solved} ")
    text = page.locator("article").text_content()
    assert not re.search(r"check_\w+\(|_slips|key\.(?!readings)\w", text)
    assert "✓" not in "".join(page.locator(".solution").all_text_contents())


def test_an_instructors_blanks_become_boxes(course, visit):
    checks = [
        (True, {}),
        ("The mean", {"mistakes": {"the mode": "<b>Not</b> the 'mode' & é"}}),
        ({"red", "dark blue"}, {"mistakes": {frozenset(["red"]): "And?"}}),
        ({0.5, -1.25}, {"atol": 0.01}),
        ([[0.0, 1.0, 0.0], [0.5, 0.25, 0.25]], {}),
        ([0.0, -3, 2**53 - 1], {}),
    ]
    cells = [
        (f"x = ...  # <i>\ncheck_value(x, {key!r}, **{options!r})", ["blank"])
        for key, options in checks
    ]
    for code in "x, 2**60 + 1", "x if x is ... else x**2, 4":
        cells.append((f"x = ...\ncheck_value({code})", ["blank"]))
    course.notebook(
        "own",
        "from stochsim.course import check_value",
        *cells,
        text='# Own\n\n## 1. Words\n\nSay `"The mean"` or `"the mode"`.',
    )
    course.list("own")
    course.build()
    page = visit(course.site.as_uri(), "own")
    forms = page.locator("form.answer").all()
    for form, (key, options) in zip(forms, checks, strict=True):
        assert_agree(form, key, **options)
        solve(form, key)
    assert page.locator("form.answer :is(b, i)").count() == 0
    offered = forms[1].locator("option").all()
    assert [o.get_attribute("value") for o in offered] == [
        "The mean",
        "the mode",
    ]
    expect(page.locator("article .cell_input pre").last).to_have_text(
        "x = ..."
    )
    page.reload()
    expect(page.locator(".answer-score")).to_contain_text("6 of 6 ")
    assert b"marking" not in (course.site / "notebooks/own.ipynb").read_bytes()
