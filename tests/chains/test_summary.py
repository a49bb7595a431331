import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from stochsim.chains import ChainResult


def result(draws):
    return ChainResult(draws, 1.0, draws[:, 0])


def normals(*state):
    return np.random.default_rng(1).normal(size=(4, 1000, *state))


def test_names_by_default_and_by_choice():
    assert list(result(normals()).summary()) == ["x"]
    assert list(result(normals()).summary("mu")) == ["mu"]
    assert list(result(normals(2, 1)).summary()) == ["x[0, 0]", "x[1, 0]"]
    table = pickle.loads(pickle.dumps(result(normals(2)).summary(["a", "b"])))
    frame = pd.DataFrame(table).T
    assert frame.loc["b", "sd"] == normals(2)[..., 1].std(ddof=1)
    assert repr(table).split()[:8] == list(frame.columns)


@pytest.mark.parametrize("names", [["a"], ["a", "a"], {"a", "b"}, 2])
def test_wrong_names(names):
    with pytest.raises((TypeError, ValueError), match="names"):
        result(normals(2)).summary(names)


def test_too_few_steps():
    with pytest.raises(ValueError, match="steps=4"):
        result(normals()[:, :3]).summary()


@pytest.mark.parametrize(
    ("shift", "scale"), [(0, 1), (1e9, 1e-3), (-1e-30, 1e-31), (5e20, 1e19)]
)
def test_printed_digits_are_significant_and_fit(shift, scale):
    table = result(shift + scale * normals()).summary(["long name " * 9])
    lines = repr(table).splitlines()
    assert max(map(len, lines)) <= 72
    printed = [Decimal(c) for line in lines[1::3] for c in line[40:].split()]
    (row,) = table.values()
    slips = abs(np.array(printed, float) - list(row.values()))
    assert (slips[:6] < 2 * row["error"]).all()
    mean, error, sd = (number.as_tuple() for number in printed[:3])
    assert len(error.digits) == 2 and mean.exponent == error.exponent
    assert len(sd.digits) <= 3


def test_whole_and_fixed_coordinates_and_the_warning():
    run = result(np.stack([normals() > 1, np.full((4, 1000), 7)], axis=2))
    table = run.summary()
    _, coin, fixed, *warning = repr(table).splitlines()
    assert coin.split()[4:7] == ["0", "0", "1"]
    assert fixed.split()[1:4] == ["7", "nan", "0"]
    assert " ".join(warning) == f"Warning: {run.warning}"
    assert table.warning == run.warning
