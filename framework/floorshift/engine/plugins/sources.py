"""Where plugins come from: entry points, files, modules and objects."""

import functools
import importlib
import importlib.metadata
import inspect
import os
import sys
import types
from pathlib import Path
from typing import Any

import attrs

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure
from floorshift.engine.hooks import hookimpl
from floorshift.engine.plugins import scripts
from floorshift.engine.recipe import SLOTS


@attrs.frozen(eq=False)
class Source:
    """A loaded plugin and the name of its supplier."""

    supplier: str
    plugin: object

    def hooks(self) -> object:
        """Its hooks, on an object of their own: pluggy takes plugins that are equal for one and the same."""
        holder = types.ModuleType(self.supplier)
        attributes = vars(self.plugin) if isinstance(self.plugin, types.ModuleType) else None
        for name in dir(self.plugin):
            # Looking statically runs none of an object's properties, but is slow, and a module has none.
            found = attributes.get(name) if attributes else inspect.getattr_static(self.plugin, name, None)
            marked = isinstance(found, types.FunctionType) and hasattr(found, "floorshift_impl")
            if marked or name.startswith("floorshift_"):
                setattr(holder, name, getattr(self.plugin, name))
        return holder

    @property
    def sent(self) -> object:
        """The plugin as a worker gets it. Of the main module, which may be a notebook, that is the hooks."""
        if self.plugin is not sys.modules["__main__"]:
            return self.plugin
        return types.SimpleNamespace(**{k: hook for k, hook in vars(self.hooks()).items() if callable(hook)})

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.supplier, self.sent)


@functools.cache
def installed() -> tuple[list[Source], list[str]]:
    """The plugins in the entry point group, and a message for each that cannot be loaded."""
    sources = []
    failures = []
    suppliers: dict[int, str] = {}
    for point in importlib.metadata.entry_points(group="floorshift"):
        if id(point.dist) not in suppliers:  # Reading a distribution's name parses all of its metadata.
            suppliers[id(point.dist)] = point.dist.name if point.dist else point.value
        supplier = suppliers[id(point.dist)]
        try:
            sources.append(Source(supplier, _plugin_at(point)))
        except (Exception, SystemExit) as error:
            failures.append(f'The plugin "{point.name}" (from {supplier}) is left out: {failure(error)}')
    return sources, failures


def _plugin_at(point: importlib.metadata.EntryPoint) -> object:
    """An entry point called "SLOT.NAME" may be the part itself, which then needs no hook."""
    loaded = point.load()
    slot, _, name = point.name.partition(".")
    if not (slot in SLOTS and name and callable(loaded)):
        return loaded
    return types.SimpleNamespace(**{f"floorshift_{slot}": hookimpl(lambda: {name: loaded})})


def load(plugin: object) -> Source:
    """A plugin named by the user: the path of a Python file, the name of a module, or any object."""
    if isinstance(plugin, Source):
        return plugin
    if isinstance(plugin, os.PathLike) or (isinstance(plugin, str) and plugin.endswith(".py")):
        return _run(Path(plugin))
    if isinstance(plugin, str):
        return Source(plugin, _imported(plugin))
    if isinstance(plugin, type):
        try:
            return Source(plugin.__name__, plugin())
        except Exception as error:
            raise PluginError(f"The plugin {plugin.__name__} cannot be made: {failure(error)}") from error
    if isinstance(plugin, types.FunctionType):
        return Source(plugin.__module__, types.SimpleNamespace(**{plugin.__name__: plugin}))
    return Source(getattr(plugin, "__name__", type(plugin).__name__), plugin)


def _imported(name: str) -> types.ModuleType:
    try:
        return importlib.import_module(name)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            raise RecipeError(
                f'There is no module "{name}". Install it, or give a path ending in .py.'
            ) from None
        raise PluginError(f"The plugin {name} cannot be loaded: {failure(error)}") from error


def _run(path: Path) -> Source:
    try:
        name = scripts.read(path.resolve())
    except OSError as error:
        raise RecipeError(f"{path}: {error.strerror}. Give the path of a Python file.") from None
    except (SyntaxError, UnicodeError) as error:
        raise PluginError(f"The plugin {path} cannot be loaded: {failure(error)}") from error
    try:
        return Source(path.name, importlib.import_module(name))
    except (Exception, SystemExit) as error:
        raise PluginError(f"The plugin {path.name} cannot be loaded: {failure(error)}") from error
