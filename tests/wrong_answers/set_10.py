import numpy as np

from stochsim import estimate
from wrong_answers import wrong


@wrong("10.2", "dice", says="leaves out its upper end")
def never_a_six(n, rng):
    return estimate(rng.integers(1, 6, (n, 4)).sum(axis=1) % 10 == 0)


@wrong("10.2", "dice", says="from 0 to 5")
def faces_from_zero(n, rng):
    return estimate(rng.integers(6, size=(n, 4)).sum(axis=1) % 10 == 0)


@wrong("10.2", "dice", says="four times")
def one_die(n, rng):
    return estimate(4 * rng.integers(1, 7, n) % 10 == 0)


@wrong("10.2", "counts", says="exactly 10")
def strictly_above(n, rng):
    return estimate(rng.poisson([2, 3, 4], (n, 3)).prod(axis=1) > 10)


@wrong("10.3", "burr_mean", says="under the root")
def b_as_a_scale(n, rng):
    u = rng.random(n)
    return estimate(2 * (u / (1 - u)) ** (1 / 3.5))


@wrong("10.3", "burr_mean", says="too wide")
def deviation_for_error(n, rng):
    u = rng.random(n)
    x = (2 * u / (1 - u)) ** (1 / 3.5)
    return x.mean(), x.std()


@wrong("10.3", "cosine", says="shape − 1")
def power_for_shape(n, rng):
    return estimate(np.cos(rng.gamma(0.5, size=n)))


@wrong("10.3", "logarithm", says="from both sides")
def tail_of_full_mass(n, rng):
    u = rng.random(n)
    return estimate(np.log1p(np.where(u <= 0.5, 2 * u, (1 - u) ** -0.5)))


@wrong("10.4", "cube", says="a uniform of its own")
def along_the_diagonal(n, rng):
    return estimate(np.exp(rng.random(n) ** 4))


@wrong("10.4", "orthant", says="leave it out")
def density_twice(n, rng):
    s = rng.exponential(size=(n, 4)).sum(axis=1)
    return estimate(np.cos(s) * np.exp(-s))


@wrong("10.4", "tangent", says="Rate or scale?")
def rate_for_scale(n, rng):
    return estimate(np.tan(np.sin(rng.exponential(2, n))))


@wrong("10.4", "tangent", says="factor 2")
def factor_kept(n, rng):
    return estimate(2 * np.tan(np.sin(rng.exponential(1 / 2, n))))


@wrong("10.4", "plane", says="1/π²")
def constant_kept(n, rng):
    return estimate(np.cos(rng.standard_cauchy((n, 2)).sum(axis=1)) / np.pi**2)


@wrong("10.6", "single", says="near 0")
def tempting(n, rng):
    x = np.cbrt(rng.exponential(size=n))
    return estimate(np.exp(x) / (3 * x**2))


@wrong("10.6", "single", says="Divide the integrand")
def unweighted(n, rng):
    x = rng.exponential(size=n)
    return estimate(np.exp(x - x**3))


@wrong("10.6", "double", says="near 0")
def tempting_again(n, rng):
    x = np.cbrt(rng.exponential(size=n))
    return estimate(np.exp(x * rng.random(n)) / (3 * x**2))


@wrong("10.6", "double", says="Divide the integrand")
def unweighted_again(n, rng):
    x = rng.exponential(size=n)
    return estimate(np.exp(x * rng.random(n) - x**3))
