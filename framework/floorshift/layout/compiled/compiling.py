"""Compile functions with numba: only when first called, once per machine, and off the search's clock."""

import functools
import gc
import threading
from collections.abc import Callable
from typing import Any, SupportsInt, TypeVar, cast

import numpy as np

from floorshift.system.clock import clock

F = TypeVar("F", bound=Callable[..., Any])

_BRIEF_CALLS = 8
_INLINED: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}
# `fastmath` lets `min` be one instruction. It reorders no arithmetic, so results match plain Python's.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"nnan", "nsz"}}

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


def either(choices: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """In a kernel, the one of these inlined functions that goes with the class of the first argument."""

    def chosen(*arguments: Any) -> Any:
        return choices[type(arguments[0])](*arguments)

    def chosen_by_type(*types: Any) -> Any:
        return cast(_Lazy, choices[types[0].instance_class]).function

    def build(function: F) -> F:
        _numba().extending.overload(function, _options(cached=False), strict=False)(chosen_by_type)
        return function

    return _Inlined(chosen, build)


def briefly(compiled: F) -> F:
    """A kernel for a tiny job. Its first few calls are interpreted, in case they turn out to be all."""
    lazy = cast(_Lazy, compiled)
    lazy.brief_calls += 1
    return cast(F, _interpreted(lazy.function) if lazy.brief_calls <= _BRIEF_CALLS else lazy)


def intrinsic(plainly: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`numba.extending.intrinsic`, with the same in plain Python for a kernel that is interpreted."""

    def define(definition: Callable[..., Any]) -> Callable[..., Any]:
        lazy = _Inlined(definition, lambda function: _numba().extending.intrinsic(function))
        lazy.function = plainly
        return lazy

    return define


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

    class Pause(event.Listener):  # type: ignore[misc]
        """Stops the search's clock, and the garbage collector, which only slows compiling down."""

        def on_start(self, _: object) -> None:
            clock.stop()
            collecting.append(gc.isenabled())
            gc.disable()

        def on_end(self, _: object) -> None:
            if collecting and collecting.pop():
                gc.enable()
            clock.start()

    collecting: list[bool] = []
    # Loading from the cache takes this lock too, and so does compiling a plugin's own numba code.
    event.register("numba:compiler_lock", Pause())
    return numba


def _jit(function: Callable[..., Any], cached: bool) -> Any:
    numba = _numba()
    if numba.config.DISABLE_JIT:
        return _interpreted(function)
    from floorshift.layout.compiled.cache import Cache

    compiled = numba.njit(function, **_options(cached))
    if cached:
        compiled._cache = Cache(compiled)
    # Numba would compile a function again for each constant that it is called with.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: resolve([*map(numba.types.unliteral, kinds)], named)
    return compiled


def _options(cached: bool) -> dict[str, Any]:
    from floorshift.layout.compiled.pipeline import Pipeline

    return {"pipeline_class": Pipeline, **_OPTIONS, **({"nogil": True} if cached else _INLINED)}


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """As in machine code, whole numbers wrap round and a division by zero is infinite, with no warning."""

    def quietly(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*arguments)

    return quietly
