"""Cut a run into pieces and tasks, and check what it is given."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from stochsim._inputs import Floats, as_integer

Model: TypeAlias = Callable[[Floats], ArrayLike]
Checked: TypeAlias = Callable[..., Floats]  # a user's function, with guards
Shapes: TypeAlias = list[tuple[int, int]]

MAX_EVALUATIONS = 10**12
MAX_UNIFORMS = 10**13  # about a day of drawing
MAX_DIM = 10**7
PIECE_UNIFORMS = 2**18  # 2 MB
LEAST_TASKS = 64  # so that a slow function can be shared out

# Until it has seen a large block freed, glibc hands each piece's memory back
# to the system and faults it in again, which costs a third of a run's time.
np.empty(8 * PIECE_UNIFORMS)


def as_sizes(dim: Any, n: Any, least: int) -> tuple[int, int]:
    """Return dim and n as whole numbers, for a run that can be finished."""
    dim = as_integer(dim, "dim", 1, MAX_DIM)
    most = min(MAX_EVALUATIONS, MAX_UNIFORMS // dim)
    return dim, as_integer(n, "n", least, most)


def piece_shapes(n: int, dim: int) -> Iterator[tuple[int, int]]:
    """Share n rows out evenly; only n and dim matter, never the workers."""
    rows = min(max(n // LEAST_TASKS, 1024), max(PIECE_UNIFORMS // dim, 1))
    count = -(-n // rows)
    for i in range(count):
        yield (i + 1) * n // count - i * n // count, dim


def cut_tasks(n: int, dim: int, most: int) -> Iterator[Shapes]:
    """Group the pieces into tasks, of at most so many each."""
    to_spare = n * dim // (LEAST_TASKS * max(PIECE_UNIFORMS, dim))
    shapes = piece_shapes(n, dim)
    while task := list(islice(shapes, min(max(to_spare, 1), most))):
        yield task
