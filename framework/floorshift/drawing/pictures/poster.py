"""A whole plan as one picture: the floors side by side, under the total and over a legend."""

import math
from collections.abc import Sequence

import numpy as np

from floorshift.drawing.costs import period_totals
from floorshift.drawing.pictures import arrows, building, shapes, traffic
from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Arrow, Drawing, Shape, Tile, Words
from floorshift.drawing.pictures.tiles import hatched
from floorshift.drawing.scene import Scene, Storyboard, at_most, stretches, title_of
from floorshift.drawing.wording import counted, no_way_caveat, plan_title
from floorshift.drawing.wrapping import abridged, shortened
from floorshift.layout.floor import Box
from floorshift.layout.pricing import figure

_MARGIN, _GUTTER = 28, 24
_NARROWEST = 620
_MOST_FLOORS = 12
_MOST_PLACES = 2_000
"""Over all the floors drawn."""


def poster(story: Storyboard) -> Drawing:
    """The picture of a plan."""
    floor = story.scenes[0].floor
    layouts = stretches(story.scenes)
    scenes, left_out = at_most([*layouts], _MOST_FLOORS, _MOST_PLACES)
    scenes = story.after_today(scenes)
    # Departments of unequal size need more room, for the names of the small ones.
    wanted = floor.across * (125 if floor.sites else 200 if floor.features else 160)
    least = _NARROWEST if floor.features or (len(scenes) == 1 and not floor.sites) else 440
    plans = FloorPlans(scenes, min(max(wanted, least), 1200))

    floors = _in_rows([_panel(story, layouts.get(scene, [scene]), plans.draw(scene)) for scene in scenes])
    width = max(floors.width, _NARROWEST)
    kept = "Periods that share a layout are drawn once, with the flows of the first."
    remarks = (
        floor.caption,
        kept * (len(layouts) < len(story.scenes)),
        left_out,
        no_way_caveat(story.pricing, "this plan"),
    )
    parts = [
        _heading(story, width),
        floors,
        _legend(plans.legend, width),
        _key(plans.key, width),
        _small_print(" ".join(filter(None, remarks)), width),
    ]
    y, placed = _MARGIN - 16.0, []
    for part in (part for part in parts if part.shapes):
        placed.append(part.at(_MARGIN, y + 16))
        y += 16 + part.height
    whole = Box(0, 0, math.ceil(width + 2 * _MARGIN), math.ceil(y + _MARGIN))
    paper = Tile(whole, shapes.PAPER, shapes.PAPER, radius=0)
    return Drawing(whole.width, whole.height, (paper, *placed), plan_title(story.problem))


def swatch(kind: str) -> Drawing:
    """A sample of one kind of mark, for a legend."""
    box = Box(1, 1, 24, 14)
    aisle = building.patch(box, shapes.AISLE_EDGE), building.patch(Box(1, 2, 24, 12), shapes.AISLE)
    samples: dict[str, tuple[Shape, ...]] = {
        "moved": (Tile(box, shapes.MOVED, shapes.MOVED_EDGE, 2, radius=3),),
        "stayed": (Tile(box, shapes.STAYED, shapes.STAYED_EDGE, radius=3),),
        "blocked": hatched(box),
        "flow": (Arrow(arrows.outline(np.array([[1, 8], [25, 8]]), 5, two_way=False)),),
        "machine": (Tile(box, shapes.MACHINE, shapes.MACHINE_EDGE, radius=1),),
        "fixed": (Tile(box, shapes.MACHINE, shapes.NAVY, 2, radius=1),),
        "obstacle": (*hatched(Box(10, 1, 15, 14), radius=0), building.patch(Box(1, 5, 6, 6), shapes.MUTED)),
        "gate": (
            building.patch(Box(1, 6.5, 24, 3), shapes.MUTED),
            building.patch(Box(9, 4, 8, 8), shapes.NAVY),
        ),
        "aisle": aisle,
        "one way": (*aisle, *building.chevrons((1, 8), (25, 8))),
        "clear": (building.patch(box, shapes.CLEAR),),
        "zone": (Tile(box, shapes.ZONE, shapes.ZONE_EDGE, radius=0, dashed=True),),
        "in": (building.dot((18, 8), 4, shapes.PAPER),),
        "out": (building.dot((18, 8), 4, shapes.POINT),),
        "passable": (building.passable(box),),
        "lane": (aisle[0], building.patch(Box(1, 2, 24, 12), shapes.LANE)),
        "door": (building.patch(Box(1, 1, 13, 14), shapes.MACHINE), traffic.door_mark((14, 8), (1, 0))),
        "traffic": (building.patch(Box(1, 5, 24, 6), shapes.TRAFFIC),),
        "cut off": traffic.cut_off(Box(2, 4, 20, 11)),
        "no way": (traffic.no_way([((1, 8), (25, 8))]),),
    }
    return Drawing(26, 16, samples[kind])


def _heading(story: Storyboard, width: float) -> Drawing:
    pricing = story.pricing
    summary = [
        f"Total cost {figure(pricing.cost)}",
        f"handling {figure(pricing.handling_cost)}",
        f"{counted(len(pricing.moves), 'move')} for {figure(pricing.moving_cost)}" if pricing.moves else "",
        f"placement {figure(pricing.placement_cost)}" if pricing.placement_cost else "",
        f"extra cost {figure(pricing.extra_cost)}" if pricing.extra_cost else "",
        "breaks the rules" if pricing.broken else "",
    ]
    title = Words(0, 18, shortened(plan_title(story.problem), width / 22, ems), 22, bold=True)
    costs = Words(0, 42, shortened(" · ".join(filter(None, summary)), width / 14, ems), 14, shapes.MUTED)
    return Drawing(width, 48, (title, costs))


def _panel(story: Storyboard, stretch: Sequence[Scene], floor: Drawing) -> Drawing:
    scene, remark = stretch[0], "with the first period’s flows"
    if scene.period is not None:
        cost = sum(period_totals(story.pricing)[scene.period : scene.period + len(stretch)])
        remark = f"{counted(len(scene.moves), 'move')} · cost {figure(cost)}"
    width = max(floor.width, 300)
    title = Words(
        2, 14, shortened(title_of(stretch), (width - ems(remark) * 12.5 - 16) / 16, ems), 16, bold=True
    )
    aside = Words(width - 2, 14, remark, 12.5, shapes.MUTED, anchor="right")
    return Drawing(width, floor.height + 24, (title, aside, floor.at(0, 24)))


def _in_rows(panels: Sequence[Drawing]) -> Drawing:
    """The panels in rows, as near to the shape of a screen as they come without leaving many gaps."""
    width, height = panels[0].width + _GUTTER, panels[0].height + _GUTTER

    def awkwardness(across: int) -> float:
        down = math.ceil(len(panels) / across)
        return abs(math.log(across * width / (down * height) / 1.9)) + 3 * (1 - len(panels) / (across * down))

    across = min(range(1, len(panels) + 1), key=awkwardness)
    placed = tuple(panel.at(i % across * width, i // across * height) for i, panel in enumerate(panels))
    return Drawing(across * width - _GUTTER, placed[-1].y + panels[0].height, placed)


def _legend(marks: Sequence[tuple[str, str]], width: float) -> Drawing:
    x = y = 0.0
    drawn: list[Shape] = []
    for kind, words in marks:
        reach = 33 + ems(words) * 11.2
        if x + reach > width:
            x, y = 0, y + 24
        drawn += [swatch(kind).at(x, y), Words(x + 33, y + 12, words, 12, shapes.MUTED)]
        x += reach + 18
    return Drawing(width, y + 16, tuple(drawn))


def _key(entries: Sequence[tuple[int, str]], width: float) -> Drawing:
    """The names that did not fit, in columns."""
    lines = [shortened(f"#{number} {name}", 50, ems) for number, name in entries]
    column = max(map(ems, lines), default=0) * 11 + 12
    down = math.ceil(len(lines) / max(width // column, 1))
    words = (Words(i // down * column, i % down * 15 + 11, line, 11) for i, line in enumerate(lines))
    return Drawing(width, down * 15, tuple(words))


def _small_print(text: str, width: float) -> Drawing:
    lines = abridged(text, width / 12, 3, ems) if text else []
    words = (Words(0, 11 + 16 * i, line, 12, shapes.MUTED) for i, line in enumerate(lines))
    return Drawing(width, 16 * len(lines), tuple(words))
