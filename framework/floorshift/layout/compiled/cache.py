"""Keep compiled kernels between runs.

Numba's own cache would run the wrong code. It watches only a kernel's own file, and not the functions and
constants that it builds in from others. A folder named for a digest would mend that, but not two more faults:
it does not see that the fields of a named tuple argument have changed places, and it numbers its files in an
index, so that two first runs at once can file one's code under the other's entry.

Here a file is named by a digest of all that went into it, and appears whole or not at all.
"""

import contextlib
import hashlib
import inspect
import logging
import os
import pickle
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType
from typing import Any

import llvmlite
import numba
import numpy as np

from floorshift.layout.compiled.pipeline import Pipeline
from floorshift.system.atomic import write_atomically
from floorshift.system.fingerprints import Hasher, is_standard

log = logging.getLogger("floorshift.compiling")
"""Gets a record at INFO each time that a kernel is compiled, rather than loaded from the cache."""

_KEPT = 24
"""The files of one kernel, over its signatures and its latest versions."""
_SWITCHES = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
_LIBRARIES = ("llvmlite", "numba", "numpy", "scipy")
_KEY_DIGITS = 20
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class Cache:
    """What a numba dispatcher asks of its cache. Any fault is only a miss, and never ends a search."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._name = dispatcher.py_func.__name__
        self._source = Path(dispatcher.py_func.__code__.co_filename).absolute()
        self._prefix = f"{self._source.stem}.{self._name.strip('<>')}."

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The code for these types of argument, if it was kept."""
        with contextlib.suppress(Exception):
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

            # Numba's cache first imports all of the compiler and SciPy, which cached code does not need.
            rtsys.initialize(context)
            for file in self._files(signature, context.codegen()):
                with contextlib.suppress(Exception):
                    data = file.read_bytes()
                    checksum, code = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
                    if checksum == hashlib.sha256(code).digest():  # Damaged code would crash.
                        return CompileResult._rebuild(context, *pickle.loads(code))
        log.info("Compiling %s", self._name)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Keep new code in the first folder that takes it, unless it holds addresses of this process."""
        with contextlib.suppress(Exception):
            if result.library.has_dynamic_globals:
                return
            data = numba.core.serialize.dumps(result._reduce())
            for file in self._files(signature, result.codegen):
                with contextlib.suppress(OSError):
                    file.parent.mkdir(parents=True, exist_ok=True)
                    write_atomically(file, hashlib.sha256(data).digest() + data)
                    self._prune(file.parent)
                    return

    def _files(self, signature: Any, codegen: Any) -> list[Path]:
        """Where the code may be. In a notebook, what a kernel calls may be older than what it reads."""
        if not self._source.is_file():
            return []
        versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
        switches = [repr(getattr(numba.config, name, None)) for name in _SWITCHES]
        compiler = Pipeline.compile_extra, codegen.magic_tuple(), versions, switches
        key = cache_key(self._dispatcher, [*_described(signature)], compiler)
        return [folder / f"{self._prefix}{key}.nbc" for folder in self._folders()]

    def _folders(self) -> list[Path]:
        from numba.misc.appdirs import user_cache_dir

        if numba.config.CACHE_DIR:
            return [Path(numba.config.CACHE_DIR)]
        return [self._source.parent / "__pycache__", Path(user_cache_dir("floorshift", False))]

    def _prune(self, folder: Path) -> None:
        with contextlib.suppress(OSError):
            files = [file for file in folder.glob("*.nbc") if file.name.startswith(self._prefix)]
            for file in sorted(files, key=os.path.getmtime)[:-_KEPT]:
                file.unlink()


def cache_key(*values: object) -> str:
    """The same in every process, until the values or anything that they use changes, in whichever file."""
    return _KernelHasher().digest(values)[:_KEY_DIGITS]


class _KernelHasher(Hasher):
    """Sees what numba sees. Machine code outlasts an upgrade, so our code and any plugin's is read too."""

    def is_library(self, module: str | None) -> bool:
        package = (module or "").partition(".")[0]
        return package in _LIBRARIES or is_standard(package)

    def contents(self, value: Any) -> Iterable[object]:
        if isinstance(value, CodeType):
            return *super().contents(value), value.co_exceptiontable
        if isinstance(value, type) and hasattr(value, "_fields"):  # Numba calls no method of a named tuple.
            return (
                value.__module__,
                value.__qualname__,
                value._fields,
                getattr(value, "_field_defaults", None),
            )
        if inspect.isfunction(value) and not self.is_library(value.__module__):
            # Numba may have been told elsewhere in the file how to compile it, as by `overload`.
            file = Path(value.__code__.co_filename)
            return file.is_file() and file.read_bytes(), *super().contents(value)
        if inspect.isfunction(function := getattr(value, "__wrapped__", None)):
            options = [getattr(value, name, None) for name in ("targetoptions", "locals")]
            return function.__module__, function.__qualname__, options, *super().contents(function)
        if inspect.ismethod(value) or inspect.isbuiltin(
            value
        ):  # Such as `random`, whose state numba ignores.
            return value.__module__, value.__qualname__
        return super().contents(value)


def _described(types: Any) -> Iterator[object]:
    """A type's name leaves out the order of a named tuple's fields, and the code of a function."""
    for kind in types:
        yield str(kind), getattr(kind, "instance_class", None), getattr(kind, "dispatcher", None)
        yield from _described(getattr(kind, "types", ()))
