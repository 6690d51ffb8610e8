"""Read how large each department is: an exact footprint, or an area and a limit on its shape."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.facts import Facts
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.problem_file import USUAL_ASPECT
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import SIZES, Role
from floorshift.files.reading.table import Table
from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall import rectangles

_ROUNDING = 0.05
"""The share by which a rounded area may differ from the product of its sides."""

Rectangles = dict[str, dict[str, float]]


class Sizes:
    """`areas`, `widths` and `lengths` are periods × departments, with NaN where nothing is given."""

    def __init__(self, draft: Draft, facts: Facts, settings: Settings) -> None:
        self._draft, self._facts, self._settings = draft, facts, settings
        self._names = np.array(draft.departments.names)
        self.areas, self.widths, self.lengths = (facts.numbers(role) for role in SIZES)
        self.first = next((fact.spot for role in SIZES for fact in facts[role]), None)
        """The first cell that gives a size."""
        for fact in [*facts[Role.WIDTH], *facts[Role.LENGTH]]:
            at = fact.periods, fact.department
            is_lone = np.isnan(self.widths[at]) != np.isnan(self.lengths[at])
            if is_lone.any() and np.isnan(self.areas[at]).any():
                fact.spot.ask("one side is not a size. Give a width and a length, or an area.")
        self.has_area = np.isin(np.arange(len(self._names)), [fact.department for fact in facts[Role.AREA]])
        """Beside an area, the sides are only today's, and a blank area still means absence."""
        self._drop_products()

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
        """The sides that are exact: all that have no area beside them, unless --reshape says otherwise."""
        exact = self.taken.any(axis=0) & ~self.has_area & (not self._draft.options.reshape)
        sides = np.fmax.reduce([self.widths, self.lengths], axis=1)
        return dict(zip(self._names[exact].tolist(), sides[:, exact].T.tolist(), strict=True))

    def check_all_given(self, fixed: Collection[str], drawing: Table | None) -> None:
        """A blank is an absence from one period. Blank in all, it is more likely an oversight."""
        given = self.has_area | ~np.isnan(self.widths).all(axis=0) | np.isin(self._names, [*fixed])
        if missing := self._names[~given].tolist():
            table = drawing or next(fact.spot.table for role in SIZES for fact in self._facts[role])
            table.ask(f"no size is given for {listing(missing)}. Give each an area, or 0 if absent.")

    def keys(self, floor: tuple[float, float], fixed: Rectangles) -> dict[str, Any]:
        """The keys `sizes`, `areas` and `max_aspect`."""
        sizes = self.footprints
        self._check_steady(sizes)
        exact = np.isin(self._names, [*sizes, *fixed])
        if (~exact & ~self.has_area & self.taken.any(axis=0)).any():
            self._draft.notes.assumed(
                "Kept each department's area and a limit on its shape, not its exact sides."
            )
        self._note_idle_limits(sizes, exact)
        is_sometimes_absent = self.taken.any(axis=0) & ~self.taken.all(axis=0)
        needs_area = ~exact | self.has_area | is_sometimes_absent
        keys = {"sizes": sizes, "areas": np.where(needs_area, self.taken, np.array(None)).tolist()}
        return keys if exact.all() else keys | {"max_aspect": self._aspects(min(floor), exact)}

    def _drop_products(self) -> None:
        """A list of machines may work out each one's area from its sides. That does not make them pliable."""
        products = self.widths * self.lengths
        has_sides = ~np.isnan(products).all(axis=0)
        is_product = np.isclose(self.areas, products, rtol=_ROUNDING)
        has_usual_limit = self._draft.options.keys.get("max_aspect") or self._settings.number("max aspect")
        if has_usual_limit or not is_product[:, has_sides].all():
            return
        limits = [self._facts.numbers(role) for role in (Role.MAX_ASPECT, Role.MIN_SIDE)]
        rigid = has_sides & np.isnan(limits).all(axis=(0, 1))
        self.has_area &= ~rigid
        if rigid.any() and not self._draft.options.reshape:
            sentence = "Kept the exact sides of {}, as the area given is only their product (--reshape)."
            self._draft.notes.assumed(sentence, *self._names[rigid].tolist())

    def _check_steady(self, sizes: Mapping[str, list[float]]) -> None:
        """A footprint may be absent from a period, but it has only one pair of sides."""
        for role, given, side in ((Role.WIDTH, self.widths, 0), (Role.LENGTH, self.lengths, 1)):
            for fact in self._facts[role]:
                name, values = self._names[fact.department], given[fact.periods, fact.department]
                if name in sizes and (values[values > 0] != sizes[name][side]).any():
                    fact.spot.ask(
                        f'the {role} of "{name}" changes between periods, but a footprint is rigid. Give it '
                        "an Area for each period, or give each size a row and a name of its own.",
                        Answer("every department may take any shape of the same area", {"reshape": True}),
                    )

    def _note_idle_limits(self, sizes: Mapping[str, list[float]], exact: rectangles.Mask) -> None:
        """Name the footprints that a limit on the shape seems to be meant for."""
        has_usual_limit = self._draft.options.keys.get("max_aspect") or self._settings.number("max aspect")
        is_for_all = bool(has_usual_limit) and exact.all()
        limited = np.asarray(np.isfinite(self._facts.numbers(Role.MAX_ASPECT)).any(axis=0) | is_for_all)
        if names := [name for name in self._names[limited].tolist() if name in sizes]:
            self._draft.notes.assumed(
                "Kept the exact sides of {}, which a max aspect does not change (--reshape).", *names
            )

    def _aspects(self, narrowest: float, exact: rectangles.Mask) -> Floats:
        """Each department's limit. One that is assumed allows the sides given, and what the floor forces."""
        limits, usual = self._facts.numbers(Role.MAX_ASPECT), self._settings.number("max aspect")
        if (
            usual is None
            and np.isnan(limits[:, ~exact]).any()
            and "max_aspect" not in self._draft.options.keys
        ):
            self._draft.notes.assumed(
                f"Assumed, where no limit is given, that a department may be {USUAL_ASPECT:g} times as long "
                "as wide, or as its given sides are if more (--max-aspect)."
            )
        with np.errstate(all="ignore"):
            ratios = [self.widths / self.lengths, self.lengths / self.widths, self.taken / narrowest**2]
        own = np.nan_to_num(np.fmax.reduce(ratios), posinf=0)
        return np.where(np.isnan(limits), np.fmax(own, USUAL_ASPECT) if usual is None else usual, limits)
