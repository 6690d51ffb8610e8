"""Compile functions with numba: only when first called, once per machine, and off the search's clock."""

import contextlib
import functools
import hashlib
import logging
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, SupportsInt, TypeVar, cast

import numpy as np

from floorshift.system.clock import clock

F = TypeVar("F", bound=Callable[..., Any])

_BRIEF_CALLS = 8

log = logging.getLogger("floorshift.compiling")
"""Gets a record at INFO each time that a kernel is compiled, rather than loaded from the cache."""

signed = cast(Callable[[SupportsInt], int], np.int64)
"""In a kernel, a number for arithmetic. Numba makes a float of a sum of signed and unsigned."""
unsigned = cast(Callable[[SupportsInt], int], np.uintp)
"""In a kernel, an index that needs no test for being negative."""


def kernel(function: F) -> F:
    """Compile a function that Python calls. It runs without the GIL, and checks no bounds.

    It must not allocate: with no arrays to own, numba drops its reference counting, which would cost more
    than the arithmetic. Take scratch arrays as arguments.
    """
    return cast(F, _Lazy(function, _jit, cached=True))


def inlined(function: F) -> F:
    """Compile a function into each kernel that calls it. Called from Python, it is plain Python."""
    return cast(F, _Inlined(function, _jit, cached=False))


def briefly(compiled: F) -> F:
    """A kernel for a tiny job. Its first few calls are interpreted, in case they turn out to be all."""
    lazy = cast(_Lazy, compiled)
    lazy.brief_calls += 1
    return cast(F, lazy.function if lazy.brief_calls <= _BRIEF_CALLS else lazy)


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """`numba.extending.intrinsic`, without importing numba until a kernel needs it."""
    return _Lazy(definition, lambda function: _numba().extending.intrinsic(function))


_building = threading.RLock()


class _Lazy:
    """Stands in for a compiled function. Importing numba takes longer than solving a small problem."""

    def __init__(self, function: Callable[..., Any], build: Callable[..., Any], **options: Any) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.brief_calls = 0
        self._build = functools.partial(build, function, **options)
        self._compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self._built())(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of a global that it does not know, when one kernel calls another."""
        compiled, typing = self._built(), _numba().core.registry.cpu_target.typing_context
        typing.refresh()
        return typing.resolve_value_type(compiled)

    def _built(self) -> Any:
        with clock.stopped(), _building:
            if self._compiled is None:
                self._compiled = self._build()
        return self._compiled


class _Inlined(_Lazy):
    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


@functools.cache
def _numba() -> Any:
    import numba.extending
    from numba.core import event

    class Stopwatch(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            clock.stop()

        def on_end(self, _: object) -> None:
            clock.start()

    # Loading from the cache takes this lock too, and so does compiling a plugin's own numba code.
    event.register("numba:compiler_lock", Stopwatch())
    return numba


def _jit(function: Callable[..., Any], cached: bool) -> Any:
    options: dict[str, Any] = {"nogil": True} if cached else {"forceinline": True, "no_cpython_wrapper": True}
    # These two let `min` be one instruction. Neither reorders arithmetic, so results match plain Python's.
    options["fastmath"] = {"nnan", "nsz"}
    compiled = _numba().njit(function, _nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options)
    if cached and not _numba().config.DISABLE_JIT:
        try:
            compiled._cache = _cache_type()(function)
        except (RuntimeError, OSError, ImportError, AttributeError):
            # No folder is writable, or numba has moved what the cache uses. Each process compiles afresh.
            log.info("Compiling %s", function.__name__)
    return compiled


@functools.cache
def _cache_type() -> Any:
    from numba.core.caching import FunctionCache
    from numba.core.runtime import rtsys

    class Cache(FunctionCache):  # type: ignore[misc]
        def __init__(self, function: Callable[..., Any]) -> None:
            super().__init__(function)
            # Numba watches a kernel's own file alone, and would miss a change to a function that it calls.
            layout = Path(__file__).parents[1]
            folders = (
                layout / "compiled",
                layout / "cells/kernels",
                Path(function.__code__.co_filename).parent,
            )
            self._cache_file._source_stamp = (self._cache_file._source_stamp, *map(_stamp, folders))

        def load_overload(self, signature: Any, context: Any) -> Any:
            # The base class first imports all of the compiler, SciPy included, which cached code does not
            # need.
            rtsys.initialize(context)
            with contextlib.suppress(Exception):  # A damaged cache is only a miss.
                if (found := self._load_overload(signature, context)) is not None:
                    return found
            log.info("Compiling %s", self._py_func.__name__)
            return None

        def save_overload(self, signature: Any, result: Any) -> None:
            try:
                super().save_overload(signature, result)
            except Exception:  # A full disk or a damaged index must not end a search.
                with contextlib.suppress(OSError):
                    self.flush()

    return Cache


@functools.cache
def _stamp(folder: Path) -> str:
    """A digest of the files in a folder that define kernels."""
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(
        b"".join(s for s in sources if b"\n@inlined" in s or b"\n@intrinsic" in s)
    ).hexdigest()
