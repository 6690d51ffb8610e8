"""What is given for an open floor."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from floorshift.layout import fields
from floorshift.layout.adjacency import as_arrays
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall import rectangles, shapes
from floorshift.layout.hall.building import Hall
from floorshift.layout.hall.rectangles import PRECISION, SIDES, TYPED, Mask, Turns, sealed
from floorshift.layout.hall.shapes import by_department
from floorshift.layout.hall.travel.interface import Travel
from floorshift.layout.keys import Option, key
from floorshift.layout.limits import MAX_NUMBER
from floorshift.layout.plant import Plant

Amounts = ArrayLike | Sequence[float | None] | Mapping[str, ArrayLike] | None
Rectangle = Mapping[str, Any]
Points = Mapping[str, Sequence[float]]

_BARE_FLOOR = ("width", "height", "max_bays", "path_width")
_DOOR_SHARE = 0.25
_NEAR_SHARE = 0.1
"""Of the smaller one's side: the least wall that two should share, and the least gap if they should not."""


class Shop(Plant):
    """The keys of the problem file, checked and as read-only arrays. `HallProblem` adds what a plan costs.

    `max_aspect` and `min_side` bind only the departments that have just an area.
    """

    _has_walls = True

    def __init__(self, **keys: Any) -> None:
        self._amounts: dict[str, Floats] = {}
        """What each key with a number for each department was given, with NaN where there is none."""
        super().__init__(**keys)

    @key(written=lambda problem: problem.floor.as_dict())
    def floor(self, given: Hall | Mapping[str, Any]) -> Hall:
        """The `Hall`: its size, obstacles, margin, aisles, metric, storeys and lifts."""
        return Hall.checked(given)

    @key()
    def sizes(self, given: Mapping[str, Sequence[float]] | None = None) -> dict[str, list[float]]:
        """The width and height of each department that has an exact footprint, by name."""
        return {d: shapes.size(at, one) for d, at, one in by_department("sizes", given, self.departments)}

    @key()
    def upright(self, given: Sequence[str] = ()) -> tuple[str, ...]:
        """The departments that may not be turned."""
        words = fields.items("upright", given)
        return tuple(fields.member("upright", word, self.departments, "department") for word in words)

    @key()
    def fixed(self, given: Mapping[str, Rectangle] | None = None) -> dict[str, dict[str, Any]]:
        """The rectangle of each department that cannot be moved, by name."""
        entries = by_department("fixed", given, self.departments)
        return {d: shapes.fixed(at, one, self.sizes.get(d), self.floor.stack) for d, at, one in entries}

    @key()
    def allowed(
        self, given: Mapping[str, Sequence[Rectangle]] | None = None
    ) -> dict[str, list[dict[str, Any]]]:
        """For some departments, by name, the rectangles within one of which each must lie."""
        entries = by_department("allowed", given, self.departments)
        return {d: shapes.zones(at, one, self.floor.stack) for d, at, one in entries}

    @key()
    def points(self, given: Mapping[str, Points] | None = None) -> dict[str, dict[str, list[float]]]:
        """For some departments, by name, where goods go "in" and "out", as shares of the unturned sides."""
        return {d: shapes.points(at, one) for d, at, one in by_department("points", given, self.departments)}

    @key()
    def current(self, given: Mapping[str, Rectangle] | None = None) -> dict[str, dict[str, Any]]:  # type: ignore[override]
        """Today's rectangle of each department that has one, by name."""
        entries = by_department("current", given, self.departments)
        return {d: self.standing(at, d, one) for d, at, one in entries}

    @key(
        written=lambda problem: shapes.written(problem._amounts["areas"]),
        one_period=lambda problem: problem.areas[0],
        column="Area",
    )
    def areas(self, given: Amounts = None) -> Floats:
        """Periods × departments: each one's area, which is 0 while it is absent."""
        areas = self._amount("areas", given, len(self.periods))
        exact = ~np.isnan(self.footprints[:, 0])
        if len(lacking := np.flatnonzero(np.isnan(areas).any(axis=0) & ~exact)):
            raise InputError(
                f"{listing(self.departments[i] for i in lacking)}: an area or a size is missing. "
                'Give each department one under "areas", "sizes" or "fixed".'
            )
        if exact.any():
            areas = np.where(exact, self.present * self.footprints.prod(axis=1), areas)
        return sealed(areas)

    @key(
        written=lambda problem: problem._written_limit("max_aspect"),
        one_period=lambda problem: np.minimum(problem.max_aspect.min(axis=0), MAX_NUMBER),
        column="Max aspect",
        option=Option(
            float, "RATIO", "Floor", "The most that a department's longer side may be over its shorter."
        ),
    )
    def max_aspect(self, given: Amounts = None) -> Floats:
        """Periods × departments: the most that a longer side may be over the shorter."""
        aspects = self._amount("max_aspect", given, len(self.periods))
        for t, i in np.argwhere((aspects < 1) & self.present & np.isnan(self.footprints[:, 0]))[:1]:
            raise InputError(
                f'"max_aspect" is {aspects[t, i]:g} for "{self.departments[i]}". '
                "It is the longer side over the shorter: give 1 or more."
            )
        return sealed(np.where(aspects < MAX_NUMBER, aspects, np.inf))

    @key(
        written=lambda problem: problem._written_limit("min_side"),
        one_period=lambda problem: problem.min_side.max(axis=0),
        column="Min side",
    )
    def min_side(self, given: Amounts = None) -> Floats:
        """Periods × departments: the least that a side may be."""
        return _or_zero(self._amount("min_side", given, len(self.periods)))

    @key(written=lambda problem: problem._written_limit("clearance"), column="Clearance")
    def clearance(self, given: Amounts = None) -> Floats:
        """For each department, the clearance that is given, or 0."""
        return _or_zero(self._amount("clearance", given))

    @cached_property
    def footprints(self) -> Floats:
        """Departments × (width, height) unturned, with NaN for those that have only an area."""
        return sealed(np.array([self._sides.get(d, [np.nan] * 2) for d in self.departments]))

    @cached_property
    def gates(self) -> Mask:
        """Whether each department is a gate, which takes no room."""
        return sealed((self.footprints == 0).any(axis=1))

    @cached_property
    def clearances(self) -> Floats:
        """For each department, how far others must stand from it. A gate needs no clearance."""
        return sealed(np.where(self.gates, 0, self.clearance))

    @cached_property
    def present(self) -> Mask:
        """Periods × departments: whether each is on the floor."""
        areas, exact = self._amounts["areas"], ~np.isnan(self.footprints[:, 0])
        # A department with a footprint needs no area, unless it is to be absent in some periods.
        return sealed((areas != 0) | (exact & (areas == 0).all(axis=0)))

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The keys in use that ask for more than areas on an empty floor, with rectilinear distances."""
        used = {name: getattr(self, name) for name in ("sizes", "upright", "fixed", "allowed", "points")}
        used |= {"min_side": self.min_side.any(), "clearance": self.clearances.any()}
        used |= dict.fromkeys((name for name in self.floor.as_dict() if name not in _BARE_FLOOR), True)
        return tuple(name for name, value in used.items() if value)

    @property
    def rules(self) -> tuple[str, ...]:
        """The keys of the rules in force."""
        own = [name for name in self.features if name not in ("sizes", "points", "metric", "storeys")]
        return (*own, *["access"] * (not self.travel.is_direct), *super().rules)

    @cached_property
    def may_turn(self) -> Mask:
        """Whether each department is neither upright nor fixed."""
        return sealed(~np.isin(self.departments, [*self.upright, *self.fixed]))

    @cached_property
    def has_points(self) -> Mask:
        """Whether `points` lists each department, so that a turn on the spot is a move."""
        return sealed(np.array([department in self.points for department in self.departments]))

    @cached_property
    def point_shares(self) -> Floats:
        """Departments × turns × (in, out) × (u, v): the points, as shares of the rectangle as it stands."""
        return sealed(np.array([shapes.turned_shares(self.points.get(d, {})) for d in self.departments]))

    @cached_property
    def given_points(self) -> Mask:
        """(in, out) × departments: whether `points` gives that end, which then has doors only nearby."""
        return sealed(
            np.array([[end in self.points.get(d, ()) for d in self.departments] for end in shapes.ENDS])
        )

    @cached_property
    def travel(self) -> Travel:
        """The metric, which gives the lengths of trips and the ways themselves."""
        return self.floor.travel(self.tolerance(0))

    @cached_property
    def zones(self) -> tuple[Floats, ...]:
        """For each department, the rectangles that `allowed` gives it. With none, it may stand anywhere."""
        return tuple(self.floor.stack.spread(self.allowed.get(d, ())) for d in self.departments)

    @cached_property
    def fixed_rectangles(self) -> Floats:
        """Departments × (x, y, width, height), with NaN for those that are not fixed."""
        return self.rectangles_of(self.fixed)

    @cached_property
    def fixed_turns(self) -> Turns:
        """The quarters by which each fixed department is turned."""
        return self.turns_of(self.fixed)

    @cached_property
    def current_rectangles(self) -> Floats:
        """Departments × (x, y, width, height) today, with NaN where `current` does not give it."""
        return self.rectangles_of(self.current)

    @cached_property
    def current_turns(self) -> Turns:
        """The quarters by which each department is turned today."""
        return self.turns_of(self.current)

    @cached_property
    def wall_limits(self) -> Floats:
        """For each pair in `adjacency`: the widest gap across which they share a wall, and its least length.

        The benefit of the doubt goes against the plan, so that no search gains by a millimetre.
        """
        pairs, costs = as_arrays(self.adjacency, self.departments)
        sides = np.sqrt(self.areas.max(axis=0))[pairs].min(axis=0)
        gaps = self.clearances[pairs].max(axis=0) + self.tolerance(0) + _NEAR_SHARE * sides * (costs < 0)
        return sealed(np.column_stack([gaps, np.where(costs < 0, self.tolerance(0), _DOOR_SHARE * sides)]))

    def tolerance(self, period: int = 1) -> float:
        """The least change on the way into a period that is a move. Today's rectangles are often rounded."""
        return PRECISION * max(self.floor.width, self.floor.height) if period else self._edge_tolerance

    def rooms(self, department: int, period: int = 0) -> Floats:
        """The largest rectangles in which a department that is not fixed may stand, if no others are there.

        They keep to its zones, and clear of the margin, obstacles, aisles and fixed departments.
        """
        solid = ~np.isnan(self.fixed_rectangles[:, 0]) & ~self.gates & self.present[period]
        clear = np.maximum(self.clearances[solid], self.clearances[department])
        taken, zones = rectangles.grown(self.fixed_rectangles[solid], clear), self.zones[department]
        if (key := (taken.tobytes(), zones.tobytes())) not in self._rooms:
            spaces = self._open_floor
            if len(zones):
                spaces = rectangles.common(spaces[:, None], zones).reshape(-1, 4)
            self._rooms[key] = sealed(rectangles.free_of(spaces, taken, self.tolerance()))
        return self._rooms[key]

    def standing(self, key: str, department: str, value: object) -> dict[str, Any]:
        """A checked rectangle for a department. One that has a footprint needs only its corner."""
        sides = self._sides.get(department)
        return shapes.standing(key, value, sides, self.floor.stack, flat=sides is not None and not all(sides))

    def turn_of(self, department: str, rectangle: Rectangle) -> int:
        """The quarters by which it is turned there. Unless that is given, a fixed one keeps its own."""
        if "turn" not in rectangle and "turn" in self.fixed.get(department, ()):
            rectangle = self.fixed[department]
        return shapes.turn_of(rectangle, self._sides.get(department))

    def rectangles_of(self, given: Mapping[str, Rectangle]) -> Floats:
        """Some departments' rectangles as an array, with NaN for the rest."""
        return self.floor.stack.placed(given.get(d) or dict.fromkeys(SIDES, np.nan) for d in self.departments)

    def turns_of(self, given: Mapping[str, Rectangle]) -> Turns:
        """Their turns, with 0 for the rest."""
        return sealed(
            np.array([self.turn_of(d, given[d]) if d in given else 0 for d in self.departments], np.intp)
        )

    def _identity(self) -> dict[str, Any]:
        """Stored checkpoints and studies know plain areas by a form that has no null aspect and no turn."""
        identity = super()._identity()
        if self.features:
            return identity
        aspects = self._amounts["max_aspect"]
        if "max_aspect" in identity and np.isnan(aspects).any():
            identity["max_aspect"] = np.nan_to_num(aspects, nan=MAX_NUMBER)
        for rectangle in identity.get("current", {}).values():
            rectangle.pop("turn", None)
        return identity

    @cached_property
    def _sides(self) -> dict[str, list[float]]:
        """The unturned width and height of each department that has a size or is fixed."""
        return {d: shapes.unturned(at, shapes.turn_of(at, None)) for d, at in self.fixed.items()} | self.sizes

    @cached_property
    def _edge_tolerance(self) -> float:
        """It goes by the departments, so that an overlap does not pass just because the floor is large."""
        sides = np.sqrt(self.areas[self.areas > 0])
        typical = float(np.median(sides)) if len(sides) else min(self.floor.width, self.floor.height)
        return max(TYPED * typical, self.tolerance())

    @cached_property
    def _open_floor(self) -> Floats:
        return rectangles.free_of(self.floor.inner[None], self.floor.keep_out, self.tolerance())

    @cached_property
    def _rooms(self) -> dict[tuple[bytes, bytes], Floats]:
        return {}

    def _amount(self, name: str, given: Amounts, periods: int | None = None) -> Floats:
        self._amounts[name] = shapes.amounts(name, given, self.departments, periods)
        return self._amounts[name]

    def _written_limit(self, name: str) -> Any:
        return shapes.written(self._amounts[name]) if (self._amounts[name] > 0).any() else None


def _or_zero(amounts: Floats) -> Floats:
    return sealed(np.nan_to_num(amounts)) if np.isnan(amounts).any() else amounts
