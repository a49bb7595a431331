"""MyST is converted, or refused by name, and never leaks into a handout."""

import pytest

OTHER = """\
(there)=
# Another

:::{prf:lemma} Far
:label: far
Text.
:::"""


@pytest.fixture
def plain(course):
    """Convert a cell of the second chapter; chapter 6 has been dropped."""
    course.notebook("chapters/05_a", text=OTHER)
    course.notebook("chapters/06_b", text="# Dropped")
    course.write("chapters/07_c.md", "# Prose")
    course.write("chapters/p.png", "")
    course.list("chapters/05_a", "chapters/04_n", "chapters/07_c")

    def convert(text, status=0):
        course.notebook("chapters/04_n", text=f"# My title\n\n{text}")
        assert course.handout() == status
        if not status:
            cell = course.handed_out("chapters/04_n").cells[0]
            return cell.source.removeprefix("# 2. My title\n\n")

    return convert


CONVERTED = {
    ":::{prf:theorem} Name\n\nIf\n\n$$\na >\nb\n$$\n\n:::": (
        "> **Theorem (Name)**\n>\n> If\n>\n> $$a > b$$"
    ),
    "```{prf:lemma}\n:label: x\n:nonumber:\nSo.\n```": "> **Lemma**\n>\n> So.",
    "~~~{tip}\n---\nname: x\n---\nSo.\n~~~": "> **Tip**\n>\n> So.",
    "::::{note} A\n:::{warning}\nB\n:::\n::::": (
        "> **Note**\n>\n> A\n>\n> > **Warning**\n> >\n> > B"
    ),
    "::::{dropdown} Why\n:::{prf:proof}\nSo.\n:::\n::::": (
        "<details><summary>Why</summary>\n\n*Proof.* So.\n\n∎\n\n</details>"
    ),
    "```{admonition} Hint\n:class: tip dropdown\nSo.\n```": (
        "<details><summary>Hint</summary>\n\nSo.\n\n</details>"
    ),
    "Before\n:::{note}\nSo.\n:::\nafter": (
        "Before\n\n> **Note**\n>\n> So.\n\nafter"
    ),
    "1. :::{note}\n   So.\n   :::": "1. > **Note**\n   >\n   > So.",
    "````{note}\n```python\nx\n```\n````": (
        "> **Note**\n>\n> ```python\n> x\n> ```"
    ),
    "```{code-block} r\n:linenos:\nx <- 1\n```": "```r\nx <- 1\n```",
    "```{figure} p.png\n:alt: A: b\n\nCaption\n```": (
        "![A: b](p.png)\n\nCaption"
    ),
    "$$\na\n$$ (e)\n\n```{math}\n:label: f\nb\n```\n\n{eq}`f`": (
        "$$\na \\tag{2.1}\n$$\n\n$$\nb \\tag{2.2}\n$$\n\n(2.2)"
    ),
    "{math}`x`, {sub}`2`, {func}`~f`, {term}`law`": (
        "$x$, <sub>2</sub>, `f`, law"
    ),
    "{prf:ref}`far`, {ref}`there`, {ref}`so <there>`, [](#far)": (
        "the lemma “Far”, Another, so, the lemma “Far”"
    ),
    "A\n\n% private\n\n(x)=\n\n+++": "A",
    "Term\n: Meaning": "Term\n- Meaning",
    "A[^n]\n\n[^n]: B": "A<sup>n</sup>\n\n<sup>n</sup> B",
    "[in](05_a.ipynb), [*out*](06_b.ipynb), [gone](12_importance_sampling)": (
        "[in](05_a.ipynb), *out*, gone"
    ),
    "[a](05_a#there), [b](/chapters/07_c.md), {doc}`05_a`": (
        "[a](05_a.ipynb), [b](07_c.ipynb), [Another](05_a.ipynb)"
    ),
    "## A part\n\n[up](#a-part)": "## A part\n\n[up](#A-part)",
    "[Chapter 5](05_a.ipynb), [chapter 6](06_b.ipynb), [3](05_a.ipynb)": (
        "[Chapter 1](05_a.ipynb), “Dropped”, [3](05_a.ipynb)"
    ),
    "> - [two\n>   $[0, 1]$](06_b.ipynb).": "> - two\n>   $[0, 1]$.",
    "| a |\n|---|\n| [x\\|y](06_b.ipynb) |": "| a |\n|---|\n| x\\|y |",
    "`[x](06_b.ipynb)` [x](06_b.ipynb)": "`[x](06_b.ipynb)` x",
    "[**Chapter 5**](05_a.ipynb), [see chapter 6, §2](06_b.ipynb)": (
        "[**Chapter 1**](05_a.ipynb), see “Dropped”, §2"
    ),
    "[5. A](05_a.ipynb), [6. B](06_b.ipynb), [6](06_b.ipynb)": (
        "[1. A](05_a.ipynb), B, “Dropped”"
    ),
    "<a href='07_c.md'>in</a> <a id=x href=06_b.ipynb>out</a>": (
        '<a href="07_c.ipynb">in</a> <a id="x">out</a>'
    ),
    "[x][r]\n\n[r]: 06_b.ipynb": "x\n\n[r]: 06_b.ipynb",
}


@pytest.mark.parametrize("text", CONVERTED)
def test_converted(plain, text):
    assert plain(text) == CONVERTED[text]


@pytest.mark.parametrize(
    "text",
    [
        "````md\n:::{note}\n[x](06_b.ipynb)\n:::\n```{tip}\n```\n````",
        "    :::{note}\n    :::",
        "$f[a](06_b.md)$ and \\[a](b) and 100% of $5",
        "[web](https://example.org/a.md) <https://example.org>",
        "*  a   list\t\n\n---\n\nA &amp; <b>B</b>  \nC",
    ],
)
def test_left_as_typed(plain, text):
    assert plain(text) == text


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("```{list-table}\n* - a\n```", "{list-table}"),
        ("::::{note}\n:::{solution} x\nSo.\n:::\n::::", "{solution}"),
        (
            "````{note}\n```{code-cell}\n:tags: [solution]\n```\n````",
            "code-cell",
        ),
        ("See {cite:p}`owen`.", "{cite:p}"),
    ],
)
def test_refused_by_name(course, plain, capsys, text, name):
    plain(text, status=2)
    message = capsys.readouterr().err
    assert name in message and "04_n.ipynb" in message
    assert not course.handed.exists()


def test_a_substitution_is_refused_where_it_is_one(course, plain, capsys):
    assert plain("{{ year }}") == "{{ year }}"
    course.configure(parse={"myst_enable_extensions": ["substitution"]})
    plain("In {{ year }}", status=2)
    assert "substitution of year" in capsys.readouterr().err


def test_links_that_became_words_are_summed_up_in_a_line(plain, capsys):
    plain("[a](06_b.ipynb) [b](06_b.ipynb) [c](../index.md) [d](05_a.ipynb)")
    summary, _ = capsys.readouterr().out.splitlines()
    assert summary == (
        "3 links to 2 pages not in the handout became plain words"
    )


def test_a_reference_may_be_defined_in_another_cell(course):
    course.write("w.csv", "")
    course.write("a.md", "# A\n\n[the data][d]\n+++ {}\n[d]: w.csv")
    course.list("a")
    assert course.handout() == 0
    assert "[the data](w.csv)" in course.handed_out("a").cells[0].source
    assert (course.handed / "w.csv").is_file()
