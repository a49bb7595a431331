"""The table of estimates."""

import pytest

from stochsim.estimation import Estimate, compare

ONE = Estimate(1, 0.1, 100)


@pytest.mark.parametrize("scale", [1, 1e-200])
def test_ratios_allow_for_run_length_and_cost(scale):
    runs = {
        "a": Estimate(scale, 0.1 * scale, 100),
        "b": Estimate(scale, 0.01 * scale, 400),
    }
    table = compare(runs, costs={"a": 1, "b": 8})
    assert table.split()[-2:] == ["2.00", "12.5"]
    assert compare(runs).split()[-1] == "25.0"
    assert "efficiency" not in compare(runs)
    assert repr(table) == str(table)


@pytest.mark.parametrize("mean", [-1.234567e-200, -0.000123, 64.0, -9e11])
@pytest.mark.parametrize("error", [1e3, 1e-2, 1e-6, 1e-15])
def test_table_fits_72_columns(mean, error):
    runs = {
        "plain": ONE,
        "a very long name " * 6: Estimate(mean, abs(mean) * error, 100),
        "tiny": Estimate(-1.2345678e-200, 1e-206, 100),
        "none": Estimate(0, 0, 100),
    }
    for costs in None, dict.fromkeys(runs, 1):
        table = compare(runs, costs=costs)
        assert max(map(len, table.splitlines())) <= 72
        assert "inf" not in table


def test_no_spread_gives_no_ratio():
    table = compare({"plain": Estimate(0, 0, 1000), "other": ONE})
    plain, other = table.splitlines()[3:5]
    assert plain.split() == ["plain", "(!)", "0", "unknown", "-"]
    assert other.endswith("-")
    assert "(!) plain: all 1,000 values were equal" in table


@pytest.mark.parametrize(
    ("estimates", "costs", "message"),
    [
        ({}, None, "empty"),
        ([ONE], None, "must be a dict"),
        ({"a": 1.0}, None, "must be an Estimate"),
        ({"a": ONE}, {"b": 1}, "entry for 'a'"),
        ({"a": ONE}, {"a": 0}, "positive"),
    ],
)
def test_refusals(estimates, costs, message):
    with pytest.raises((TypeError, ValueError), match=message):
        compare(estimates, costs=costs)
