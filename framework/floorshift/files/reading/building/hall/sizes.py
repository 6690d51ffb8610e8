"""Read how large each department is: an exact footprint, or an area and a limit on its shape."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from floorshift.files.reading.building.departments.facts import Facts
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.roles import Role
from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall import packing, rectangles

USUAL_ASPECT = 4.0
"""With no limit at all, the cheapest plan is a stack of slivers."""
SIZES = (Role.AREA, Role.WIDTH, Role.LENGTH)

Rectangles = dict[str, dict[str, float]]


class Sizes:
    """`areas`, `widths` and `lengths` are periods × departments, with NaN where nothing is given."""

    def __init__(self, draft: Draft, facts: Facts, settings: Settings) -> None:
        self._draft, self._facts, self._settings = draft, facts, settings
        self._names = np.array(draft.departments.names)
        self.areas, self.widths, self.lengths = (facts.numbers(role) for role in SIZES)
        for fact in [*facts[Role.WIDTH], *facts[Role.LENGTH]]:
            at = fact.periods, fact.department
            if (np.isnan(self.widths[at]) != np.isnan(self.lengths[at])).any() and np.isnan(
                self.areas[at]
            ).any():
                fact.table.refuse("one side is not a size. Give a width and a length, or an area.", fact.row)
        self.has_area = np.isin(np.arange(len(self._names)), [fact.department for fact in facts[Role.AREA]])
        """Beside an area, the sides are only today's, and a blank area still means absence."""

    @property
    def taken(self) -> Floats:
        """The floor that each department takes in each period."""
        return np.nan_to_num(np.where(self.has_area, self.areas, self.widths * self.lengths))

    @property
    def standing(self) -> set[str]:
        """Those that take any floor in the first period."""
        return set(self._names[self.taken[0] > 0].tolist())

    @property
    def footprints(self) -> dict[str, list[float]]:
        """The sides that are exact: they never change, and nothing asks for bays or a limit on the shape."""
        options, sides = self._draft.options, np.array([self.widths, self.lengths])
        is_asked = (
            options.max_bays
            or options.max_aspect
            or {"max bays", "max aspect"} & self._settings.places.keys()
        )
        is_free = bool(is_asked) | ~np.isnan(self._facts.numbers(Role.MAX_ASPECT)).all(axis=0)
        exact = ((sides == sides[:, :1]) & (sides > 0)).all(axis=(0, 1)) & ~self.has_area
        exact &= ~is_free if options.reshape is None else not options.reshape
        return dict(zip(self._names[exact].tolist(), sides[:, 0, exact].T.tolist(), strict=True))

    def check_all_given(self, fixed: Collection[str], drawing: Table | None) -> None:
        """A blank is an absence from one period. Blank in all, it is more likely an oversight."""
        given = self.has_area | ~np.isnan(self.widths).all(axis=0) | np.isin(self._names, [*fixed])
        if missing := self._names[~given].tolist():
            table = drawing or next(fact.table for role in SIZES for fact in self._facts[role])
            table.refuse(f"no size is given for {listing(missing)}. Give each an area, or 0 if absent.")

    def keys(self, floor: tuple[float, float], current: Rectangles, fixed: Rectangles) -> dict[str, Any]:
        """The keys `sizes`, `areas` and `max_aspect`."""
        notes, sizes = self._draft.notes, self.footprints
        loose = {name: sides for name, sides in sizes.items() if name not in fixed}
        if self._draft.options.reshape is None and not _fit(loose, floor, current):
            sizes = {}
            notes.assumed(
                f"Reshaped the departments, as no way was found to fit their exact sides on the floor of "
                f"{floor[0]:g} × {floor[1]:g} (--no-reshape insists on them)."
            )
        exact = np.isin(self._names, [*sizes, *fixed])
        if (~exact & ~self.has_area & self.taken.any(axis=0)).any():
            notes.assumed("Kept each department's area and a limit on its shape, not its exact sides.")
        if exact.all() and not self.has_area.any():
            return {"sizes": sizes}
        areas = (
            np.where(exact & ~self.has_area, np.array(None), self.taken).tolist()
            if exact.any()
            else self.taken
        )
        return {"sizes": sizes, "areas": areas, "max_aspect": self._aspects(min(floor), exact)}

    def _aspects(self, narrowest: float, exact: rectangles.Mask) -> Floats:
        """Each department's limit. One that is assumed allows the sides given, and what the floor forces."""
        limits, usual = self._facts.numbers(Role.MAX_ASPECT), self._settings.number("max aspect")
        if usual is None and np.isnan(limits[:, ~exact]).any() and self._draft.options.max_aspect is None:
            self._draft.notes.assumed(
                f"Assumed, where no limit is given, that a department may be {USUAL_ASPECT:g} times as long "
                "as wide, or as its given sides are if more (--max-aspect)."
            )
        with np.errstate(all="ignore"):
            ratios = [self.widths / self.lengths, self.lengths / self.widths, self.taken / narrowest**2]
        own = np.nan_to_num(np.fmax.reduce(ratios), posinf=0)
        return np.where(np.isnan(limits), np.fmax(own, USUAL_ASPECT) if usual is None else usual, limits)


def _fit(sizes: Mapping[str, list[float]], floor: tuple[float, float], current: Rectangles) -> bool:
    """Whether the footprints fit on the bare floor: as they stand today, or else by packing."""
    if current.keys() >= sizes.keys():
        boxes, slack = rectangles.stacked([current[name] for name in sizes]), rectangles.TYPED * max(floor)
        is_inside = rectangles.within(boxes, np.array([[0, 0, *floor]]), slack).all()
        if is_inside and not np.triu(rectangles.gaps(boxes, boxes) < -slack, 1).any():
            return True
    return packing.can_pack(np.array(list(sizes.values())), *floor)
