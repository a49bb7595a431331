"""One past each stated limit is refused before any memory is asked for."""

import os
import subprocess
import sys

import pytest

# Each call, with the limit that its refusal must state. B is 10**9 + 1.
CALLS = {
    "sample(N, B)": 10**9,
    "box_muller(B)": 10**9,
    "polar(B)": 10**9,
    "multivariate_normal([0], [[1]], B)": 10**9,
    "rejection(N, N, 1, B)": 10**9,
    "Mixture([1], [N]).compose(B)": 10**9,
    "MRG32k3a().random(B)": 10**9,
    "MRG32k3a().random_substreams(B, 1)": 10**9,
    "kolmogorov_smirnov(B)": 10**9,
    "chi_square(B)": 10**9,
    "serial_chi_square(B // 2 + 1)": 10**9 // 2,
    "serial_chi_square(99, dim=31)": 30,
    "monte_carlo(abs, 10**7 + 1, 2)": 10**7,
    "monte_carlo(abs, 1, 10**12 + 1)": 10**12,
    "antithetic(abs, 100, 10**11 + 1)": 10**11,
    "stratified(abs, 1, B)": 10**9,
    "stratified(abs, 1, 99, strata=B)": 10**9,
    "quasi_monte_carlo(abs, 21_202, 99)": 21_201,
    "quasi_monte_carlo(abs, 1, B, replicates=10**5 + 1)": 10**5,
    "importance_sampling(abs, N, N, B)": 10**9,
    "self_normalized(abs, abs, N, B)": 10**9,
    "MarkovChain(sparse.eye(5001))": 5000,
    "MarkovChain([[1]]).simulate(0, B - 1)": 10**9,
    "metropolis_hastings(abs, 0, B // 4 + 1)": 10**9,
    "metropolis_hastings(abs, 0, 1, chains=B)": 10**9,
    "gibbs([abs], [0], 0, chains=1, warmup=B)": 10**9,
    "shop.simulate(1, 2, B)": 10**9,
    "shop.compare([(1, 2)], B, runs=1)": 10**9,
    "shop.chain(1, 2000)": 1999,
    "shop.exact_mean(1, 2, 10**6 + 1)": 10**6,
    "RuinWalk(0.5, 10**6 + 1)": 10**6,
    "RuinWalk(0.5, 3).simulate(B)": 10**9,
    "check_sampler(abs, N, n=10**7 + 1)": 10**7,
    "check_estimator(abs, 1, n=B)": 10**9,
    "check_estimator(abs, 1, repetitions=10**5 + 1)": 10**5,
}
CHILD = """
import resource, sys
from scipy import sparse, stats
from stochsim import *
from stochsim.course import check_estimator, check_sampler

B, N, shop = 10**9 + 1, stats.norm(), Inventory(stats.poisson(5))
hard = resource.getrlimit(resource.RLIMIT_AS)[1]
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, hard))
for call in sys.argv[1:]:
    try:
        eval(call)
        print("accepted")
    except Exception as error:
        print(repr(error))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's cap")
def test_refusals_under_a_cap_on_memory():
    answers = subprocess.check_output(
        [sys.executable, "-c", CHILD, *CALLS],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        text=True,
        timeout=600,  # only so that a lost guard cannot hang the suite
    )
    for call, answer in zip(CALLS, answers.splitlines(), strict=True):
        assert answer.startswith("ValueError"), call
        assert f" {CALLS[call]:,}" in answer, call
