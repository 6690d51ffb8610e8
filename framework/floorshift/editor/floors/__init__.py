"""How departments are put in places by hand, with a class for each kind of floor."""

from floorshift.editor.floors.locations import LocationPlacer
from floorshift.editor.floors.placer import Placer
from floorshift.editor.floors.rectangles import RectanglePlacer
from floorshift.layout import HallProblem, Plant, Problem


def placer_for(problem: Plant) -> Placer:
    """The one that suits its kind of floor."""
    if isinstance(problem, HallProblem):
        return RectanglePlacer(problem)
    return LocationPlacer(problem) if isinstance(problem, Problem) else Placer(problem)
