"""Parameters that are bound methods, whose objects would carry their state from one search into the next."""

import contextlib
import copy
import inspect
from collections.abc import Iterable, Iterator
from typing import Any

from floorshift.engine.plugins.memory import state_of
from floorshift.engine.recipe import Table


def renew_methods(table: Table, others: Iterable[object]) -> Table:
    """The recipe with each such method bound to a copy of its object. Methods of one object share one copy.

    An object that also serves as a part, or among the `others` of the search, is there to be shared, and
    stays as it is. So does one that cannot be copied.
    """
    serving = [*_parts(table), *others]
    serving += [held for one in serving for held in state_of(one).values()]
    copies = {
        id(owner): owner for owner in (one.__self__ if inspect.ismethod(one) else one for one in serving)
    }

    def renewed(value: Any) -> Any:
        if type(value) is dict:
            return {key: renewed(item) for key, item in value.items()}
        if type(value) in (list, tuple):
            return type(value)(map(renewed, value))
        if inspect.ismethod(value):
            with contextlib.suppress(Exception):
                # A copy that fails half-way must not leave its pieces for the next.
                value = copy.deepcopy(value, attempt := copies.copy())
                copies.update(attempt)
        return value

    return dict(renewed(table))


def _parts(value: object) -> Iterator[object]:
    if type(value) is dict:
        yield value.get("part")
        value = list(value.values())
    if type(value) is list:
        for item in value:
            yield from _parts(item)
