"""Tell plugins what happens in a run."""

from collections.abc import Iterable
from typing import Any

import pluggy

from floorshift.engine import hooks
from floorshift.engine.errors import PluginError
from floorshift.engine.hints import failure
from floorshift.engine.plugins.sources import Source

ISLAND_EVENTS = ("evaluated", "improved", "generation")
SEARCH_EVENTS = ("started", "progress", "finished")


def new_manager() -> pluggy.PluginManager:
    """A manager that knows every hook and no plugin."""
    manager = pluggy.PluginManager("floorshift")
    manager.add_hookspecs(hooks)
    return manager


class Events:
    """The event hooks of some plugins. Unlike a manager, it can be sent to a worker."""

    def __init__(self, sources: Iterable[Source] = ()) -> None:
        self.sources = tuple(sources)
        self._callers: dict[str, list[tuple[str, pluggy.HookCaller]]] = {}
        for source in self.sources:
            # With a manager each, a hook that fails has one owner.
            manager = new_manager()
            manager.register(source.hooks())
            for event in ISLAND_EVENTS + SEARCH_EVENTS:
                if (caller := getattr(manager.hook, f"floorshift_{event}")).get_hookimpls():
                    self._callers.setdefault(event, []).append((source.supplier, caller))
        self.observed = frozenset(self._callers)

    def tell(self, event: str, **details: Any) -> None:
        """Call `floorshift_<event>` in every plugin that has it, in the order that they were loaded."""
        for supplier, caller in self._callers.get(event, ()):
            try:
                caller(**details)
            except Exception as error:
                raise PluginError(
                    f"floorshift_{event} (from {supplier}) failed: {failure(error)}."
                ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        return Events, (self.sources,)
