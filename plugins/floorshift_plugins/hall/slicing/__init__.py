"""Slicing trees for departments of unequal area, after Otten (1982) and Wong and Liu (1986).

One straight cut parts the floor in two, another parts each piece, and so on down to the departments. Bays are
the trees of two levels.
"""

import floorshift
from floorshift.layout import HallProblem
from floorshift_plugins.hall.slicing.encoding import SlicingTrees


@floorshift.suits(HallProblem)
def slicing(problem: HallProblem) -> SlicingTrees:
    """For each period, a tree of straight cuts, with the departments as its leaves."""
    return SlicingTrees(problem)


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"slicing": slicing}
