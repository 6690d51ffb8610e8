"""What a drag, a nudge, a turn, a swap and a pin make of a draft. None of them changes the draft itself."""

import itertools
import math
from collections.abc import Collection, Iterable, Iterator

import attrs

from floorshift.editor.work.draft import Draft
from floorshift.editor.work.placer import Layout
from floorshift.layout import Box, Floor, InputError, Place, Plan, RulesError
from floorshift.layout.fields import listing
from floorshift.layout.floor import Location

_MOST_STEPS = 1000
_WELL_WITHIN = 0.35
"""A department that is dropped within this share of another's sides from its centre swaps with it."""


class Grip:
    """A department taken hold of in a period. With `onward`, it keeps its new place in all later ones."""

    def __init__(self, draft: Draft, period: int, department: str, onward: bool = True) -> None:
        self.draft, self.period, self.department, self.onward = draft, period, department, onward
        self._placer, self._layout, self._places = draft.placer, draft.plan[period], draft.places(period)
        self._before = draft.plan[period - 1] if period else draft.unpinned.current_layout
        self._own = self._place_of(department)

    def dragged(self, across: float, down: float, freely: bool = False, turns: int = 0) -> Draft:
        """Turned, and let go so far away. Unless `freely`, it snaps into line or swaps with what it is on."""
        layout = self._placer.turned(self._layout, self.department, turns) if turns else self._layout
        own, floor = self._own_in(layout) if turns else self._own, self.draft.floor
        box = _within_walls(attrs.evolve(own.box, x=own.box.x + across, y=own.box.y + down), floor)
        if not (freely or floor.sites):
            others = {name: one for name, one in self._places.items() if name != self.department}
            for name, other in others.items():
                if not other.fixed and _is_on(box, other.box):
                    return self._done(self._placer.swapped(layout, self.department, name))
            box = _snapped(own, box, floor, others.values(), self._homes())
        return self._done(self._placer.put(layout, self.department, box))

    def nudged(self, across: float, down: float) -> Draft:
        """Moved by so many steps. Nudges in a row are one drag, so what it passes over stays where it was."""
        self._refuse_if_held(self.department)
        if not (across or down):
            return self.draft
        start = Grip(self._origin("nudge") or self.draft, self.period, self.department, self.onward)
        steps = min(math.ceil(max(abs(across), abs(down))), _MOST_STEPS)
        layouts = [*itertools.islice(start._on_the_way(self._own.box, across, down), steps)]
        return self._noted("nudge", start.draft, start._done(layouts[-1])) if layouts else self.draft

    def turned(self) -> Draft:
        """Turned clockwise by a quarter. If a wall pushed it aside at the turn before, it goes back."""
        turned, name, earlier = self._placer.turned, self.department, self._origin("turn")
        layout = turned(self._layout, name, 1)
        for home in filter(None, [self._before, earlier.plan[self.period] if earlier else None]):
            if name in self.draft.problem.places(home) and self._own_in(turned(home, name, 1)) == self._own:
                layout = self._placer.matched(self._layout, turned(home, name, 2), name)
        return self._noted("turn", self.draft, self._done(layout, f"Turned {self.department}"))

    def swapped(self, other: str | Location) -> Draft:
        """In another's place, and that one in its. Or at an empty location."""
        if isinstance(other, Location):
            return self._done(self._placer.put(self._layout, self.department, other.box))
        self._place_of(other)
        return self._done(self._placer.swapped(self._layout, self.department, other))

    def put_back(self) -> Draft:
        """Where it stood before this period, so that it makes no move."""
        if not self._before or self.department not in self.draft.problem.places(self._before):
            raise InputError(f'"{self.department}" has no earlier place to go back to.')
        layout = self._placer.matched(self._layout, self._before, self.department)
        return self._done(layout, f"Put {self.department} back")

    def pin_toggled(self) -> Draft:
        """Pinned where it stands now, in every period, or else set free."""
        if self.department in self.draft.pins:
            return Draft(self.draft.without_pin(self.department, "Unpinned"), self._placer)
        if self._own.fixed:
            raise InputError(f'"{self.department}" is already fixed, by the files.')
        plan = [self._placer.matched(layout, self._layout, self.department) for layout in self.draft.plan]
        pinned = self.draft.pinning(self.department, plan)
        try:
            pinned.problem.check_rules()
        except RulesError as refusal:
            self.draft.unpinned.check_rules()  # If this raises too, the pin is not to blame.
            words = f"With {listing(pinned.pins)} pinned there, no plan would be left. {refusal}"
            raise InputError(words) from None
        return pinned

    def _own_in(self, layout: Layout) -> Place:
        return self.draft.problem.places(layout)[self.department]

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

    def _on_the_way(self, box: Box, across: float, down: float) -> Iterator[Layout]:
        """The layout at each place where it could stop, from a box to the wall in this direction."""
        floor = self.draft.floor
        length = _pace(floor) / max(abs(across), abs(down))
        last = self._placer.put(self._layout, self.department, box)
        while True:
            before, box = box, attrs.evolve(box, x=box.x + across * length, y=box.y + down * length)
            if (box := _within_walls(box, floor)) == before:
                return
            previous, last = last, self._placer.put(self._layout, self.department, box)
            if last != previous and self._may_stop(last):
                yield last

    def _may_stop(self, layout: Layout) -> bool:
        site = self._own_in(layout).site
        return not (site and site.blocked) and not any(map(self._is_held, self._displaced(layout)))

    def _origin(self, gesture: str) -> Draft | None:
        """Where this gesture began, if it is what made the draft."""
        made_by, origin = self.draft.origin or (None, None)
        return origin if made_by == (gesture, self.period, self.department, self.onward) else None

    def _noted(self, gesture: str, origin: Draft, done: Draft) -> Draft:
        if done is origin:
            return self.draft.then(f"Moved {self.department} back", origin.plan)
        done.origin = (gesture, self.period, self.department, self.onward), origin
        return done

    def _displaced(self, layout: Layout) -> list[str]:
        """The other departments that have changed their entries in a layout."""
        entries = (new for old, new in zip(self._layout, layout, strict=True) if new and new != old)
        names = (entry["department"] if isinstance(entry, dict) else entry for entry in entries)
        return [name for name in names if name != self.department]

    def _done(self, layout: Layout, label: str = "") -> Draft:
        """The draft with this layout, and with all that it changes so placed from there on."""
        if layout == self._layout:
            return self.draft
        moved = [self.department, *self._displaced(layout)]
        for name in moved:
            self._refuse_if_held(name)
        plan: Plan = [*self.draft.plan[: self.period], layout]
        for before, later in itertools.pairwise(self.draft.plan[self.period :]):
            if self.onward and later == before:
                plan.append(plan[-1])
                continue
            for name in moved if self.onward else ():
                later = self._placer.matched(later, layout, name)
            plan.append(later)
        return self.draft.then(label or f"{'Swapped' if moved[1:] else 'Moved'} {' and '.join(moved)}", plan)

    def _is_held(self, name: str) -> bool:
        """One that the files fix may be moved only while it is in the wrong place."""
        astray = any(one.startswith("fixed:") and f'"{name}"' in one for one in self.draft.pricing.broken)
        return self._places[name].fixed and not astray

    def _refuse_if_held(self, name: str) -> None:
        if name in self.draft.pins:
            raise InputError(f'"{name}" is pinned. Unpin it to move it.')
        if self._is_held(name):
            raise InputError(f'"{name}" is fixed there by the files.')


def _is_on(box: Box, other: Box) -> bool:
    (x, y), (other_x, other_y) = box.centre, other.centre
    return abs(x - other_x) < _WELL_WITHIN * other.width and abs(y - other_y) < _WELL_WITHIN * other.height


def _pace(floor: Floor) -> float:
    """A round length, of about a hundredth of the floor."""
    wanted = max(floor.outlines[0].width, floor.outlines[0].height) / 150
    power = 10.0 ** math.floor(math.log10(wanted))
    return next(power * factor for factor in (1, 2.5, 5, 10) if power * factor >= wanted)


def _snapped(place: Place, box: Box, floor: Floor, others: Collection[Place], homes: Iterable[Box]) -> Box:
    """Where one that is let go at `box` lands: at a home, flush, a path away, or on a round number."""
    step = _pace(floor)
    # A hair's breadth from where it stood would be paid for as a move.
    for home in homes:
        if math.dist((home.x, home.y), (box.x, box.y)) <= 2 * step:
            return attrs.evolve(box, x=home.x, y=home.y)
    taken = [other.box.inset(-max(other.clearance, place.clearance)) for other in others if not other.is_gate]
    taken += [feature.box for feature in floor.having("margin", "aisle", "obstacle", "passable", "lift")]
    rooms = [walls := _storey_of(box, floor), *(zone.box for zone in floor.having("zone"))]
    if width := floor.path_width:
        taken += [other.box.inset(-max(width, other.clearance, place.clearance)) for other in others]
        taken += [obstacle.box.inset(-width) for obstacle in floor.having("obstacle")]
        rooms.append(Box(walls.x + width, walls.y + width, walls.width - 2 * width, walls.height - 2 * width))
    near = [one for one in taken if one.overlaps(box.inset(-2 * step))]
    xs = [x for one in near for x in (one.right, one.x - box.width)]
    ys = [y for one in near for y in (one.bottom, one.y - box.height)]
    xs += [x for room in rooms for x in (room.x, room.right - box.width)]
    ys += [y for room in rooms for y in (room.y, room.bottom - box.height)]
    x, y = _nearest(box.x, xs, step, walls.x), _nearest(box.y, ys, step, walls.y)
    return _within_walls(attrs.evolve(box, x=x, y=y), floor)


def _within_walls(box: Box, floor: Floor) -> Box:
    """The nearest such box that is on the floor, and so can be seen and picked up again."""
    walls = _storey_of(box, floor)
    x, y = min(box.x, walls.right - box.width), min(box.y, walls.bottom - box.height)
    return attrs.evolve(box, x=round(max(x, walls.x), 12), y=round(max(y, walls.y), 12))


def _storey_of(box: Box, floor: Floor) -> Box:
    return min(floor.outlines, key=lambda walls: math.dist(walls.centre, box.centre))


def _nearest(wanted: float, flush: list[float], step: float, origin: float) -> float:
    edge = min(flush, key=lambda one: abs(one - wanted))
    return edge if abs(edge - wanted) <= 1.5 * step else origin + round((wanted - origin) / step) * step
