"""Right answers unlike the solutions, where a check asks for a method."""

import math

import numpy as np
import pytest
from scipy import stats
from students import functions_of, verdict_on

from stochsim import (
    Mixture,
    antithetic,
    control_variates,
    estimate,
    importance_sampling,
    rejection,
    sample,
)


def one_draw_at_a_time(size, rng):
    return [(-math.log(rng.random())) ** (1 / 3) for _ in range(size)]


def the_packages_inversion(size, rng):
    return sample(stats.expon(scale=4), size, rng=rng)


def a_long_fixed_table(size, rng, rate=6.5):
    masses = np.exp(-rate) * np.cumprod(np.r_[1, rate / np.arange(1, 100)])
    return np.searchsorted(masses.cumsum(), rng.random(size))


def a_rejection_result(size, rng):
    box = stats.uniform(-1, 2)
    return rejection(lambda x: 1 - abs(x), box, 2, size, rng=rng)


def no_dart_wasted(size, rng):
    x, u = rng.uniform(-1, 1, size), rng.random(size)
    return np.where(u <= 1 - abs(x), x, np.sign(x) - x)


def scipys_proposals(size, rng):
    x = stats.cauchy.rvs(size=3 * size + 99, random_state=rng)
    hat = 1.5204 * stats.cauchy.pdf(x)
    return x[rng.random(x.size) * hat <= stats.norm.pdf(x)][:size]


def the_packages_mixture(size, rng):
    powers = [stats.beta(k, 1) for k in (1, 2, 4)]
    return Mixture([0.25, 0.25, 0.5], powers).compose(size, rng=rng)


def all_fates_at_once(size, rng):
    return rng.binomial(rng.poisson(12, size), 0.25)


def a_pilot_run(n, rng):
    u = rng.random(n // 10)
    beta = np.polyfit(u, 1 / (1 + u**2), 1)[0]
    u = rng.random(n - n // 10)
    return estimate(1 / (1 + u**2) - beta * (u - 1 / 2))


def the_packages_pairs(n, rng):
    return antithetic(lambda u: np.sqrt(-np.log(u[:, 0])), 1, n, rng=rng)


def the_sum_tilted_whole(n, rng):
    laws = stats.gamma(20), stats.gamma(20, scale=3)
    return importance_sampling(lambda total: total > 60, *laws, n, rng=rng)


def a_generous_row_of_claims(n, rng):
    u, years = rng.random(n), np.arange(n)
    few, many = (stats.poisson.ppf(u, rate).astype(int) for rate in (20, 21))
    totals = np.c_[np.zeros(n), rng.exponential(size=(n, 500)).cumsum(axis=1)]
    return estimate(totals[years, many] - totals[years, few])


def the_score_as_a_control(n, rng):
    patients = rng.poisson(5, n)
    score = patients / 5 - 1
    return control_variates(np.maximum(patients - 6, 0) * score, score, 0)


@pytest.mark.parametrize(
    ("place", "name", "function"),
    [
        ("4.1", "lifetime", the_packages_inversion),
        ("4.3", "cubic", one_draw_at_a_time),
        ("5.5", "poisson", a_long_fixed_table),
        ("6.2", "triangle", a_rejection_result),
        ("6.2", "triangle", no_dart_wasted),
        ("6.5", "normal", scipys_proposals),
        ("8.2", "polynomial", the_packages_mixture),
        ("8.4", "hatched", all_fates_at_once),
        ("11.2", "arctan", a_pilot_run),
        ("11.4", "root", the_packages_pairs),
        ("13.4", "delay", the_sum_tilted_whole),
        ("15.5", "claims", a_generous_row_of_claims),
        ("16.4", "overflow", the_score_as_a_control),
    ],
)
def test_another_right_answer_passes(book, place, name, function):
    chapter_number, number = place.split(".")
    [chapter] = book.choose(chapter_number, "a right answer")
    [page] = chapter.sections
    problem = page.problems()[int(number) - 1]
    [blank] = [b for b in problem.blanks if name in functions_of(b)]
    verdict = verdict_on(page, problem, blank, **{name: function})
    assert verdict.passed, verdict.message
