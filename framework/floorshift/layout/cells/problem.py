"""The dynamic plant layout problem: departments of one size, each at a location in each period."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout import fields
from floorshift.layout.cells import bounding, clashes, formula, sites
from floorshift.layout.cells.data import Cells
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Ints
from floorshift.layout.floor import Floor, Place
from floorshift.layout.plant import Plan, Row
from floorshift.layout.pricing import Gaps, Pricing
from floorshift.layout.verified import verified


class Problem(Cells):
    """Where should each department stand in each period? The arguments are the keys of the problem file."""

    columns = ("location",)

    def check_rules(self) -> None:
        """Raise `RulesError`, naming the clash, if it is plain without a search that no plan can exist."""
        clashes.check(self)

    @verified
    def price(self, plan: Sequence[Sequence[Any]]) -> Pricing:
        """Price a plan by the plain formula, and name each rule that it breaks."""
        location_of = np.argsort(self.encode(plan), axis=1)[:, : len(self.departments)]
        pricing = formula.price(self, location_of)
        between = Gaps(self.distances, location_of).between
        broken = (
            *self._misplaced(location_of),
            *self._broken_spacing("apart", between),
            *self._broken_spacing("together", between),
            *self._broken_limits(pricing.moves),
        )
        return attrs.evolve(pricing, broken=broken)

    def lower_bound(self, seconds: float) -> float | None:
        """A cost that no plan within the rules is below, or None if none can be had in about so many seconds.

        The same seconds give the same answer. A subclass with its own `price` has none, unless it gives one.
        """
        return bounding.lower_bound(self, seconds) if type(self).price is Problem.price else None

    def encode(self, plan: Sequence[Sequence[Any]]) -> Ints:
        """A plan of names as numbers, periods × locations. Numbers past the last department mark gaps."""
        rows = []
        for period, layout in zip(self.periods, self.layouts_of(plan), strict=True):
            where = f"plan, period {period}"
            if len(layout) != len(self.locations):
                raise InputError(
                    f"The {where}, has {len(layout)} places and the floor has {len(self.locations)}. "
                    "Give a department or null for each location."
                )
            present = fields.names(where, [entry for entry in layout if entry not in (None, "")])
            for department in present:
                fields.member(where, department, self._department_number, "department")
            if missing := sorted(set(self.departments) - set(present), key=self.departments.index):
                raise InputError(f"The {where}, lacks {fields.listing(missing)}. Place every department.")
            gaps = iter(range(len(self.departments), len(self.locations)))
            rows.append([next(gaps) if d in (None, "") else self._department_number[str(d)] for d in layout])
        return np.array(rows, dtype=np.int32)

    def decode(self, genome: NDArray[np.integer[Any]]) -> Plan:
        """A plan of numbers as names, with None at each empty location."""
        names = [*self.departments, *[None] * (len(self.locations) - len(self.departments))]
        return [[names[number] for number in layout] for layout in genome.tolist()]

    @cached_property
    def drawn_floor(self) -> Floor:
        """The empty floor, with a box for each location."""
        return sites.floor_of(self)

    def places(self, layout: Sequence[Any]) -> dict[str, Place]:
        """Where each department of one layout is drawn."""
        return {
            str(name): Place(site.box, site, str(name) in self.fixed)
            for name, site in zip(layout, self.drawn_floor.sites, strict=True)
            if name not in (None, "")
        }

    @property
    def current_places(self) -> dict[str, Place]:
        """Where departments stand today, as far as that is given."""
        standing_at = {location: department for department, location in self.current.items()}
        return self.places([standing_at.get(location) for location in self.locations])

    def rows(self, layout: Sequence[Any]) -> dict[str, tuple[str | float, ...]]:
        """Each department's location."""
        standing = zip(layout, self.locations, strict=True)
        return {str(name): (location,) for name, location in standing if name not in (None, "")}

    def from_rows(self, rows: Mapping[str, Row]) -> list[Any]:
        """The layout in which each department is at the location in its row."""
        standing_at: dict[str, str] = {}
        for department, row in rows.items():
            location = row["location"].one_of(self.locations, "location")
            if (other := standing_at.setdefault(location, department)) != department:
                raise row["location"].error(
                    f'{location} is already taken by "{other}" (cell {rows[other]["department"].name}). '
                    "Give each department a location of its own."
                )
        return [standing_at.get(location) for location in self.locations]

    def _periods_add_up(self) -> bool:
        return bool((self.distances == self.distances[0]).all())

    def _misplaced(self, location_of: NDArray[np.intp]) -> Iterator[str]:
        for t, i in np.argwhere(~self.permitted[np.arange(len(self.departments)), location_of]):
            department, location = self.departments[i], self.locations[location_of[t, i]]
            stands = f'in period {self.periods[t]} "{department}" is at {location}'
            if self.fixed.get(department, location) != location:
                yield f"fixed: {stands}, but is fixed at {self.fixed[department]}."
            if location not in self.allowed.get(department, [location]):
                yield f"allowed: {stands}, but is allowed only {', '.join(self.allowed[department])}."
            if location in self.blocked:
                yield f"blocked: {stands}, which is blocked."
