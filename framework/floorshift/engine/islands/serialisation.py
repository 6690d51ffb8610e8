"""Send work to another process with all the code that it cannot import: a notebook's, a lambda, a file's."""

import contextlib
import functools
import importlib
import io
import pickle
import sys
import types
import weakref
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import Any, Generic, TypeVar

import cloudpickle

from floorshift.engine.plugins import scripts
from floorshift.system.interruption import listening

T = TypeVar("T")

_CACHED = type(functools.cache(abs))
_lent: MutableMapping[int, type] = weakref.WeakValueDictionary()
"""The classes that have been sent whole. Were one to come back so, its methods would be overwritten."""


class Parcel(Generic[T]):
    """A value that is packed only if it leaves this process, so threads pay nothing.

    It arrives still packed. A fault in opening it is then an error of the task's, and kills no worker.
    """

    _packed: tuple[list[scripts.Script], bytes] | None = None

    def __init__(self, value: T, borrowed: Mapping[type, int] | None = None) -> None:
        self._value, self.borrowed = value, borrowed or {}

    def open(self) -> T:
        """The value or, in another process, a copy."""
        if self._packed is None:
            return self._value
        scripts.adopt(self._packed[0])
        value: T
        value, self.borrowed = pickle.loads(self._packed[1])
        return value

    def __getstate__(self) -> dict[str, Any]:
        if self._packed is not None:
            return {"_packed": self._packed}
        data, modules = _packed(self._value, self.borrowed)
        return {"_packed": (scripts.behind(modules), data)}


def submit(executor: Executor, work: Callable[..., T], *arguments: Any) -> Future[Parcel[T]]:
    """As `executor.submit`, with the work and its answer each in a parcel."""
    with _without_a_lost_main():
        return executor.submit(_do, Parcel((work, arguments)))


def modules_of(value: object) -> list[str]:
    """The modules that a value draws on. Raises whatever pickling does if it cannot be sent."""
    return _packed(value, {})[1]


def send_whole(module: str) -> None:
    """From now on, send this module's functions with the data that they use, as a notebook's are sent."""
    cloudpickle.register_pickle_by_value(sys.modules[module])


def is_sent_by_name(thing: object) -> bool:
    """Whether this is a module, class or function that a worker finds for itself."""
    module = module_of(thing)
    if module not in sys.modules or module in ("__main__", *cloudpickle.list_registry_pickle_by_value()):
        return False
    found: object = sys.modules[module]
    for name in getattr(thing, "__qualname__", "").split(".") if found is not thing else ():
        found = getattr(found, name, None)
    return found is thing


def _packed(value: object, borrowed: Mapping[type, int]) -> tuple[bytes, list[str]]:
    pickler: Any = _Pickler(file := io.BytesIO(), borrowed)
    try:
        pickler.dump((value, pickler.lent))  # The first fills the second.
    except Exception as error:
        if not (_has_main_file() or scripts.behind(pickler.modules)):
            raise
        # A script's function may use a global that cannot be sent. A worker runs the script, and has its own.
        pickler = _PlainPickler(file := io.BytesIO())
        try:
            pickler.dump((value, {}))
        except Exception:
            raise error from None
    return file.getvalue(), sorted(pickler.modules)


class _PlainPickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[str] = set()

    def reducer_override(self, thing: Any) -> Any:
        self.modules.add(module_of(thing))
        is_module = isinstance(thing, types.ModuleType)
        return (importlib.import_module, (thing.__name__,)) if is_module else NotImplemented


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, borrowed: Mapping[type, int]) -> None:
        super().__init__(file)
        self.modules: set[str] = set()
        self.lent: dict[type, int] = {}
        self._borrowed = borrowed

    def reducer_override(self, thing: Any) -> Any:
        self.modules.add(module_of(thing))
        if type(thing) is _CACHED and not is_sent_by_name(thing):  # cloudpickle would send only its name.
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        if isinstance(thing, type) and thing in self._borrowed:
            return _returned, (self._borrowed[thing],)
        if isinstance(thing, type) and not is_sent_by_name(thing):
            self.lent[thing], _lent[id(thing)] = id(thing), thing
        return super().reducer_override(thing)


def module_of(thing: object) -> str:
    """The name of the module that something comes from, or is."""
    if isinstance(thing, types.ModuleType):
        return thing.__name__
    return str(getattr(thing if callable(thing) else type(thing), "__module__", None) or "builtins")


def _returned(number: int) -> type:
    return _lent[number]


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    cached: Callable[..., Any] = functools.lru_cache(**parameters)(function)
    return cached


def _do(parcel: Parcel[tuple[Callable[..., T], tuple[Any, ...]]]) -> Parcel[T]:
    work, arguments = parcel.open()
    with listening(in_worker=parcel._packed is not None):
        return Parcel(work(*arguments), parcel.borrowed)


def _has_main_file() -> bool:
    return Path(getattr(sys.modules["__main__"], "__file__", None) or "").is_file()


@contextlib.contextmanager
def _without_a_lost_main() -> Iterator[None]:
    """A new process first runs the main script, and dies if that is "<stdin>"."""
    main = vars(sys.modules["__main__"])
    hidden = {"__file__": main.pop("__file__")} if "__file__" in main and not _has_main_file() else {}
    try:
        yield
    finally:
        main.update(hidden)
