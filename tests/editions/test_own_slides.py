"""An instructor's own chapters get decks, with tags or with none."""

import nbformat
import pytest
from drafts import new_course
from nbformat.v4 import new_code_cell, new_markdown_cell

NAME = "</script><i>x</i> at $5 or $6"
UNTAGGED = f"""\
# {NAME}

How long is the wait? We shall see, e.g. Monday's.

An aside.

## Defined

The **wait** is

$$
W = T/2,
$$

for a gap $T$.

:::{{prf:theorem}} Inspection
It is longer.
:::

:::{{prf:proof}}
By symmetry.
:::

:::{{dropdown}} Quick question: is it always?
No.
:::

## Plain

See [the other](../b/buses.ipynb).

More prose."""
PLOT = "import matplotlib.pyplot as plt\nplt.plot([0, 1]);"
POINTS = "".join(f"- Point {i}: {'many words ' * 12}\n" for i in range(8))


def tagged(source, *tags, make=new_markdown_cell, **metadata):
    return make(source, metadata={"tags": list(tags), **metadata})


CHAPTERS = {
    "a/buses": [
        new_markdown_cell(UNTAGGED),
        new_code_cell("print(6 * 7)"),
        new_markdown_cell("## Code"),
        new_code_cell("def wait():\n    return 3\nwait()"),
        new_code_cell(PLOT),
        tagged("Zanzibar", "solution", "slide"),
        new_markdown_cell(f"## Summary\n\n{POINTS}\nNow do the exercises."),
        new_markdown_cell("## Further reading\n\n- The timetable."),
    ],
    "b/buses": [
        tagged("# Tagged\n\nOpening.", f"slide: {NAME}"),
        tagged(
            "Now, *listen*. Then this.", "slide-more", "slide-say: now listen"
        ),
        tagged(":::{prf:lemma}\nDropped.\n:::", "no-slide"),
        tagged("print(2 + 3)", "slide-output", make=new_code_cell),
        tagged("Jupyter's own.", slideshow={"slide_type": "slide"}),
        tagged("Misspelt.", "Slides"),
    ],
    "slides/buses-2": [new_markdown_cell("# In the way")],
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    course = new_course(tmp_path_factory.mktemp("slides"))
    for name, cells in CHAPTERS.items():
        notebook = nbformat.v4.new_notebook(cells=cells)
        course.write(f"{name}.ipynb", nbformat.writes(notebook))
    course.list(*CHAPTERS)
    return course, course.build()


def slides_of(course, name):
    link = course.page(name).select_one("a.slides-link")["href"]
    deck = (course.site / name).parent / link.removesuffix(".html")
    return course.page(deck).select(".slides > section")


def words(slide, selector):
    return " ".join(slide.select_one(selector).text.split())


def test_own_chapters(built, dead_links):
    course, printed = built
    assert dead_links(course.site) == []
    title, *slides = slides_of(course, "a/buses")
    assert words(title, "h1") == NAME
    assert [words(slide, "h2") for slide in slides] == [
        *(NAME, "Defined", "Theorem 1.1 Inspection", "Quick question"),
        *("Plain", "Plain", "Code", "Code", "Summary", "Summary"),
    ]
    opening, term, theorem, question, _, result, code, plot, *summary = slides
    assert [line.text for line in opening.select(".body p")] == [
        "How long is the wait?",
        "We shall see, e.g. Monday’s.",
    ]
    assert "An aside." in words(opening, ".notes")
    assert words(term, ".body").endswith(r"for a gap \(T\).")
    assert "By symmetry" in words(theorem, ".notes")
    assert words(question, ".asked") == "Is it always?"
    assert words(question, ".fragment") == "No."
    assert words(result, ".fragment") == "42"
    assert "More prose." in words(result, ".notes")
    assert "def wait" in words(code, ".body") and plot.select(".body img")
    assert [len(slide.select(".body li")) for slide in summary] == [4, 4]
    assert not any(w in str(slides) for w in ("Zanzibar", "timetable"))

    _, first, output, own = slides_of(course, "b/buses")
    assert words(first, "h2") == NAME and not first.select("i")
    assert words(first, ".fragment") == "Then this."
    assert "Dropped." in words(first, ".notes")
    assert "Now, listen. Then this." in words(first, ".notes")
    assert not first.select("section")
    assert words(output, ".body") == "5"
    assert words(own, ".body") == "Jupyter’s own."
    assert "the slides ignore the tag 'Slides'" in printed
    assert course.page("slides/buses-2").article.h1

    course.edit("b/buses.ipynb", "Now, ", "But ")
    course.list("b/buses")
    assert "'slide-say: now listen', and no" in course.build(
        "--keep-going", fails=True
    )
    assert [p.name for p in course.site.glob("slides/*")] == ["buses.html"]
