"""What a drag, a nudge, a turn, a swap and a pin make of a draft. None of them changes the draft itself."""

import itertools
from collections.abc import Mapping
from typing import Any

import attrs

from floorshift.editor.work.draft import Draft, Step
from floorshift.editor.work.snapping import pace, snapped, within_walls
from floorshift.layout import Box, InputError, Place, Plan, Plant

_LONGEST_NUDGE = 200


@attrs.frozen
class Grip:
    """A department taken hold of in a period. With `onward`, it keeps its new place in all later ones."""

    draft: Draft
    period: int
    department: str
    onward: bool = True

    def __attrs_post_init__(self) -> None:
        self._place_of(self.department)

    def dragged(self, across: float, down: float, freely: bool = False) -> Draft:
        """Let go so far away. Unless `freely`, it snaps into line, or swaps with one that it lands on."""
        place, floor = self._own, self.draft.floor
        box = within_walls(attrs.evolve(place.box, x=place.box.x + across, y=place.box.y + down), floor)
        if not (freely or floor.sites):
            others = {name: one for name, one in self._places.items() if name != self.department}
            for name, other in others.items():
                if not other.fixed and _is_on(box, other.box):
                    return self.swapped(name)
            box = snapped(place, box, floor, others.values(), self._homes())
        return self._done(f"Moved {self.department}", self._problem._put(self._layout, self.department, box))

    def nudged(self, across: float, down: float) -> Draft:
        """Moved by so many paces, or as much further in that direction as it takes to get anywhere."""
        box, floor = self._own.box, self.draft.floor
        for length in (pace(floor) * count for count in range(1, _LONGEST_NUDGE)):
            there = within_walls(attrs.evolve(box, x=box.x + across * length, y=box.y + down * length), floor)
            if (layout := self._problem._put(self._layout, self.department, there)) != self._layout:
                return self._done(f"Moved {self.department}", layout)
        return self.draft

    def turned(self) -> Draft:
        """Turned clockwise by a quarter."""
        if not self.can_turn:
            raise InputError("Departments have no direction on this floor.")
        return self._done(
            f"Turned {self.department}", self._problem._turned(self._layout, self.department) or []
        )

    def swapped(self, other: str) -> Draft:
        """In another's place, and that one in its."""
        self._place_of(other)
        layout = self._problem._swapped(self._layout, self.department, other)
        return self._done(f"Swapped {self.department} and {other}", layout, other)

    def put_back(self) -> Draft:
        """Where it stood before this period, so that it makes no move."""
        before = self.draft.plan[self.period - 1] if self.period else self._problem.current_layout
        if not before or self.department not in self._problem.places(before):
            raise InputError(f'"{self.department}" has no earlier place to go back to.')
        return self._done(
            f"Put {self.department} back", self._problem._matched(self._layout, before, self.department)
        )

    def pin_toggled(self) -> Step:
        """Pinned where it stands now, in every period, or else set free."""
        plan, pins = self.draft.plan, self.draft.step.pins
        if self.department in pins:
            return Step(
                f"Unpinned {self.department}", plan, tuple(pin for pin in pins if pin != self.department)
            )
        if self._own.fixed:
            raise InputError(f'"{self.department}" is already fixed, by the files.')
        plan = [self._problem._matched(layout, self._layout, self.department) for layout in plan]
        return Step(f"Pinned {self.department}", plan, (*pins, self.department))

    @property
    def can_turn(self) -> bool:
        """Whether turning means anything here."""
        return self._problem._turned(self._layout, self.department) is not None

    @property
    def _problem(self) -> Plant:
        return self.draft.problem

    @property
    def _layout(self) -> list[Any]:
        return self.draft.plan[self.period]

    @property
    def _places(self) -> Mapping[str, Place]:
        return self.draft.places(self.period)

    @property
    def _own(self) -> Place:
        return self._place_of(self.department)

    def _place_of(self, department: str) -> Place:
        if department not in self._places:
            raise InputError(f'"{department}" is not on the floor in this period.')
        return self._places[department]

    def _homes(self) -> list[Box]:
        """Where it stands before, now and, unless that is to change too, next."""
        periods = range(max(self.period - 1, 0), min(self.period + 2 - self.onward, len(self.draft.plan)))
        layouts = [self.draft.places(period) for period in periods]
        today = [self.draft.today.places(0)] if self.draft.today and not self.period else []
        return [places[self.department].box for places in today + layouts if self.department in places]

    def _done(self, label: str, layout: list[Any], *others: str) -> Draft:
        """The draft with this layout, and with the department and any others so placed from there on."""
        if layout == self._layout:
            return self.draft
        plan: Plan = [*self.draft.plan[: self.period], layout]
        for before, later in itertools.pairwise(self.draft.plan[self.period :]):
            if self.onward and later == before:
                plan.append(plan[-1])
                continue
            for department in (self.department, *others) if self.onward else ():
                later = self._problem._matched(later, layout, department)
            plan.append(later)
        done = self.draft.then(label, plan)
        self._refuse_to_shift_what_is_held(done.places(self.period))
        return done

    def _refuse_to_shift_what_is_held(self, after: Mapping[str, Place]) -> None:
        """One that the files fix may be moved only while it is in the wrong place."""
        for name in (name for name, place in self._places.items() if place.fixed and after[name] != place):
            if name in self.draft.step.pins:
                raise InputError(f'"{name}" is pinned. Unpin it to move it.')
            if not any(one.startswith("fixed:") and f'"{name}"' in one for one in self.draft.pricing.broken):
                raise InputError(f'"{name}" is fixed there by the files.')


def _is_on(box: Box, other: Box) -> bool:
    """Whether its centre is well within the other."""
    (x, y), (other_x, other_y) = box.centre, other.centre
    return abs(x - other_x) < 0.35 * other.width and abs(y - other_y) < 0.35 * other.height
