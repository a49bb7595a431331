"""The package's source in a course's site, from one build to the next."""

import inspect
import os
import shutil
from pathlib import Path

import stochsim

REFERENCE = """\
# Reference

<!-- list: algorithms -->

```{eval-rst}
.. autoclass:: stochsim.LCG
.. autofunction:: stochsim.publish.cli.main
.. autofunction:: answers.answer
```
"""
# Never run, so that the chapter costs no kernel's import of SciPy.
CODE = "if False:\n    from stochsim import LCG, rejection"


def test_source_pages_follow_the_package_and_the_course(
    root, course, contents, dead_links
):
    shutil.copytree(root / "stochsim", course.root / "stochsim")
    for licence in root.glob("LICENSE*"):
        shutil.copy(licence, course.root)
    course.write("answers.py", "def answer():\n    return 'Zanzibar'")
    course.write("reference.md", REFERENCE)
    course.write("intro.md", "# Intro")
    course.notebook("week", CODE, text="# Week of `LCG`")
    course.list("intro", "week", back=["reference"])
    course.build()
    assert dead_links(course.site) == []
    site = contents(course.site)
    assert not any(b"Zanzibar" in content for content in site.values())
    assert not any("publish" in name for name in site)

    module = Path(inspect.getfile(stochsim.LCG)).relative_to(root)
    page = f"_modules/{module.with_suffix('.html').as_posix()}"
    assert str(course.root).encode() not in site[page]
    [row] = course.page("reference").select(".algorithms tbody tr")
    assert "Rejection sampling: rejection" in row.text  # it has no page here
    assert [(a.text, a["href"]) for a in row.select("a")] == [
        ("2. Week of LCG", "week.html"),
        ("LCG", page),
    ]
    line = course.page("week").select(".in-the-package a")
    assert [a["href"] for a in line] == [page]

    # An installed file may be older than the page that it has outdated.
    with (course.root / module).open("a") as source:
        source.write("# Mombasa\n")
    os.utime(course.root / module, (0, 0))
    course.build()
    rebuilt = contents(course.site)
    assert b"Mombasa" in rebuilt[page]
    assert {n for n in rebuilt if n.startswith("_modules")} == {
        n for n in site if n.startswith("_modules")
    }

    course.list("intro", "week")
    course.build()
    assert not (course.site / "_modules").exists()
    assert "In the package" not in course.page("week").text
