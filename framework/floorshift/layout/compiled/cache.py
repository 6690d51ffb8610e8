"""Keep compiled kernels between runs.

Numba's own cache numbers its files in an index, so two first runs at once can file one's code under the
other's entry. Here a file is named by the stamp of all that made it, and appears whole or not at all. Nor is
a folder tried with a temporary file first, which Windows retries almost for ever where it may not write.
"""

import contextlib
import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from floorshift.layout.compiled.stamping import stamp
from floorshift.system.atomic import write_atomically

log = logging.getLogger("floorshift.compiling")
"""Gets a record at INFO each time that a kernel is compiled, rather than loaded from the cache."""

_KEPT = 24
"""The files of one kernel, over its signatures and its latest versions."""
_SWITCHES = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


class Cache:
    """What a numba dispatcher asks of its cache. Any fault is only a miss, and never ends a search."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher, self._name = dispatcher, dispatcher.py_func.__name__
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
                    if data[:32] == hashlib.sha256(data[32:]).digest():  # Damaged code would crash.
                        return CompileResult._rebuild(context, *pickle.loads(data[32:]))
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
        digest = stamp(self._dispatcher, [*_described(signature)], codegen.magic_tuple(), versions, switches)
        return [folder / f"{self._prefix}{digest}.nbc" for folder in self._folders()]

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


def _described(types: Any) -> Iterator[object]:
    """A type's name leaves out the order of a named tuple's fields, and the code of a function."""
    for kind in types:
        yield str(kind), getattr(kind, "instance_class", None), getattr(kind, "dispatcher", None)
        yield from _described(getattr(kind, "types", ()))
