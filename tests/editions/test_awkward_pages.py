"""An instructor's own pages, however they were saved, named and titled."""

import base64
import io
import json

import nbformat
import pytest
from PIL import Image

from stochsim.publish.model import read_course

TITLES = ["Vary λ", "Vary μ", "</script><i>x</i>", "$5 or $6", "[a] *b* &lt;"]
EXPLORER = """\
from stochsim.course import Slider, explorer

@explorer(Slider("x", "x", [1, 2]), title={!r}, caption="C", alt="A")
def shown(fig, x):
    return {{"x": x}}

shown"""
STATEMENTS = """\
# Statements

::::{prf:theorem} Labelled
:label: mine

:::{prf:lemma}
Nested.
:::
::::

- ```{prf:remark}
  ---
  class: dropdown
  ---
  In a list, after {prf:ref}`mine`.
  ```

```{list-table}
* - Only in the site
```"""
MYST = """\
---
file_format: mystnb
---
# In Markdown

```{code-cell}
print(6 * 7)
```

```{code-cell}
:tags: [solution]
print("Zanzibar")
```
"""
STYLED = """\
format: jb-book
root: index
parts:
  - chapters: [file: first]
  - numbered: 1
    chapters: [glob: "week/*", {file: "2_b", title: "$1 <b>"}]
  - {numbered: 1, style: alphaupper, reversed: true, chapters: [glob: "x/*"]}
  - {numbered: 1, style: romanlower, chapters: [file: roman]}
  - {numbered: 1, restart_numbering: true, chapters: [file: again]}
"""


def test_titles_are_text_and_explorers_have_their_own_places(
    course, dead_links
):
    name = "</script><i>x</i> at $5 or $6"
    course.configure(title=name, author=name)
    course.notebook("a", *map(EXPLORER.format, TITLES), text=f"# {name}")
    course.notebook("b", EXPLORER.format(TITLES[0]))
    course.write("back/of/gallery.md", "# Gallery\n\n<!-- list: gallery -->")
    course.list("a", "b", back=["back/of/gallery"])
    course.build()
    gallery, page = course.page("back/of/gallery"), course.page("a")
    cards = gallery.select(".gallery > p")
    assert [card.strong.text for card in cards] == [*TITLES, TITLES[0]]
    assert cards[0].select("a")[-1].text == f"1. {name}"
    assert len({card.a["href"] for card in cards}) == len(cards)
    ids = [control["id"] for control in page.select(".explorer input")]
    assert len(set(ids)) == len(TITLES)
    for place in ".logo__title", ".component-author", ".bd-sidenav a", "h1":
        assert name in page.select_one(place).text
    assert name in course.page("index").article.h1.text
    assert not [i for i in page.select("i") + gallery.select("i") if i.text]
    assert dead_links(course.site) == []

    course.build("--builder", "latex")
    tex = (course.root / "_build/latex/book.tex").read_text("utf-8")
    [title] = [line for line in tex.split("\n") if line.startswith("\\title")]
    assert r"\$5 or \$6" in title


def test_pages_as_editors_save_them(course, contents, dead_links):
    picture = io.BytesIO()
    Image.new("RGB", (4, 4)).save(picture, "png")
    course.write("mon été.png", picture.getvalue())
    pasted = {
        "a b.png": {
            "image/png": base64.b64encode(picture.getvalue()).decode()
        },
        "c.svg": {
            "image/svg+xml": "<svg xmlns='http://www.w3.org/2000/svg'/>"
        },
    }
    shown = (
        "![1](attachment:a%20b.png) ![2](attachment:c.svg) ![3](<mon été.png>)"
        '<center><img alt="4" src="mon été.png"></center>'
        '<a href="text.md">in</a> <a href="out.html">out</a>'
    )
    cells = [
        nbformat.v4.new_markdown_cell(STATEMENTS.replace("\n", "\r\n")),
        nbformat.v4.new_markdown_cell(shown, attachments=pasted),
        nbformat.v4.new_raw_cell("Raw"),
        nbformat.v4.new_code_cell("print(1)\r\nprint(2)"),
    ]
    old = nbformat.v4.new_notebook(cells=cells) | {"nbformat_minor": 1}
    for cell in cells:
        del cell["id"]
    course.write("old.ipynb", "\ufeff" + json.dumps(old))
    course.write("empty.ipynb", nbformat.writes(nbformat.v4.new_notebook()))
    course.write("text.md", "\ufeff" + MYST.replace("\n", "\r\n"))
    course.notebook("text", text="# Its twin")
    course.notebook("../elsewhere/real", "print(open('n.txt').read())")
    course.write("out.ipynb", "dropped, and broken")
    course.write("n.txt", "beside the link")
    (course.root / "linked.ipynb").symlink_to("../elsewhere/real.ipynb")
    course.list("old", "empty", "text.md", "linked")
    course.configure(stochsim_solutions=["old"])

    printed = course.build()
    assert "old.ipynb: a plain notebook cannot show the directive" in printed
    page = course.page("old").article
    assert len(page.select(".proof")) == 3 and page.table
    assert [image["alt"] for image in page.select("img")] == [*"1234"]
    assert page.img["src"].startswith("data:image/png;base64,")
    assert "empty" in course.page("empty").article.h1.text
    assert course.page("text").select_one(".stream").text.strip() == "42"
    assert "beside the link" in course.page("linked").text
    assert dead_links(course.site) == []
    files = contents(course.site)
    assert b"Zanzibar" not in b"".join(files.values())
    for name in "old", "empty", "text", "linked":
        download = files[f"notebooks/{name}.ipynb"].decode()
        nbformat.validate(nbformat.v4.reads(download))
        assert "{list-table}" not in download and ":label:" not in download


@pytest.mark.parametrize("numbers_run_on", [True, False])
def test_the_model_numbers_chapters_as_the_sidebar_does(
    course, numbers_run_on
):
    names = "first", "week/b", "week/a", "2_b", "x/a", "x/b", "roman", "again"
    for name in *names, "2_b_old":
        course.notebook(name, text=f"# {name}")
    course.write("_toc.yml", STYLED)
    course.configure(html={"use_multitoc_numbering": numbers_run_on})
    course.build()
    model = read_course(course.root)
    expected = [
        f"{c.place}. " * bool(c.place)
        + model.listed_titles.get(c.page.name, c.page.title)
        for c in model.chapters
    ]
    sidebar = course.page("index").select(".bd-sidenav a")[1:]
    assert [link.text for link in sidebar] == expected
    assert len(expected) == len(names)
