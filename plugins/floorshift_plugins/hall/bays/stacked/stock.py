"""What the numbers of a layout stand for.

A layout starts as one in flexible bays, in which fixed departments take no room. Pairs of numbers follow, and
each pair that is out of order is a bit of some department's turn. So the whole is still a permutation.
"""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, HallProblem, Ints

_BLANKS = 7


class Stock(NamedTuple):
    """What is to be stacked, and where."""

    first_bit: Ints
    """For each department, and one more: where its bits start among the pairs."""
    blanks: Floats
    """Their areas: halvings of the slack."""
    end: int
    pairs: int
    """The end mark, and the place and lowest number of the first pair."""
    bays: int
    """The most that may hold a department. Two more may hold only blanks."""
    left: float
    top: float
    height: float
    """Of the floor within its margin."""


def stock_of(problem: HallProblem) -> Stock:
    """The problem's `Stock`."""
    count, oblong = len(problem.departments), np.abs(np.diff(problem.footprints)[:, 0]) > 0
    bits = problem.may_turn * np.where(problem.has_points, 2, oblong)
    left, top, width, height = problem.floor.inner.tolist()
    slack = width * height - problem.areas.sum(axis=1).min()
    blanks = slack / 2 ** np.arange(1, _BLANKS + 1) if slack > 1e-6 * width * height else np.zeros(0)
    end, bays = count + len(blanks), min(problem.floor.max_bays or count, count)
    first_bit = np.append(0, bits.cumsum()).astype(np.int32)
    pairs = end + bays + 2 * bool(len(blanks))
    return Stock(first_bit, blanks, end, pairs, bays, left, top, height)
