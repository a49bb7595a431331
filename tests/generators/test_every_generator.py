"""What all the generators promise."""

import copy
import pickle
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from stochsim.generators import LCG, MiddleSquare, MRG32k3a

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=25
)
JUMPING = {
    "mrg": partial(MRG32k3a, 7, stream=2, substream=3),
    "prime": partial(LCG, a=16807, m=2**31 - 1, seed=3432),
    "2**64": partial(LCG, a=6364136223846793005, c=1, m=2**64, seed=0),
    "huge": partial(LCG, a=3**35, c=5, m=2**61 - 1, seed=1),
}
ALL = JUMPING | {"square": partial(MiddleSquare, 1234567891, digits=10)}
every = pytest.mark.parametrize("make", ALL.values(), ids=ALL)
jumping = pytest.mark.parametrize("make", JUMPING.values(), ids=JUMPING)


@every
def test_numpys_other_methods_point_to_sample(make):
    for name in "normal", "integers", "choice":
        assert not hasattr(make(), name)
        with pytest.raises(AttributeError, match="use sample"):
            getattr(make(), name)
    with pytest.raises(AttributeError, match="'randon'$"):
        make().randon()


@every
@seeded
@given(sizes=st.lists(st.none() | st.integers(0, 2500), max_size=5))
def test_split_draws_give_one_sequence(make, sizes):
    split, whole = make(), make()
    u = np.hstack([split.random(size) for size in [3, None, *sizes, 5000]])
    assert_array_equal(u, whole.random(len(u)))
    assert split.state == whole.state


@every
@pytest.mark.parametrize(
    "clone",
    [copy.copy, copy.deepcopy, lambda g: pickle.loads(pickle.dumps(g))],
)
def test_a_clone_goes_on_alike_and_apart(make, clone):
    rng = make()
    rng.random(200)
    twin = clone(rng)
    assert_array_equal(rng.random(2000), twin.random(2000))


@jumping
@seeded
@given(j=st.integers(0, 2**200), k=st.integers(0, 2**200))
def test_jumps_compose(make, j, k):
    twice, once = make(), make()
    twice.jump(j)
    twice.jump(k)
    once.jump(j + k)
    assert twice.state == once.state


@jumping
@seeded
@given(k=st.integers(0, 1500))
def test_a_jump_is_so_many_steps(make, k):
    jumper, walker = make(), make()
    jumper.jump(k)
    for _ in range(k):
        walker.random()
    assert jumper.state == walker.state


@jumping
@pytest.mark.parametrize("k", [-1, 0.5, np.nan, 1e30, "3", None])
def test_bad_jumps_are_refused(make, k):
    with pytest.raises((TypeError, ValueError), match="^k "):
        make().jump(k)


@every
def test_spellings_of_size(make):
    u = make().random(600)
    for size in [6e2, np.int16(600), Fraction(600), [600]]:
        assert_array_equal(make().random(size), u)
    assert_array_equal(make().random((2, 100, 3)), u.reshape(2, 100, 3))
    assert type(make().random()) is float
    rng = make()
    assert rng.random(0).shape == (0,)
    assert rng.random((3, 0)).shape == (3, 0)
    assert rng.state == make().state


@every
@pytest.mark.parametrize("size", [-1, 2.5, "3", True, 10**13, (10**7, 10**6)])
def test_a_bad_size_is_refused_before_any_step(make, size):
    rng = make()
    with pytest.raises((TypeError, ValueError), match="^size "):
        rng.random(size)
    assert rng.state == make().state
