"""Time the package beside its peers; `make bench` installs them first."""

import os
import shutil
import statistics
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri
from scipy.stats.sampling import DiscreteGuideTable
from timing import busy_cores, medians, report, report_speed, seconds

from stochsim import (
    LCG,
    ActivityNetwork,
    Discrete,
    MarkovChain,
    MRG32k3a,
    RandomWalk,
    ess,
    metropolis_hastings,
    monte_carlo,
    sample,
)

N = 10**7
NETWORK = ActivityNetwork.elmaghraby()
R_PROGRAM = """RNGkind("L'Ecuyer-CMRG")
cat(median(replicate(7, system.time(runif(1e7))[["elapsed"]])))"""
PEAK_MEMORY = """import stochsim
stochsim.monte_carlo(stochsim.ActivityNetwork.elmaghraby(), 13, {}, rng=1)
with open("/proc/self/status") as status:
    print(status.read().split("VmHWM:")[1].split()[0])"""


def one_by_one(rng: Any, count: int) -> list[float]:
    draw = rng.random
    return [draw() for _ in range(count)]


def generators_against_numpy() -> None:
    engines: list[Any] = [
        MRG32k3a(),
        LCG(a=16807, m=2**31 - 1, seed=1),
        np.random.default_rng(1),
    ]
    draws = [partial(engine.random, N) for engine in engines]
    mrg, lcg, pcg = medians(*draws, rounds=41)
    report("MRG32k3a, 10^7 draws: time over PCG64's", mrg / pcg, "×", most=1.3)
    report("LCG, 10^7 draws: time over PCG64's", lcg / pcg, "×", most=1.5)
    with busy_cores():
        mrg, lcg, pcg = medians(*draws, rounds=41)
    what = "10^7 draws, every core busy: time over PCG64's"
    report(f"MRG32k3a, {what}", mrg / pcg, "×", most=2)
    report(f"LCG, {what}", lcg / pcg, "×", most=2)


def first_uniform(u: Any) -> Any:
    return u[:, 0]


def generators_on_two_processes() -> None:
    engines: list[Any] = [MRG32k3a(), LCG(a=16807, m=2**31 - 1, seed=1)]
    with ProcessPoolExecutor(2) as pool:
        for engine in engines:
            run = partial(monte_carlo, first_uniform, 13, N, rng=engine)
            serial, shared = medians(run, partial(run, executor=pool))
            what = f"monte_carlo, trivial f, {type(engine).__name__}:"
            gain = serial / shared
            report(f"{what} gain on two processes", gain, "×", least=1.5)


def generator_against_r() -> None:
    if not shutil.which("Rscript"):
        raise ModuleNotFoundError(name="R (Debian's r-base-core)")
    peer = float(subprocess.check_output(["Rscript", "-e", R_PROGRAM]))
    [ours] = medians(partial(MRG32k3a().random, N))
    report("MRG32k3a, 10^7 draws: speed over R's", peer / ours, "×", least=4)


def generator_against_the_mrg32k3a_package() -> None:
    from mrg32k3a import python, rust

    # Not in turn: the peer has no bulk draw, and once its list is freed the
    # next large array, even np.ones, waits for the system to supply memory.
    [ours] = medians(partial(MRG32k3a().random, N))
    [peer] = medians(partial(one_by_one, rust.MRG32k3a(), N))
    what = "MRG32k3a, 10^7 draws: speed over mrg32k3a's Rust"
    report(what, peer / ours, "×", least=20)
    report_speed(
        "MRG32k3a, one draw: speed over mrg32k3a's Python",
        partial(one_by_one, MRG32k3a(), 10**5),
        partial(one_by_one, python.MRG32k3a(), 10**5),
        least=1,
    )


def discrete_laws() -> None:
    rng = np.random.default_rng(1)
    for k in 10, 10**4, 10**6:
        p = rng.random(k)
        p /= p.sum()
        ours, table, choice = medians(
            partial(sample, Discrete(p), 10**6, rng=rng),
            partial(DiscreteGuideTable(p, random_state=rng).rvs, 10**6),
            partial(rng.choice, k, 10**6, p=p),
        )
        what = f"Discrete, 10^6 draws, k = {k:,}: speed over"
        report(f"{what} SciPy's table", table / ours, "×", least=1.2)
        report(f"{what} choice", choice / ours, "×", least=2)


def finite_chains() -> None:
    import quantecon

    matrix = np.random.default_rng(1).dirichlet(np.ones(50), 50)
    ours, peer = MarkovChain(matrix), quantecon.MarkovChain(matrix)
    for paths, steps, least in (1000, 1000, 1.0), (1, 10**6, 0.2):
        report_speed(
            f"MarkovChain, {paths:,} × {steps:,} steps: speed over QuantEcon",
            partial(ours.simulate, 0, steps, size=paths, rng=1),
            partial(peer.simulate, steps + 1, 0, paths, random_state=1),
            least=least,
        )


def metropolis() -> None:
    import emcee

    def log_density(x: Any) -> Any:
        return -0.5 * (x * x).sum(axis=1)

    def ours(seed: int) -> Any:
        step = RandomWalk(2.38 / 5**0.5)
        return metropolis_hastings(
            log_density,
            np.zeros(5),
            10_000,
            proposal=step,
            chains=32,
            vectorized=True,
            rng=seed,
        ).draws

    def peer(seed: int) -> Any:
        sampler = emcee.EnsembleSampler(32, 5, log_density, vectorize=True)
        starts = np.random.default_rng(seed).normal(size=(32, 5))
        sampler.run_mcmc(starts, 10_000)
        return sampler.get_chain().swapaxes(0, 1)

    def rate(run: Any, seed: int) -> float:
        draws = []
        spent = seconds(lambda: draws.append(run(seed)))
        return float(np.mean(ess(draws[0]))) / spent

    ratio = statistics.median(rate(ours, s) / rate(peer, s) for s in range(3))
    what = "metropolis_hastings: effective draws a second over emcee's"
    report(what, ratio, "×", least=25)


def network_by_hand(rows: int = 20_000) -> tuple[float, float]:
    """The mean and its error, written for this one graph, in cache."""
    rng, normal = np.random.default_rng(1), NETWORK.normal
    total = squares = 0.0
    for _ in range(N // rows):
        y = [
            mean * np.maximum(0, 1 + ndtri(u) / 4)
            if arc in normal
            else -mean * np.log1p(-u)
            for arc, (mean, u) in enumerate(
                zip(NETWORK.means, rng.random((13, rows)), strict=True)
            )
        ]
        at2, at3 = np.maximum(y[1], y[0] + y[2]), y[0] + y[3]
        at4 = at3 + y[7]
        at5 = np.maximum(np.maximum(y[0] + y[4], at2 + y[5]), at4 + y[9])
        at7 = np.maximum(at4 + y[8], at3 + y[6] + y[11])
        length = np.maximum(at5 + y[10], at7 + y[12])
        total, squares = total + length.sum(), squares + length @ length
    return total / N, ((squares / N - (total / N) ** 2) / N) ** 0.5


def estimation() -> None:
    run = partial(monte_carlo, NETWORK, 13, N, rng=1)
    mean, error = network_by_hand()
    if abs(run().mean - mean) > 6 * error:
        raise RuntimeError("the two programs do not estimate the same mean")
    with ProcessPoolExecutor(2) as pool:
        serial, by_hand, shared = medians(
            run, network_by_hand, partial(run, executor=pool)
        )
    what = "monte_carlo, network, n = 10^7:"
    report(f"{what} time over NumPy by hand", serial / by_hand, "×", most=1.2)
    report(f"{what} gain on two processes", serial / shared, "×", least=1.6)


def memory() -> None:
    if sys.platform != "linux":
        raise ModuleNotFoundError(name="Linux's /proc")
    small, large = (
        int(subprocess.check_output([sys.executable, "-c", program]))
        for program in (PEAK_MEMORY.format(N), PEAK_MEMORY.format(10 * N))
    )
    what = "monte_carlo, network: peak memory at 10^8 over that at 10^7"
    report(what, large / small, "×", most=1.1)


if __name__ == "__main__":
    for name in os.environ:
        if name.endswith("_NUM_THREADS"):
            print(f"{name} is set: these are not a user's default settings")
    for benchmark in (
        generators_against_numpy,
        generators_on_two_processes,
        generator_against_r,
        generator_against_the_mrg32k3a_package,
        discrete_laws,
        finite_chains,
        metropolis,
        estimation,
        memory,
    ):
        try:
            benchmark()
        except ModuleNotFoundError as error:
            print(f"{benchmark.__name__}: missing {error.name}")
