"""What a part remembers between calls, and whether two parts remember the same."""

import collections
import copy
import inspect
import types
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def state_of(part: object) -> dict[str, Any]:
    """An instance's attributes, in its slots or its dict. A function has none."""
    if inspect.isroutine(part) or isinstance(part, type | types.ModuleType):
        return {}
    state = {}
    for kind in type(part).__mro__:
        for name, slot in vars(kind).items() if "__slots__" in vars(kind) else ():
            if isinstance(slot, types.MemberDescriptorType) and _is_set(slot, part):
                state[name] = slot.__get__(part)
    return state | dict(getattr(part, "__dict__", {}))


def same(one: Any, other: Any) -> bool:
    """Whether two values are alike all through. `==` fails on arrays, and on objects that lack it."""
    try:
        return _same(one, other)
    except (ValueError, RecursionError):
        return False


def _is_set(slot: types.MemberDescriptorType, part: object) -> bool:
    try:
        slot.__get__(part)
    except AttributeError:
        return False
    return True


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
