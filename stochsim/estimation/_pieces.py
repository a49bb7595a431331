"""Cut a run into pieces, and tally them here or on an executor."""

import copy
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future
from contextlib import closing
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
    # Modest runs are cut too, so that a slow function can be shared out.
    rows = min(max(n // 64, 1024), max(PIECE_UNIFORMS // dim, 1))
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
    shapes, rng = piece_shapes(n, dim), as_rng(rng)
    if executor is None:
        pieces = (_draw_and_tally(f, rng, shape) for shape in shapes)
    elif isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(
            "executor must be None or a concurrent.futures executor, such "
            f"as ProcessPoolExecutor(2), not {executor!r}"
        )
    else:
        pieces = _tally_on(executor, f, rng, shapes)

    total = Tally(0, 0.0, 0.0)
    with closing(pieces):
        for piece in _with_bar(pieces, n) if progress else pieces:
            total = total.merge(piece)
    return total


def _with_bar(pieces: Iterator[Tally], n: int) -> Iterator[Tally]:
    with tqdm(total=n, unit_scale=True) as bar:
        for piece in pieces:
            bar.update(piece.n)
            yield piece


def _tally(f: Model, u: Floats) -> Tally:
    return Tally.of(evaluate(f, u, "f"))


def _draw_and_tally(
    f: Model, rng: UniformSource, shape: tuple[int, int]
) -> Tally:
    return _tally(f, uniforms(rng, shape))


def _tally_on(
    executor: Executor,
    f: Model,
    rng: UniformSource,
    shapes: Iterator[tuple[int, int]],
) -> Generator[Tally, None, None]:
    """Yield the pieces' tallies in order, with only a few under way."""
    can_skip = _can_skip(rng)
    limit = GENERATORS_IN_FLIGHT if can_skip else ARRAYS_IN_FLIGHT
    pending: deque[Future[Tally]] = deque()
    try:
        for shape in shapes:
            if can_skip:
                part = _split_off(rng, shape[0] * shape[1])
                future = executor.submit(_draw_and_tally, f, part, shape)
            else:
                future = executor.submit(_tally, f, uniforms(rng, shape))
            pending.append(future)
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
