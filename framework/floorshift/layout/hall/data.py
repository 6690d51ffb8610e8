"""What is given for an open floor."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall import rectangles, shapes
from floorshift.layout.hall.building import Hall
from floorshift.layout.hall.rectangles import PRECISION, SIDES, TYPED, Mask, Turns, sealed
from floorshift.layout.hall.shapes import by_department
from floorshift.layout.hall.travel.interface import Travel
from floorshift.layout.limits import MAX_NUMBER
from floorshift.layout.plant import Plant, SpacingRules

Amounts = ArrayLike | Sequence[float | None] | Mapping[str, ArrayLike] | None
Rectangle = Mapping[str, float]


class Shop(Plant):
    """The keys of the problem file, checked and as read-only arrays. `HallProblem` adds what a plan costs.

    `max_aspect` and `min_side` bind only the departments that have just an area.
    """

    def __init__(
        self,
        *,
        flows: ArrayLike,
        floor: Hall | Mapping[str, Any],
        areas: Amounts = None,
        max_aspect: Amounts = None,
        min_side: Amounts = None,
        sizes: Mapping[str, Sequence[float]] | None = None,
        upright: Sequence[str] = (),
        clearance: Amounts = None,
        points: Mapping[str, Mapping[str, Sequence[float]]] | None = None,
        fixed: Mapping[str, Rectangle] | None = None,
        allowed: Mapping[str, Sequence[Rectangle]] | None = None,
        departments: Sequence[str] | None = None,
        periods: Sequence[str] | None = None,
        name: str = "",
        move_costs: ArrayLike = 0,
        move_costs_per_distance: ArrayLike = 0,
        current: Mapping[str, Rectangle] | None = None,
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
        names = self.departments
        self.floor = Hall.checked(floor)
        """The `Hall`: its size, obstacles, margin, aisles and metric."""
        self.sizes = {d: shapes.size(at, one) for d, at, one in by_department("sizes", sizes, names)}
        """The width and height of each department that has an exact footprint, by name."""
        self.fixed = {
            d: shapes.fixed(at, one, self.sizes.get(d)) for d, at, one in by_department("fixed", fixed, names)
        }
        """The rectangle of each department that cannot be moved, by name."""
        self.allowed = {d: shapes.zones(at, one) for d, at, one in by_department("allowed", allowed, names)}
        """For some departments, by name, the rectangles within one of which each must lie."""
        self.points = {d: shapes.points(at, one) for d, at, one in by_department("points", points, names)}
        """For some departments, by name, where goods go "in" and "out", as shares of the unturned sides."""
        self.upright = tuple(
            fields.member("upright", word, names, "department") for word in fields.items("upright", upright)
        )
        """The departments that may not be turned."""
        self._sides = {d: shapes.unturned(at, shapes.turn_of(at, None)) for d, at in self.fixed.items()}
        self._sides |= self.sizes
        self.footprints: Floats = sealed(np.array([self._sides.get(d, [np.nan] * 2) for d in names]))
        """Departments × (width, height) unturned, with NaN for those that have only an area."""
        self.gates: Mask = sealed((self.footprints == 0).any(axis=1))
        self.current = {
            d: self.standing(at, d, one) for d, at, one in by_department("current", current, names)
        }
        """Today's rectangle of each department that has one, by name."""

        amounts = {"areas": areas, "max_aspect": max_aspect, "min_side": min_side}
        self._amounts = {
            key: shapes.amounts(key, one, names, len(self.periods)) for key, one in amounts.items()
        }
        self._amounts["clearance"] = shapes.amounts("clearance", clearance, names)
        aspects = self._amounts["max_aspect"]
        self.max_aspect: Floats = sealed(np.where(aspects < MAX_NUMBER, aspects, np.inf))
        """Periods × departments: the most that a longer side may be over the shorter."""
        self.min_side = self._filled("min_side", 0)
        """Periods × departments: the least that a side may be."""
        self.clearances: Floats = sealed(np.where(self.gates, 0, self._filled("clearance", 0)))
        """For each department, how far others must stand from it."""
        self.present, self.areas = self._presence()
        """Periods × departments: whether each is on the floor, and its area, which is 0 while it is not."""
        for t, i in np.argwhere((self.max_aspect < 1) & self.present & np.isnan(self.footprints[:, 0]))[:1]:
            raise InputError(
                f'"max_aspect" is {self.max_aspect[t, i]:g} for "{names[i]}". '
                "It is the longer side over the shorter: give 1 or more."
            )
        self._finish()

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The keys in use that ask for more than areas on an empty floor, with rectilinear distances."""
        used = {key: getattr(self, key) for key in ("sizes", "upright", "fixed", "allowed", "points")}
        used |= {"min_side": self.min_side.any(), "clearance": self.clearances.any()}
        used |= {key: key in self.floor.as_dict() for key in ("obstacles", "margin", "aisles", "metric")}
        return tuple(key for key, value in used.items() if value)

    @property
    def rules(self) -> tuple[str, ...]:
        """The keys of the rules in force."""
        own = [key for key in self.features if key not in ("sizes", "points", "metric")]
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
        return tuple(rectangles.stacked(self.allowed.get(d, ())) for d in self.departments)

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

    def as_dict(self) -> dict[str, Any]:
        """The keys of this problem's file."""
        data = super().as_dict() | {"floor": self.floor.as_dict()}
        amounts = {key: one for key, one in self._amounts.items() if key == "areas" or (one > 0).any()}
        if "max_aspect" in amounts and np.isnan(amounts["max_aspect"]).any() and not self.features:
            # The first release reads such a problem, but for a null here.
            amounts["max_aspect"] = np.nan_to_num(amounts["max_aspect"], nan=MAX_NUMBER)
        data |= {key: shapes.written(one) for key, one in amounts.items() if not np.isnan(one).all()}
        keys = ("sizes", "upright", "fixed", "allowed", "points", "current")
        data |= {key: _copied(getattr(self, key)) for key in keys if getattr(self, key)}
        for rectangle in data.get("current", {}).values() if not self.features else ():
            rectangle.pop("turn", None)
        return data

    def standing(self, key: str, department: str, value: object) -> dict[str, float]:
        """A checked rectangle for a department. One that has a footprint needs only its corner."""
        sides = self._sides.get(department)
        return shapes.standing(key, value, sides, flat=sides is not None and not all(sides))

    def turn_of(self, department: str, rectangle: Rectangle) -> int:
        """The quarters by which it is turned there. Unless that is given, a fixed one keeps its own."""
        if "turn" not in rectangle and "turn" in self.fixed.get(department, ()):
            rectangle = self.fixed[department]
        return shapes.turn_of(rectangle, self._sides.get(department))

    def rectangles_of(self, given: Mapping[str, Rectangle]) -> Floats:
        """Some departments' rectangles as an array, with NaN for the rest."""
        return rectangles.stacked([given.get(d) or dict.fromkeys(SIDES, np.nan) for d in self.departments])

    def turns_of(self, given: Mapping[str, Rectangle]) -> Turns:
        """Their turns, with 0 for the rest."""
        return sealed(
            np.array([self.turn_of(d, given[d]) if d in given else 0 for d in self.departments], np.intp)
        )

    def _finish(self) -> None:
        """What a subclass does once the keys are read."""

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

    def _filled(self, key: str, default: float) -> Floats:
        given = self._amounts[key]
        return sealed(np.where(np.isnan(given), default, given)) if np.isnan(given).any() else given

    def _presence(self) -> tuple[Mask, Floats]:
        """An area of 0 is absence. A department with a footprint needs no area, unless it is to be absent."""
        exact, given = ~np.isnan(self.footprints[:, 0]), self._amounts["areas"]
        if len(lacking := np.flatnonzero(np.isnan(given).any(axis=0) & ~exact)):
            raise InputError(
                f"{listing(self.departments[i] for i in lacking)}: an area or a size is missing. "
                'Give each department one under "areas", "sizes" or "fixed".'
            )
        present = (given != 0) | (exact & (given == 0).all(axis=0))
        areas = np.where(exact, present * self.footprints.prod(axis=1), given) if exact.any() else given
        return sealed(present), sealed(areas)


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return [*map(_copied, value)] if isinstance(value, list | tuple) else value
