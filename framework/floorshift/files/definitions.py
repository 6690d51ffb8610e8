"""Things that a user defines in a Python file, and names as FILE.py:NAME."""

import os
import types
from collections.abc import Iterable
from typing import Any

from floorshift.engine.errors import PluginError, failure, nearest
from floorshift.engine.islands.serialisation import send_by_value
from floorshift.engine.plugins.sources import Source, load
from floorshift.layout import InputError


def is_definition(given: object) -> bool:
    """Whether this is meant as FILE.py:NAME, even if the name is missing."""
    return isinstance(given, str | os.PathLike) and split(given)[0].endswith(".py")


def split(given: str | os.PathLike[str]) -> tuple[str, str]:
    """The file and the name. Any other path has no name."""
    path, _, name = os.fspath(given).rpartition(":")
    return (path, name) if path.endswith(".py") else (os.fspath(given), "")


def problem(given: str | os.PathLike[str]) -> Any:
    """The problem of that name, or the one that a function of that name makes."""
    found = _defined(given, "a problem in it, or a function that makes one")
    try:
        found = found() if callable(found) else found
    except InputError as error:
        raise InputError(f"{given}: {error}") from None
    except Exception as error:
        raise PluginError(f"{given} made no problem: {failure(error)}") from error
    if found is None:
        raise InputError(f"{given} returned None. Let it return the problem.")
    return found


def function(given: str | os.PathLike[str]) -> Any:
    """The function of that name."""
    if not is_definition(given):
        raise InputError(f'"{given}" is not FILE.py:NAME. Write it like costs.py:congestion.')
    if not callable(found := _defined(given, "a function in it")):
        raise InputError(f"{given} is a {type(found).__name__}. Name a function of a genome.")
    return found


def plugins(given: Iterable[object]) -> list[Source]:
    """Those of the files that have hooks. A problem's file may bring its encoding, its parts and recipes."""
    paths = [split(one)[0] for one in given if isinstance(one, str | os.PathLike) and is_definition(one)]
    return [source for source in map(load, dict.fromkeys(paths)) if _has_hooks(source)]


def _defined(given: str | os.PathLike[str], wanted: str) -> Any:
    path, name = split(given)
    if not name:
        raise InputError(f"{path} is a Python file. Name {wanted}, as {path}:NAME.")
    source = load(path)
    held = {key: one for key, one in vars(source.plugin).items() if not isinstance(one, types.ModuleType)}
    if name not in held:
        hint = nearest(name, [key for key in held if not key.startswith("_")])
        raise InputError(f'{path} has no "{name}". Name {wanted}. {hint}')
    module = vars(source.plugin)["__name__"]
    if not (_has_hooks(source) or any(isinstance(v, type) and v.__module__ == module for v in held.values())):
        # Run again on a worker, it might read or draw other data. Classes stay put, for parts to know them.
        send_by_value(module)
    return held[name]


def _has_hooks(source: Source) -> bool:
    return any(map(callable, vars(source.hooks()).values()))
