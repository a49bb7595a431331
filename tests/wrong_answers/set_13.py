import numpy as np

from stochsim import RuinWalk, estimate
from wrong_answers import wrong


def successes(q, n, rng):
    return rng.random(n) < RuinWalk(q, 30).probability


@wrong("13.3", "overflow", says="more likely")
def plain(n, rng):
    return estimate(successes(0.4, n, rng))


@wrong("13.3", "overflow", says="weigh each run")
def unweighted(n, rng):
    return estimate(successes(0.6, n, rng))


@wrong("13.3", "overflow", says="K − 1 levels")
def one_level_too_many(n, rng):
    return estimate(successes(0.6, n, rng) * (2 / 3) ** 30)


@wrong("13.3", "overflow", says="same weight")
def not_quite_swapped(n, rng):
    return estimate(RuinWalk(0.4, 30).simulate(n, q=0.55, rng=rng).values)


def tilted(theta, n, rng):
    total = rng.gamma(20, 1 / (1 - theta), n)
    return (total > 60) * np.exp(-theta * total)


@wrong("13.4", "delay", says="rate or scale?")
def rate_for_scale(n, rng):
    total = rng.gamma(20, 1 / 3, n)
    return estimate((total > 60) * np.exp(-2 / 3 * total) * 3.0**20)


@wrong("13.4", "delay", says="Each of the 20 hops")
def one_normalising_factor(n, rng):
    return estimate(tilted(2 / 3, n, rng) * 3)


@wrong("13.4", "delay", says="on the threshold")
def timid_tilt(n, rng):
    return estimate(tilted(1 / 2, n, rng) * 2**20)
