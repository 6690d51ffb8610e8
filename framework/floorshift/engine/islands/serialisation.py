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

from floorshift.engine.errors import blaming
from floorshift.engine.plugins import scripts
from floorshift.system.interruption import listening

T = TypeVar("T")

_CACHED_FUNCTION = type(functools.cache(abs))
_sent_classes: MutableMapping[int, type] = weakref.WeakValueDictionary()
"""The classes that have been sent by value. Were one to come back so, its methods would be overwritten."""


class Payload(Generic[T]):
    """A value that is serialised only if it leaves this process, so threads pay nothing.

    It arrives still as bytes. A fault in opening it is then an error of the task's, and kills no worker.
    """

    _serialised: tuple[list[scripts.Script], bytes] | None = None

    def __init__(self, value: T, class_ids_at_home: Mapping[type, int] | None = None) -> None:
        self._value = value
        self.class_ids_at_home = class_ids_at_home or {}
        """For each class that came by value, its id in the process that sent it."""

    def open(self) -> T:
        """The value or, in another process, a copy."""
        if self._serialised is not None:
            scripts.adopt(self._serialised[0])
            self._value, self.class_ids_at_home = pickle.loads(self._serialised[1])
            self._serialised = None
        return self._value

    def __getstate__(self) -> dict[str, Any]:
        if self._serialised is not None:
            return {"_serialised": self._serialised}
        data, modules = _serialise(self._value, self.class_ids_at_home)
        return {"_serialised": (scripts.behind(modules), data)}


def submit(executor: Executor, work: Callable[..., T], *arguments: Any) -> Future[Payload[T]]:
    """As `executor.submit`, with the work and its answer each in a payload."""
    with contextlib.nullcontext() if _has_main_file() else without_main():  # Such as "<stdin>".
        return executor.submit(_run_task, Payload((work, arguments)))


def modules_of(value: object) -> list[str]:
    """The modules that a value draws on. Raises whatever pickling does if it cannot be sent."""
    return _serialise(value, {})[1]


def check_portable(things: Mapping[str, object], way_out: str) -> None:
    """Raise `PluginError`, with its name, for the first of these that cannot be sent."""
    advice = f"Keep files, locks and connections out of it, or {way_out}."
    for name, thing in things.items():
        with blaming(f"{name} cannot be sent to another process", advice):
            modules_of(thing)


def send_by_value(module: str) -> None:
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


def _serialise(value: object, class_ids_at_home: Mapping[type, int]) -> tuple[bytes, list[str]]:
    pickler: Any = _Pickler(file := io.BytesIO(), class_ids_at_home)
    try:
        pickler.dump((value, pickler.class_ids))  # The first fills the second.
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
    def __init__(self, file: io.BytesIO, class_ids_at_home: Mapping[type, int]) -> None:
        super().__init__(file)
        self.modules: set[str] = set()
        self.class_ids: dict[type, int] = {}
        self._class_ids_at_home = class_ids_at_home

    def reducer_override(self, thing: Any) -> Any:
        self.modules.add(module_of(thing))
        # cloudpickle would send only the name of a cached function.
        if type(thing) is _CACHED_FUNCTION and not is_sent_by_name(thing):
            return _rebuild_cached, (thing.__wrapped__, thing.cache_parameters())
        if isinstance(thing, type) and thing in self._class_ids_at_home:
            return _class_at_home, (self._class_ids_at_home[thing],)
        if isinstance(thing, type) and not is_sent_by_name(thing):
            self.class_ids[thing] = id(thing)
            _sent_classes[id(thing)] = thing
        return super().reducer_override(thing)


def module_of(thing: object) -> str:
    """The name of the module that something comes from, or is."""
    if isinstance(thing, types.ModuleType):
        return thing.__name__
    return str(getattr(thing if callable(thing) else type(thing), "__module__", None) or "builtins")


def _class_at_home(number: int) -> type:
    return _sent_classes[number]


def _rebuild_cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _run_task(payload: Payload[tuple[Callable[..., T], tuple[Any, ...]]]) -> Payload[T]:
    in_worker = payload._serialised is not None
    work, arguments = payload.open()
    with listening(in_worker=in_worker):
        return Payload(work(*arguments), payload.class_ids_at_home)


def _has_main_file() -> bool:
    return Path(getattr(sys.modules["__main__"], "__file__", None) or "").is_file()


@contextlib.contextmanager
def without_main() -> Iterator[None]:
    """Keep the processes that start meanwhile from running the main script first."""
    main = vars(sys.modules["__main__"])
    hidden: dict[str, Any] = {name: main[name] for name in ("__file__", "__spec__") if name in main}
    main.update(dict.fromkeys(hidden))
    try:
        yield
    finally:
        main.update(hidden)
