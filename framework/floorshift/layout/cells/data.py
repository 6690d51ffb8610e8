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
from floorshift.layout.limits import check_size
from floorshift.layout.plant import Plant, SpacingRules


class Cells(Plant):
    """The keys of the problem file, checked and in their full shape. `Problem` adds what a plan costs."""

    def __init__(
        self,
        *,
        flows: ArrayLike,
        departments: Sequence[str] | None = None,
        periods: Sequence[str] | None = None,
        name: str = "",
        floor: Grid | Mapping[str, Any] | None = None,
        locations: Sequence[str] | None = None,
        coordinates: ArrayLike | None = None,
        metric: str | None = None,
        distances: ArrayLike | None = None,
        move_costs: ArrayLike = 0,
        move_costs_per_distance: ArrayLike = 0,
        move_cost_table: ArrayLike | None = None,
        placement_costs: ArrayLike | None = None,
        current: Mapping[str, str] | None = None,
        fixed: Mapping[str, str] | None = None,
        allowed: Mapping[str, Sequence[str]] | None = None,
        blocked: Sequence[str] = (),
        apart: SpacingRules = (),
        together: SpacingRules = (),
        budgets: Sequence[float | None] | None = None,
        carry_over: bool = False,
        max_moves: int | None = None,
        copies: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        super().__init__(
            flows=flows,
            departments=departments,
            periods=periods,
            name=name,
            move_costs=move_costs,
            move_costs_per_distance=move_costs_per_distance,
            apart=apart,
            together=together,
            budgets=budgets,
            carry_over=carry_over,
            max_moves=max_moves,
            copies=copies,
        )
        self.floor = None if floor is None else Grid.checked(floor)
        """The grid, or None if the locations are given otherwise."""
        self.locations, self.coordinates = self._sites(locations, coordinates, distances)
        """The locations' names, and each one's x and y. `coordinates` is None if only distances are given."""
        if metric is not None and (self.floor or distances is not None):
            raise InputError('"metric" goes with "coordinates" alone, or inside "floor". Move or remove it.')
        self.metric = self.floor.metric if self.floor else metric or METRICS[0]
        """How distance is measured between coordinates: rectilinear or euclidean."""
        fields.member("metric", self.metric, METRICS, "metric")
        self._measured = distances is not None
        self.distances = self._distances(distances)
        """Periods × locations × locations: how far it is from the one to the other."""
        self.move_cost_table = None if move_cost_table is None else self._move_table(move_cost_table)
        """What a move from each location to each other costs, or None."""
        self.placement_costs = None if placement_costs is None else self._placement(placement_costs)
        """Periods × departments × locations: what it costs to stand there, or None."""

        self.current = {d: self._location("current", at) for d, at in self._by_department("current", current)}
        self.fixed = {d: self._location("fixed", at) for d, at in self._by_department("fixed", fixed)}
        """The location of each department that must stay at one."""
        self.allowed = {
            d: self._locations(f"allowed.{d}", at) for d, at in self._by_department("allowed", allowed)
        }
        """For some departments, the only locations that they may take."""
        self.blocked = self._locations("blocked", blocked)
        """The locations that must stay empty."""
        self._check_current()

    @property
    def rules(self) -> tuple[str, ...]:
        """The keys of the rules in force."""
        return (*(key for key in ("fixed", "allowed", "blocked") if getattr(self, key)), *super().rules)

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

    def as_dict(self) -> dict[str, Any]:
        """The keys of this problem's file."""
        data = super().as_dict()
        if self.floor:
            data["floor"] = attrs.asdict(self.floor)
        else:
            data["locations"] = list(self.locations)
            if self.coordinates is not None:
                data["coordinates"] = fields.compact(self.coordinates)
            if not self._measured:
                data["metric"] = self.metric
        if self._measured:
            data["distances"] = fields.compact(self.distances)
        for key in ("move_cost_table", "placement_costs"):
            if getattr(self, key) is not None:
                data[key] = fields.compact(getattr(self, key))
        rules = {
            "current": dict(self.current),
            "fixed": dict(self.fixed),
            "allowed": {department: list(places) for department, places in self.allowed.items()},
            "blocked": list(self.blocked),
        }
        return data | {key: rule for key, rule in rules.items() if rule}

    @cached_property
    def _department_number(self) -> dict[str, int]:
        return {department: number for number, department in enumerate(self.departments)}

    @cached_property
    def _location_number(self) -> dict[str, int]:
        return {location: number for number, location in enumerate(self.locations)}

    def _sites(self, names: Any, coordinates: Any, distances: Any) -> tuple[tuple[str, ...], Floats | None]:
        """The locations' names, and their coordinates if known."""
        if self.floor:
            if names is not None or coordinates is not None:
                raise InputError(
                    'A "floor" sets its own "locations" and "coordinates". Give one or the other.'
                )
            check_size(len(self.periods), self.floor.rows * self.floor.columns)
            names, coordinates = self.floor.locations, self.floor.coordinates
        elif coordinates is None and distances is None:
            raise InputError('The problem has no floor. Give "floor", "coordinates" or "distances".')
        elif names is None and coordinates is not None:
            names = range(1, len(fields.items("coordinates", coordinates)) + 1)
        elif names is None:
            names = range(1, (1, *fields.numbers("distances", distances).shape)[-1] + 1)
        names = fields.names("locations", names)
        check_size(len(self.periods), len(names))
        if len(names) < len(self.departments):
            raise InputError(
                f"There are {len(self.departments)} departments but only {len(names)} locations. "
                "Give a floor with a location for each department."
            )
        if coordinates is None:
            return names, None
        shape: dict[tuple[int, ...], str] = {(len(names), 2): "x and y for each location"}
        return names, fields.numbers("coordinates", coordinates, shape, signed=True)

    def _distances(self, value: ArrayLike | None) -> Floats:
        shape = (len(self.periods), len(self.locations), len(self.locations))
        if value is None and self.coordinates is not None:
            value = distances_between(self.coordinates, self.metric)
        shapes = {shape[1:]: "locations × locations", shape: "periods × locations × locations"}
        return np.broadcast_to(fields.numbers("distances", value, shapes), shape)

    def _move_table(self, value: ArrayLike) -> Floats:
        shape = (len(self.periods), len(self.departments), len(self.locations), len(self.locations))
        words = "periods × departments × locations × locations"
        table = fields.numbers("move_cost_table", value, {shape: words})
        for t, i, at in np.argwhere(table.diagonal(axis1=2, axis2=3))[:1]:
            raise InputError(
                f'"move_cost_table[{t}][{i}][{at}][{at}]" is {table[t, i, at, at]:g}, but staying is no '
                'move. Make it 0, and put a cost of standing somewhere in "placement_costs".'
            )
        return table

    def _placement(self, value: ArrayLike) -> Floats:
        shape = (len(self.periods), len(self.departments), len(self.locations))
        shapes = {shape[1:]: "departments × locations", shape: "periods × departments × locations"}
        return np.broadcast_to(fields.numbers("placement_costs", value, shapes, signed=True), shape)

    def _by_department(self, key: str, value: object) -> Iterator[tuple[str, Any]]:
        for department, entry in fields.table(key, {} if value is None else value).items():
            yield fields.member(key, department, self._department_number, "department"), entry

    def _location(self, key: str, value: object) -> str:
        return fields.member(key, value, self._location_number, "location")

    def _locations(self, key: str, value: object) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._location(key, entry) for entry in fields.items(key, value)))

    def _check_current(self) -> None:
        standing_at: dict[str, str] = {}
        for department, location in self.current.items():
            if (other := standing_at.setdefault(location, department)) != department:
                raise InputError(
                    f'"current" has both "{other}" and "{department}" at {location}. '
                    "Give each a location of its own."
                )
