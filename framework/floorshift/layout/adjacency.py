"""Pairs of departments that should share a wall, or should not."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout import fields
from floorshift.layout.fields import Floats
from floorshift.layout.rules import checked_pairs


@attrs.frozen
class Adjacency:
    """Two departments. A `cost` above 0 is paid in each period in which they share no wall. One below 0 is
    paid, without its sign, in each in which they do."""

    departments: tuple[str, str]
    cost: float


def adjacencies(given: Any, departments: Sequence[str]) -> tuple[Adjacency, ...]:
    """What a problem's `adjacency` describes."""
    return tuple(
        Adjacency(pair, float(fields.numbers(f"{where}.cost", entry["cost"], {(): "a number"}, signed=True)))
        for where, pair, entry in checked_pairs("adjacency", given, Adjacency, departments)
    )


def as_arrays(adjacency: Sequence[Adjacency], departments: Sequence[str]) -> tuple[NDArray[np.intp], Floats]:
    """2 × pairs: the numbers of their departments. And each pair's cost."""
    numbers = {name: number for number, name in enumerate(departments)}
    pairs = np.array([[numbers[name] for name in one.departments] for one in adjacency], np.intp)
    return pairs.reshape(-1, 2).T, np.array([one.cost for one in adjacency])


def paid(costs: Floats, share_a_wall: NDArray[np.bool_]) -> Floats:
    """What each of these pairs pays."""
    return np.asarray(np.abs(costs) * (share_a_wall == (costs < 0)))
