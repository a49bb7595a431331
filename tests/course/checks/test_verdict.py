import base64

from matplotlib import pyplot
from scipy import stats

from stochsim.course.checks import Verdict, check_sampler


def test_truth_follows_passed():
    assert Verdict(True, "Yes.")
    assert not Verdict(False, "No.")


def test_long_reasons_are_wrapped():
    lines = repr(Verdict(False, "word " * 50)).splitlines()
    assert len(lines) == 4
    assert max(map(len, lines)) <= 72


def test_a_notebook_gets_the_text_and_then_the_plot(monkeypatch):
    shown, open_figures = [], pyplot.get_fignums()
    monkeypatch.setattr(
        "IPython.display.display", lambda data, **_: shown.append(data)
    )
    verdict = check_sampler(lambda size, rng: rng.random(size), stats.expon())
    verdict._ipython_display_()
    text, picture = shown
    assert text == {"text/plain": repr(verdict)}
    assert base64.b64decode(picture["image/png"]).startswith(b"\x89PNG")
    assert pyplot.get_fignums() == open_figures
