"""Keep a function working after later cells reuse the names it reads."""

import functools
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType
from typing import Any

import numpy as np


def _names_read(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_read(constant)


def pin_globals(
    function: Callable[..., Any], arguments: Any
) -> tuple[Callable[..., Any], Any]:
    """Return copies of a function and its arguments that see today's globals.

    The notebook's other functions that it calls are pinned with it, cached
    ones and those in lists or dictionaries too. Methods of classes are not.
    """
    home = getattr(function, "__globals__", {})
    pinned = {key: home[key] for key in home if key.startswith("__")}
    copies: dict[FunctionType, FunctionType] = {}

    def pin(value: Any) -> Any:
        if isinstance(value, FunctionType) and value.__globals__ is home:
            return copies.get(value) or pin_function(value)
        if hasattr(type(value), "cache_info"):
            cache = functools.lru_cache(**value.cache_parameters())
            return cache(pin(value.__wrapped__))
        if type(value) is dict:
            return {pin(key): pin(item) for key, item in value.items()}
        if type(value) in (list, tuple):
            return type(value)(map(pin, value))
        return value.copy() if isinstance(value, np.ndarray) else value

    def pin_function(original: FunctionType) -> FunctionType:
        copy = copies[original] = FunctionType(
            original.__code__,
            pinned,
            original.__name__,
            original.__defaults__,
            original.__closure__,
        )
        copy.__kwdefaults__ = original.__kwdefaults__
        copy.__dict__.update(original.__dict__)
        for name in _names_read(original.__code__):
            if name in home and name not in pinned:
                pinned[name] = pin(home[name])
        return copy

    return pin(function), pin(arguments)
