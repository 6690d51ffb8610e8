"""The choice between slicing trees and free coordinates."""

import contextlib

import floorshift
from floorshift.layout import HallProblem, PlanEncoding
from floorshift_plugins.hall.coordinates import free_coordinates
from floorshift_plugins.hall.slicing.encoding import SlicingTrees

_FULL = 0.99
"""On a floor so full nothing can slide, and nearly every legal layout is a slicing one."""


@floorshift.suits(HallProblem)
def open_floor(problem: HallProblem) -> PlanEncoding:
    """`slicing` where areas fill a bare floor, and otherwise `free-coordinates`."""
    if problem.floor.max_bays:
        raise floorshift.UnsuitableError(
            'with "max_bays" it leaves the choice to the others. Name no encoding.'
        )
    if not problem.sizes and problem.areas.sum(axis=1).min() >= _FULL * problem.floor.inner[2:].prod():
        with contextlib.suppress(floorshift.UnsuitableError):
            if (trees := SlicingTrees(problem)).keeps_today:
                return trees
    return free_coordinates(problem)


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"open-floor": open_floor}
