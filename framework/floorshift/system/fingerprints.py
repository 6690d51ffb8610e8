"""A digest of functions and data, equal in every process, that changes when their meaning might.

A pickle will not do. It cannot hold a lambda, and holds any other function by its name alone.
"""

import contextlib
import copyreg
import dis
import functools
import hashlib
import importlib
import io
import sys
import threading
import types
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

_PLAIN = frozenset({type(None), type(...), bool, int, float, complex, str, bytes})
_WITHOUT_DATA = (io.IOBase, type(threading.Lock()), type(threading.RLock()))
_FUNCTIONS = (types.FunctionType, staticmethod, classmethod, property, functools.cached_property)


def fingerprint_of(*values: object) -> str:
    """Raises `TypeError`, with words for the thing, if one of them holds something that cannot be read."""
    try:
        return _Reader().digest(values)
    except RecursionError:
        raise TypeError("data that is nested too deep") from None


class _Reader:
    def __init__(self) -> None:
        # Each value is kept, so that no other can take its id.
        self._seen: dict[int, tuple[object, str]] = {}

    def digest(self, value: Any) -> str:
        if type(value) in _PLAIN:
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "itself"
            facts = repr([type(value).__name__, *self._facts(value)])
            self._seen[id(value)] = value, hashlib.sha256(facts.encode()).hexdigest()
        return self._seen[id(value)][1]

    def _facts(self, value: Any) -> Iterator[str]:
        if type(value) is np.ndarray and not value.dtype.hasobject:
            yield from (str(value.dtype), str(value.shape), hashlib.sha256(value.tobytes()).hexdigest())
        elif type(value) in (set, frozenset):  # Their order differs from one process to the next.
            yield from sorted(map(self.digest, value))
        else:
            yield from map(self.digest, _contents(value))


def _contents(value: Any) -> Any:
    """The things that make a value what it is."""
    if type(value) in (list, tuple):
        return value
    if type(value) in (dict, types.MappingProxyType):
        return value.items()
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_consts, value.co_names, value.co_varnames[: value.co_argcount]
    if isinstance(value, types.FunctionType):
        return _function(value)
    if isinstance(value, types.MethodType):
        return value.__func__, value.__self__
    if isinstance(value, types.ModuleType):
        return (value.__name__,)
    if isinstance(value, type):
        return _class(value)
    if isinstance(value, property):
        return (value.fget,)
    if isinstance(value, functools.cached_property):
        return (value.func,)
    if isinstance(value, _WITHOUT_DATA):
        return ()
    if _is_library(type(value).__module__):
        if hasattr(value, "__wrapped__"):  # A cache or a compiler, round the function that matters.
            return (value.__wrapped__,)
        if hasattr(type(value), "fingerprint"):
            return (value.fingerprint(),)
    return _reduced(value)


def _function(function: types.FunctionType) -> Iterator[object]:
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # Not yet assigned.
            yield cell.cell_contents
    yield function.__defaults__, function.__kwdefaults__
    if _is_library(function.__globals__.get("__name__")):
        yield function.__module__, function.__qualname__
        return
    yield function.__code__, vars(function)
    steps = list(_instructions(function.__code__))
    names = sorted({step.argval for step in steps if step.opcode in dis.hasname})
    for step in steps:
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield _named_in(function.__globals__.get(step.argval), names)
        elif step.opname == "IMPORT_NAME" and step.argval:
            with contextlib.suppress(ImportError):
                yield _named_in(importlib.import_module(step.argval), names)


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _instructions(inner)


def _named_in(value: object, names: list[str]) -> object:
    """A value, or of a module of the user's, all that a function with these names could take from it."""
    if not isinstance(value, types.ModuleType) or _is_library(value.__name__):
        return value
    held: Mapping[str, object] = vars(value)
    return {name: _named_in(held[name], [n for n in names if n != name]) for name in names if name in held}


def _class(kind: type) -> Iterator[object]:
    yield kind.__qualname__
    if _is_library(kind.__module__):
        yield kind.__module__
        return
    yield kind.__bases__
    for name, value in sorted(vars(kind).items()):
        # Python keeps its own books under such names, and adds to them when an instance is copied.
        if isinstance(value, _FUNCTIONS) or not (name.startswith(("__", "_abc_")) or _is_slot(value)):
            yield name, value


def _is_slot(value: object) -> bool:
    return isinstance(value, types.MemberDescriptorType | types.GetSetDescriptorType)


def _reduced(value: Any) -> list[object]:
    """What a pickle would make the value from."""
    try:
        reduce = copyreg.dispatch_table.get(type(value))
        recipe = reduce(value) if reduce else value.__reduce_ex__(4)
    except Exception:
        raise TypeError(f"a {type(value).__name__}") from None
    if isinstance(recipe, str):
        return [recipe]
    return [list(item) if isinstance(item, Iterator) else item for item in recipe]


def _is_library(module: str | None) -> bool:
    """Whether a module is Python's, ours or installed, and so is not being edited between two runs."""
    package = (module or "").partition(".")[0]
    if package in ("floorshift", *sys.builtin_module_names):
        return True
    file = getattr(sys.modules.get(package), "__file__", None)
    if package == "__main__" or not file:
        return False
    return bool({"site-packages", "dist-packages"} & {*Path(file).parts}) or (
        package in sys.stdlib_module_names and Path(file).is_relative_to(sys.base_prefix)
    )
