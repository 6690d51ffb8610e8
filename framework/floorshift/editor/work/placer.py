"""How departments are put in places by hand, on a floor of the user's own and on one of locations."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from floorshift.drawing.scene import Storyboard
from floorshift.layout import Box, InputError, Plan, Plant, Problem

Layout = list[Any]
Position = Any
"""Where one department stands, as JSON, in terms that keep their meaning when the files change."""
Positions = Mapping[str, Position]

WHOLE = ""
"""Nothing is known of the layouts of a user's own floor, so each is kept whole, under this name."""


class Placer:
    """Changes layouts, and turns them into positions and back. A change may break rules."""

    can_turn = False

    def __init__(self, problem: Plant) -> None:
        self.problem, self.fingerprint = problem, problem.fingerprint()

    @cached_property
    def today(self) -> Positions:
        """As far as the files give it."""
        return {} if (layout := self.problem.current_layout) is None else self.positions(layout)

    @cached_property
    def keeping_today(self) -> Storyboard | None:
        """Today's layout in every period, if that can be priced."""
        plan = self.problem.today_held()
        return None if plan is None else Storyboard(self.problem, plan, self.problem.price(plan))

    def positions(self, layout: Layout) -> Positions:
        """Each department's."""
        return {WHOLE: layout}

    def layout(self, period: int, positions: Positions) -> Layout:
        """The layout of those that are `present`."""
        return list(positions[WHOLE])

    def present(self, period: int) -> Sequence[str]:
        """The departments that need a position."""
        return [WHOLE]

    def fits(self, department: str, position: Position) -> bool:
        """Whether this floor has such a position."""
        return isinstance(position, list)

    def clashing(self, positions: Positions) -> Collection[str]:
        """Those that have the same position, where a layout cannot even say so."""
        return ()

    def vacancy(self, period: int, department: str, taken: Positions, wanted: Sequence[Position]) -> Position:
        """Somewhere for a department that has no position. It keeps off what is `wanted`, if it can."""
        return list(self.problem.departments)

    def put(self, layout: Layout, department: str, box: Box) -> Layout:
        """With a department as near as it can be to a box of the drawn floor."""
        places = self.problem.places(layout)
        nearest = min(places, key=lambda other: math.dist(places[other].box.centre, box.centre))
        return self.swapped(layout, department, nearest)

    def swapped(self, layout: Layout, one: str, other: str) -> Layout:
        """With two departments in each other's places."""
        if one not in layout or other not in layout:
            raise InputError(f"The plan of a {type(self.problem).__name__} cannot be edited by hand.")
        return _exchanged(layout, layout.index(one), layout.index(other))

    def turned(self, layout: Layout, department: str, quarters: int) -> Layout:
        """With a department turned clockwise."""
        raise InputError("Departments have no direction on this floor.")

    def matched(self, layout: Layout, model: Layout, department: str) -> Layout:
        """With a department where it stands in another layout."""
        return _exchanged(layout, layout.index(department), model.index(department))

    def pinned(self, plan: Plan, departments: Collection[str]) -> Plant:
        """The problem in which these departments are fixed where the plan first has them."""
        raise InputError(f"A {type(self.problem).__name__} has no rule that could pin a department.")


class LocationPlacer(Placer):
    """A position is a location's name. A department that is put on another's gives that one its own."""

    problem: Problem

    @cached_property
    def today(self) -> Positions:
        return self.problem.current

    def positions(self, layout: Layout) -> Positions:
        standing = zip(layout, self.problem.locations, strict=True)
        return {str(name): location for name, location in standing if name not in (None, "")}

    def layout(self, period: int, positions: Positions) -> Layout:
        standing_at = {location: name for name, location in positions.items()}
        return [standing_at.get(location) for location in self.problem.locations]

    def present(self, period: int) -> Sequence[str]:
        return self.problem.departments

    def fits(self, department: str, position: Position) -> bool:
        return position in self.problem.locations

    def clashing(self, positions: Positions) -> Collection[str]:
        counts = Counter(positions.values())
        return {name for name, location in positions.items() if counts[location] > 1}

    def vacancy(self, period: int, department: str, taken: Positions, wanted: Sequence[Position]) -> Position:
        problem, used = self.problem, set(taken.values())
        places = zip(problem.locations, problem.permitted[problem.departments.index(department)], strict=True)
        free = {location: is_permitted for location, is_permitted in places if location not in used}
        return min(free, key=lambda location: (not free[location], location in wanted))

    def put(self, layout: Layout, department: str, box: Box) -> Layout:
        gaps = [math.dist(site.box.centre, box.centre) for site in self.problem.drawn_floor.sites]
        return _exchanged(layout, layout.index(department), gaps.index(min(gaps)))

    def pinned(self, plan: Plan, departments: Collection[str]) -> Problem:
        first = self.positions(plan[0])
        return self.problem.replace(fixed=self.problem.fixed | {name: first[name] for name in departments})


def _exchanged(layout: Layout, one: int, other: int) -> Layout:
    changed = list(layout)
    changed[one], changed[other] = layout[other], layout[one]
    return changed
