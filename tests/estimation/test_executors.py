"""Any executor gives the serial run's digits."""

import multiprocessing
from concurrent.futures import (
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from operator import itemgetter, methodcaller

import nbformat
import numpy as np
import pytest
from distributed import Client, LocalCluster
from nbclient import NotebookClient

from stochsim.estimation import antithetic, finite_difference, monte_carlo
from stochsim.generators import LCG, MRG32k3a

product = methodcaller("prod", axis=1)  # any worker can import it


class OnlyRandom:
    """A bare source of uniforms, which cannot be sent to a worker."""

    def __init__(self):
        generator = np.random.default_rng(1)
        self.random = lambda size: generator.random(size)


GENERATORS = {
    "PCG64": lambda: np.random.default_rng(1),
    "PCG64DXSM": lambda: np.random.Generator(np.random.PCG64DXSM(1)),
    "Philox": lambda: np.random.Generator(np.random.Philox(1)),
    "RandomState": lambda: np.random.RandomState(1),
    "MRG32k3a": MRG32k3a,
    "LCG": lambda: LCG(a=16807, m=2**31 - 1, seed=1),
    "only random": OnlyRandom,
}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even with no dashboard, the scheduler opens an HTTP port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield cluster


@pytest.fixture(
    scope="module", params=["1 thread", "3 threads", "processes", "dask"]
)
def executor(request):
    if request.param == "dask":
        with Client(request.getfixturevalue("cluster")) as client:
            yield client.get_executor()
    elif request.param == "processes":
        context = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(2, mp_context=context) as pool:
            yield pool
    else:
        with ThreadPoolExecutor(int(request.param[0])) as pool:
            yield pool


@pytest.mark.parametrize("name", GENERATORS)
def test_same_digits_and_same_generator_afterwards(executor, name):
    here, there = GENERATORS[name](), GENERATORS[name]()
    serial = monte_carlo(product, 3, 20_001, rng=here)
    shared = monte_carlo(product, 3, 20_001, rng=there, executor=executor)
    assert shared == serial
    assert np.array_equal(here.random(3), there.random(3))


def test_a_long_run_sends_several_pieces_in_a_task():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *call):
            self.tasks += 1
            return super().submit(*call)

    def total(u):
        pieces.append(len(u))
        return u.sum(axis=1)

    here, there = np.random.default_rng(1), np.random.default_rng(1)
    pieces = []
    serial = monte_carlo(total, 100, 520_001, rng=here)
    count = len(pieces)
    with Counting(2) as pool:
        shared = monte_carlo(total, 100, 520_001, rng=there, executor=pool)
    assert shared == serial
    assert here.random() == there.random()
    assert 64 <= pool.tasks < count / 2


def test_pairs_too(executor):
    assert antithetic(product, 2, 5000, rng=1, executor=executor) == (
        antithetic(product, 2, 5000, rng=1)
    )
    options = {"theta": 1, "step": 0.1, "rng": 1}
    assert finite_difference(
        np.power, 1, 5000, executor=executor, **options
    ) == finite_difference(np.power, 1, 5000, **options)


def test_a_workers_error_reaches_the_caller(executor):
    with pytest.raises(IndexError, match="out of bounds"):
        monte_carlo(itemgetter(10**6), 1, 5000, executor=executor)


def test_buffered_half_word_is_kept():
    def next_integer(executor):
        rng = np.random.default_rng(1)
        rng.integers(2**32, dtype=np.uint32)
        monte_carlo(product, 1, 10, rng=rng, executor=executor)
        return rng.integers(2**32, dtype=np.uint32)

    with ThreadPoolExecutor(1) as pool:
        assert next_integer(pool) == next_integer(None)


def test_lambda_in_a_process_pool_is_explained():
    context = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, mp_context=context) as pool,
        pytest.raises(Exception, match="top level of a module"),
    ):
        monte_carlo(lambda u: u, 1, 5000, executor=pool)


class Interrupted(Future):
    def result(self, timeout=None):
        raise KeyboardInterrupt


class Idle(Executor):
    """Runs nothing; Ctrl-C comes as soon as the caller waits."""

    def __init__(self):
        self.futures, self.arguments = [], []

    def submit(self, function, *arguments):
        self.arguments += arguments
        self.futures.append(Interrupted())
        return self.futures[-1]


@pytest.mark.parametrize(
    ("name", "limit", "sends_uniforms"),
    [("PCG64", 256, False), ("MRG32k3a", 256, False), ("Philox", 16, True)],
)
def test_work_in_flight_is_bounded_and_cancelled(name, limit, sends_uniforms):
    idle = Idle()
    with pytest.raises(KeyboardInterrupt):
        monte_carlo(product, 1, 10**12, rng=GENERATORS[name](), executor=idle)
    assert len(idle.futures) == limit
    assert all(future.cancelled() for future in idle.futures)
    sent = any(hasattr(a, "u") for a in idle.arguments)
    assert sent == sends_uniforms


@pytest.mark.parametrize("wrong", [4, ThreadPoolExecutor])
def test_not_an_executor(wrong):
    with pytest.raises(TypeError, match="executor must be"):
        monte_carlo(product, 1, 10, executor=wrong)


def test_function_defined_in_a_notebook(cluster):
    source = f"""
from distributed import Client
from stochsim.estimation import monte_carlo

power = 3

def f(u):
    return u[:, 0] ** power

with Client({cluster.scheduler_address!r}) as client:
    result = monte_carlo(f, 1, 5000, rng=1, executor=client.get_executor())
result.mean, result.standard_error
"""
    cell = nbformat.v4.new_code_cell(source)
    notebook = nbformat.v4.new_notebook(cells=[cell])
    NotebookClient(notebook, timeout=120, kernel_name="python3").execute()
    serial = monte_carlo(lambda u: u[:, 0] ** 3, 1, 5000, rng=1)
    shown = notebook.cells[0].outputs[-1].data["text/plain"]
    assert shown == repr((serial.mean, serial.standard_error))
