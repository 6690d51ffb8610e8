"""Pictures that stand alone: a whole plan, with its floors side by side, or any drawing under a title."""

import math
from collections.abc import Sequence

import numpy as np

from floorshift.drawing.costs import period_totals
from floorshift.drawing.pictures import arrows, building, shapes, traffic
from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Arrow, Drawing, Shape, Tile, Words, mark
from floorshift.drawing.pictures.tiles import hatched
from floorshift.drawing.scene import Scene, Storyboard, at_most, stretches, title_of
from floorshift.drawing.wording import abridged, counted, no_way_caveat, plan_title, shortened
from floorshift.layout.floor import Box
from floorshift.layout.pricing import figure

_MARGIN, _GUTTER, _NARROWEST = 28, 24, 620
_MOST_FLOORS, _MOST_PLACES = 12, 2_000


def on_paper(title: str, subtitle: str, *parts: Drawing, remark: str = "") -> Drawing:
    """Drawings one under another, between a title and small print."""
    width = max(_NARROWEST, *(part.width for part in parts))
    heading = [_text(title, width, 22, shapes.INK), _text(subtitle, width, 14)]
    y, placed = _MARGIN - 4.0, []
    for part in (part for part in (*heading, *parts, _text(remark, width, 12)) if part.shapes):
        placed.append(part.at(_MARGIN, y))
        y += part.height + 14
    whole = Box(0, 0, math.ceil(width + 2 * _MARGIN), math.ceil(y + _MARGIN / 2))
    return Drawing(whole.width, whole.height, (Tile(whole, shapes.PAPER, "none", radius=0), *placed), title)


def poster(story: Storyboard) -> Drawing:
    """The picture of a plan."""
    floor, pricing, layouts = story.floor, story.pricing, stretches(story.scenes)
    scenes, left_out = at_most([*layouts], _MOST_FLOORS, _MOST_PLACES)
    scenes = story.after_today(scenes)
    # Departments of unequal size need more room, for the names of the small ones.
    wanted = floor.across * (125 if floor.sites else 200 if floor.features else 160)
    least = _NARROWEST if floor.features or (len(scenes) == 1 and not floor.sites) else 440
    plans = FloorPlans(scenes, min(max(wanted, least), 1200))
    floors = _in_rows([_panel(story, layouts.get(scene, [scene]), plans.draw(scene)) for scene in scenes])

    width = max(floors.width, _NARROWEST)
    legend = [
        Drawing(51 + ems(words) * 11.2, 22, (swatch(kind), Words(33, 12, words, 12, shapes.MUTED)))
        for kind, words in plans.legend
    ]
    names = [shortened(f"#{number} {name}", 50, ems) for number, name in plans.key]
    column = max(map(ems, names), default=0) * 11 + 12
    key = [Drawing(column, 15, (Words(0, 11, name, 11),)) for name in names]
    summary = [
        f"Total cost {figure(pricing.cost)}",
        f"handling {figure(pricing.handling_cost)}",
        f"{counted(len(pricing.moves), 'move')} for {figure(pricing.moving_cost)}" if pricing.moves else "",
        f"placement {figure(pricing.placement_cost)}" if pricing.placement_cost else "",
        f"extra cost {figure(pricing.extra_cost)}" if pricing.extra_cost else "",
        "breaks the rules" if pricing.broken else "",
    ]
    kept = "Periods that share a layout are drawn once, with the flows of the first."
    remarks = (
        floor.caption,
        kept * (len(layouts) < len(story.plan)),
        left_out,
        no_way_caveat(pricing, "this plan"),
    )
    parts = floors, _flowing(legend, width), _flowing(key, width)
    subtitle, remark = " · ".join(filter(None, summary)), " ".join(filter(None, remarks))
    return on_paper(plan_title(story.problem), subtitle, *parts, remark=remark)


def swatch(kind: str) -> Drawing:
    """A sample of one kind of mark, for a legend."""
    box = Box(1, 1, 24, 14)
    aisle = mark("marking", box), mark("aisle" if kind != "lane" else kind, Box(1, 2, 24, 12))
    samples: dict[str, tuple[Shape, ...]] = {
        "blocked": hatched(box),
        "flow": (Arrow(arrows.outline(np.array([[1, 8], [25, 8]]), 5, two_way=False)),),
        "obstacle": (*hatched(Box(10, 1, 15, 14), radius=0), mark("obstacle", Box(1, 5, 6, 6))),
        **dict.fromkeys(["aisle", "lane"], aisle),
        "one way": (*aisle, *building.chevrons((1, 8), (25, 8))),
        **{one: (mark(one, Box(14, 4, 8, 8), radius=4 * (one != "gate")),) for one in ("in", "out", "gate")},
        "door": (mark("stayed", Box(1, 1, 13, 14)), traffic.door_mark((14, 8), (1, 0))),
        "traffic": (mark("traffic", Box(1, 5, 24, 6)),),
        "cut off": traffic.cut_off(Box(2, 4, 20, 11)),
        "no way": (traffic.no_way([((1, 8), (25, 8))]),),
    }
    return Drawing(26, 16, samples.get(kind) or tuple(building.fixture(kind, box)))


def _text(text: str, width: float, size: float, colour: str = shapes.MUTED) -> Drawing:
    lines = abridged(text, width / size, 3, ems) if text else []
    words = (
        Words(0, size * (1 + 1.3 * i), line, size, colour, colour == shapes.INK)
        for i, line in enumerate(lines)
    )
    return Drawing(width, size * (1.3 * len(lines) - 0.3), tuple(words))


def _panel(story: Storyboard, stretch: Sequence[Scene], floor: Drawing) -> Drawing:
    scene, remark = stretch[0], "with the first period’s flows" * bool(story.plan[1:])
    if scene.period is not None:
        cost = sum(period_totals(story.pricing)[scene.period : scene.period + len(stretch)])
        remark = f"{counted(len(scene.moves), 'move')} · cost {figure(cost)}"
    width = max(floor.width, 300)
    title = shortened(title_of(stretch), (width - ems(remark) * 12.5 - 16) / 16, ems)
    words = (
        Words(2, 14, title, 16, bold=True),
        Words(width - 2, 14, remark, 12.5, shapes.MUTED, anchor="right"),
    )
    return Drawing(width + _GUTTER, floor.height + 24 + _GUTTER, (*words, floor.at(0, 24)))


def _in_rows(panels: Sequence[Drawing]) -> Drawing:
    """The panels in rows, as near to the shape of a screen as they come without leaving many gaps."""
    width, height = panels[0].width, panels[0].height

    def awkwardness(across: int) -> float:
        down = math.ceil(len(panels) / across)
        return abs(math.log(across * width / (down * height) / 1.9)) + 3 * (1 - len(panels) / (across * down))

    rows = _flowing(panels, min(range(1, len(panels) + 1), key=awkwardness) * width + 1)
    return Drawing(rows.width - _GUTTER, rows.height - _GUTTER, rows.shapes)


def _flowing(parts: Sequence[Drawing], width: float) -> Drawing:
    """Drawings of one height, set from left to right like words in lines."""
    x = y = 0.0
    placed = []
    for part in parts:
        if x and x + part.width > width:
            x, y = 0, y + part.height
        placed.append(part.at(x, y))
        x += part.width
    return Drawing(width, y + parts[0].height if parts else 0, tuple(placed))
