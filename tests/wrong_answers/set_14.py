import numpy as np
from scipy import special, stats

from stochsim import CantileverBeam, estimate
from wrong_answers import wrong


@wrong("14.2", "downpour", says="Draw Y₁ alone")
def indicator(n, rng):
    return estimate(rng.exponential(size=(2, n)).prod(axis=0) > 4)


@wrong("14.2", "downpour", says="complement")
def cdf_for_survival(n, rng):
    return estimate(1 - np.exp(-4 / rng.exponential(size=n)))


@wrong("14.2", "downpour", says="Over budget")
def indicators_for_longer(n, rng):
    hits = rng.exponential(size=(2, 5, n)).prod(axis=0) > 4
    return estimate(hits.mean(axis=0))


def exceeds_ten(counts):
    return stats.gamma.sf(10, np.arange(counts.max() + 1))[counts]


@wrong("14.3", "bad_year", says="NaN")
def shape_of_zero(n, rng):
    return estimate(exceeds_ten(rng.poisson(4, n)))


@wrong("14.3", "bad_year", says="drop the years")
def quiet_years_dropped(n, rng):
    counts = rng.poisson(4, n)
    return estimate(exceeds_ten(counts[counts > 0]))


@wrong("14.3", "bad_year", says="Draw N alone")
def claims_drawn_too(n, rng):
    return estimate(rng.gamma(rng.poisson(4, n)) > 10)


@wrong("14.4", "acceptable", says="Draw Y₁ and Y₂")
def the_chapters_choice(n, rng):
    return estimate(CantileverBeam().conditional_cdf(rng.random((n, 3)), 5))


@wrong("14.4", "acceptable", says="times too small")
def divisor_forgotten(n, rng):
    y1, y2 = rng.normal(2.9e7, 1.45e6, n), rng.normal(500, 100, n)
    c = np.sqrt(np.maximum((5 * y1 / 5e5) ** 2 - y2**2 / 4**4, 0))
    return estimate(special.ndtr((c - 1000) / 100))


def sum_and_largest(n, rng):
    y = 1 / rng.standard_normal((4, n)) ** 2
    return y.sum(axis=0), y.max(axis=0)


@wrong("14.7", "one_big_term", says="multiply by t")
def no_factor(n, rng):
    total, largest = sum_and_largest(n, rng)
    return estimate(stats.levy.sf(np.maximum(largest, 1e6 - total)))


@wrong("14.7", "one_big_term", says="exceed M")
def no_maximum(n, rng):
    return estimate(5 * stats.levy.sf(1e6 - sum_and_largest(n, rng)[0]))


@wrong("14.7", "one_big_term", says="largest term")
def last_term_integrated_out(n, rng):
    return estimate(stats.levy.sf(1e6 - sum_and_largest(n, rng)[0]))
