"""Each right estimator here would fail less than one seed in 1,000."""

import numpy as np
import pytest
from scipy import stats

from stochsim.course.checks import check_estimator
from stochsim.estimation import estimate


def averaging(terms, shift=0, width=1):
    def estimator(n, *, rng):
        y = terms(rng.random(n))
        return y.mean() + shift, width * y.std(ddof=1) / n**0.5

    return estimator


@pytest.mark.parametrize(
    ("terms", "exact"),
    [
        (np.square, 1 / 3),
        (lambda u: u - 0.5, 0),
        (lambda u: np.log(u) ** 4, 24),
        (lambda u: u < 1e-5, 1e-5),
        (lambda u: 1e-100 * u, 5e-101),
        (lambda u: np.exp(u) / np.exp(u - 4), np.exp(4)),
    ],
)
def test_right_estimators_pass(terms, exact):
    assert check_estimator(averaging(terms), exact)


def test_an_estimate_of_a_tiny_probability():
    def shifted(n, *, rng):
        x = 10 + rng.standard_normal(n)
        return estimate((x > 10) * np.exp(50 - 10 * x))

    assert check_estimator(shifted, stats.norm.sf(10))
    assert not check_estimator(shifted, 1.05 * stats.norm.sf(10))


@pytest.mark.parametrize(
    ("estimator", "words"),
    [
        (averaging(np.square, shift=0.005), "off target"),
        (averaging(lambda u: 2 * u**2), "2 times too large"),
        (averaging(lambda u: -(u**2)), "wrong sign"),
        (averaging(np.zeros_like), "ever reached"),
        (averaging(np.square, width=0.6), "too narrow"),
        (averaging(np.square, width=0), "always 0"),
        (averaging(np.square, width=70), "too wide"),
        (averaging(np.square, width=-1), "negative"),
        (averaging(lambda u: np.log(-u)), "NaN"),
        (lambda n, rng: rng.random(), "pair"),
        (lambda n, rng: rng.random(n), "pair"),
        (lambda n, rng: (1 / 3, 0.01), "ignores its rng"),
    ],
)
def test_slips_are_named(estimator, words):
    verdict = check_estimator(estimator, 1 / 3)
    assert not verdict
    assert words in verdict.message


def test_max_variance():
    plain, variance = averaging(np.square), 4 / 45
    assert check_estimator(plain, 1 / 3, max_variance=variance)
    verdict = check_estimator(plain, 1 / 3, max_variance=0.95 * variance)
    assert "Too much variance" in verdict.message


@pytest.mark.parametrize("seed", range(5))
def test_a_heavy_tail_does_not_excuse_its_own_variance(seed):
    def tempting(u):  # drawn from 3x² exp(-x³): the variance is infinite
        x = np.cbrt(-np.log1p(-u))
        return np.exp(x) / (3 * x**2)

    def mended(u):  # drawn from exp(-x): the variance is about 1
        x = -np.log1p(-u)
        return np.exp(2 * x - x**3)

    options = {"exact": 1.576615, "n": 2000, "max_variance": 2, "rng": seed}
    verdict = check_estimator(averaging(tempting), **options)
    assert "Too much variance" in verdict.message
    assert check_estimator(averaging(mended), **options)


@pytest.mark.parametrize(
    ("terms", "exact", "variance"),
    [
        (lambda u: np.log(u) ** 4, 24, 40320 - 24**2),
        (lambda u: u < 5e-5, 5e-5, 5e-5 * (1 - 5e-5)),
    ],
)
def test_skewed_terms_are_held_to_their_variance(terms, exact, variance):
    skewed = averaging(terms)
    assert check_estimator(skewed, exact, max_variance=variance)
    assert not check_estimator(skewed, exact, max_variance=variance / 10)


@pytest.mark.parametrize("seed", range(5))
def test_a_few_hits_do_not_pass_for_a_small_variance(seed):
    chance = 2e-6  # four hits in all the runs
    plain = averaging(lambda u: u < chance)
    limit = 10 * chance**2
    assert not check_estimator(plain, chance, max_variance=limit, rng=seed)


def test_an_unbiased_estimator_is_not_called_biased():
    def one_sided(n, rng):
        y = 4 + rng.standard_normal(n)
        return estimate((abs(y) > 4) * np.exp(8 - 4 * y))

    verdict = check_estimator(one_sided, 2 * stats.norm.sf(4))
    assert "2 times too small" in verdict.message
    assert "too rare" in verdict.message and "bias" not in verdict.message


MISTAKES = {
    1 / 4: "cubed",
    0.2515: "nearly cubed",
    0: "nothing",
    "too narrow": "narrow advice",
    "too wide": "wide advice",
    "max_variance": "high advice",
    "min_variance": "low advice",
}


@pytest.mark.parametrize(
    ("estimator", "ending"),
    [
        (averaging(np.square), "small enough."),
        (averaging(lambda u: u**3), ". cubed"),
        (averaging(lambda u: u**3, shift=0.0015), ". nearly cubed"),
        (averaging(lambda u: u**4), "turned up."),
        (averaging(lambda u: u / 1e9), "turned up."),
        (averaging(np.zeros_like), "gives 0. nothing"),
        (averaging(np.square, width=0.5), "narrow advice"),
        (averaging(np.square, width=2), "wide advice"),
        (averaging(lambda u: u < 1 / 3), "high advice"),
        (averaging(lambda u: u**2 - u + 1 / 2), "low advice"),
    ],
)
def test_a_foreseen_mistake_is_named_and_no_other(estimator, ending):
    verdict = check_estimator(
        estimator,
        1 / 3,
        max_variance=0.1,
        min_variance=0.08,
        mistakes=MISTAKES,
    )
    assert verdict.message.endswith(ending)


@pytest.mark.parametrize(
    ("estimator", "words"),
    [
        (lambda n, rng: estimate(rng.random(n + 1)), "1,001 evaluations"),
        (
            lambda n, rng: averaging(np.asarray)(2 * n, rng=rng),
            "about 2,000 uniforms, and this problem allows 1,500",
        ),
        (
            lambda n, rng: estimate(rng.random((n, 7)).mean(axis=1)),
            "about 7,000 uniforms",
        ),
    ],
)
def test_overspending_fails_where_there_is_a_budget(estimator, words):
    options = {"exact": 1 / 2, "n": 1000, "repetitions": 20}
    assert check_estimator(estimator, **options)
    verdict = check_estimator(estimator, max_draws=1.5, **options)
    assert not verdict
    assert "Over budget" in verdict.message and words in verdict.message


@pytest.mark.parametrize(
    "draw",
    [
        lambda n, rng: rng.uniform(size=n),
        lambda n, rng: np.array([rng.random() for _ in range(n)]),
        lambda n, rng: rng.random(n, dtype=np.float32),
        lambda n, rng: stats.uniform.rvs(size=n, random_state=rng),
        lambda n, rng: np.exp(-rng.exponential(size=n)),
        lambda n, rng: stats.norm.cdf(rng.standard_normal(n)),
        lambda n, rng: rng.spawn(1)[0].random(n),
    ],
)
def test_any_way_of_drawing_fits_the_budget(draw):
    def mean(n, rng):
        return estimate(draw(n, rng))

    assert check_estimator(mean, 0.5, n=1000, repetitions=20, max_draws=1.1)


@pytest.mark.parametrize(
    "options",
    [
        {"exact": np.nan},
        {"exact": [1, 2]},
        {"n": 1},
        {"n": 1e13},
        {"max_variance": -1},
        {"repetitions": 2},
        {"rtol": -1},
        {"min_variance": -1},
        {"min_variance": 2, "max_variance": 1},
        {"max_draws": 0},
        {"mistakes": [2]},
        {"mistakes": {1: "The key itself."}},
        {"mistakes": {np.nan: "No number."}},
        {"mistakes": {"narrow": "No such fault."}},
    ],
)
def test_a_wrong_key_raises_even_beside_a_blank(options):
    with pytest.raises((TypeError, ValueError), match=f"^{[*options][0]} "):
        check_estimator(..., **{"exact": 1} | options)
