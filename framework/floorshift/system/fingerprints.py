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
import os
import sys
import threading
import types
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

_PLAIN = frozenset({type(None), type(...), bool, int, float, complex, str, bytes})
_WITHOUT_DATA = (io.IOBase, type(threading.Lock()), type(threading.RLock()))
_FUNCTIONS = (types.FunctionType, staticmethod, classmethod, property, functools.cached_property)


def fingerprint_of(*values: object) -> str:
    """Raises `TypeError`, with words for the thing, if one of them holds something that cannot be read."""
    try:
        return Hasher().digest(values)
    except RecursionError:
        raise TypeError("data that is nested too deep") from None


def unrepeatable() -> str:
    """A fingerprint for what cannot be read, which therefore always counts as changed."""
    return os.urandom(16).hex()


class Hasher:
    """Follows a value to all the code and data that it refers to. Checkpoints hold its digests."""

    def __init__(self) -> None:
        # Each value is kept, so that no other can take its id.
        self._seen: dict[int, tuple[object, str]] = {}

    def digest(self, value: Any) -> str:
        """Text that stands for the value."""
        if type(value) in _PLAIN:
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "itself"
            facts = repr([type(value).__name__, *self._facts(value)])
            self._seen[id(value)] = value, hashlib.sha256(facts.encode()).hexdigest()
        return self._seen[id(value)][1]

    def is_library(self, module: str | None) -> bool:
        """Whether a module goes by its name. What is Python's, ours or installed is not being edited."""
        package = (module or "").partition(".")[0]
        if package == "floorshift" or is_standard(package):
            return True
        file = getattr(sys.modules.get(package), "__file__", None)
        return package != "__main__" and is_installed(Path(file or ""))

    def contents(self, value: Any) -> Iterable[object]:
        """The things that make a value what it is."""
        if type(value) in (list, tuple):
            return [*value]
        if type(value) in (dict, types.MappingProxyType):
            return [*value.items()]
        if isinstance(value, types.CodeType):
            return value.co_code, value.co_consts, value.co_names, value.co_varnames[: value.co_argcount]
        if isinstance(value, types.FunctionType):
            return self._function(value)
        if isinstance(value, types.MethodType):
            return value.__func__, value.__self__
        if isinstance(value, types.ModuleType):
            return (value.__name__,)
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, property):
            return (value.fget,)
        if isinstance(value, functools.cached_property):
            return (value.func,)
        if isinstance(value, _WITHOUT_DATA):
            return ()
        if self.is_library(type(value).__module__):
            if hasattr(value, "__wrapped__"):  # A cache or a compiler, round the function that matters.
                return (value.__wrapped__,)
            if hasattr(type(value), "fingerprint"):
                return (value.fingerprint(),)
        return _reduced(value)

    def _facts(self, value: Any) -> Iterator[str]:
        if type(value) is np.ndarray and not value.dtype.hasobject:
            yield from (str(value.dtype), str(value.shape), hashlib.sha256(value.tobytes()).hexdigest())
        elif type(value) in (set, frozenset):  # Their order differs from one process to the next.
            yield from sorted(map(self.digest, value))
        else:
            yield from map(self.digest, self.contents(value))

    def _function(self, function: types.FunctionType) -> Iterator[object]:
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):  # Not yet assigned.
                yield cell.cell_contents
        yield function.__defaults__, function.__kwdefaults__
        if self.is_library(function.__globals__.get("__name__")):
            yield function.__module__, function.__qualname__
            return
        yield function.__code__, vars(function)
        uses = _names_used(function.__code__)
        names = sorted({name for _, name in uses})
        for operation, name in uses:
            if operation in ("LOAD_GLOBAL", "LOAD_NAME"):
                yield self._named_in(function.__globals__.get(name), names)
            elif operation == "IMPORT_NAME" and name:
                with contextlib.suppress(ImportError):
                    yield self._named_in(importlib.import_module(name), names)

    def _named_in(self, value: object, names: list[str]) -> object:
        """A value, or of a module that is no library, all that a function with these names could take."""
        if not isinstance(value, types.ModuleType) or self.is_library(value.__name__):
            return value
        held: Mapping[str, object] = vars(value)
        return {
            name: self._named_in(held[name], [other for other in names if other != name])
            for name in names
            if name in held
        }

    def _class(self, kind: type) -> Iterator[object]:
        yield kind.__qualname__
        if self.is_library(kind.__module__):
            yield kind.__module__
            return
        yield kind.__bases__
        for name, value in sorted(vars(kind).items()):
            # Python keeps its own books under such names, and adds to them when an instance is copied.
            if isinstance(value, _FUNCTIONS) or not (name.startswith(("__", "_abc_")) or _is_slot(value)):
                yield name, value


def is_standard(package: str) -> bool:
    """Whether a package is Python's own, and not a user's file of the same name."""
    if package not in sys.stdlib_module_names:
        return False
    file = getattr(sys.modules.get(package), "__file__", None)
    return package in sys.builtin_module_names or Path(file or "").is_relative_to(sys.base_prefix)


def is_installed(place: Path) -> bool:
    """Whether an installer put a file or a folder where it is."""
    return not {"site-packages", "dist-packages"}.isdisjoint(place.parts)


@functools.lru_cache(maxsize=4096)
def _names_used(code: types.CodeType) -> list[tuple[str, str]]:
    """The operation and the name at each use of a global, an attribute or a module, inner code included."""
    uses = [(step.opname, step.argval) for step in dis.get_instructions(code) if step.opcode in dis.hasname]
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            uses += _names_used(inner)
    return uses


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
