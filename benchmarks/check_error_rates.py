"""Measure how often the exercise checks fail right and wrong answers.

Run ``python benchmarks/check_error_rates.py``; it takes three minutes.
"""

import time
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np
from scipy import special, stats

from stochsim.course.checks import (
    Verdict,
    check_estimator,
    check_sampler,
    check_vectors,
)

Check: TypeAlias = Callable[..., Verdict]
Draw: TypeAlias = Callable[[int, np.random.Generator], Any]

SEEDS = np.random.SeedSequence(2024)  # every trial has a child of its own

LAWS = {
    "exponential": stats.expon(),
    "normal": stats.norm(),
    "Cauchy": stats.cauchy(),
    "Pareto(1/2)": stats.pareto(0.5),
    "Poisson(3)": stats.poisson(3),
    "geometric(0.2)": stats.geom(0.2),
    "Bernoulli(0.002)": stats.bernoulli(0.002),
}
RECTIFIED = SimpleNamespace(cdf=lambda x: (x >= 0) * special.ndtr(x))


def sampler(law: Any, source: Any = None, change: Any = np.asarray) -> Check:
    """The check, against law, of draws from source after a change."""

    def draw(size: int, rng: np.random.Generator) -> Any:
        return change((source or law).rvs(size, random_state=rng))

    return partial(check_sampler, draw, law)


def vectors(laws: list[Any], shared: float = 0) -> Check:
    """The check of independent coordinates, but for a share of the points."""

    def draw(size: int, rng: np.random.Generator) -> Any:
        u = rng.random((len(laws), size))
        u = np.where(rng.random(size) < shared, u[0], u)
        return np.transpose([a.ppf(b) for a, b in zip(laws, u, strict=True)])

    views = {
        str(i): (partial(np.take, indices=i, axis=1), law)
        for i, law in enumerate(laws)
    }
    return partial(check_vectors, draw, len(laws), views)


def estimator(
    terms: Draw, exact: float, bias: float = 0, width: float = 1, **more: Any
) -> Check:
    """The check of a sample mean, with a bias in standard errors."""

    def run(n: int, rng: np.random.Generator) -> tuple[float, float]:
        y = np.asarray(terms(n, rng), dtype=float)
        mean = y.sum() / n
        error = (max(y @ y / n - mean**2, 0) / (n - 1)) ** 0.5
        return mean + bias * error, width * error

    return partial(check_estimator, run, exact, **more)


def square(n: int, rng: np.random.Generator) -> Any:
    return rng.random(n) ** 2


def lognormal(n: int, rng: np.random.Generator) -> Any:
    return np.exp(1.5 * rng.standard_normal(n))


def rare(n: int, rng: np.random.Generator) -> Any:
    return rng.random(n) < 2.5e-4


def far_tail(n: int, rng: np.random.Generator) -> Any:
    x = 10 + rng.standard_normal(n)
    return (x > 10) * np.exp(50 - 10 * x)


RIGHT_SAMPLERS = [sampler(law) for law in LAWS.values()] + [
    sampler(RECTIFIED, stats.norm(), lambda x: np.maximum(x, 0))
]
RIGHT_VECTORS = [vectors([stats.uniform(), stats.expon(), stats.poisson(3)])]
RIGHT_ESTIMATORS = [
    estimator(square, 1 / 3, max_variance=4 / 45),
    estimator(lognormal, np.exp(1.125)),
    estimator(rare, 2.5e-4),
    estimator(far_tail, stats.norm.sf(10)),
]
WRONG = {
    f"{name}, scale 5% too large": sampler(law, change=lambda x: 1.05 * x)
    for name, law in list(LAWS.items())[:4]
} | {
    "Poisson(3), mean 5% too large": sampler(
        stats.poisson(3), stats.poisson(3.15)
    ),
    "one point in 50 shares a uniform": vectors([stats.uniform()] * 2, 0.02),
    "estimate off by one standard error": estimator(square, 1 / 3, bias=1),
    "standard error 30% too small": estimator(square, 1 / 3, width=0.7),
    "standard error 50% too large": estimator(square, 1 / 3, width=1.5),
    "variance 5% over max_variance": estimator(
        square, 1 / 3, max_variance=4 / 45 / 1.05
    ),
}


def report(name: str, checks: list[Check], each: int, **options: Any) -> None:
    """Print the rejections, with exact one-sided 95% bounds on their rate."""
    start, trials = time.process_time(), each * len(checks)
    rejected = sum(
        not check(rng=seed, **options)
        for check in checks
        for seed in SEEDS.spawn(each)
    )
    low, high = stats.binomtest(rejected, trials).proportion_ci(0.9)
    cost = 1000 * (time.process_time() - start) / trials
    print(
        f"{name:38}{rejected:4} of {trials:<5} "
        f"rate {low:.5f} to {high:.5f} {cost:4.0f} ms",
        flush=True,
    )


def main() -> None:
    print("Right answers rejected")
    report("samplers, n = 2,000", RIGHT_SAMPLERS, 750, n=2_000)
    report("samplers, default n", RIGHT_SAMPLERS, 30)
    report("vectors, n = 1,000", RIGHT_VECTORS, 3_000, n=1_000)
    report("estimators, n = 200", RIGHT_ESTIMATORS, 1_200, n=200)
    report("estimators, default n", RIGHT_ESTIMATORS, 60)
    print("Wrong answers rejected, at the defaults")
    for name, check in WRONG.items():
        report(name, [check], 30)


if __name__ == "__main__":
    main()
