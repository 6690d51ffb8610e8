"""What a part remembers, whether two remember the same, and copies that share none of it."""

import collections
import contextlib
import copy
import inspect
import types
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from floorshift.engine.recipe import SLOTS, Table, members_of

T = TypeVar("T")


def state_of(part: object) -> dict[str, Any]:
    """An instance's attributes, in its slots or its dict. A function has none."""
    if inspect.isroutine(part) or isinstance(part, type | types.ModuleType):
        return {}
    state = {}
    for kind in type(part).__mro__:
        for name, slot in vars(kind).items() if "__slots__" in vars(kind) else ():
            if isinstance(slot, types.MemberDescriptorType):
                with contextlib.suppress(AttributeError):  # It is not set.
                    state[name] = slot.__get__(part)
    return state | dict(getattr(part, "__dict__", {}))


def same(one: Any, other: Any) -> bool:
    """Whether two values are alike all through. `==` fails on arrays, and on objects that lack it."""
    try:
        return _same(one, other)
    except (ValueError, RecursionError):
        return False


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, np.ndarray):
        return one.dtype == other.dtype and np.array_equal(one, other)
    if isinstance(one, dict):
        return _same(list(one.items()), list(other.items()))
    if isinstance(one, list | tuple | collections.deque):
        return len(one) == len(other) and all(map(_same, one, other))
    if state := state_of(one):
        return _same(state, state_of(other))
    return bool(one == other)


def copied(held: T) -> T:
    """A deep copy, in which what was one object still is. Genomes are not copied, and so keep their costs."""
    memo: dict[int, Any] = {}
    duplicate = copy.deepcopy(held, memo)
    # The memo lists, under its own id, every object that was copied.
    kept = {
        id(one): one for one in memo.get(id(memo), ()) if type(one) is np.ndarray and not one.flags.writeable
    }
    return copy.deepcopy(held, kept) if kept else duplicate


def renew_methods(recipe: Table, others: Iterable[object]) -> Table:
    """The recipe with each method among its values bound to a copy, so that no state outlasts a search.

    Methods of one object share one copy. An object that also serves as a part, or among the `others` of the
    search, is there to be shared, and stays as it is. So does one that cannot be copied.
    """
    tables = [table for member in members_of(recipe) for slot in SLOTS for table in member.get(slot, [])]
    serving = [*(table["part"] for table in tables), *others]
    serving += [held for one in serving for held in state_of(one).values()]
    owners = (one.__self__ if inspect.ismethod(one) else one for one in serving)
    copies = {id(owner): owner for owner in owners}

    def renewed(value: Any) -> Any:
        if type(value) is dict:
            return {key: item if key == "part" else renewed(item) for key, item in value.items()}
        if type(value) in (list, tuple):
            return type(value)(map(renewed, value))
        if inspect.ismethod(value):
            with contextlib.suppress(Exception):
                # A copy that fails half-way must not leave its pieces for the next.
                value = copy.deepcopy(value, attempt := copies.copy())
                copies.update(attempt)
        return value

    return dict(renewed(recipe))
