"""One period of a draft, as the report draws it, and the outlines that show where a drag would land."""

from functools import lru_cache

import attrs

from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.shapes import Drawing
from floorshift.drawing.scene import Scene, Storyboard
from floorshift.editor.views.view import TODAY
from floorshift.editor.work.draft import Draft
from floorshift.layout import Box

_WIDTH = 1000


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
