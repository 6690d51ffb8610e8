"""Tell plugins what happens in a run."""

from collections.abc import Iterable
from typing import Any

import pluggy

from floorshift.engine import hooks
from floorshift.engine.errors import PluginError
from floorshift.engine.hints import failure
from floorshift.engine.sources import Source

ISLAND_EVENTS = ("improved", "generation")
SEARCH_EVENTS = ("started", "progress", "finished")


def new_manager() -> pluggy.PluginManager:
    """A manager that knows every hook and no plugin."""
    manager = pluggy.PluginManager("floorshift")
    manager.add_hookspecs(hooks)
    return manager


class Events:
    """The event hooks of some plugins. Unlike a manager, it can be sent to a worker."""

    def __init__(self, sources: Iterable[Source] = ()) -> None:
        self._sources = tuple(sources)
        self._manager = new_manager()
        for number, source in enumerate(self._sources):
            self._manager.register(source.hooks(), str(number))
        self.observed = frozenset(
            event for event in ISLAND_EVENTS + SEARCH_EVENTS if self._hook(event).get_hookimpls()
        )

    def tell(self, event: str, **details: Any) -> None:
        """Call `floorshift_<event>` in every plugin that has it."""
        if event not in self.observed:
            return
        try:
            self._hook(event)(**details)
        except Exception as error:
            observers = [
                self._sources[int(hook.plugin_name)].supplier for hook in self._hook(event).get_hookimpls()
            ]
            raise PluginError(
                f"floorshift_{event} (from {' or '.join(observers)}) failed: {failure(error)}"
            ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        return Events, (self._sources,)

    def _hook(self, event: str) -> pluggy.HookCaller:
        hook: pluggy.HookCaller = getattr(self._manager.hook, f"floorshift_{event}")
        return hook
