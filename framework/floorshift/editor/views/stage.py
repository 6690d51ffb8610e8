"""One period of a draft, as the report draws it, and the marks that the editor lays over it."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import attrs
import numpy as np

from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.shapes import Drawing
from floorshift.drawing.scene import Scene, Storyboard
from floorshift.editor.views.view import TODAY, View
from floorshift.editor.work.draft import Draft
from floorshift.layout import Box
from floorshift.layout.fields import Floats
from floorshift.layout.floor import Point

_WIDTH = 1000
_MOST_TIES = 10

Tie = tuple[Sequence[Point], float]
"""A line to or from the chosen department, and its flow as a share of the heaviest."""


@attrs.frozen
class Stage:
    """A scene, and its drawing."""

    scene: Scene
    plans: FloorPlans
    drawing: Drawing


@lru_cache(32)
def stage_of(story: Storyboard, period: int, loose: bool = True) -> Stage:
    """With `loose`, a script can pick up each department."""
    scene = story.after_today([])[0] if period == TODAY else story.scene(period)
    plans = FloorPlans([scene], _WIDTH if loose else _WIDTH / 2)
    return Stage(scene, plans, plans.draw(scene, loose))


@attrs.frozen
class Marks:
    """What the editor lays over a floor, in the floor's own units."""

    ties: Sequence[Tie]
    cut_off: Sequence[Box]
    landings: Sequence[tuple[Box, bool]] = ()
    """Where each department that changes its place would stand, and whether it would break a rule there."""
    path_width: float | None = None


def marks_at_rest(scene: Scene, view: View) -> Marks:
    """The chosen department's trips are shown as they are driven, where the floor has ways."""
    names = scene.problem.departments
    chosen = names[view.department - 1] if view.department else None
    ways = [way for way in scene.drives if chosen in (way.source, way.target)][:_MOST_TIES]
    ties = [(way.points, way.load / ways[0].load) for way in ways]
    cut_off = [scene.boxes[name] for name in scene.unreachable]
    return Marks(ties if scene.ways else _direct_ties(scene.boxes, names, scene.sent, view), cut_off)


def marks_in_a_drag(before: Draft, after: Draft, view: View) -> Marks:
    """Tracing the ways would hold a drag up, so its ties run straight."""
    period = max(view.period, 0)
    was, now, faulty = before.places(period), after.places(period), after.at_fault(period)
    boxes = {name: place.box for name, place in now.items()}
    cut_off = after.cut_off(period)
    closes_a_way = len(cut_off) > len(before.cut_off(period))
    return Marks(
        _direct_ties(boxes, after.problem.departments, after.pricing.sent(period), view),
        [boxes[name] for name in cut_off],
        [(place.box, name in faulty or closes_a_way) for name, place in now.items() if place != was[name]],
        before.floor.path_width,
    )


def _direct_ties(boxes: Mapping[str, Box], names: Sequence[str], sent: Floats, view: View) -> list[Tie]:
    """From the chosen department to each of its main partners."""
    number = view.department - 1
    if number < 0 or names[number] not in boxes:
        return []
    both_ways = sent[number] + sent[:, number]
    partners = [i for i in np.argsort(-both_ways) if i != number and both_ways[i] > 0 and names[i] in boxes]
    return [
        (boxes[names[number]].towards(boxes[names[i]]), both_ways[i] / both_ways[partners[0]])
        for i in partners[:_MOST_TIES]
    ]
