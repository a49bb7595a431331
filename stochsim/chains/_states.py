"""Check the states that a sampler starts from or is handed."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats, as_floats, as_integer, as_shape

States: TypeAlias = NDArray[Any]  # one for each chain, along the first axis
Move: TypeAlias = Callable[[States], tuple[States, Floats | float]]


def as_states(values: Any, name: str) -> States:
    """Return a finite array; integers stay so, since they may be indices."""
    reals, raw = as_floats(values, name), np.asarray(values)
    if raw.dtype.kind == "b":
        return raw
    whole = raw.dtype.kind == "i" or (
        raw.dtype.kind == "u" and (raw < 2**63).all()
    )
    return raw.astype(np.int64) if whole else reals


def holds(dtype: np.dtype[Any], values: Any) -> bool:
    """Tell whether a type can store the values without changing them."""
    with np.errstate(invalid="ignore"):
        return bool((np.asarray(values).astype(dtype) == values).all())


def put(x: States, index: Any, value: Any) -> States:
    """Set ``x[index]``, in a wider type if integers would cut the value."""
    if x.dtype.kind != "f" and not holds(x.dtype, value):
        x = x.astype(np.result_type(x, value))
    x[index] = value
    return x


def starting_states(start: Any, starts: Any, chains: Any) -> States:
    """Return a new array that holds the first state of each chain."""
    chains = as_integer(chains, "chains", 1)
    if starts is None:
        x = as_states(start, "start")
        x = np.broadcast_to(x, as_shape((chains, *x.shape), "chains"))
    elif start is not None:
        raise ValueError("start must be None when starts is given")
    elif (x := as_states(starts, "starts")).shape[:1] != (chains,):
        raise ValueError(
            f"starts must hold one state for each of the {chains} chains, "
            f"but its shape is {x.shape}: set chains to its length"
        )
    if x.size == 0:
        raise ValueError("start is empty: a state holds one number or more")
    return x.copy()


def run_length(steps: Any, warmup: Any, x: States) -> tuple[int, int]:
    """Return steps and warmup, if a run of that length is within reach."""
    steps = as_integer(steps, "steps", 0)
    warmup = as_integer(warmup, "warmup", 0)
    as_shape((warmup + steps, x.size), "chains times (warmup + steps)")
    return steps, warmup
