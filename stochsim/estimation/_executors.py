"""Run a simulation as tasks, here or on an executor, to the same digits."""

import copy
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future
from contextlib import closing
from threading import RLock
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from tqdm import tqdm

from stochsim._inputs import Floats, brief
from stochsim._rng import RngLike, UniformSource, as_rng, uniforms
from stochsim.estimation._pieces import Shapes, cut_tasks
from stochsim.estimation._tally import Tally
from stochsim.generators import LCG, MRG32k3a

Work: TypeAlias = Callable[[UniformSource, Shapes], Tally]

PIECES_PER_TASK = 8  # at most; a task costs a fifth of a quick piece
GENERATORS_IN_FLIGHT = 256
ARRAYS_IN_FLIGHT = 16
CAN_SKIP = {LCG, MRG32k3a, np.random.PCG64, np.random.PCG64DXSM}


def run_tasks(
    work: Work,
    dim: int,
    n: int,
    rng: RngLike,
    executor: Executor | None,
    progress: bool,
) -> Tally:
    """Do the work on the next n rows of uniforms, merging in a fixed order."""
    rng = as_rng(rng)
    tasks = cut_tasks(n, dim, PIECES_PER_TASK if _can_skip(rng) else 1)
    if executor is None:
        tallies = (work(rng, task) for task in tasks)
    elif isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(
            "executor must be None or a concurrent.futures executor, such "
            f"as ProcessPoolExecutor(2), not {brief(executor)}"
        )
    else:
        tallies = _submit(executor, work, rng, tasks)

    total = Tally()
    bar = _Bar(total=n, unit_scale=True, miniters=1, disable=not progress)
    with bar, closing(tallies):
        for tally in tallies:
            total = total.merge(tally)
            bar.update(tally.n)
    return total


def _submit(
    executor: Executor, work: Work, rng: UniformSource, tasks: Iterator[Shapes]
) -> Generator[Tally, None, None]:
    """Yield the tasks' tallies in order, with only a few under way."""
    limit = GENERATORS_IN_FLIGHT if _can_skip(rng) else ARRAYS_IN_FLIGHT
    pending: deque[Future[Tally]] = deque()
    try:
        for task in tasks:
            part = _split_off(rng, sum(rows * dim for rows, dim in task))
            pending.append(executor.submit(work, part, task))
            while pending and (len(pending) >= limit or pending[0].done()):
                yield pending[0].result()
                pending.popleft()
        while pending:
            yield pending[0].result()
            pending.popleft()
    except Exception as error:
        if "pickle" in str(error):
            error.add_note(
                "A process pool needs f to be defined with def at the top "
                "level of a module; threads and Dask take any function."
            )
        raise
    finally:  # after an error or Ctrl-C, leave the executor free
        for future in pending:
            future.cancel()


def _can_skip(rng: UniformSource) -> bool:
    """Tell whether rng can pass over uniforms without drawing them."""
    # By exact type, since a subclass may draw differently.
    source = rng.bit_generator if type(rng) is np.random.Generator else rng
    return type(source) in CAN_SKIP


class _Drawn(NamedTuple):
    """One piece's uniforms, standing in for the generator that drew them."""

    u: Floats

    def random(self, size: Any = None) -> Floats:
        return self.u


def _split_off(rng: Any, count: int) -> UniformSource:
    """Return a generator of the next uniforms, and move rng past them."""
    if not _can_skip(rng):
        return _Drawn(uniforms(rng, (count,)))
    part = copy.deepcopy(rng)
    if isinstance(rng, np.random.Generator):
        bits: Any = rng.bit_generator
        before = bits.state
        # advance() drops a buffered half-word that drawing would have kept.
        bits.state = before | {"state": bits.advance(count).state["state"]}
    else:
        rng.jump(count)
    return part


class _Bar(tqdm):  # type: ignore[misc]
    monitor_interval = 0  # else it starts a thread, which a browser cannot
    _lock = RLock()  # its own would fix how multiprocessing starts workers
