"""One period of a draft, as the report draws it, and the marks that the editor lays over it."""

from functools import lru_cache

import attrs
import numpy as np

from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.shapes import Drawing
from floorshift.drawing.scene import Scene, Storyboard
from floorshift.editor.views.view import TODAY, View
from floorshift.editor.work.draft import Draft
from floorshift.layout import Box
from floorshift.layout.floor import Point

_WIDTH = 1000
_MOST_TIES = 10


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
    plans = FloorPlans(story.problem, story.pricing, [scene], _WIDTH if loose else _WIDTH / 2)
    return Stage(scene, plans, plans.draw(scene, loose))


def landings(before: Draft, after: Draft, period: int) -> list[tuple[Box, bool]]:
    """Where each department that changes its place would stand, and whether it would break a rule there."""
    was, now, faulty = before.places(period), after.places(period), after.at_fault(period)
    return [(place.box, name in faulty) for name, place in now.items() if place != was[name]]


def ties(draft: Draft, view: View) -> list[tuple[Point, Point, float]]:
    """From the chosen department to each of its main partners, with their flow as a share of the heaviest."""
    names, number = draft.problem.departments, view.department - 1
    if number < 0 or view.period == TODAY or names[number] not in (places := draft.places(view.period)):
        return []
    flows, own = draft.problem.flows[view.period], places[names[number]].box
    both_ways = flows[number] + flows[:, number]
    partners = [i for i in np.argsort(-both_ways) if i != number and both_ways[i] > 0 and names[i] in places]
    return [
        (*_between(own, places[names[i]].box), both_ways[i] / both_ways[partners[0]])
        for i in partners[:_MOST_TIES]
    ]


def _between(one: Box, other: Box) -> tuple[Point, Point]:
    """The line between two centres, less its ends, which would cover the names."""

    def leaving(box: Box, towards: Box) -> Point:
        (x, y), (far_x, far_y) = box.centre, towards.centre
        reach = [
            0.4 * side / abs(gap) for side, gap in ((box.width, far_x - x), (box.height, far_y - y)) if gap
        ]
        share = min([*reach, 0.5])
        return x + share * (far_x - x), y + share * (far_y - y)

    return leaving(one, other), leaving(other, one)
