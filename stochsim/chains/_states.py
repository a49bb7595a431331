"""Check the states that a sampler starts from or is handed."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats, as_floats, as_integer, as_shape
from stochsim._labels import is_plain, labels_of

States: TypeAlias = NDArray[Any]  # one for each chain, along the first axis
Move: TypeAlias = Callable[[States], tuple[States, Floats | float]]


def as_states(values: Any, name: str) -> States:
    """Return a finite array; integers stay so, since they may be indices."""
    reals, raw = as_floats(values, name), np.asarray(values)
    kind = raw.dtype.kind
    if kind == "i" or (kind == "u" and (raw < 2**63).all()):
        return raw.astype(np.int64)
    return raw if kind == "b" else reals


def holds(dtype: np.dtype[Any], values: Any) -> bool:
    """Tell whether a type can store the values without changing them."""
    if dtype.kind == "i" and type(values) in (int, np.int64):
        return True  # the usual case, without the cost of an array
    with np.errstate(invalid="ignore"):
        return bool((np.asarray(values).astype(dtype) == values).all())


def put(x: States, index: Any, value: Any) -> States:
    """Set ``x[index]``, in a wider type if integers would cut the value."""
    if x.dtype.kind != "f" and not holds(x.dtype, value):
        x = x.astype(np.result_type(x, value))
    x[index] = value
    return x


def starting_states(start: Any, starts: Any, chains: Any) -> tuple[Any, Any]:
    """Return each chain's first state, and the coordinates' labels if any."""
    if (start is None) == (starts is None):
        raise ValueError(
            "give start, one state, or starts, a state for each chain. With "
            "starts, start must be None or left out: write steps=..."
        )
    if starts is None:
        x, names = as_states(start, "start"), labels_of(start)
        chains = as_integer(4 if chains is None else chains, "chains", 1)
        shape = as_shape((chains, *x.shape), "chains", "run fewer chains")
        x = np.broadcast_to(x, shape)
    else:
        x = as_states(starts, "starts")
        if not (x.ndim and len(x)) or chains not in (None, len(x)):
            raise ValueError(
                "starts must hold one state for each chain, but its shape is "
                f"{x.shape}: set chains to its length, or leave chains out"
            )
        rows = [starts.T] if hasattr(starts, "columns") else starts
        names, *others = map(labels_of, rows)
        if any(labels != names for labels in others):
            raise ValueError("starts must all have one order of labels")
    if x.size == 0:
        raise ValueError("start is empty: a state holds one number or more")
    return x.copy(), None if x.ndim != 2 or is_plain(names) else names


def run_length(steps: Any, warmup: Any, x: States) -> tuple[int, int]:
    """Return steps and warmup, if a run of that length is within reach."""
    steps = as_integer(steps, "steps", 0)
    warmup = as_integer(warmup, "warmup", 0)
    advice = "take fewer steps, and go on with starts=run.draws[:, -1]"
    as_shape((warmup + steps, x.size), "chains times (warmup + steps)", advice)
    return steps, warmup
