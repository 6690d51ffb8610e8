"""What there is to see in each period. Pictures, the workbook and the terminal all draw these scenes."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from floorshift.drawing.flows import Flow, largest_flows, loads_of
from floorshift.drawing.lanes import Door, Drive, drives_of, lanes_of
from floorshift.drawing.wording import counted, period_title
from floorshift.layout import Floats, Move, Plan, Plant, Pricing
from floorshift.layout.floor import Box, Floor, Location, Place, Point, Stretch, Way

_FIXTURES = "aisle", "passable", "obstacle", "lift"
_MOST_ARROWS = 30
_SPOTS = 0.5, 0.35, 0.65, 0.2, 0.8
"""Where along its stretch a load may be written, the best first."""
_FIGURE_SHARE = 0.23
"""About how much of the spacing between written loads half of one takes."""
_MOST_WITH_WAYS = 500
"""Among more departments, ways would fill the picture and take long to find. Flows are drawn direct."""
_MOST_LABELLED = 300
"""Only so many of the heaviest stretches may have their loads written. More would hide a large floor."""


@attrs.frozen(kw_only=True)
class Stand(Place):
    """A department in its place."""

    department: str
    number: int
    """Counted from 1. It stands in for a name that does not fit."""
    move: Move | None
    """The move that brought it here, if it was somewhere else the period before."""
    new: bool
    """Whether it was absent the period before."""


@attrs.frozen(eq=False)
class Scene:
    """One layout on its floor. Its trips take time to trace, so that is done only when they are asked for."""

    period: int | None
    """Counted from 0. None for today's layout."""
    title: str
    floor: Floor
    stands: tuple[Stand, ...]
    problem: Plant
    layout: Sequence[Any]
    pricing: Pricing
    """That of a plan which has this layout in `flow_period`."""
    _traced: dict[tuple[str, bytes], Sequence[Way]] = attrs.field(factory=dict)
    """Shared with the other periods. One with the same layout and the same trips has the same ways."""

    @property
    def flow_period(self) -> int:
        """Today's layout is shown with the first period's flows, to show what the first moves put right."""
        return self.period or 0

    @property
    def sent(self) -> Floats:
        """Departments × departments: the flows, with copies paired to suit this layout."""
        return self.pricing.sent(self.flow_period)

    @property
    def loads(self) -> Floats:
        """The same in loads. Where there are only ratings, their weights stand in."""
        flows, loads = self.problem.flows[self.flow_period], loads_of(self.problem, self.flow_period)
        per_flow = np.divide(loads, flows, out=np.ones(flows.shape), where=(flows > 0) & loads.any())
        return np.asarray(self.sent * per_flow)

    @cached_property
    def ways(self) -> Sequence[Way]:
        """Each flow's loads as they are driven, the heaviest first. None, where flows are drawn direct."""
        if len(self.stands) > _MOST_WITH_WAYS:
            return ()
        if (trips := (repr(self.layout), np.packbits(self.sent > 0).tobytes())) not in self._traced:
            self._traced[trips] = self.problem.ways(self.layout, self.flow_period)
        if not (ways := self._traced[trips]):
            return ()
        loads, at = self.loads, {stand.department: stand.number - 1 for stand in self.stands}
        ways = [attrs.evolve(way, load=float(loads[at[way.source], at[way.target]])) for way in ways]
        return sorted(ways, key=lambda way: -way.load)

    @cached_property
    def arrows(self) -> list[Flow]:
        """The heaviest flows, where they are drawn direct."""
        most = min(len(self.problem.departments) + 4, _MOST_ARROWS)
        return [] if self.ways else largest_flows(self.problem, self.pricing, [self.flow_period], most)

    @cached_property
    def drives(self) -> list[Drive]:
        """The ways from door to door. In a block layout they run on, to near the departments' names."""
        inset = math.inf if self.floor.in_blocks else 0
        return list(drives_of(self.ways, {name: box.inset(inset) for name, box in self.boxes.items()}))

    @cached_property
    def traffic(self) -> Sequence[Stretch]:
        """The drives, merged into straight stretches."""
        return self.problem.traffic(self.drives)

    @cached_property
    def lanes(self) -> list[Box]:
        """The floor that the vehicle needs."""
        return lanes_of(self.drives, self.floor.path_width) if self.floor.path_width else []

    @cached_property
    def ground(self) -> list[tuple[str, Box, str]]:
        """What lies under the departments of an open floor, from the bottom up: kinds, boxes and names."""
        floor = self.floor
        around = [(stand.box.inset(-stand.clearance), stand.box) for stand in self.stands if stand.clearance]
        return [
            *(("floor", outline, "") for outline in floor.outlines),
            *(("zone", zone.box, f"Zone for {zone.name}") for zone in floor.having("zone")),
            *(("clear", margin.box, "Margin") for margin in floor.having("margin")),
            *(("clear", clear.within(self.walls_around(box)), "") for clear, box in around),
            *(("lane", lane, "Lane") for lane in self.lanes),
            *((one.kind, one.box, one.name) for kind in _FIXTURES for one in floor.having(kind)),
        ]

    @cached_property
    def doors(self) -> Mapping[tuple[Door, str], float]:
        """The loads that go "in" and "out" at each door, but for gates and points, which have other marks.

        A block layout has no doors, so there these are only where trips arrive.
        """
        loads: Any = Counter()
        for drive in self.drives:
            loads[drive.arrives, "in"] += drive.load
            loads[drive.leaves, "out"] += drive.load * (not self.floor.in_blocks)
        marked = {at for s in self.stands for at in ((s.box.centre,) if s.is_gate else s.points or ())}
        return {use: load for use, load in loads.items() if load and use[0].at not in marked}

    @cached_property
    def unreachable(self) -> tuple[str, ...]:
        """The departments that are cut off."""
        return self.problem.unreachable(self.layout, self.flow_period)

    @property
    def stranded(self) -> list[Way]:
        """The flows that have no way, the heaviest first."""
        return [way for way in self.ways if not way.legs]

    @cached_property
    def boxes(self) -> dict[str, Box]:
        """Each department's rectangle."""
        return {stand.department: stand.box for stand in self.stands}

    @property
    def moves(self) -> list[Move]:
        """The moves on the way into this period."""
        return [stand.move for stand in self.stands if stand.move]

    @property
    def moves_in_words(self) -> str:
        """To follow a title, as in ": 2 moves"."""
        return f": {counted(len(self.moves), 'move')}" if self.moves else ""

    @property
    def places(self) -> list[tuple[Location, Stand | None]]:
        """Each location, and the department on it if there is one."""
        standing_at = {stand.site.name: stand for stand in self.stands if stand.site}
        return [(site, standing_at.get(site.name)) for site in self.floor.sites]

    def walls_around(self, box: Box) -> Box:
        """Those of the storey that it stands on."""
        return min(self.floor.outlines, key=lambda walls: math.dist(walls.centre, box.centre))

    def kind_of(self, stand: Stand) -> str:
        """The one mark that a department has, where there is room for no more."""
        if stand.department in self.unreachable:
            return "cut off"
        return "gate" if stand.is_gate else "moved" if stand.move else "stayed"

    def labelled(self, spacing: float) -> Iterator[tuple[Point, Stretch]]:
        """Where to write the loads: on the heaviest stretches first, and no two nearer than `spacing`.

        Each point is clear of the doors and the departments, or in a block layout of their names.
        """
        size = _FIGURE_SHARE * spacing
        taken = [
            Box.around(box.centre, 2 * size) if self.floor.in_blocks else box for box in self.boxes.values()
        ]
        taken += [
            Box.around(at, size)
            for at in {door.at for one in self.drives for door in (one.leaves, one.arrives)}
        ]
        heaviest = sorted(self.traffic, key=lambda one: (-one.load, -one.length))[:_MOST_LABELLED]
        for stretch in (one for one in heaviest if one.length >= size):
            for x, y in map(stretch.at, _SPOTS):
                if not any(box.x < x < box.right and box.y < y < box.bottom for box in taken):
                    taken.insert(0, Box.around((x, y), spacing))
                    yield (x, y), stretch
                    break


class Storyboard:
    """A plan that has this pricing, as scenes. Today's layout is shown in the problem `unpinned`."""

    def __init__(self, problem: Plant, plan: Plan, pricing: Pricing, unpinned: Plant | None = None) -> None:
        self.problem, self.plan, self.pricing = problem, plan, pricing
        self.unpinned = unpinned or problem
        self._places: dict[int, Mapping[str, Place]] = {}
        self._scenes: dict[int, Scene] = {}
        self._traced: dict[tuple[str, bytes], Sequence[Way]] = {}

    @cached_property
    def floor(self) -> Floor:
        """The empty floor."""
        return self.problem.drawn_floor

    @cached_property
    def scenes(self) -> list[Scene]:
        """One for each period."""
        return [self.scene(period) for period in range(len(self.plan))]

    def scene(self, period: int) -> Scene:
        """That of one period alone."""
        if period not in self._scenes:
            moves = {move.department: move for move in self.pricing.moves if move.period == period}
            stands = _stands(self.problem, self.places(period), self.places(max(period - 1, 0)), moves)
            periods, layout = self.problem.periods, self.plan[period]
            title = "This plan" if periods == ("1",) else period_title(periods[period])
            self._scenes[period] = Scene(
                period, title, self.floor, stands, self.problem, layout, self.pricing, self._traced
            )
        return self._scenes[period]

    def places(self, period: int) -> Mapping[str, Place]:
        """Where each department stands in a period."""
        if period not in self._places:
            self._places[period] = self.problem.places(self.plan[period])
        return self._places[period]

    def after_today(self, scenes: list[Scene]) -> list[Scene]:
        """Today's layout, if the problem gives all of it, and then these scenes."""
        return [self._today, *scenes] if self._today else scenes

    def rows(self) -> Iterator[tuple[str | float, ...]]:
        """Headings, then a row for each department in each period."""
        yield "period", "department", *self.problem.columns, "moved from", "move cost"
        for period, scene in zip(self.problem.periods, self.scenes, strict=True):
            rows = self.problem.rows(scene.layout)
            for stand in scene.stands:
                move = (stand.move.origin, stand.move.cost) if stand.move else ("", "")
                yield period, stand.department, *rows[stand.department], *move

    @cached_property
    def _today(self) -> Scene | None:
        problem = self.unpinned
        if (layout := problem.current_layout) is None:
            return None
        places = problem.places(layout)
        # It is not held throughout, since it may have no place for a department that opens later.
        pricing = problem.price([layout, *self.plan[1:]])
        return Scene(
            None, "Today", self.floor, _stands(problem, places, places, {}), problem, layout, pricing
        )


def legend_of(scenes: Sequence[Scene]) -> dict[str, str]:
    """The kinds of mark that these scenes have, and words for each. An output shows those that it can."""
    floor, stands = scenes[0].floor, [stand for scene in scenes for stand in scene.stands]
    moves = any(stand.move for stand in stands)
    points = any(stand.points and not stand.is_gate for stand in stands)
    loads = "loads" if scenes[0].problem.unit_costs is not None else "flows"
    marks: list[tuple[str, str, object]] = [
        ("moved", "Moved at the start of the period", moves),
        ("stayed", "Not moved", moves),
        ("blocked", "Blocked", any(site.blocked for site in floor.sites)),
        ("fixed", "Fixed", any(stand.fixed and not stand.site and not stand.is_gate for stand in stands)),
        ("obstacle", "Obstacle", floor.having("obstacle")),
        ("passable", "Obstacle that trips may cross", floor.having("passable")),
        ("lift", "Lift", floor.having("lift")),
        ("aisle", "Aisle", any(not aisle.one_way for aisle in floor.having("aisle"))),
        ("one way", "One-way aisle", any(aisle.one_way for aisle in floor.features)),
        ("lane", f"Lane to keep clear, {floor.path_width or 0:,g} wide", any(s.lanes for s in scenes)),
        ("clear", "Kept clear", floor.having("margin") or any(stand.clearance for stand in stands)),
        ("zone", "Zone", floor.having("zone")),
        ("gate", "Gate", any(stand.is_gate for stand in stands)),
        ("in", "Drop-off", points),
        ("out", "Pick-up", points),
        ("flow", "The heaviest flows: wider is more", any(not s.ways and s.sent.max() > 0 for s in scenes)),
        ("door", "Where a trip arrives" if floor.in_blocks else "Door in use", any(s.doors for s in scenes)),
        ("traffic", f"Trips as driven, with their {loads} both ways", any(s.traffic for s in scenes)),
        ("cut off", "Cannot be reached", any(scene.unreachable for scene in scenes)),
        ("no way", "Flow with no way", any(scene.stranded for scene in scenes)),
    ]
    return {kind: words for kind, words, present in marks if present}


def stretches(scenes: Sequence[Scene]) -> dict[Scene, list[Scene]]:
    """The first scene and each in which something moves, opens or closes, with those that keep its layout."""
    runs = [[scenes[0]]]
    for before, scene in itertools.pairwise(scenes):
        if scene.moves or scene.boxes.keys() != before.boxes.keys():
            runs.append([])
        runs[-1].append(scene)
    return {run[0]: run for run in runs}


def title_of(stretch: Sequence[Scene]) -> str:
    """As in "2027 to 2029"."""
    first, *later = (scene.title for scene in stretch)
    return f"{first} to {later[-1].removeprefix('Period ')}" if later else first


def at_most(scenes: Sequence[Scene], floors: int, places: int) -> tuple[list[Scene], str]:
    """The scenes that tell the most within these bounds, and words for what is left out.

    `places` counts the locations, or on an open floor the departments, of all the scenes together.
    """
    count = min(floors, max(places // scenes[0].floor.capacity, 1))
    if len(scenes) <= count:
        return list(scenes), ""
    if len(telling := [*stretches(scenes)]) <= count:
        return telling, "Periods that keep the layout of the period before are not drawn."
    left_out = f"The drawings stop after {counted(count, 'layout')}. A .csv output lists them all."
    return telling[:count], left_out


def _stands(
    problem: Plant, places: Mapping[str, Place], before: Mapping[str, Place], moves: Mapping[str, Move]
) -> tuple[Stand, ...]:
    return tuple(
        Stand(
            **attrs.asdict(place, recurse=False),
            department=name,
            number=number,
            move=moves.get(name),
            new=name not in before,
        )
        for number, name in enumerate(problem.departments, start=1)
        if (place := places.get(name))
    )
