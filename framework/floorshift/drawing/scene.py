"""What there is to see in each period. Pictures, the workbook and the terminal all draw these scenes."""

import itertools
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs

from floorshift.drawing import lanes
from floorshift.drawing.wording import counted, period_title
from floorshift.layout import Move, Plan, Plant, Pricing
from floorshift.layout.fields import Floats, listing
from floorshift.layout.floor import Box, Floor, Location, Place, Stretch, Way


@attrs.frozen(kw_only=True)
class Stand(Place):
    """A department in its place."""

    department: str
    number: int
    """Counted from 1. It stands in for a name that does not fit."""
    move: Move | None
    """The move that brought it here, if it was somewhere else the period before."""
    new: bool = False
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

    @property
    def flow_period(self) -> int:
        """Today's layout is shown with the first period's flows, to show what the first moves put right."""
        return self.period or 0

    @property
    def sent(self) -> Floats:
        """Departments × departments: the flows, with copies paired to suit this layout."""
        return self.pricing.sent(self.flow_period)

    @cached_property
    def ways(self) -> Sequence[Way]:
        """Each flow as it is driven, the heaviest first. There are none where flows are drawn direct."""
        return sorted(self.problem.ways(self.layout, self.flow_period), key=lambda way: -way.load)

    @cached_property
    def traffic(self) -> Sequence[Stretch]:
        """The drives, merged into straight stretches."""
        return self.problem.traffic(self.drives)

    @cached_property
    def drives(self) -> list[lanes.Drive]:
        """The ways from door to door. In a block layout they run on, to near the departments' names."""
        inset = math.inf if self.floor.in_blocks else 0
        return list(lanes.drives(self.ways, {name: box.inset(inset) for name, box in self.boxes.items()}))

    @cached_property
    def lanes(self) -> list[Box]:
        """The floor that the vehicle needs."""
        return lanes.lanes(self.drives, self.floor.path_width) if self.floor.path_width else []

    @cached_property
    def unreachable(self) -> tuple[str, ...]:
        """The departments that are cut off."""
        return self.problem.unreachable(self.layout, self.flow_period)

    @property
    def stranded(self) -> list[Way]:
        """The flows that have no way, the heaviest first."""
        return [way for way in self.ways if not way.points]

    @cached_property
    def boxes(self) -> dict[str, Box]:
        """Each department's rectangle."""
        return {stand.department: stand.box for stand in self.stands}

    @property
    def moves(self) -> list[Move]:
        """The moves on the way into this period."""
        return [stand.move for stand in self.stands if stand.move]

    @property
    def places(self) -> list[tuple[Location, Stand | None]]:
        """Each location, and the department on it if there is one."""
        standing_at = {stand.site.name: stand for stand in self.stands if stand.site}
        return [(site, standing_at.get(site.name)) for site in self.floor.sites]

    def looks_like(self, other: "Scene") -> bool:
        """Whether no department has moved, opened or closed since the other scene."""
        return not self.moves and [s.number for s in self.stands] == [s.number for s in other.stands]


class Storyboard:
    """A plan that has this pricing, as scenes. Today's layout is shown in the problem `unpinned`."""

    def __init__(self, problem: Plant, plan: Plan, pricing: Pricing, unpinned: Plant | None = None) -> None:
        self.problem, self.plan, self.pricing = problem, plan, pricing
        self.unpinned = unpinned or problem
        self._places: dict[int, Mapping[str, Place]] = {}
        self._scenes: dict[int, Scene] = {}

    @cached_property
    def scenes(self) -> list[Scene]:
        """One for each period."""
        return [self.scene(period) for period in range(len(self.plan))]

    def scene(self, period: int) -> Scene:
        """That of one period alone."""
        if period not in self._scenes:
            before = self.places(max(period - 1, 0))
            stands = _stands(self.problem, self.places(period), self._moves[period])
            stands = tuple(s if s.department in before else attrs.evolve(s, new=True) for s in stands)
            title, layout = period_title(self.problem.periods[period]), self.plan[period]
            scene = Scene(period, title, self.floor, stands, self.problem, layout, self.pricing)
            self._scenes[period] = scene
        return self._scenes[period]

    def places(self, period: int) -> Mapping[str, Place]:
        """Where each department stands in a period."""
        if period not in self._places:
            self._places[period] = self.problem.places(self.plan[period])
        return self._places[period]

    def closings(self, period: int) -> str:
        """A sentence on the departments that leave the floor as a period begins, if any do."""
        before = self.places(period - 1) if period else self.unpinned.current
        if not (closed := [name for name in before if name not in self.places(period)]):
            return ""
        verb, room = ("close", "their places") if closed[1:] else ("closes", "its place")
        title = period_title(self.problem.periods[period])
        return f"{listing(closed)} {verb} before {title}, and {room} must be cleared, which is not priced."

    def after_today(self, scenes: list[Scene]) -> list[Scene]:
        """Today's layout, if the problem gives all of it, and then these scenes."""
        return [self._today, *scenes] if self._today else scenes

    @cached_property
    def _today(self) -> Scene | None:
        problem = self.unpinned
        if (layout := problem.current_layout) is None:
            return None
        stands = _stands(problem, problem.places(layout), {})
        # It is not held throughout, since it may have no place for a department that opens later.
        pricing = problem.price([layout, *self.plan[1:]])
        return Scene(None, "Today", self.floor, stands, problem, layout, pricing)

    @cached_property
    def floor(self) -> Floor:
        """The empty floor."""
        return self.problem.drawn_floor

    @cached_property
    def _moves(self) -> list[dict[str, Move]]:
        moves: list[dict[str, Move]] = [{} for _ in self.plan]
        for move in self.pricing.moves:
            moves[move.period][move.department] = move
        return moves


def changes(scenes: Sequence[Scene]) -> list[Scene]:
    """The first scene, and each that differs from the one before."""
    pairs = itertools.pairwise(scenes)
    return [scenes[0], *(scene for before, scene in pairs if not scene.looks_like(before))]


def stretches(scenes: Sequence[Scene]) -> dict[Scene, Sequence[Scene]]:
    """Each of the `changes`, with the scenes that keep its layout."""
    starts = [scenes.index(scene) for scene in changes(scenes)]
    return {scenes[start]: scenes[start:end] for start, end in itertools.pairwise([*starts, len(scenes)])}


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
    telling = changes(scenes)
    if len(telling) <= count:
        return telling, "Periods that keep the layout of the period before are not drawn."
    return telling[
        :count
    ], f"The drawings stop after {counted(count, 'layout')}. A .csv output lists them all."


def _stands(problem: Plant, places: Mapping[str, Place], moves: dict[str, Move]) -> tuple[Stand, ...]:
    return tuple(
        Stand(**attrs.asdict(place, recurse=False), department=name, number=number, move=moves.get(name))
        for number, name in enumerate(problem.departments, start=1)
        if (place := places.get(name))
    )
