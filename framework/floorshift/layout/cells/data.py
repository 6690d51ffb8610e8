"""What is given for a floor of locations."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from floorshift.layout import fields
from floorshift.layout.cells.grid import Grid
from floorshift.layout.distances import METRICS, distances_between
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.keys import Rule, key
from floorshift.layout.limits import check_size
from floorshift.layout.plant import Plant
from floorshift.layout.rules import TOLERANCE


class Cells(Plant):
    """The keys of the problem file, checked and in their full shape. `Problem` adds what a plan costs."""

    _has_walls = True

    @key()
    def floor(self, given: Grid | Mapping[str, Any] | None = None) -> Grid | None:
        """The `Grid`, or None if the locations are given otherwise."""
        return None if given is None else Grid.checked(given)

    @key(written=lambda problem: None if problem.floor else problem.locations)
    def locations(self, given: Sequence[str] | None = None) -> tuple[str, ...]:
        """The locations' names."""
        if self.floor and (given is not None or self._given["coordinates"] is not None):
            raise InputError('A "floor" sets its own "locations" and "coordinates". Give one or the other.')
        if not self.floor and self._given["coordinates"] is None and self._given["distances"] is None:
            raise InputError('The problem has no floor. Give "floor", "coordinates" or "distances".')
        names = fields.names("locations", self._usual_locations() if given is None else given)
        check_size(len(self.periods), len(names))
        if len(names) < len(self.departments):
            raise InputError(
                f"There are {len(self.departments)} departments but only {len(names)} locations. "
                "Give a floor with a location for each department."
            )
        return names

    @key(written=lambda problem: None if problem.floor else problem.coordinates)
    def coordinates(self, given: ArrayLike | None = None) -> Floats | None:
        """Locations × (x, y), or None if only distances are given."""
        if self.floor:
            given = self.floor.coordinates
        shape: dict[tuple[int, ...], str] = {(len(self.locations), 2): "x and y for each location"}
        return None if given is None else fields.numbers("coordinates", given, shape, signed=True)

    @key(written=lambda problem: None if problem.floor or problem._measured else problem.metric)
    def metric(self, given: str | None = None) -> str:
        """How distance is measured between coordinates: rectilinear or euclidean."""
        if given is not None and (self.floor or self._given["distances"] is not None):
            raise InputError('"metric" goes with "coordinates" alone, or inside "floor". Move or remove it.')
        return (
            self.floor.metric
            if self.floor
            else fields.member("metric", given or METRICS[0], METRICS, "metric")
        )

    @key(
        written=lambda problem: problem.distances if problem._measured else None,
        one_period=lambda problem: problem.distances[0],
    )
    def distances(self, given: ArrayLike | None = None) -> Floats:
        """Periods × locations × locations: how far it is from the one to the other."""
        self._measured = given is not None
        if given is None and self.coordinates is not None:
            given = distances_between(self.coordinates, self.metric)
        shape = (len(self.periods), len(self.locations), len(self.locations))
        shapes = {shape[1:]: "locations × locations", shape: "periods × locations × locations"}
        return np.broadcast_to(fields.numbers("distances", given, shapes), shape)

    @key(one_period=lambda problem: problem.move_cost_table[:1])
    def move_cost_table(self, given: ArrayLike | None = None) -> Floats | None:
        """Periods × departments × locations × locations: what a move between the two costs, or None."""
        if given is None:
            return None
        shape = (len(self.periods), len(self.departments), len(self.locations), len(self.locations))
        words = "periods × departments × locations × locations"
        table = fields.numbers("move_cost_table", given, {shape: words})
        for t, i, at in np.argwhere(table.diagonal(axis1=2, axis2=3))[:1]:
            raise InputError(
                f'"move_cost_table[{t}][{i}][{at}][{at}]" is {table[t, i, at, at]:g}, but staying is no '
                'move. Make it 0, and put a cost of standing somewhere in "placement_costs".'
            )
        return table

    @key(one_period=lambda problem: problem.placement_costs.sum(axis=0))
    def placement_costs(self, given: ArrayLike | None = None) -> Floats | None:
        """Periods × departments × locations: what it costs to stand there, or None."""
        if given is None:
            return None
        shape = (len(self.periods), len(self.departments), len(self.locations))
        shapes = {shape[1:]: "departments × locations", shape: "periods × departments × locations"}
        return np.broadcast_to(fields.numbers("placement_costs", given, shapes, signed=True), shape)

    @key()
    def current(self, given: Mapping[str, str] | None = None) -> dict[str, str]:  # type: ignore[override]
        """Today's location of each department that has one."""
        current = {d: self._location("current", at) for d, at in self._by_department("current", given)}
        standing_at: dict[str, str] = {}
        for department, location in current.items():
            if (other := standing_at.setdefault(location, department)) != department:
                raise InputError(
                    f'"current" has both "{other}" and "{department}" at {location}. '
                    "Give each a location of its own."
                )
        return current

    @key(rule=Rule.PLACES)
    def fixed(self, given: Mapping[str, str] | None = None) -> dict[str, str]:
        """The location of each department that must stay at one."""
        return {d: self._location("fixed", at) for d, at in self._by_department("fixed", given)}

    @key(rule=Rule.PLACES)
    def allowed(self, given: Mapping[str, Sequence[str]] | None = None) -> dict[str, tuple[str, ...]]:
        """For some departments, the only locations that they may take."""
        return {d: self._locations(f"allowed.{d}", at) for d, at in self._by_department("allowed", given)}

    @key(rule=Rule.PLACES)
    def blocked(self, given: Sequence[str] = ()) -> tuple[str, ...]:
        """The locations that must stay empty."""
        return self._locations("blocked", given)

    @cached_property
    def permitted(self) -> NDArray[np.bool_]:
        """Departments × locations: where `fixed`, `allowed` and `blocked` let each department stand."""
        permitted = np.ones((len(self.departments), len(self.locations)), dtype=bool)
        for department, places in [*self.allowed.items(), *((d, [at]) for d, at in self.fixed.items())]:
            listed = np.zeros(len(self.locations), dtype=bool)
            listed[[self._location_number[place] for place in places]] = True
            permitted[self._department_number[department]] &= listed
        permitted[:, [self._location_number[place] for place in self.blocked]] = False
        permitted.flags.writeable = False
        return permitted

    @cached_property
    def _walls(self) -> NDArray[np.bool_]:
        """Locations × locations: whether they share a wall. Off a grid, one must be nearest to the other."""
        if self.floor:
            cells = attrs.evolve(self.floor, cell_width=1, cell_height=1).coordinates
            return np.asarray(distances_between(cells, METRICS[0]) == 1)
        apart = np.where(
            np.eye(len(self.locations)), np.inf, np.minimum(self.distances[0], self.distances[0].T)
        )
        is_nearest = np.isfinite(apart) & (apart <= apart.min(axis=1, keepdims=True) * (1 + TOLERANCE))
        return np.asarray(is_nearest | is_nearest.T)

    @cached_property
    def current_locations(self) -> Ints:
        """The number of each department's location today, or -1 where `current` does not give it."""
        places = [self._location_number.get(self.current.get(d, ""), -1) for d in self.departments]
        return np.array(places, dtype=np.int32)

    @property
    def first_move_costs(self) -> Floats:
        """Departments × locations: what it costs to move there from today's location, or 0 with none."""
        costs, placed = np.zeros(self.permitted.shape), np.flatnonzero(self.current_locations >= 0)
        today = self.current_locations[placed]
        costs[placed] = self.move_costs_per_distance[0, placed, None] * self.distances[0, today]
        costs[placed] += self.move_costs[0, placed, None]
        if self.move_cost_table is not None:
            costs[placed] += self.move_cost_table[0, placed, today]
        costs[placed, today] = 0
        return costs

    @property
    def current_layout(self) -> list[Any] | None:
        """Today's layout in the form of one period of a plan, if `current` places every department."""
        if len(self.current) < len(self.departments):
            return None
        standing_at = {location: department for department, location in self.current.items()}
        return [standing_at.get(location) for location in self.locations]

    @cached_property
    def _department_number(self) -> dict[str, int]:
        return {department: number for number, department in enumerate(self.departments)}

    @cached_property
    def _location_number(self) -> dict[str, int]:
        return {location: number for number, location in enumerate(self.locations)}

    def _usual_locations(self) -> Sequence[str | int]:
        """A grid's cells, or else a number for each row of the coordinates or the distances."""
        if self.floor:
            check_size(len(self.periods), self.floor.rows * self.floor.columns)
            return self.floor.locations
        if self._given["coordinates"] is not None:
            return range(1, len(fields.items("coordinates", self._given["coordinates"])) + 1)
        return range(1, (1, *fields.numbers("distances", self._given["distances"]).shape)[-1] + 1)

    def _by_department(self, key: str, value: object) -> Iterator[tuple[str, Any]]:
        for department, entry in fields.table(key, {} if value is None else value).items():
            yield fields.member(key, department, self._department_number, "department"), entry

    def _location(self, key: str, value: object) -> str:
        return fields.member(key, value, self._location_number, "location")

    def _locations(self, key: str, value: object) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._location(key, entry) for entry in fields.items(key, value)))
