"""The examples in the manuals run."""

import doctest
import re

import pytest

from stochsim.course import Explorer


@pytest.mark.parametrize(
    "page", ["docs/explorers.md", "chapters/instructors.md"]
)
def test_the_examples_make_an_explorer_that_draws(root, page):
    text = (root / page).read_text("utf-8")
    names = {}
    for example in re.findall(r"(?s)```python\n(.*?)```", text):
        exec(example, names)
    [shown] = [item for item in names.values() if isinstance(item, Explorer)]
    assert "at the start" in repr(shown)


def test_the_example_of_an_exercise_waits_for_its_answer(root):
    text = (root / "docs/authoring.md").read_text("utf-8")
    *code, check = "".join(
        re.findall(r"(?s)```python\n(.*?)```", text)
    ).splitlines()
    names = {}
    exec("\n".join(code), names)
    assert not eval(check, names).answered


@pytest.mark.parametrize("page", ["README.md", "docs/checks.md"])
def test_the_prompts_print_what_they_show(root, page):
    result = doctest.testfile(root / page, False, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0
