"""The encoding of free coordinates, in which any rectangles on an open floor have a genome."""

import floorshift
from floorshift.layout import HallProblem
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates


@floorshift.suits(HallProblem)
def free_coordinates(problem: HallProblem) -> FreeCoordinates:
    """For each period, each department's rectangle and turn."""
    return FreeCoordinates(problem)


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"free-coordinates": free_coordinates}
