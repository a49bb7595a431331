"""Keep a function working after later cells reuse the names it reads.

The notebook's functions are copied, with globals of their own, and so is all
that leads to one. Lending the notebook its old globals for the time of a frame
would be shorter, but a slider's thread can run while a cell does.
"""

import contextlib
import dis
import functools
import gc
import inspect
import types
from abc import ABCMeta
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from types import CellType, CodeType, FunctionType, MethodType
from typing import Any

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from matplotlib.artist import Artist

_NOTEBOOK = "__main__"
_ATOMS = {bool, bytes, complex, float, int, str, type(None)}
# Copied even if they hold no code, since a later cell may write in them.
_HOLDERS = {
    *(dict, list, set, Counter, OrderedDict, defaultdict, deque),
    *(np.ndarray, functools.partial, types.SimpleNamespace),
}
# Never copied or searched: there is one of each, and it leads everywhere.
_LIVE = (types.ModuleType, types.FrameType, InteractiveShell, Artist, Executor)
# What Python makes anew for each class.
_SLOTS = (types.GetSetDescriptorType, types.MemberDescriptorType)


def _globals_read(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_read(constant)


def _parts(value: Any) -> list[Any]:
    """Return what a value holds, apart from a library's own names."""
    if isinstance(value, FunctionType):
        defaults = value.__defaults__, value.__kwdefaults__
        return [value.__closure__, *defaults, vars(value)]
    if isinstance(value, np.ndarray) and value.dtype == object:
        return list(value.flat)
    return [] if isinstance(value, type) else gc.get_referents(value)


def _is_live(value: Any) -> bool:
    # The copy of a file or of a widget would close it, when it is collected.
    return isinstance(value, _LIVE) or hasattr(type(value), "__del__")


class _Pinner:
    """Makes the copies for one explorer, each of them once."""

    def __init__(self, home: dict[str, Any] | None) -> None:
        self.home = home
        # By id. The originals stay here, so that no id is used twice.
        self.copies: dict[int, tuple[Any, Any]] = {}
        self.codeless: dict[int, Any] = {}
        self.namespaces: dict[int, dict[str, Any]] = {}
        self.waiting: list[tuple[dict[str, Any], str]] = []

    def pin_all(self, value: Any) -> Any:
        """Pin a value, and then every global that its code reads."""
        pinned = self.pin(value)
        while self.waiting:
            namespace, name = self.waiting.pop()
            namespace[name] = self.pin(namespace[name])
        return pinned

    def pin(self, value: Any) -> Any:
        if type(value) in _ATOMS:
            return value
        if id(value) not in self.copies:
            try:
                self._keep(value, self._copy(value))
            except Exception:  # it refuses: the build's redrawing watches it
                self.copies[id(value)] = value, value
        return self.copies[id(value)][1]

    def _keep(self, value: Any, copy: Any) -> Any:
        """Note a copy before filling it, since it may hold itself."""
        self.copies.setdefault(id(value), (value, copy))
        return copy

    def _is_notebooks(self, value: Any) -> bool:
        if isinstance(value, FunctionType):
            names = value.__globals__
            return names is self.home or names.get("__name__") == _NOTEBOOK
        return isinstance(value, type) and value.__module__ == _NOTEBOOK

    def _holds_code(self, value: Any) -> bool:
        """Tell whether it leads to a function or a class of the notebook."""
        seen: dict[int, Any] = {}
        ahead = [value]
        while ahead:
            item = ahead.pop()
            known = id(item) in seen or id(item) in self.codeless
            if type(item) in _ATOMS or known or _is_live(item):
                continue
            if self._is_notebooks(item):
                return True
            seen[id(item)] = item
            ahead += _parts(item)
        self.codeless |= seen
        return False

    def _copy(self, value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.dtype != object:
            return value.copy()
        if type(value) in (tuple, set, frozenset):
            return type(value)(map(self.pin, value))
        if isinstance(value, MethodType):
            # A shared object keeps its own class, which super() must find.
            function, owner = self.pin((value.__func__, value.__self__))
            is_shared = owner is value.__self__
            return value if is_shared else MethodType(function, owner)
        is_method = isinstance(value, types.BuiltinMethodType)  # table.get
        owner = value.__self__ if is_method else value
        if type(owner) in _HOLDERS or self._holds_code(value):
            return self._rebuild(value)
        return value

    def _rebuild(self, value: Any) -> Any:
        pin = self.pin
        match value:
            case FunctionType():
                return self._function(value)
            case type():
                return self._class(value)
            case staticmethod() | classmethod():
                return type(value)(pin(value.__func__))
            case property():
                return property(*pin((value.fget, value.fset, value.fdel)))
            case np.ufunc():  # of np.frompyfunc, or within np.vectorize
                [inner] = filter(callable, gc.get_referents(value))
                return np.frompyfunc(
                    pin(inner), value.nin, value.nout, identity=value.identity
                )
            case _ if hasattr(type(value), "cache_info"):
                cache = functools.lru_cache(**value.cache_parameters())
                return cache(pin(value.__wrapped__))
        return self._object(value)

    def _globals(self, function: FunctionType) -> dict[str, Any]:
        """Return the globals for a copy; `pin_all` pins their values."""
        home = function.__globals__
        if not self._is_notebooks(function):
            return home
        special = {key: home[key] for key in home if key.startswith("__")}
        pinned = self.namespaces.setdefault(id(home), special)
        for name in _globals_read(function.__code__):
            if name in home and name not in pinned:
                pinned[name] = home[name]
                self.waiting.append((pinned, name))
        return pinned

    def _function(self, original: FunctionType) -> FunctionType:
        cells = original.__closure__ or ()
        new = [cell for cell in cells if id(cell) not in self.copies]
        for cell in new:
            self._keep(cell, CellType())
        copy = FunctionType(
            original.__code__,
            self._globals(original),
            original.__name__,
            closure=tuple(map(self.pin, cells)),
        )
        self._keep(original, copy)
        for cell in new:
            with contextlib.suppress(ValueError):  # not assigned yet
                self.pin(cell).cell_contents = self.pin(cell.cell_contents)
        copy.__defaults__ = self.pin(original.__defaults__)
        copy.__kwdefaults__ = self.pin(original.__kwdefaults__)
        vars(copy).update(self.pin(vars(original)))
        return copy

    def _class(self, original: type) -> type:
        if type(original) not in (type, ABCMeta):  # such as an Enum
            return original
        body = vars(original)
        early = {"__module__", "__slots__", "__orig_bases__"} & body.keys()
        copy = type(original)(
            original.__name__,
            self.pin(original.__bases__),
            {name: body[name] for name in early},
        )
        copy = self.copies.setdefault(id(original), (original, copy))[1]
        for name, member in body.items():
            if name != "_abc_impl" and not isinstance(member, _SLOTS):
                setattr(copy, name, self.pin(member))
        return copy

    def _object(self, original: Any) -> Any:
        """Rebuild it from pinned parts, by the recipe that pickle follows."""
        recipe = *original.__reduce_ex__(4), None, None, None
        make, arguments, state, items, pairs = recipe[:5]
        copy = self._keep(original, self.pin(make)(*self.pin(arguments)))
        if state is not None and hasattr(copy, "__setstate__"):
            copy.__setstate__(self.pin(state))
        elif state is not None:
            for group in state if isinstance(state, tuple) else [state]:
                for name, part in (group or {}).items():
                    object.__setattr__(copy, name, self.pin(part))
        for item in items or ():
            copy.append(self.pin(item))
        for key, item in pairs or ():
            copy[self.pin(key)] = self.pin(item)
        return copy


def pin_globals(
    function: Callable[..., Any], arguments: Any
) -> tuple[Callable[..., Any], Any]:
    """Return copies of a function and its arguments that see today's globals.

    The function's own module counts as a notebook. An object that holds none
    of the notebook's code, or that cannot be copied, is shared.
    """
    inner = inspect.unwrap(function)
    while isinstance(inner, functools.partial):
        inner = inspect.unwrap(inner.func)
    pinner = _Pinner(getattr(inner, "__globals__", None))
    return pinner.pin_all((function, arguments))
