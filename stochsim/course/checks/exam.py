"""Run the checks for marks: on seeds that no student has practised with."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from stochsim._rng import RngLike, UniformSource, as_rng

DEFAULT_SEED = 1733
_ROUNDING = 1e-10


@dataclass
class Exam:
    """A seed for the checks, and what they saw while they used it."""

    seed: int
    is_random: bool = False
    errors: list[float] = field(default_factory=list)  # of each estimator


_current = ContextVar[Exam | None]("exam", default=None)


@contextmanager
def exam(seed: int) -> Iterator[Exam]:
    """Put a seed in place of the default one, in every check."""
    sitting = Exam(seed)
    token = _current.set(sitting)
    try:
        yield sitting
    finally:
        _current.reset(token)


def check_seed() -> int:
    """Return the seed from which a check draws."""
    if sitting := _current.get():
        sitting.is_random = True
        return sitting.seed
    return DEFAULT_SEED


def check_rng(rng: RngLike) -> UniformSource:
    """Return the generator that a check's argument `rng` means."""
    is_default = isinstance(rng, int) and rng == DEFAULT_SEED
    return as_rng(check_seed() if is_default else rng)


def note_error(standard_error: float, exact: float) -> None:
    """Record an estimator's relative error, which is 0 if it is rounding."""
    if sitting := _current.get():
        error = float(standard_error) / (abs(exact) or 1)
        sitting.errors.append(error if error > _ROUNDING else 0.0)
