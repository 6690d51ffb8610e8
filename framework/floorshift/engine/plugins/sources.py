"""Where plugins come from: entry points, files, modules and objects. And how their hooks are called."""

import functools
import importlib
import importlib.metadata
import inspect
import os
import reprlib
import sys
import types
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs
import pluggy

from floorshift.engine import hooks
from floorshift.engine.errors import PluginError, RecipeError, blaming, failure, nearest
from floorshift.engine.plugins import scripts
from floorshift.engine.recipe import SLOTS
from floorshift.engine.run import Events

OFFERS = (*SLOTS, "recipes")
ISLAND_EVENTS = ("evaluated", "improved", "generation")
_HOOKS = [name for name in vars(hooks) if name.startswith("floorshift_")]


@attrs.frozen(eq=False, slots=False)
class Source:
    """A loaded plugin and the name of its supplier."""

    supplier: str
    plugin: object

    def hooks(self) -> object:
        """Its hooks on an object of their own, which is all of it that pluggy gets to see."""
        holder = types.ModuleType(self.supplier)
        attributes = vars(self.plugin) if isinstance(self.plugin, types.ModuleType) else None
        for name in dir(self.plugin):
            # Looking statically runs none of an object's properties, but is slow, and a module has none.
            found = attributes.get(name) if attributes else inspect.getattr_static(self.plugin, name, None)
            marked = isinstance(found, types.FunctionType) and hasattr(found, "floorshift_impl")
            if marked or name.startswith("floorshift_"):
                setattr(holder, name, getattr(self.plugin, name))
        return holder

    @functools.cached_property
    def callers(self) -> dict[str, pluggy.HookCaller]:
        """Its hooks, checked, by their names less the prefix. With a manager each, a fault has one owner."""
        who = f"The plugin {self.supplier}"
        holder = self.hooks()
        for name, found in vars(holder).items():
            if inspect.isroutine(found) and not hasattr(found, "floorshift_impl"):
                raise PluginError(f"{who} has {name} without @floorshift.hookimpl. Add that line above it.")
        manager = pluggy.PluginManager("floorshift")
        manager.add_hookspecs(hooks)
        try:
            manager.register(holder)
        except pluggy.PluginValidationError as error:
            words = " ".join(str(error).split())
            raise PluginError(f"{who} has a hook with the wrong arguments: {words}.") from None
        callers = {caller.name: caller for caller in manager.get_hookcallers(holder) or []}
        for name in callers.keys() - _HOOKS:
            if not all(hook.optionalhook for hook in callers[name].get_hookimpls()):
                raise PluginError(f'{who} has the unknown hook "{name}". {nearest(name, _HOOKS)}')
        if not callers:
            advice = "Mark a function such as floorshift_mutation with @floorshift.hookimpl."
            raise PluginError(f"{who} has no hooks. {advice}")
        return {name.removeprefix("floorshift_"): caller for name, caller in callers.items()}

    def offers(self) -> list[tuple[str, str, Any]]:
        """For each part its slot, its name and itself. For a recipe the first is "recipe"."""
        who = f"The plugin {self.supplier}"
        found = []
        for kind in filter(self.callers.__contains__, OFFERS):
            with blaming(f"{who} failed in floorshift_{kind}"):
                answers = self.callers[kind]()
            for answer in answers:
                if not isinstance(answer, Mapping) or not all(isinstance(name, str) for name in answer):
                    words = f"{reprlib.repr(answer)} from floorshift_{kind}"
                    raise PluginError(f"{who} returned {words}. Return a dict by name.")
                found += [(kind.removesuffix("s"), name, item) for name, item in answer.items()]
        for kind, name, part in found:
            if kind in SLOTS and not callable(part):
                raise PluginError(f'{who} offers {part!r} as the {kind} "{name}". Offer a class or function.')
        return found

    @property
    def sent(self) -> object:
        """The plugin as a worker gets it. Of the main module, which may be a notebook, that is the hooks."""
        if self.plugin is not sys.modules["__main__"]:
            return self.plugin
        return types.SimpleNamespace(**{k: hook for k, hook in vars(self.hooks()).items() if callable(hook)})

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.supplier, self.sent)


def events_of(sources: Iterable[Source]) -> Events:
    """For each event, a function that calls its hook in every plugin that has it, in the order given."""
    watchers: dict[str, list[Source]] = {}
    for source in sources:
        for event in source.callers:
            watchers.setdefault(event, []).append(source)

    def tell(event: str, **details: Any) -> None:
        for source in watchers[event]:
            try:
                source.callers[event](**details)
            except Exception as error:
                hook = f"floorshift_{event} (from {source.supplier})"
                raise PluginError(f"{hook} failed: {failure(error)}.") from error

    return {event: functools.partial(tell, event) for event in watchers}


@functools.cache
def installed() -> tuple[list[tuple[str, Source]], list[str]]:
    """The entry points' names and what they point to, and a message for each that cannot be loaded."""
    sources = []
    failures = []
    suppliers: dict[int, str] = {}
    for point in importlib.metadata.entry_points(group="floorshift"):
        if id(point.dist) not in suppliers:  # Reading a distribution's name parses all of its metadata.
            suppliers[id(point.dist)] = point.dist.name if point.dist else point.value
        supplier = suppliers[id(point.dist)]
        try:
            sources.append((point.name, Source(supplier, point.load())))
        except (Exception, SystemExit) as error:
            failures.append(f'The plugin "{point.name}" (from {supplier}) is left out: {failure(error)}')
    return sources, failures


def load(plugin: object) -> Source:
    """A plugin named by the user: the path of a Python file, the name of a module, or any object."""
    if isinstance(plugin, Source):
        return plugin
    if isinstance(plugin, str | os.PathLike):
        return _imported(plugin)
    if isinstance(plugin, type):
        with blaming(f"The plugin {plugin.__name__} cannot be made"):
            return Source(plugin.__name__, plugin())
    if isinstance(plugin, types.FunctionType):
        return Source(plugin.__module__, types.SimpleNamespace(**{plugin.__name__: plugin}))
    return Source(getattr(plugin, "__name__", type(plugin).__name__), plugin)


def _imported(given: str | os.PathLike[str]) -> Source:
    is_module = isinstance(given, str) and not given.endswith(".py")
    supplier = str(given) if is_module else Path(given).name
    if not (is_module or Path(given).is_file()):
        raise RecipeError(f"{given}: No such file. Give the path of a Python file.")
    try:
        module = supplier if is_module else scripts.read(Path(given).resolve())
        return Source(supplier, importlib.import_module(module))
    except (Exception, SystemExit) as error:
        if is_module and isinstance(error, ModuleNotFoundError) and f"{given}.".startswith(f"{error.name}."):
            advice = "Install it, or give a path ending in .py."
            raise RecipeError(f'There is no module "{given}". {advice}') from None
        raise PluginError(f"The plugin {supplier} cannot be loaded: {failure(error)}") from error
