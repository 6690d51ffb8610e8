"""The layout problem with departments of unequal area: rectangles on a rectangular floor."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from floorshift.layout import fields
from floorshift.layout.distances import distances_between
from floorshift.layout.errors import InputError, RulesError
from floorshift.layout.fields import Floats, listing
from floorshift.layout.floor import Box, Floor, Place
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import PRECISION, TYPED
from floorshift.layout.plant import Plan, Plant, Row, SpacingRules
from floorshift.layout.pricing import Move, Pricing, figure

_LOCATION_KEYS = (
    *("fixed", "allowed", "blocked", "placement_costs", "move_cost_table"),
    *("locations", "coordinates", "distances"),
)


@attrs.frozen
class Hall:
    """A rectangular floor, and the most bays that it may be cut into (None for any number)."""

    width: float
    height: float
    max_bays: int | None = None

    @classmethod
    def checked(cls, value: Any) -> "Hall":
        """The hall that a problem's `floor` describes."""
        given = attrs.asdict(value) if isinstance(value, cls) else value
        given = fields.table("floor", given, attrs.fields_dict(cls), required=("width", "height"))
        return cls(
            fields.number("floor.width", given["width"], positive=True),
            fields.number("floor.height", given["height"], positive=True),
            None if given.get("max_bays") is None else fields.count("floor.max_bays", given["max_bays"]),
        )


class BayProblem(Plant):
    """Which rectangle should each department take in each period? The arguments are the file's keys.

    `areas` and `max_aspect` are periods × departments. A department with no area is absent from that period,
    and `max_aspect` is infinite if it is not given. Distances are rectilinear, between centres.
    """

    columns = rectangles.SIDES

    def __init__(
        self,
        *,
        flows: ArrayLike,
        floor: Hall | Mapping[str, Any],
        areas: ArrayLike,
        max_aspect: ArrayLike | None = None,
        departments: Sequence[str] | None = None,
        periods: Sequence[str] | None = None,
        name: str = "",
        move_costs: ArrayLike = 0,
        move_costs_per_distance: ArrayLike = 0,
        current: Mapping[str, Mapping[str, float]] | None = None,
        apart: SpacingRules = (),
        together: SpacingRules = (),
        budgets: Sequence[float | None] | None = None,
        carry_over: bool = False,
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
        )
        self.floor = Hall.checked(floor)
        self.areas = fields.per_department("areas", areas, *self.move_costs.shape)
        self.max_aspect = np.broadcast_to(np.inf, self.areas.shape)
        if max_aspect is not None:
            self.max_aspect = fields.per_department("max_aspect", max_aspect, *self.areas.shape)
        for t, i in np.argwhere((self.max_aspect < 1) & (self.areas > 0))[:1]:
            raise InputError(
                f'"max_aspect" is {self.max_aspect[t, i]:g} for "{self.departments[i]}". '
                "It is the longer side over the shorter: give 1 or more."
            )
        self.current = {
            fields.member("current", key, self.departments, "department"): rectangles.checked(
                f"current.{key}", rectangle
            )
            for key, rectangle in fields.table("current", {} if current is None else current).items()
        }
        self.notes = tuple(self._absences())
        self._check_fit()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "BayProblem":
        """The problem that a problem file's keys describe."""
        if unusable := [
            key for key in _LOCATION_KEYS if fields.table("the problem", data).get(key) is not None
        ]:
            raise InputError(
                f"{listing(unusable)} cannot apply: departments with areas stand on an open floor, which has "
                "no locations. Leave that out, or leave out the areas."
            )
        return super().from_dict({key: value for key, value in data.items() if key not in _LOCATION_KEYS})

    @cached_property
    def current_rectangles(self) -> Floats:
        """Departments × (x, y, width, height) today, with NaN where `current` does not give it."""
        absent = dict.fromkeys(rectangles.SIDES, np.nan)
        return np.array([[*self.current.get(d, absent).values()] for d in self.departments])

    @property
    def current_layout(self) -> list[Any] | None:
        """Today's layout as one period of a plan, if `current` places all that the first period has."""
        present = [d for d, area in zip(self.departments, self.areas[0], strict=True) if area]
        if not self.current or not self.current.keys() >= set(present):
            return None
        return [{"department": department, **self.current[department]} for department in present]

    def tolerance(self, period: int = 1) -> float:
        """The least change on the way into a period that is a move. Today's rectangles are often rounded."""
        return (PRECISION if period else TYPED) * max(self.floor.width, self.floor.height)

    def check_rules(self) -> None:
        """Raise `RulesError`, naming the clash, if it is plain without a search that no plan can exist."""
        thinnest = np.sqrt(self.areas / np.maximum(self.max_aspect, 1))
        for key, rules in (("apart", self.apart), ("together", self.together)):
            for rule in rules:
                pair = [self.departments.index(department) for department in rule.departments]
                nearest = thinnest[(self.areas[:, pair] > 0).all(axis=1)][:, pair].mean(axis=1)
                if not len(nearest):
                    continue
                farthest = self.floor.width + self.floor.height - 2 * nearest.max()
                rivals = [r.distance for r in self.together if set(r.departments) == set(rule.departments)]
                if key == "together" and rule.distance < nearest.max() - self.tolerance():
                    reason = f"their areas keep their centres at least {figure(nearest.max())} apart"
                elif key == "apart" and rule.distance > farthest + self.tolerance():
                    reason = f"the floor keeps their centres within {figure(farthest)}"
                elif key == "apart" and rule.distance > min(rivals, default=np.inf):
                    reason = f"together keeps them within {figure(min(rivals))}"
                else:
                    continue
                raise RulesError(
                    f"The rules are impossible: {key} sets {figure(rule.distance)} between "
                    f"{listing(rule.departments)}, but {reason}. Relax the rule."
                )

    def price(self, plan: Sequence[Sequence[Any]]) -> Pricing:
        """Price a plan by the plain formula, and name each rule, area or shape that it breaks."""
        boxes = self.rectangles(plan)
        centres = boxes[..., :2] + boxes[..., 2:] / 2
        gaps = np.array([distances_between(points, "rectilinear") for points in centres])
        moves = [
            move
            for t, (before, after) in enumerate(zip([self.current_rectangles, *boxes], boxes, strict=False))
            for move in self._moves(t, before, after)
        ]
        floor = (self.floor.width, self.floor.height)
        return self.pricing(gaps, moves, rectangles.faults(self, floor, self.areas, self.max_aspect, boxes))

    def rectangles(self, plan: Sequence[Sequence[Any]]) -> Floats:
        """A plan as periods × departments × (x, y, width, height), with NaN for the absent."""
        boxes = np.full((*self.areas.shape, 4), np.nan)
        number = {department: i for i, department in enumerate(self.departments)}
        for t, layout in enumerate(self.layouts_of(plan)):
            where = f"plan, period {self.periods[t]}"
            for entry in layout:
                sides = dict(fields.table(where, entry, required=["department"]))
                department = fields.member(where, sides.pop("department"), number, "department")
                if not np.isnan(boxes[t, number[department], 0]):
                    raise InputError(f'The {where}, has "{department}" twice. Give it one rectangle.')
                boxes[t, number[department]] = [*rectangles.checked(f"{where}, {department}", sides).values()]
            if len(missing := np.flatnonzero(np.isnan(boxes[t, :, 0]) & (self.areas[t] > 0))):
                names = listing(self.departments[i] for i in missing)
                raise InputError(f"The {where}, lacks {names}. Place every department that has an area.")
        return boxes

    @property
    def drawn_floor(self) -> Floor:
        """The empty floor, to scale."""
        width, height = self.floor.width, self.floor.height
        caption = f"The floor is {figure(width)} × {figure(height)}, with (0, 0) at the top left."
        captions = f"Drawn to scale. {caption}", f"Drawn roughly to scale. {caption}"
        return Floor(width, height, len(self.departments), (), *captions)

    def places(self, layout: Sequence[Any]) -> dict[str, Place]:
        """Where each department of one layout is drawn."""
        return {str(e["department"]): Place(Box(*(e[side] for side in rectangles.SIDES))) for e in layout}

    def rows(self, layout: Sequence[Any]) -> dict[str, tuple[str | float, ...]]:
        """Each department's rectangle."""
        return {str(entry["department"]): tuple(entry[key] for key in self.columns) for entry in layout}

    def from_rows(self, rows: Mapping[str, Row]) -> list[Any]:
        """The layout in which each department has the rectangle in its row."""
        layout = []
        for department, row in rows.items():
            sides = {side: row[side].number() for side in self.columns}
            try:
                layout.append({"department": department, **rectangles.checked(department, sides)})
            except InputError as error:
                raise row["department"].error(str(error)) from None
        return layout

    def held(self, layout: Sequence[Any]) -> Plan:
        """The plan that keeps one layout, less any department while it is closed."""
        areas = dict(zip(self.departments, self.areas.T, strict=True))
        return [[e for e in layout if areas[str(e["department"])][t]] for t in range(len(self.periods))]

    @property
    def must_move(self) -> bool:
        """Whether some department's area changes, which is a move whatever the layout."""
        before, after = self.areas[:-1], self.areas[1:]
        return bool(((before != after) & (before > 0) & (after > 0)).any())

    @property
    def scope(self) -> str:
        """A proof covers only what the search can express."""
        return "among layouts in bays"

    def as_dict(self) -> dict[str, Any]:
        """The keys of this problem's file."""
        data = super().as_dict()
        data["floor"] = attrs.asdict(self.floor, filter=lambda _, value: value is not None)
        data["areas"] = fields.compact(self.areas)
        if np.isfinite(self.max_aspect).all():
            data["max_aspect"] = fields.compact(self.max_aspect)
        if self.current:
            data["current"] = {department: dict(sides) for department, sides in self.current.items()}
        return data

    def _summed_keys(self) -> dict[str, Any] | None:
        if (self.areas != self.areas[0]).any():
            return None
        strictest = self.max_aspect.min(axis=0)
        return {"areas": self.areas[0], "max_aspect": strictest if np.isfinite(strictest).all() else None}

    def _moves(self, t: int, before: Floats, after: Floats) -> Iterator[Move]:
        """A department that opens or closes does not move."""
        for i in np.flatnonzero(np.abs(after - before).max(axis=1) > self.tolerance(t)):
            shift = after[i] - before[i]
            distance = float(np.abs(shift[:2] + shift[2:] / 2).sum())
            yield self.move(
                t, int(i), rectangles.describe(before[i]), rectangles.describe(after[i]), distance
            )

    def _absences(self) -> Iterator[str]:
        busy = self.flows.any(axis=1) | self.flows.any(axis=2)
        if len(idle := np.flatnonzero((busy & (self.areas == 0)).any(axis=0))):
            names = listing(self.departments[i] for i in idle)
            yield f"Skipped the flows of {names} in periods with no area."

    def _check_fit(self) -> None:
        width, height = self.floor.width, self.floor.height
        floor = f"the floor ({figure(width)} × {figure(height)})"
        for t in np.flatnonzero(self.areas.sum(axis=1) > width * height * (1 + PRECISION))[:1]:
            raise InputError(
                f"In period {self.periods[t]} the areas add up to {figure(self.areas[t].sum())}, but {floor} "
                f"has only {figure(width * height)}. Give a larger floor or smaller areas."
            )
        thinnest = np.sqrt(self.areas / np.maximum(self.max_aspect, 1))
        for t, i in np.argwhere(thinnest > min(width, height) + self.tolerance())[:1]:
            raise InputError(
                f'In period {self.periods[t]} "{self.departments[i]}" cannot fit: with an area of '
                f"{figure(self.areas[t, i])} and a max_aspect of {self.max_aspect[t, i]:g} its shorter side "
                f"is at least {figure(thinnest[t, i])}, too much for {floor}. Raise its max_aspect."
            )
