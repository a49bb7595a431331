import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from stochsim.generators import STANDARD_SEED, MRG32k3a
from stochsim.generators._blocks import BATCH, BLOCK, CACHED, FEW
from stochsim.generators._mrg_arithmetic import PERIOD

M1, M2 = 4294967087, 4294944443
NORM = 2.328306549295727688e-10


def recurrence(state, n):
    x, y, u = list(state[:3]), list(state[3:]), []
    for _ in range(n):
        x.append((1403580 * x[-2] - 810728 * x[-3]) % M1)
        y.append((527612 * y[-1] - 1370589 * y[-3]) % M2)
        z = x[-1] - y[-1]
        u.append((z if z > 0 else z + M1) * NORM)
    return u, (*x[-3:], *y[-3:])


@pytest.mark.parametrize(
    ("place", "state", "first"),
    [
        ({}, "12345 " * 6, 0.12701112204657714),
        (
            {"substream": 1},
            "870504860 2641697727 884013853 339352413 2374306706 3651603887",
            0.079398989797334632,
        ),
        (
            {"stream": 1},
            "3692455944 1366884236 2968912127 335948734 4161675175 475798818",
            0.75958186224871960,
        ),
    ],
)
def test_the_numbers_of_r_and_ssj(place, state, first):
    assert MRG32k3a(**place).state == tuple(map(int, state.split()))
    assert MRG32k3a(**place).random() == first
    assert MRG32k3a(**place).random(500)[0] == first


@pytest.mark.parametrize(
    "state", [STANDARD_SEED, (M1 - 1,) * 3 + (M2 - 1,) * 3, (0, 0, 1, 1, 0, 0)]
)
@pytest.mark.parametrize(
    "n",
    [1, FEW - 1, FEW, BLOCK - 1, BLOCK, BLOCK + 1, CACHED, 2 * CACHED + 1],
)
def test_bulk_draws_are_the_recurrence(state, n):
    rng = MRG32k3a(state)
    assert (rng.random(n).tolist(), rng.state) == recurrence(state, n)


@pytest.mark.parametrize("gap", [-1, 0, 1])
@pytest.mark.parametrize("y", [0, 1, M2 - 1])
def test_the_ends_of_the_interval(gap, y):
    # Solve for a state whose next values are y + gap and y.
    x2 = (y + gap) * pow(1403580, -1, M1) % M1
    y1 = y * pow(527612, -1, M2) % M2
    state = (0, x2, 1, 0, 1, y1)
    expected = {-1: M1 - 1, 0: M1, 1: 1}[gap] * NORM
    assert MRG32k3a(state).random() == expected
    assert MRG32k3a(state).random(500)[0] == expected
    assert 0 < expected < 1


@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize("y", [0, M2 - 1])
def test_no_rounding_shows_at_any_place_in_a_block(gap, y):
    x2 = (y + gap) * pow(1403580, -1, M1) % M1
    y1 = y * pow(527612, -1, M2) % M2
    expected = (gap or M1) * NORM
    rng = MRG32k3a((0, x2, 1, 0, 1, y1))
    for place in range(BLOCK):
        assert MRG32k3a(rng.state).random(BLOCK)[place] == expected
        rng.jump(PERIOD - 1)  # one step back


def test_each_component_returns_after_all_its_triples():
    for m, part in [(M1, slice(3)), (M2, slice(3, 6))]:
        rng = MRG32k3a()
        rng.jump((m**3 - 1) // 2)
        assert rng.state[part] == (m - 12345,) * 3
        rng.jump((m**3 - 1) // 2)
        assert rng.state[part] == (12345,) * 3


def test_the_resets_survive_draws_jumps_and_pickling():
    def start(substream):
        return MRG32k3a(5, stream=2, substream=substream).state

    rng = MRG32k3a(5, stream=2, substream=3)
    rng.jump(2**130)
    rng = pickle.loads(pickle.dumps(rng))
    for move, substream in [
        (rng.reset_substream, 3),
        (rng.next_substream, 4),
        (rng.reset_substream, 4),
        (rng.reset_stream, 0),
        (rng.reset_substream, 0),
        (rng.next_substream, 1),
    ]:
        rng.random(300)
        move()
        assert rng.state == start(substream)


@pytest.mark.parametrize(
    ("count", "length"),
    [(1, 1), (3, 0), (7, 5), (70, BLOCK), (5, BLOCK + 1), (3, CACHED + 7)],
)
def test_substreams_side_by_side(count, length):
    rng = MRG32k3a(stream=1, substream=2)
    rng.random(10)
    u = rng.random_substreams(count, length)
    assert u.shape == (count, length)
    for i, row in enumerate(u):
        start = MRG32k3a(stream=1, substream=2 + i).state
        assert row.tolist() == recurrence(start, length)[0]
    after = MRG32k3a(stream=1, substream=2 + count).state
    assert rng.state == after
    rng.reset_substream()
    assert rng.state == after


def test_substreams_across_batches_and_calls():
    u = MRG32k3a().random_substreams(2 * BATCH + 3, 2)
    for i in [BATCH - 1, BATCH, 2 * BATCH + 2]:
        assert_array_equal(u[i], MRG32k3a(substream=i).random(2))
    rng = MRG32k3a()
    pieces = [rng.random_substreams(k, 2.0) for k in (3, 0, 2 * BATCH)]
    assert_array_equal(np.vstack(pieces), u)


def test_no_substreams_is_no_move():
    rng = MRG32k3a()
    rng.random()
    state = rng.state
    assert rng.random_substreams(0, 5).shape == (0, 5)
    assert rng.state == state


@pytest.mark.parametrize(
    ("count", "length", "message"),
    [(-1, 3, "^count"), (3, 0.5, "^length"), (10**7, 10**6, "limit")],
)
def test_bad_substream_requests_are_refused(count, length, message):
    with pytest.raises(ValueError, match=message):
        MRG32k3a().random_substreams(count, length)


def test_spellings_of_a_seed():
    for spell in [list, np.array, np.float32, np.uint32, pd.Series]:
        assert MRG32k3a(spell(STANDARD_SEED)).state == STANDARD_SEED
    for seed in [7.0, np.int8(7), np.random.SeedSequence(7)]:
        assert MRG32k3a(seed).state == MRG32k3a(7).state


def test_integer_seeds_are_spread():
    states = [MRG32k3a(seed).state for seed in [*range(100), 2**200]]
    assert len(set(np.ravel(states))) == 6 * len(states)
    assert all(MRG32k3a(state).state == state for state in states)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": (0, 0, 0, 1, 1, 1)}, "seed .* triple of zeros"),
        ({"seed": (1, 1, 1, 0, 0, 0)}, "seed .* triple of zeros"),
        ({"seed": (1, M1, 1, 1, 1, 1)}, r"seed\[1\] must be at most"),
        ({"seed": (1, 1, 1, M2, 1, 1)}, r"seed\[3\] must be at most"),
        ({"seed": (1, 1, 1, 1, 1, -1)}, r"seed\[5\] must be at least"),
        ({"seed": (1, 2, 3)}, "seed must be one integer or six"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"seed": None}, "seed must be a whole number"),
        ({"seed": "123456"}, "seed must be a whole number"),
        ({"stream": -1}, "stream must be at least 0"),
        ({"stream": 2**64}, "stream must be at most"),
        ({"substream": 2**51}, "substream must be at most"),
    ],
)
def test_bad_starts_are_refused(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        MRG32k3a(**arguments)
