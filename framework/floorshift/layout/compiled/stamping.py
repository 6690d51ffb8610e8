"""A digest of all that goes into a kernel's machine code, in whichever files it stands.

Numba builds in the functions that a kernel calls and the values of the globals that it reads, but watches
only the kernel's own file. Here names are followed from the bytecode, so comments, line numbers and the rest
of a file do not count.
"""

import contextlib
import dis
import enum
import functools
import hashlib
import inspect
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def stamp(*values: object) -> str:
    """The same in every process, until the values or anything that they use changes."""
    digest = hashlib.sha256()
    for fact in _Survey().facts(values):
        digest.update(repr(fact).encode(errors="replace") + b"\n")
    return digest.hexdigest()[:20]


class _Survey:
    """Visits each function once, since kernels may call each other in a circle."""

    def __init__(self) -> None:
        self._seen: dict[FunctionType, int] = {}

    def facts(self, value: Any) -> Iterator[object]:
        yield type(value).__qualname__
        if isinstance(value, tuple | list):
            yield len(value), getattr(value, "_fields", None)
            for item in value:
                yield from self.facts(item)
        elif isinstance(value, dict):
            yield from self.facts([*value.items()])
        elif isinstance(value, set | frozenset):
            yield sorted(map(repr, value))
        elif isinstance(value, np.ndarray | np.generic):
            yield value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
        elif isinstance(value, enum.Enum):
            yield from self.facts(type(value))
            yield value.name
        elif isinstance(value, ModuleType):
            yield value.__name__
        elif isinstance(value, CodeType):
            yield from self._of_code(value)
        elif callable(value):
            yield from self._of_callable(value)
        else:
            yield value  # If this shows an address, the kernel is only compiled more often.

    def _of_callable(self, value: Any) -> Iterator[object]:
        inner = inspect.unwrap(value)
        module = getattr(inner, "__module__", None) or ""
        yield module, getattr(inner, "__qualname__", None) or inner
        if _is_library(module):
            return
        if isinstance(inner, enum.EnumType):
            yield from self.facts([(name, getattr(inner, name).value) for name in inner.__members__])
        elif hasattr(inner, "_fields"):
            yield from self.facts([inner._fields, getattr(inner, "_field_defaults", None)])
        elif inner is value:
            # Numba may have been told elsewhere in the file how to compile it, as by `overload`.
            with contextlib.suppress(TypeError, OSError):
                yield hashlib.sha256(Path(inspect.getfile(inner)).read_bytes()).digest()
        if isinstance(inner, FunctionType):
            yield from self.facts([getattr(value, name, None) for name in ("targetoptions", "locals")])
            yield from self._of_function(inner)

    def _of_function(self, function: FunctionType) -> Iterator[object]:
        if function in self._seen:
            yield self._seen[function]
            return
        self._seen[function] = len(self._seen)
        yield from self._of_code(function.__code__, function.__doc__)
        yield from self.facts([function.__defaults__, function.__kwdefaults__])
        names, attributes = _names(function.__code__)
        used = [function.__globals__.get(name) for name in names]
        used += [cell.cell_contents for cell in function.__closure__ or ()]
        modules: set[ModuleType] = set()
        for value in used:  # This grows by what is taken from modules, as in `settings.WEIGHT`.
            yield from self.facts(value)
            if isinstance(value, ModuleType) and value not in modules and not _is_library(value.__name__):
                modules.add(value)
                used += [vars(value).get(name) for name in attributes]

    def _of_code(self, code: CodeType, docstring: str | None = None) -> Iterator[object]:
        yield code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, code.co_argcount
        yield from self.facts([None if constant is docstring else constant for constant in code.co_consts])


def _is_library(module: str) -> bool:
    """What is in one of these goes by its name."""
    return module.partition(".")[0] in ("llvmlite", "numba", "numpy", "scipy")


@functools.cache
def _names(code: CodeType) -> tuple[list[str], list[str]]:
    """The globals that some code reads, and the attributes, with those of the functions inside it."""
    steps = [*dis.get_instructions(code)]
    names = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    attributes = {step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD")}
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names.update(_names(inner)[0])
            attributes.update(_names(inner)[1])
    return sorted(names), sorted(attributes)
