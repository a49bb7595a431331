"""Cut a run into pieces, and tally them here or on an executor."""

import copy
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future
from contextlib import closing
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from stochsim._inputs import Floats, as_integer, evaluate
from stochsim._rng import RngLike, UniformSource, as_rng, uniforms
from stochsim.estimation._tally import Tally
from stochsim.generators import LCG, MRG32k3a

Model: TypeAlias = Callable[[Floats], ArrayLike]

MAX_EVALUATIONS = 10**12
MAX_UNIFORMS = 10**13  # about a day of drawing
MAX_DIM = 10**7
PIECE_UNIFORMS = 2**18  # 2 MB
LEAST_TASKS = 64  # so that a slow function can be shared out
PIECES_PER_TASK = 8  # at most; a task costs a fifth of a quick piece
GENERATORS_IN_FLIGHT = 256
ARRAYS_IN_FLIGHT = 16

# Until it has seen a large block freed, glibc hands each piece's memory back
# to the system and faults it in again, which costs a third of a run's time.
np.empty(8 * PIECE_UNIFORMS)


def as_dim(dim: Any) -> int:
    """Return the number of uniforms that one evaluation takes."""
    return as_integer(dim, "dim", 1, MAX_DIM)


def as_evaluations(n: Any, least: int, dim: int) -> int:
    """Return a number of evaluations that can be finished."""
    return as_integer(n, "n", least, min(MAX_EVALUATIONS, MAX_UNIFORMS // dim))


def piece_shapes(n: int, dim: int) -> Iterator[tuple[int, int]]:
    """Share n rows out evenly; only n and dim matter, never the workers."""
    rows = min(max(n // LEAST_TASKS, 1024), max(PIECE_UNIFORMS // dim, 1))
    count = -(-n // rows)
    for i in range(count):
        yield (i + 1) * n // count - i * n // count, dim


def tally_in_pieces(
    f: Model,
    dim: int,
    n: int,
    rng: RngLike,
    executor: Executor | None,
    progress: bool,
) -> Tally:
    """Tally f on the next n rows of uniforms, merging in a fixed order."""
    rng = as_rng(rng)
    if executor is None:
        shapes = piece_shapes(n, dim)
        pieces = (_tally(f, uniforms(rng, shape)) for shape in shapes)
    elif isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(
            "executor must be None or a concurrent.futures executor, such "
            f"as ProcessPoolExecutor(2), not {executor!r}"
        )
    else:
        pieces = _tally_on(executor, f, dim, n, rng)

    total = Tally(0, 0.0, 0.0)
    with closing(pieces):
        for piece in _with_bar(pieces, n) if progress else pieces:
            total = total.merge(piece)
    return total


class _Bar(tqdm):  # type: ignore[misc]
    monitor_interval = 0  # else it starts a thread, which a browser cannot


def _with_bar(pieces: Iterator[Tally], n: int) -> Iterator[Tally]:
    with _Bar(total=n, unit_scale=True, miniters=1) as bar:
        for piece in pieces:
            bar.update(piece.n)
            yield piece


def _tally(f: Model, u: Floats) -> Tally:
    return Tally.of(evaluate(f, u, "f"))


def _tally_drawn(f: Model, u: Floats) -> list[Tally]:
    return [_tally(f, u)]


def _draw_and_tally(
    f: Model, rng: UniformSource, shapes: list[tuple[int, int]]
) -> list[Tally]:
    return [_tally(f, uniforms(rng, shape)) for shape in shapes]


def _tally_on(
    executor: Executor, f: Model, dim: int, n: int, rng: UniformSource
) -> Generator[Tally, None, None]:
    """Yield the pieces' tallies in order, with only a few under way."""
    shapes, can_skip = piece_shapes(n, dim), _can_skip(rng)
    limit = GENERATORS_IN_FLIGHT if can_skip else ARRAYS_IN_FLIGHT
    to_spare = n * dim // (LEAST_TASKS * max(PIECE_UNIFORMS, dim))
    together = min(max(to_spare, 1), PIECES_PER_TASK) if can_skip else 1
    pending: deque[Future[list[Tally]]] = deque()
    try:
        while task := list(islice(shapes, together)):
            if can_skip:
                part = _split_off(rng, sum(rows for rows, _ in task) * dim)
                future = executor.submit(_draw_and_tally, f, part, task)
            else:
                future = executor.submit(_tally_drawn, f, uniforms(rng, *task))
            pending.append(future)
            while pending and (len(pending) >= limit or pending[0].done()):
                yield from pending[0].result()
                pending.popleft()
        while pending:
            yield from pending[0].result()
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
    if type(rng) in {LCG, MRG32k3a}:  # a subclass may draw differently
        return True
    return type(rng) is np.random.Generator and type(rng.bit_generator) in {
        np.random.PCG64,
        np.random.PCG64DXSM,
    }


def _split_off(rng: Any, count: int) -> UniformSource:
    """Return a generator of the next uniforms, and move rng past them."""
    part = copy.deepcopy(rng)
    if isinstance(rng, np.random.Generator):
        bits: Any = rng.bit_generator
        before = bits.state
        # advance() drops a buffered half-word that drawing would have kept.
        bits.state = before | {"state": bits.advance(count).state["state"]}
    else:
        rng.jump(count)
    return part
