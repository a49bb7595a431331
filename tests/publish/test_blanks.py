import pytest

from stochsim.publish.blanks import question, without_check


@pytest.mark.parametrize(
    ("line", "answer", "count", "heading", "labels"),
    [
        ("best_rate = ...", "best_rate", 1, "", ["best rate"]),
        ("rho = ...  # at lag 1", "rho", 1, "", ["ρ, at lag 1"]),
        ("m, M = ..., ...", "[M, m]", 2, "", ["M", "m"]),
        ("a, b = ..., ...  # for (a)", "(a, b)", 2, "for (a)", ["a", "b"]),
        ("a = ...\nb = ...", "[a, b]", 2, "", ["a", "b"]),
        ("x = [..., ...]", "x", 2, "x", ["entry 1", "entry 2"]),
        ("x = ...  # old, then new", "x", 2, "x", ["old", "new"]),
        ("x = ...  # (0, 1), (1, 1)", "x", 2, "x", ["(0, 1)", "(1, 1)"]),
        ("answers = ...  # p, q", "answers", 2, "", ["p", "q"]),
        ("", "...", 1, "", ["answer"]),
    ],
)
def test_labels_come_from_names_and_comments(
    line, answer, count, heading, labels
):
    asked = question(f"{line}\ncheck_value({answer}, key.it)")
    assert asked.wording(count) == (heading, labels)


def test_data_is_kept_and_the_key_is_not():
    source = "n = [1,\n  2]\nx = key.x\np = ...\ncheck_value(p, 3)"
    assert question(source).given == "n = [1,\n  2]"
    assert question(source).needs_notebook


@pytest.mark.parametrize(
    "source",
    [
        "def f(x):\n    return ...\ncheck_value(f(2), 4)",
        "x = ...\ncheck_value(x**2, 4)",
        "x = ...\nx = x + 1\ncheck_value(x, 4)",
        "x = [1, ...]\ncheck_value(x, [1, 2])",
        "x = y = ...\ncheck_value(y, 4)",
        "f = ...\ncheck_sampler(f, key.law)",
        "%time x = ...\ncheck_value(x, 4)",
        "x = ...",
    ],
)
def test_a_box_is_not_made_of_what_needs_running(source):
    assert question(source) is None


@pytest.mark.parametrize(
    ("source", "left"),
    [
        ("x = 1\n\n\ncheck_value(\n    x, key.x\n)", "x = 1"),
        ("x = 1\nkey.judge(x)", "x = 1"),
        ("x = 1\ncourse.check_tank(x)", "x = 1"),
        ("check_value(1, 1)", ""),
        ("x = 1\nprint(x)", "x = 1\nprint(x)"),
        ("x = 1; check_value(x, 1)", "x = 1; check_value(x, 1)"),
    ],
)
def test_only_a_closing_check_is_left_out(source, left):
    assert without_check(source) == left
