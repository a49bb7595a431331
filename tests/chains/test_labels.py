"""Labels are honoured, or refused; never dropped for a wrong number."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import stochsim as ss

NAMES = ["sun", "rain", "fog"]
P = np.array([[0.2, 0.3, 0.5], [0.5, 0, 0.5], [0.125, 0.75, 0.125]])
TABLE = pd.DataFrame(P, NAMES, NAMES)
CHAIN = ss.MarkovChain(P, NAMES)


@pytest.mark.parametrize(
    ("table", "states"),
    [
        (TABLE.sort_index(axis=1), None),
        (TABLE.sort_index(axis=1), NAMES),
        (TABLE.sort_index(), NAMES),
        (pd.DataFrame(P, columns=NAMES), None),
        (pd.DataFrame(P, index=NAMES), None),
        (pd.DataFrame(P), NAMES),
        (pd.DataFrame(P)[[2, 0, 1]], NAMES),
    ],
)
def test_a_table_of_transitions(table, states):
    chain = ss.MarkovChain(table, states)
    assert chain.states.tolist() == NAMES
    assert_array_equal(chain.P, P)


def test_numbers_are_labels_if_they_are_the_states():
    assert_array_equal(ss.MarkovChain(pd.DataFrame(P), [1, 2, 3]).P, P)
    assert_array_equal(ss.MarkovChain(pd.DataFrame(P), [2, 1, 0]).P, P)
    backwards = ss.MarkovChain(pd.DataFrame(P, *2 * [[0, 1, 2]]), [2, 1, 0])
    assert_array_equal(backwards.P, P[::-1, ::-1])


def test_tables_that_were_always_read_in_order():
    assert ss.MarkovChain(TABLE, "xyz").states.tolist() == [*"xyz"]
    assert_array_equal(ss.MarkovChain(pd.DataFrame(P, [1, 2, 3])).P, P)
    with pytest.warns(UserWarning, match="read in order"):
        assert_array_equal(ss.MarkovChain(TABLE.add_prefix("to ")).P, P)
    plain = flat(ss.RandomWalk(cov=COV), start=pd.Series([1.0, 2.0]))
    assert plain.names is None


def test_columns_as_read_csv_gives_them():
    table = pd.DataFrame(P, [1, 2, 3], [*"123"])
    assert_array_equal(ss.MarkovChain(table[[*"312"]]).P, P)


def counts(path):
    path = np.array(path)
    return pd.crosstab(path[:-1], path[1:], normalize="index")


def test_a_crosstab_lacks_the_column_of_a_state_never_entered():
    chain = ss.MarkovChain(counts([*"baccac"]))
    assert chain.states.tolist() == [*"abc"]
    assert chain.P.tolist() == [[0, 0, 1], [1, 0, 0], [0.5, 0, 0.5]]


@pytest.mark.parametrize(
    "start",
    [
        {"fog": 0.75, "sun": 0.25},
        pd.Series(["fog", "sun", "fog", "fog"]).value_counts(normalize=True),
        pd.Series([0.25, 0, 0.75]),
    ],
)
def test_a_starting_law(start):
    law = [0.25, 0, 0.75]
    assert_allclose(CHAIN.distribution(start, 1), law @ P)
    paths = [CHAIN.simulate(s, 2, size=20, rng=1) for s in (start, law)]
    assert_array_equal(*paths)


@pytest.mark.parametrize(
    "targets",
    [
        {"fog": False, "rain": True},
        pd.Series({"rain": True, "sun": False, "fog": False}),
        pd.Series(["rain"]),
    ],
)
def test_targets(targets):
    chain = ss.MarkovChain(np.eye(3), NAMES)
    assert chain.hitting_probabilities(targets).tolist() == [0, 1, 0]


START = pd.Series({"b": 1.0, "a": 2.0})
SCALE = pd.Series({"a": 0.01, "b": 10.0})
COV = pd.DataFrame([[0.5, 1e-2], [100, 0.5]], ["a", "b"], ["b", "a"])


def flat(proposal, **start):
    return ss.metropolis_hastings(
        lambda x: 0.0, steps=2000, proposal=proposal, rng=1, **start
    )


@pytest.mark.parametrize(
    "start",
    [
        {"start": START},
        {"starts": pd.DataFrame([START] * 4)},
        {"starts": [START] * 4},
    ],
)
@pytest.mark.parametrize(
    ("proposal", "cov"),
    [
        (ss.RandomWalk(SCALE), [[100, 0], [0, 1e-4]]),
        (ss.RandomWalk(cov=COV), [[100, 0.5], [0.5, 1e-2]]),
        (ss.RandomWalk(SCALE[::-1], cov=COV), [[1e4, 0.05], [0.05, 1e-6]]),
    ],
)
def test_a_walk_is_matched_to_the_start(start, proposal, cov):
    run = flat(proposal, **start)
    found = np.cov(np.diff(run.draws, axis=1).reshape(-1, 2).T)
    sd = np.sqrt(np.diag(cov))
    assert abs((found - cov) / np.outer(sd, sd)).max() < 0.07  # 4.4 sd
    assert list(run.summary()) == ["b", "a"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.MarkovChain(counts([0, 1, 1, 2])), "no row for .2"),
        (lambda: ss.MarkovChain(counts([2, 1, 1, 0])), "no row for .0"),
        (lambda: ss.MarkovChain(TABLE, NAMES[:2]), "labelled"),
        (lambda: ss.MarkovChain(TABLE.iloc[[0, 0, 1, 2]]), "each once"),
        (lambda: CHAIN.distribution({"snow": 1}, 1), "start is labelled"),
        (lambda: CHAIN.hitting_probabilities({"snow": True}), "targets is"),
        (lambda: flat(ss.RandomWalk(SCALE[:1]), start=START), "labelled"),
        (lambda: ss.RandomWalk(SCALE.rename({"a": "c"}), cov=COV), "labelled"),
        (lambda: flat(ss.RandomWalk(), starts=[START, SCALE]), "one order"),
    ],
)
def test_labels_that_do_not_match(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("measure", [ss.ess, ss.rhat, ss.autocorrelation])
def test_a_table_of_draws(measure):
    x = np.random.default_rng(1).normal(size=(4, 50))
    rows = pd.DataFrame(x)
    assert_allclose(measure(rows), measure(x))
    for table in rows.T, rows.add_prefix("beta"), rows.stack():
        with pytest.raises(ValueError, match="labels"):
            measure(table)
