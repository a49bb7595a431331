import numpy as np

from stochsim import estimate
from wrong_answers import wrong


def shifted(m, n, rng):
    y = m + rng.standard_normal(n)
    return y, np.exp(-m * y + m**2 / 2)


@wrong("12.3", "five_sigma", says="weigh each draw")
def unweighted(n, rng):
    return estimate(rng.normal(5, 1, n) > 5)


@wrong("12.3", "five_sigma", says="exp(m²/2)")
def constant_dropped(n, rng):
    y = rng.normal(5, 1, n)
    return estimate((y > 5) * np.exp(-5 * y))


@wrong("12.3", "five_sigma", says="exceed 5?")
def plain(n, rng):
    return estimate(rng.standard_normal(n) > 5)


@wrong("12.3", "five_sigma", says="half of your draws")
def timid_shift(n, rng):
    y, weights = shifted(0.5, n, rng)
    return estimate((y > 5) * weights)


@wrong("12.3", "five_sigma", says="Over budget")
def poor_shift_for_longer(n, rng):
    y, weights = shifted(3, 8 * n, rng)
    return estimate((y > 5) * weights)


@wrong("12.5", "best_size", says="the factor |y|")
def half_normal(size, rng):
    return abs(rng.standard_normal(size))


@wrong("12.5", "best_size", says="take the root")
def no_root(size, rng):
    return -2 * np.log1p(-rng.random(size))


@wrong("12.6", "both_tails", says="unbiased, but in practice never visits")
def one_bell(n, rng):
    y, weights = shifted(4, n, rng)
    return estimate((abs(y) > 4) * weights)


@wrong("12.6", "both_tails", says="density of the mixture")
def each_draw_by_its_own_bell(n, rng):
    y, weights = shifted(rng.choice([-4, 4], n), n, rng)
    return estimate((abs(y) > 4) * weights)


@wrong("12.6", "both_tails", says="a hump at each")
def one_wide_bell(n, rng):
    y = rng.normal(0, 2, n)
    return estimate((abs(y) > 4) * 2 * np.exp(-3 * y**2 / 8))


def weighted(n, rng, scale=3):
    y = rng.normal(0, scale, n)
    w = np.exp((y / scale) ** 2 / 2 - y**4)
    return np.cos(y), w / w.mean()


@wrong("12.7", "quartic", says="random denominator")
def denominator_ignored(n, rng):
    h, w = weighted(n, rng)
    return estimate(h * w)


@wrong("12.7", "quartic", says="random denominator")
def denominator_ignored_under_a_narrower_bell(n, rng):
    h, w = weighted(n, rng, scale=1)
    return estimate(h * w)


@wrong("12.7", "quartic", says="then squared")
def as_if_drawn_from_the_target(n, rng):
    h, w = weighted(n, rng)
    mean = np.mean(h * w)
    return mean, np.sqrt(np.mean(w * (h - mean) ** 2) / n)


@wrong("12.7", "quartic", says="divide by the proposal")
def target_for_weight(n, rng):
    y = rng.standard_normal(n) * 3
    w = np.exp(-(y**4))
    mean = np.average(np.cos(y), weights=w)
    return mean, np.linalg.norm(w * (np.cos(y) - mean)) / w.sum()
