import gc
import itertools
from unittest.mock import Mock

import ipywidgets
import numpy as np
import pytest
from PIL import Image

from stochsim.course import Choice, Slider, explorer, medium
from stochsim.course.explorers import _explorer

WORDS = {"title": "Title", "caption": "Caption.", "alt": "Alt text."}


def coins(fig, rng, p):
    u = rng.random(50)
    fig.subplots().plot(u < p)
    return {"Heads": int((u < p).sum()), "First": u[0]}


@pytest.fixture
def made():
    return explorer(Slider("p", "p", [0.1, 0.5, 0.6]), **WORDS)(coins)


def test_the_text_has_the_start_and_both_ends():
    @explorer(
        Slider("a", "Size", [1, 2, 3, 4], start=2),
        Choice("sign", "Sign", {"plus": 1, "minus": -1}),
        **WORDS,
    )
    def product(fig, a, sign):
        return {"Product": a * sign}

    assert repr(product).split("\n")[1:] == [
        *("at the start", "    Product: 2"),
        *("Size = 1", "    Product: 1"),
        *("Size = 4", "    Product: 4"),
        *("Sign = minus", "    Product: -2"),
    ]


def test_a_live_slider_redraws_with_the_same_uniforms(made):
    view = made._live_view()
    picture, readouts = bytes(view.picture.value), view.readouts.value
    view.inputs[0].index = 2
    assert bytes(view.picture.value) != picture
    assert view.readouts.value != readouts
    assert view.readouts.value.split("First")[1] == readouts.split("First")[1]


def test_it_is_shown_without_what_ipywidgets_7_lacks(made, monkeypatch):
    view = made._live_view()
    official = view.box._repr_mimebundle_()
    del official["text/plain"]
    monkeypatch.delattr(ipywidgets.Widget, "_repr_mimebundle_")
    shown = []
    monkeypatch.setattr(made, "_live_view", lambda: view)
    monkeypatch.setattr(
        medium, "display", lambda data, **_: shown.append(data)
    )
    made._ipython_display_()
    assert shown[0] == official | {"text/plain": repr(made)}


def test_a_live_frame_is_what_matplotlib_draws_afresh():
    drawn = Mock()  # a list would be pinned, and stay empty

    @explorer(Slider("top", "Top", [1, 10, 100]), **WORDS)
    def clear(fig, top):
        fig.set_facecolor("none")  # an earlier frame would show through
        fig.subplots().semilogy([0.1, top])
        drawn(fig)
        return {"Top": top}

    view = clear._live_view()
    view.inputs[0].index = 2
    [figure] = drawn.call_args.args
    figure.canvas.draw()
    expected = np.asarray(figure.canvas.buffer_rgba())[..., :3]
    assert view.picture.value == medium.as_jpeg(Image.fromarray(expected))


def test_a_failed_frame_leaves_garbage_collection_on():
    made = explorer(Slider("x", "x", [0, 1]), **WORDS)(lambda fig, x: 1 / x)
    with pytest.raises(ZeroDivisionError):
        made._frame((0,), 0)
    assert gc.isenabled()


def test_the_button_draws_another_sample(made):
    view = made._live_view()
    picture = bytes(view.picture.value)
    view.again.click()
    assert bytes(view.picture.value) != picture


def sent_to_the_build(shown, monkeypatch):
    sent = []
    monkeypatch.setattr(_explorer, "_built", [])
    monkeypatch.setattr(medium, "display", lambda data, **_: sent.append(data))
    shown._send_frames()
    _explorer.assert_unchanged()
    return sent[0][medium.PICTURE_TYPE]


def test_more_samples_follow_the_first_and_leave_it_alone(made, monkeypatch):
    several = explorer(*made._controls, **WORDS, samples=3)(coins)
    assert repr(several) == repr(made)
    one, three = (sent_to_the_build(e, monkeypatch) for e in (made, several))
    assert (one["samples"], three["samples"]) == (1, 3)
    assert three["frames"][:3] == one["frames"]
    assert len(set(three["frames"])) == 9
    uniforms = [dict(frame)["First"] for frame in three["readouts"]]
    assert [len(list(run)) for _, run in itertools.groupby(uniforms)] == [
        3
    ] * 3


def test_samples_that_ignore_their_seed_fail_the_build(monkeypatch):
    @explorer(Slider("p", "p", [0.1, 0.5]), **WORDS, samples=2)
    def stuck(fig, seed, p):
        return coins(fig, np.random.default_rng(0), p)

    with pytest.raises(RuntimeError, match="look the same"):
        sent_to_the_build(stuck, monkeypatch)


@pytest.mark.parametrize(
    ("samples", "values", "draw", "words"),
    [
        (0, 2, coins, "samples"),
        (2.5, 2, coins, "samples"),
        ("4", 2, coins, "samples"),
        (10**12, 2, coins, "at most 10 here"),
        (4, 300, coins, "at most 3 here"),
        (4, 2, lambda fig, p: {"p": p}, "a parameter rng or seed"),
    ],
)
def test_bad_samples_are_refused(samples, values, draw, words):
    slider = Slider("p", "p", range(values))
    with pytest.raises((TypeError, ValueError), match=words):
        explorer(slider, **WORDS, samples=samples)(draw)


@pytest.mark.parametrize(
    ("values", "seconds", "interval"),
    [(5, None, 1000), (21, None, 600), (101, None, 500), (101, 2, 2000)],
)
def test_live_play_keeps_the_sliders_pace(values, seconds, interval):
    slider = Slider("p", "p", range(values), seconds=seconds)
    view = explorer(slider, **WORDS)(coins)._live_view()
    play, _ = view.box.children[-2].children
    assert play.interval == interval


def test_axes_stay_still_when_tick_labels_grow():
    drawn = Mock()

    @explorer(Slider("top", "Top", [1, 100, 100_000]), **WORDS)
    def growing(fig, top):
        drawn(top, fig.subplots(subplot_kw={"ylim": (0, top)}))
        return {"Top": top}

    repr(growing)  # lays out the ends, in figures of their own
    for position in range(3):
        growing._frame((position,), 0)
    axes = dict(call.args for call in drawn.call_args_list)
    assert len({ax.get_position().bounds for ax in axes.values()}) == 1
    assert axes[100_000].get_tightbbox().x0 >= 0


def test_an_error_in_a_callback_is_shown_as_text():
    @explorer(Slider("x", "x", [0, 1, 2]), **WORDS)
    def fragile(fig, x):
        if x == 1:
            raise ValueError("<no> good")
        return {"a < b": '"&"'}

    view = fragile._live_view()
    assert view.readouts.value == "a &lt; b: <b>&quot;&amp;&quot;</b>"
    view.inputs[0].index = 1
    assert "ValueError: &lt;no&gt; good" in view.readouts.value


def test_the_build_notices_a_shared_generator(monkeypatch):
    monkeypatch.setattr(_explorer, "_built", [])
    shared = np.random.default_rng(0)

    @explorer(Slider("x", "x", [1, 2]), **WORDS)
    def leaky(fig, x):
        return {"u": shared.random()}

    leaky._send_frames()
    with pytest.raises(RuntimeError, match="shared generator"):
        _explorer.assert_unchanged()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Slider("x", "x", itertools.count()), "from 2 to 400"),
        (lambda: Slider("x", "x", [1]), "from 2 to 400"),
        (lambda: Slider("x", "x", "abc"), "must be a list"),
        (lambda: Slider("x", "", [1, 2]), "label must be some words"),
        (lambda: Slider("x", "x", [1, 2], start=3), "one of the values"),
        (lambda: Slider("x", "x", [1.00001, 1.00002]), "read the same"),
        (lambda: Slider("x", "x", [1, 2], seconds=500), "from 0.1 to 10"),
    ],
)
def test_a_bad_control_is_refused(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("abcde", "100,000 frames"),
        ("pp", "same name"),
        ("q", "must take a figure, then q"),
        ("", "one or more"),
    ],
)
def test_controls_that_do_not_fit_are_refused(names, words):
    controls = [Slider(name, name, range(10)) for name in names]
    with pytest.raises((TypeError, ValueError), match=words):
        explorer(*controls, **WORDS)(coins)


def test_a_function_without_readouts_is_refused():
    shown = explorer(Slider("x", "x", [1, 2]), **WORDS)(lambda fig, x: None)
    with pytest.raises(TypeError, match="must return its readouts"):
        repr(shown)


def test_a_start_is_found_among_tiny_or_rounded_values():
    assert Slider("h", "Step", [1e-20, 1e-16, 1], start=1e-16).start == 1
    assert Slider("p", "Chance", [0.1, 0.1 + 0.2], start=0.3).start == 1
