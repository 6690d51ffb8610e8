"""What the editor needs of a kind of floor. The defaults serve a floor of the user's own."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from floorshift.layout import Box, InputError, Plan, Plant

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
        self.problem = problem

    @cached_property
    def fingerprint(self) -> str:
        """It is the same whenever the files are read to the same problem."""
        return self.problem.fingerprint()

    # Positions

    @cached_property
    def today(self) -> Positions:
        """As far as the files give it."""
        return {} if (layout := self.problem.current_layout) is None else self.positions(layout)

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

    # Changes

    def put(self, layout: Layout, department: str, box: Box) -> Layout:
        """With a department as near as it can be to a box of the drawn floor."""
        places = self.problem.places(layout)
        nearest = min(places, key=lambda other: math.dist(places[other].box.centre, box.centre))
        return self.swapped(layout, department, nearest)

    def swapped(self, layout: Layout, one: str, other: str) -> Layout:
        """With two departments in each other's places."""
        if one not in layout or other not in layout:
            raise InputError(f"The plan of a {type(self.problem).__name__} cannot be edited by hand.")
        return exchanged(layout, layout.index(one), layout.index(other))

    def turned(self, layout: Layout, department: str, quarters: int) -> Layout:
        """With a department turned clockwise."""
        raise InputError("Departments have no direction on this floor.")

    def matched(self, layout: Layout, model: Layout, department: str) -> Layout:
        """With a department where it stands in another layout."""
        return exchanged(layout, layout.index(department), model.index(department))

    def pinned(self, plan: Plan, departments: Collection[str]) -> Plant:
        """The problem in which these departments are fixed where the plan first has them."""
        raise InputError(f"A {type(self.problem).__name__} has no rule that could pin a department.")


def exchanged(layout: Layout, one: int, other: int) -> Layout:
    """A layout with two of its entries swapped."""
    changed = list(layout)
    changed[one], changed[other] = layout[other], layout[one]
    return changed
