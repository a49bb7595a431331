"""Products in slabs are right, and leave OpenBLAS's threads asleep."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from stochsim._linalg import product

# A thread's count of context switches rises only if it is given work.
CHILD = """
import pathlib, sys, threading, time
import numpy as np
from scipy import stats
from stochsim import *

def switches():
    time.sleep(0.5)
    return [
        [line for line in path.read_text().splitlines() if "ctxt" in line]
        for path in sorted(pathlib.Path("/proc/self/task").glob("*/status"))
        if path.parent.name != str(threading.get_native_id())
    ]

def settled():
    last = switches()
    while last != (last := switches()):
        pass
    return last

for work in sys.argv[1:]:
    before = settled()
    exec(work)
    print(settled() != before)
"""
OURS = """
MRG32k3a().random(10**6)
MRG32k3a().random_substreams(5000, 100)
LCG(a=16807, m=2**31 - 1, seed=1).random(10**6)
multivariate_normal(np.zeros(300), np.eye(300) + 1, 1000)
MarkovChain(np.full((200, 200), 0.005)).distribution(0, 10**6)
walk = RandomWalk(cov=np.eye(300) + 1)
metropolis_hastings(np.sum, np.zeros(300), 9, proposal=walk)
Inventory(stats.poisson(50)).exact_mean(50, 1000, 3)
"""


@pytest.mark.parametrize("rows", [0, 1, 31, 32, 33, 300])
@pytest.mark.parametrize("inner, columns", [(13, 1000), (1, 1), (600, 601)])
def test_is_the_matrix_product(rows, inner, columns):
    rng = np.random.default_rng(1)
    a, b = rng.random((inner, rows)).T, rng.random((inner, columns))
    assert_allclose(product(a, b), a @ b)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_bulk_draws_wake_no_thread():
    plain = "np.ones((500, 500)) @ np.ones((500, 500))"
    ours_wake, plain_wakes = subprocess.check_output(
        [sys.executable, "-c", CHILD, OURS, plain],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "2"},
        text=True,
        timeout=600,
    ).split()
    if plain_wakes == "False":
        pytest.skip("this NumPy starts no threads here")
    assert ours_wake == "False"
