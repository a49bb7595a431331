"""Each kind of bad input, through every public function that it touches."""

import doctest
import inspect
import math
from decimal import Decimal
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import stochsim as ss

REFUSAL = (TypeError, ValueError)
NORMAL, WIDE = stats.norm(), stats.norm(0, 2)
PLANE = stats.multivariate_normal([0, 0, 0, 0])
COIN = ss.Discrete([0.5, 0.5])
BLEND = ss.Mixture([0.5, 0.5], [NORMAL, WIDE])
TAIL = ss.Truncated(NORMAL, 10, np.inf)
CHAIN = ss.MarkovChain([[0.9, 0.1], [0.4, 0.6]])
ARCS = [(0, 1), (1, 2)]
NETWORK = ss.ActivityNetwork(ARCS, [1, 2], normal=[0], cut=[1])
BEAM = ss.CantileverBeam()
SHOP = ss.Inventory(stats.poisson(5))
WALK = ss.RuinWalk(0.4, 3)


def each(table):
    return pytest.mark.parametrize("call", table.values(), ids=table)


def numbers(result):
    """Return the numbers in any kind of result."""
    if isinstance(result, ss.Estimate):
        return np.array([result.mean, result.standard_error, result.n])
    if isinstance(result, ss.WalkRuns):
        return result.log_likelihood_ratio
    return np.asarray(getattr(result, "draws", result))


def quantile(u):
    return stats.norm.ppf(u[:, 0])


def log_normal(x):
    return -x * x / 2


def redraw(x, rng):
    return ss.sample(NORMAL, (), rng=rng)


# Called as call(n, rng=rng). Those that draw accept n = 0.
DRAWING = {
    "sample": partial(ss.sample, NORMAL),
    "sample newer": partial(ss.sample, stats.Normal()),
    "sample function": partial(ss.sample, np.log),
    "sample integers": partial(ss.sample, stats.poisson(3)),
    "sample Discrete": partial(ss.sample, COIN),
    "sample Truncated": partial(ss.sample, TAIL),
    "Mixture.compose": BLEND.compose,
    "box_muller": ss.box_muller,
    "polar": ss.polar,
    "multivariate_normal": partial(ss.multivariate_normal, [0], [[1]]),
    "rejection": partial(ss.rejection, NORMAL, WIDE, 2),
    "MarkovChain.simulate": lambda n, rng: CHAIN.simulate(
        [0.5, 0.5], 3, size=n, rng=rng
    ),
    "metropolis_hastings": partial(ss.metropolis_hastings, log_normal, 0),
    "metropolis_hastings independence": partial(
        ss.metropolis_hastings, log_normal, 0, proposal=ss.Independence(WIDE)
    ),
    "gibbs": partial(ss.gibbs, [redraw], [0], scan="random", chains=1),
    "Inventory.simulate": lambda n, rng: SHOP.simulate(
        2, 9, 3, runs=n, rng=rng
    ),
    "Inventory.compare": lambda n, rng: SHOP.compare(
        [(2, 9)], 3, runs=n, rng=rng
    ),
    "RuinWalk.simulate": WALK.simulate,
}
ESTIMATING = {
    "kolmogorov_smirnov": ss.kolmogorov_smirnov,
    "chi_square": partial(ss.chi_square, bins=2),
    "serial_chi_square": partial(ss.serial_chi_square, bins=2),
    "monte_carlo": partial(ss.monte_carlo, quantile, 1),
    "antithetic": partial(ss.antithetic, quantile, 1),
    "stratified": partial(ss.stratified, quantile, 1),
    "quasi_monte_carlo": partial(
        ss.quasi_monte_carlo, quantile, 1, replicates=2
    ),
    "finite_difference": partial(
        ss.finite_difference, lambda u, t: t * quantile(u), 1, theta=1, step=1
    ),
    "importance_sampling": partial(ss.importance_sampling, abs, NORMAL, WIDE),
    "self_normalized": partial(ss.self_normalized, abs, log_normal, WIDE),
}
UNSEEDED = {
    "LCG": lambda n, rng: ss.LCG(a=5, m=7, seed=1).random(n),
    "MRG32k3a": lambda n, rng: ss.MRG32k3a().random(n),
    "MiddleSquare": lambda n, rng: ss.MiddleSquare(8653).random(n),
    "substreams": lambda n, rng: ss.MRG32k3a().random_substreams(n, 2),
}
COUNTED = DRAWING | ESTIMATING | UNSEEDED
RANDOM = DRAWING | ESTIMATING
RANDOM["RuinWalk.path"] = lambda n, rng: WALK.path(rng=rng)


def public():
    """Yield every public function, class and method, with its name."""
    for name in ss.__all__:
        if callable(thing := getattr(ss, name)):
            yield name, thing
            for key, method in inspect.getmembers(thing, callable):
                if key[0] != "_" and not hasattr(tuple, key):
                    yield f"{name}.{key}", method


def test_the_table_has_everything_that_takes_rng():
    takers = {
        name
        for name, thing in public()
        if "rng" in inspect.signature(thing).parameters
    }
    assert takers == {name.split()[0] for name in RANDOM}


def test_examples_import_what_they_use():
    for name, thing in public():
        examples = doctest.DocTestParser().get_examples(thing.__doc__ or "")
        source = "".join(example.source for example in examples)
        assert not source or "from stochsim import" in source, name
        assert "np." not in source or "import numpy" in source, name


@each(COUNTED)
def test_spellings_of_a_count(call):
    clean = numbers(call(20, rng=1))
    for n in [2e1, np.int8(20), np.float32(20), Fraction(20), np.array(20)]:
        assert_array_equal(numbers(call(n, rng=1)), clean)


@each(COUNTED)
@pytest.mark.parametrize("n", [10**13, -1, 20.5, np.nan, np.inf, "20", True])
def test_absurd_counts(call, n):
    with pytest.raises(REFUSAL, match=r"\b(n|size|steps|runs|count)\b"):
        call(n, rng=1)


@each(DRAWING | UNSEEDED)
def test_nothing_is_drawn_for_0(call):
    assert numbers(call(0, rng=1)).size == 0


@each(ESTIMATING)
def test_nothing_is_estimated_from_0(call):
    with pytest.raises(ValueError, match="n must be at least"):
        call(0, rng=1)


@each(RANDOM)
def test_every_kind_of_rng(call):
    clean = numbers(call(20, rng=1))
    bare = SimpleNamespace(random=np.random.default_rng(1).random)
    seeds = [1.0, np.int8(1), np.array(1), np.random.SeedSequence(1)]
    for rng in [*seeds, np.random.PCG64(1), np.random.default_rng(1), bare]:
        assert_array_equal(numbers(call(20, rng=rng)), clean)
    for rng in [None, ss.MRG32k3a(), np.random.RandomState(1)]:
        assert np.isfinite(numbers(call(20, rng=rng))).all()


@each(RANDOM)
def test_what_is_no_rng(call):
    wild = SimpleNamespace(random=lambda size: np.full(size, np.nan))
    single = SimpleNamespace(random=lambda size: 0.5)
    for rng in ["1", -1, 0.5, ss.MRG32k3a, wild, single]:
        with pytest.raises(REFUSAL, match="rng"):
            call(20, rng=rng)


@each(RANDOM)
def test_a_generator_that_gives_exactly_0(call):
    rng = ss.LCG(a=5, c=1, m=8, seed=3)  # its first uniform is 0
    assert np.isfinite(numbers(call(20, rng=rng))).all()


# Called with a function of points that have 4 coordinates, 4 at a time.
CALLING = {
    "monte_carlo": lambda f: ss.monte_carlo(f, 4, 4, rng=1),
    "antithetic": lambda f: ss.antithetic(f, 4, 8, rng=1),
    "stratified": lambda f: ss.stratified(f, 4, 4, strata=2, rng=1),
    "quasi_monte_carlo": lambda f: ss.quasi_monte_carlo(f, 4, 64, rng=1),
    "finite_difference": lambda f: ss.finite_difference(
        lambda u, t: f(u), 4, 8, theta=1, step=1, rng=1
    ),
    "importance_sampling": lambda f: ss.importance_sampling(
        f, PLANE, PLANE, 4, rng=1
    ),
    "self_normalized": lambda f: ss.self_normalized(
        lambda x: x[:, 0], f, PLANE, 4, rng=1
    ),
    "rejection": lambda f: ss.rejection(f, PLANE, 1e9, 0, rng=1),
    "metropolis_hastings": lambda f: ss.metropolis_hastings(
        f, [1, 1, 1, 1], 4, vectorized=True, rng=1
    ),
    "ChainResult.estimate": lambda f: ss.gibbs(
        4 * [redraw], [0, 0, 0, 0], 4, chains=1, rng=1
    ).estimate(f),
}
FAULTS = {
    "scalar": (lambda x: 1.0, "shape"),
    "matrix": (abs, "shape"),
    "row for column": (lambda x: abs(x[0] * x[1]), "shape"),
    "math.exp": (lambda x: math.exp(x[:, 0]), "shape"),
    "NaN": (lambda x: np.nan * x[:, 0], r"\d+ of \d+ values are NaN"),
    "None": (lambda x: None, "None"),
}


@each(CALLING)
@pytest.mark.parametrize("f, words", FAULTS.values(), ids=FAULTS)
def test_a_faulty_function(call, f, words):
    with pytest.raises(REFUSAL, match=words):
        call(f)


@each(CALLING)
def test_a_sound_function_of_as_many_rows_as_columns(call):
    flat = call(lambda x: np.exp(-(x[:, 0] ** 2)))
    column = call(lambda x: np.exp(-(x[:, :1] ** 2)))
    assert_array_equal(numbers(flat), numbers(column))


def test_the_row_added_to_a_square_is_not_counted():
    u = np.random.default_rng(1).random((4, 4))
    result = ss.monte_carlo(lambda u: u[:, 0], 4, 4, rng=1)
    assert_allclose(numbers(result), numbers(ss.estimate(u[:, 0])))


# Called with four numbers, which are also probabilities.
VECTOR = [0.125, 0.25, 0.5, 0.125]
READING = {
    "estimate": ss.estimate,
    "control values": lambda x: ss.control_variates(x, [1, 2, 4, 3], 2),
    "controls": lambda x: ss.control_variates([1, 2, 4, 3], x, 0.25),
    "autocorrelation": ss.autocorrelation,
    "ess": ss.ess,
    "rhat": ss.rhat,
    "probabilities": lambda x: ss.Discrete(x, [1, 4, 9, 16]).mean(),
    "values": lambda x: ss.Discrete(VECTOR, x).mean(),
    "weights": lambda x: ss.Mixture(x, 2 * [NORMAL, WIDE]).cdf(1),
    "mean": lambda x: ss.multivariate_normal(x, np.eye(4), 1, rng=1),
    "P": lambda x: ss.MarkovChain(4 * [x]).P,
    "law at start": partial(
        ss.MarkovChain(np.eye(4), [3, 2, 1, 0]).distribution, steps=1
    ),
    "start": lambda x: ss.gibbs(4 * [redraw], x, 0).starts,
    "scale": lambda x: repr(ss.RandomWalk(x)),
    "means": lambda x: ss.ActivityNetwork(2 * ARCS, x).means,
    "durations": ss.ActivityNetwork(2 * ARCS, VECTOR).length,
    "u": lambda x: ss.ActivityNetwork(2 * ARCS, VECTOR)([x]),
    "conditional_sf": partial(NETWORK.conditional_sf, [[0.01, 0.5]]),
    "conditional_pdf": partial(NETWORK.conditional_pdf, [[0.01, 0.5]]),
    "conditional_cdf": partial(BEAM.conditional_cdf, [[0.5, 0.5, 0.5]]),
    "q": ss.RuinWalk(0.4, 5).mean_steps,
} | {
    f"{type(law).__name__}.{method}": getattr(law, method)
    for law in [COIN, BLEND, TAIL]
    for method in ["cdf", "sf", "logcdf", "logsf", "ppf", "isf", "pdf", "pmf"]
    if hasattr(law, method)
}


@each(READING)
def test_spellings_of_numbers(call):
    clean = numbers(call(VECTOR))
    exact = [[kind(x) for x in VECTOR] for kind in (Fraction, Decimal)]
    column = pd.Series(VECTOR, index=[3, 2, 1, 0])
    for x in [tuple(VECTOR), np.float32(VECTOR), column, *exact]:
        assert_array_equal(numbers(call(x)), clean)


@each(READING)
def test_nan_among_numbers(call):
    with pytest.raises(ValueError, match="values are NaN"):
        call([0.5, np.nan, 0.25, 0.25])


@each(
    {
        "values": lambda kind: ss.Discrete([0.9, 0.1], kind([2, 1])),
        "components": lambda kind: ss.Mixture([0.9, 0.1], kind([COIN, TAIL])),
        "states": lambda kind: ss.MarkovChain(np.eye(2), kind("ab")),
        "conditionals": lambda kind: ss.gibbs(kind([redraw]), [0], 1),
        "arcs": lambda kind: ss.ActivityNetwork(kind(ARCS), [1, 2]),
        "policies": lambda kind: SHOP.compare(kind([(2, 9)]), 1, runs=1),
    }
)
def test_a_set_where_order_matters(call):
    call(iter)
    for kind in (set, frozenset):
        with pytest.raises(TypeError, match="in order"):
            call(kind)


@each(
    {
        "range": lambda: ss.estimate(range(10**13)),
        "range of values": lambda: ss.Discrete([1], range(10**13)),
        "n * dim": lambda: ss.monte_carlo(quantile, 10**7, 10**12),
        "empty axis": lambda: ss.sample(NORMAL, (0, 10**30)),
        "no runs": lambda: SHOP.compare([(2, 9)], 10**13, runs=0),
        "exact days": lambda: SHOP.exact_mean(1, 999, 10**6),
        "stock": lambda: SHOP.simulate(1, 10**400, 1),
        "moment": lambda: ss.RuinWalk(1e-200, 2).variance(0.5),
    }
)
def test_absurd_sizes_state_the_limit(call):
    with pytest.raises(ValueError, match="limit|at most"):
        call()


def test_a_long_argument_is_cut_short():
    with pytest.raises(TypeError) as caught:
        ss.chi_square(np.linspace(0, 1, 500))
    assert len(str(caught.value)) < 120


def test_fractions_find_their_own_mass():
    law = ss.Discrete([0.25, 0.75], [Fraction(1, 10), Fraction(1, 3)])
    assert law.cdf(Fraction(1, 10)) == 0.25
    assert law.pmf(Fraction(1, 3)) == 0.75


@pytest.mark.parametrize("n", [3, 300])
def test_a_sure_success_takes_one_trial(n):
    assert_array_equal(ss.sample(stats.geom(1), n, rng=1), np.ones(n))


def test_a_tail_too_far_to_compute():
    with pytest.raises(ValueError, match="too little to compute"):
        ss.Truncated(NORMAL, 1e9, np.inf)


def test_a_proposal_that_misses_part_of_the_target():
    shifted = stats.norm(3), stats.expon(loc=2)
    missing = ss.importance_sampling(lambda x: x > 1, *shifted, 999, rng=1)
    enough = ss.importance_sampling(lambda x: x > 2, *shifted, 999, rng=1)
    assert "never reaches" in missing.warning
    assert enough.warning is None


def test_rounding_is_no_spread_within_strata():
    result = ss.stratified(lambda u: (u + 0.1) - u, 1, 100, rng=1)
    assert "were equal" in result.warning


def test_a_mask_is_not_a_list_of_states():
    chain = ss.MarkovChain(np.eye(3))
    assert chain.hitting_probabilities(np.array(2)).tolist() == [0, 0, 1]
    with pytest.raises(TypeError, match="mask"):
        chain.hitting_probabilities(chain.states == 2)


def test_states_past_64_bits_do_not_wrap():
    run = ss.gibbs([lambda x, rng: 10**30], [np.uint64(2**63)], 1, chains=1)
    assert (run.starts.item(), run.draws.item()) == (2.0**63, 1e30)


def test_two_generators_in_one_state_are_not_two_streams():
    with pytest.raises(ValueError, match="same seed"):
        SHOP.simulate(2, 9, 5, rng=ss.MRG32k3a(), order_rng=ss.MRG32k3a())


def test_a_heavy_tail_is_not_tabulated_to_its_end():
    u = np.random.default_rng(1).random(10**5)
    draws = ss.sample(stats.zipf(2), u.size, rng=1)
    cdf = np.cumsum(stats.zipf(2).pmf(np.arange(1, draws.max() + 1)))
    assert_array_equal(draws, 1 + cdf.searchsorted(u))


def test_a_tail_too_heavy_to_add_up():
    u = np.random.default_rng(1).random(300)
    law = stats.zipf(1.1)
    for x in [
        ss.sample(law, u.size, rng=1),
        ss.sample(ss.Mixture([1], [law]), u.size, rng=1),
    ]:
        far = x > 1e6  # where the sum of the masses is their integral
        tail = (x[far] + 0.5) ** -0.1 / 0.1 * law.pmf(1)
        assert_allclose(tail, 1 - u[far], rtol=1e-6)
        assert x.max() > 1e15
    with pytest.raises(ValueError, match="infinite"):
        ss.sample(stats.zipf(1.001), 10, rng=1)


@pytest.mark.parametrize("n", [30, 300])
@pytest.mark.parametrize(
    "law", [stats.betanbinom(5, 1, 1), stats.logser(0.99, loc=-3)]
)
def test_masses_added_up_once_invert_the_cdf(law, n):
    u = np.random.default_rng(1).random(n)
    x = ss.sample(law, n, rng=1)
    assert np.all((law.cdf(x - 1) < u) & (u <= law.cdf(x)))


def test_adding_up_masses_has_a_limit(monkeypatch):
    monkeypatch.setattr("stochsim.variates._scipy._MAX_MASSES", 1000)
    with pytest.raises(ValueError, match="first 1,000 values"):
        ss.sample(stats.betanbinom(5, 1, 1), 1000, rng=1)


def test_a_masked_quantile_is_no_draw():
    with pytest.raises(ValueError, match="masked"):
        ss.sample(lambda u: np.ma.log(u - 0.5), 5, rng=1)


@pytest.mark.parametrize(
    "make, same",
    [
        (lambda X: stats.truncate(X, 0, 1), stats.truncnorm(0, 1)),
        (stats.exp, stats.lognorm(1)),
        (lambda X: X**2, stats.chi2(1)),
    ],
)
def test_a_transformed_law_of_the_newer_kind(make, same):
    x = ss.sample(make(stats.Normal()), 5, rng=1)
    assert_allclose(x, ss.sample(same, 5, rng=1))


def test_masses_that_add_up_to_just_under_one():
    law = stats.betanbinom(5, 9, 1)
    last = SimpleNamespace(random=lambda size: np.full(size, 1 - 2**-53))
    [x] = ss.sample(law, 1, rng=last)
    beyond = law.pmf(x + np.arange(1, 10**5)).sum()
    assert 2**-53 / 10 < beyond < 2**-53 * 10  # as near as rounding allows


@pytest.mark.parametrize("n", [3, 300])
def test_a_count_too_large_for_scipys_quantiles(n):
    z = (ss.sample(stats.poisson(1e11), n, rng=1) - 1e11) / 1e11**0.5
    assert_allclose(z, ss.sample(stats.norm(), n, rng=1), atol=1e-4)


def test_a_density_on_a_line_is_not_one_on_the_plane():
    def normal(cov):
        return stats.multivariate_normal([0, 0], cov, allow_singular=True)

    def weigh(target, proposal):
        return ss.importance_sampling(
            lambda x: x[:, 0] ** 2, target, proposal, 9999, rng=1
        )

    plane, line = normal(np.eye(2)), normal(np.ones((2, 2)))
    for laws in (
        (plane, line),
        (line, plane),
        (stats.multivariate_t([0, 0]), line),
    ):
        with pytest.raises(ValueError, match="singular"):
            weigh(*laws)
        with pytest.raises(ValueError, match="singular"):
            ss.rejection(*laws, 3, 10)
    result = weigh(line, normal(np.full((2, 2), 2)))
    assert abs(result.mean - 1) < 4 * result.standard_error


def test_a_sobol_set_too_long_for_an_old_scipy(monkeypatch):
    monkeypatch.setattr("stochsim.estimation._quasi._SHORT_SEQUENCES", True)
    with pytest.raises(ValueError, match="raise replicates"):
        ss.quasi_monte_carlo(abs, 1, 2**33, replicates=2)
