"""Measure how often estimators warn, and how often their intervals cover.

Run ``python benchmarks/warning_rates.py``; it takes three minutes, and
prints the tables of docs/warnings.md. Words after the command keep only the
cases whose names hold one of them.
"""

import math
import sys
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import special, stats

import stochsim as ss

Run: TypeAlias = Callable[..., ss.Estimate]  # of n, and of rng by keyword

NETWORK, BEAM = ss.ActivityNetwork.elmaghraby(), ss.CantileverBeam()
NETWORK_MEAN = 64.009
BEAM_MEAN = ss.quasi_monte_carlo(BEAM, 3, 2**20, rng=0).mean
NORMAL, EXPONENTIAL = stats.norm(), stats.expon()
ALL_SIZES = 10, 30, 100, 1000, 10**4, 10**6
METHODS: list[Any] = [ss.monte_carlo, ss.antithetic, ss.stratified]
JUMP = 0.301  # the middle of one of 500 strata


class Case(NamedTuple):
    name: str
    run: Run
    exact: float
    sizes: tuple[int, ...]


def drawn(name: str, law: Any, sizes: tuple[int, ...] = ALL_SIZES) -> Case:
    def run(n: int, rng: Any) -> ss.Estimate:
        return ss.estimate(law.rvs(n, random_state=rng))

    return Case(name, run, law.mean(), sizes)


def pareto(u: Any) -> Any:
    """Pareto(1.2), of mean 6."""
    return u[:, 0] ** (-1 / 1.2)


def hit(u: Any) -> Any:
    return u[:, 0] < 0.003


def payoff(chance: float, u: Any) -> Any:
    """Mostly 0, and otherwise exponential: the mean is the chance."""
    return np.maximum(np.log(chance / u[:, 0]), 0)


def controlled(f: Any, n: int, rng: Any) -> ss.Estimate:
    u = rng.random((n, 1))
    return ss.control_variates(f(u), u, 0.5)


def normal_controls(n: int, rng: Any) -> ss.Estimate:
    z = rng.normal(size=(n, 14))
    return ss.control_variates(z.sum(axis=1), z[:, 1:], np.zeros(13))


def network_controls(n: int, rng: Any) -> ss.Estimate:
    days = NETWORK.durations(rng.random((n, 13)))
    means = NETWORK.expected_durations()
    return ss.control_variates(NETWORK.length(days), days, means)


def in_disc(u: Any) -> Any:
    return (u * u).sum(axis=1) < 1


def sliced(f: Any, each: int) -> Run:
    return lambda n, rng: ss.stratified(f, 1, n, strata=n // each, rng=rng)


def slope(f: Any, step: float) -> Run:
    return partial(ss.finite_difference, f, 1, theta=0.5, step=step)


def weighted(level: float, target: Any, proposal: Any) -> Run:
    return partial(
        ss.importance_sampling, lambda x: x > level, target, proposal
    )


def normalized(target: Any, proposal: Any) -> Run:
    return partial(ss.self_normalized, np.positive, target.logpdf, proposal)


def good_cases() -> Iterator[Case]:
    yield drawn("normal", NORMAL)
    yield drawn("uniform", stats.uniform())
    yield drawn("exponential", EXPONENTIAL)
    yield drawn("gamma(1/2)", stats.gamma(0.5))
    yield drawn("Poisson(3)", stats.poisson(3))
    yield drawn("Student(5)", stats.t(5))
    yield drawn("lognormal(0.5)", stats.lognorm(0.5))
    yield drawn("lognormal(1)", stats.lognorm(1))
    yield drawn("Bernoulli(0.024)", stats.bernoulli(0.024), ALL_SIZES[3:])
    sizes, long = ALL_SIZES[:-1], ALL_SIZES[2:-1]
    run: Run = partial(ss.monte_carlo, partial(payoff, 0.05), 1)
    yield Case("payoff, 1 in 20", run, 0.05, long[1:])
    for method in METHODS:
        run, name = partial(method, NETWORK, 13), method.__name__
        some = long if method is ss.stratified else sizes
        yield Case(f"{name}: network", run, NETWORK_MEAN, some)
    run = partial(ss.monte_carlo, BEAM, 3)
    yield Case("monte_carlo: beam", run, BEAM_MEAN, sizes)
    run = slope(np.power, 0.01)
    yield Case("finite_difference: u^θ", run, -1 / 1.5 / 1.51, sizes)
    run = partial(controlled, lambda u: np.exp(u[:, 0]))
    yield Case("control_variates: exp", run, math.e - 1, sizes)
    yield Case("control_variates: 13 normal", normal_controls, 0, sizes[1:])
    name = "control_variates: network"
    yield Case(name, network_controls, NETWORK_MEAN, long[1:])
    for name, f, exact in [
        ("exp", np.exp, math.e - 1),
        ("sin πu", lambda u: np.sin(np.pi * u), 2 / np.pi),
        ("√u", np.sqrt, 2 / 3),
    ]:
        yield Case(f"stratified: {name}, 2 each", sliced(f, 2), exact, sizes)
    run = partial(ss.stratified, special.ndtri, 1)
    yield Case("stratified: normal, 10 strata", run, 0, sizes[1:])
    run = partial(ss.stratified, in_disc, 2, strata=(20, 20))
    yield Case("stratified: disc, 400 strata", run, math.pi / 4, (1000, 10**4))
    run = partial(ss.quasi_monte_carlo, np.exp, 1)
    yield Case("quasi_monte_carlo: exp", run, math.e - 1, (1000,))
    run = weighted(6, NORMAL, stats.norm(6))
    yield Case("importance: Z > 6, from N(6, 1)", run, NORMAL.sf(6), long[1:])
    run = weighted(20, EXPONENTIAL, stats.expon(scale=20.5))
    yield Case("importance: Exp > 20, stretched", run, math.exp(-20), long[1:])
    run = normalized(NORMAL, stats.t(3))
    yield Case("self_normalized: normal from t(3)", run, 0, long)


def bad_cases() -> Iterator[Case]:
    sizes = ALL_SIZES[2:]
    yield drawn("Pareto(1.2)", stats.pareto(1.2), sizes)
    yield drawn("Pareto(1.5)", stats.pareto(1.5), sizes)
    yield drawn("lognormal(2)", stats.lognorm(2), sizes)
    yield drawn("lognormal(3)", stats.lognorm(3), sizes)
    yield drawn("3 misses", stats.bernoulli(0.997), (1000,))
    run: Run = partial(ss.monte_carlo, lambda u: 1000 - pareto(u), 1)
    yield Case("monte_carlo: 1000 − Pareto(1.2)", run, 994, (10**4,))
    run = partial(ss.monte_carlo, partial(payoff, 0.003), 1)
    yield Case("monte_carlo: 3 payoffs", run, 0.003, (1000,))
    for name, f, exact, n in [
        ("Pareto(1.2)", pareto, 6, 10**4),
        ("3 hits", hit, 0.003, 1000),
    ]:
        for method in [*METHODS, ss.quasi_monte_carlo]:
            run = partial(method, f, 1)
            yield Case(f"{method.__name__}: {name}", run, exact, (n,))
        run = partial(controlled, f)
        yield Case(f"control_variates: {name}", run, exact, (n,))
    run = slope(np.less, 0.006)
    yield Case("finite_difference: 3 hits", run, 1, (1000,))
    name = "control_variates: network"
    yield Case(name, network_controls, NETWORK_MEAN, (30, 100))
    run = sliced(lambda u: u > JUMP, 2)
    yield Case("stratified: step, 2 each", run, 1 - JUMP, (1000,))
    run = sliced(lambda u: u + (u > JUMP), 2)
    yield Case("stratified: u + step, 2 each", run, 1.5 - JUMP, (1000,))
    light = stats.expon(scale=1 / 3)
    run = weighted(1, EXPONENTIAL, light)
    yield Case("importance: Exp > 1, shrunk", run, 1 / math.e, sizes[1:3])
    run = normalized(EXPONENTIAL, light)
    yield Case("self_normalized: Exp, shrunk", run, 1, sizes[1:3])
    run = normalized(NORMAL, stats.norm(4))
    yield Case("self_normalized: N(0, 1) from N(4, 1)", run, 0, sizes[1:3])


def measure(case: Case, n: int) -> str:
    """Return the percentages of runs that warn and that cover."""
    rng = np.random.default_rng([zlib.crc32(case.name.encode()), n])
    runs = 2000 if n <= 1000 else 500 if n <= 10**4 else 50
    warned = covered = 0
    for _ in range(runs):
        result = case.run(n, rng=rng)
        low, high = result.confidence_interval()
        warned += result.warning is not None
        covered += low <= case.exact <= high
    return f"{100 * warned / runs:.1f} ({100 * covered / runs:.0f})"


def print_table(cases: Iterator[Case], words: list[str]) -> None:
    print("| Case |", " | ".join(f"n = {n:,}" for n in ALL_SIZES), "|")
    print("|---|" + "--:|" * len(ALL_SIZES))
    for case in cases:
        if not words or any(word in case.name for word in words):
            cells = (
                measure(case, n) if n in case.sizes else "" for n in ALL_SIZES
            )
            print(f"| {case.name} |", " | ".join(cells), "|", flush=True)
    print()


if __name__ == "__main__":
    print_table(good_cases(), sys.argv[1:])
    print_table(bad_cases(), sys.argv[1:])
