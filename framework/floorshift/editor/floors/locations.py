"""A floor of locations. A position is a location's name."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

from floorshift.editor.floors.placer import Layout, Placer, Position, Positions, exchanged
from floorshift.layout import Box, Plan, Problem


class LocationPlacer(Placer):
    """A department that is put on another's location gives that one its own."""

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
        permitted = dict(
            zip(problem.locations, problem.permitted[problem.departments.index(department)], strict=True)
        )
        free = (location for location in problem.locations if location not in used)
        return min(free, key=lambda location: (not permitted[location], location in wanted))

    def put(self, layout: Layout, department: str, box: Box) -> Layout:
        gaps = [math.dist(site.box.centre, box.centre) for site in self.problem.drawn_floor.sites]
        return exchanged(layout, layout.index(department), gaps.index(min(gaps)))

    def pinned(self, plan: Plan, departments: Collection[str]) -> Problem:
        first = self.positions(plan[0])
        return self.problem.replace(fixed=self.problem.fixed | {name: first[name] for name in departments})
