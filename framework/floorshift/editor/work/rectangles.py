"""An open floor. A position is a rectangle: its storey, corner and turn count, and any free shape."""

import itertools
import math
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from floorshift.editor.work.placer import Layout, LocationPlacer, Placer, Position, Positions
from floorshift.layout import Box, Floats, HallProblem, InputError, Plan, Plant, Problem
from floorshift.layout.hall import entries, rectangles
from floorshift.layout.hall.rectangles import TYPED

_ALIGNMENTS = sorted(itertools.product((0.5, 0, 1), repeat=2), key=lambda shares: -shares.count(0.5))
"""How one rectangle can lie on another: by their centres, the middle of a side, or a corner."""


def placer_for(problem: Plant) -> Placer:
    """The one that suits its kind of floor."""
    if isinstance(problem, HallProblem):
        return RectanglePlacer(problem)
    return LocationPlacer(problem) if isinstance(problem, Problem) else Placer(problem)


class RectanglePlacer(Placer):
    """Sizes and areas are always those of the files."""

    problem: HallProblem
    can_turn = True

    @cached_property
    def today(self) -> Positions:
        given = self.problem.fixed | self.problem.current
        return self.positions([entries.entry(self.problem, name, at) for name, at in given.items()])

    def positions(self, layout: Layout) -> Positions:
        found = {str(entry.pop("department")): entry for entry in map(dict, layout)}
        whole = self.problem.standing
        return {
            name: at if at.get("width") is not None else whole(name, name, at) for name, at in found.items()
        }

    def layout(self, period: int, positions: Positions) -> Layout:
        sized = ((name, self._sized(period, name, positions[name])) for name in self.present(period))
        return [entries.entry(self.problem, name, position) for name, position in sized]

    def present(self, period: int) -> Sequence[str]:
        return list(itertools.compress(self.problem.departments, self.problem.present[period]))

    def fits(self, department: str, position: Position) -> bool:
        floor, slack = self.problem.floor, self.problem.tolerance(0)
        if not isinstance(position, dict) or position.get("storey") not in (None, *floor.storeys):
            return False
        beyond = (
            position["x"] + position["width"] - floor.width,
            position["y"] + position["height"] - floor.height,
        )
        return department in self.problem.fixed or (max(beyond) <= slack and _area(position) > 0)

    def vacancy(self, period: int, department: str, taken: Positions, wanted: Sequence[Position]) -> Position:
        shape = self._sized(period, department, {"x": 0, "y": 0, "width": 1, "height": 1})
        busy = self._busy(department, taken)
        corners = self.problem.floor.stack.origins.tolist()
        for x, y, width, height in busy.tolist():
            corners += [[x + width, y], [x, y + height]]
        return self._freest([self._within_walls(self._at(shape, *corner)) for corner in corners], busy)

    def put(self, layout: Layout, department: str, box: Box) -> Layout:
        return self._with(layout, {department: self._at(self.positions(layout)[department], box.x, box.y)})

    def swapped(self, layout: Layout, one: str, other: str) -> Layout:
        """Two of one area trade rectangles, if their shapes are free. Others lie where they fit best."""
        now, changes = self.positions(layout), dict[str, Position]()
        supple = not {one, other} & {*self.problem.sizes, *self.problem.fixed}
        rest = {name: position for name, position in now.items() if name not in (one, other)}
        for own, its in ((one, other), (other, one)):
            if supple and _alike(_area(now[own]), _area(now[its])):
                changes[own] = now[own] | {key: now[its][key] for key in now[its].keys() - {"turn"}}
            else:
                choices = [self._aligned(now[own], now[its], *shares) for shares in _ALIGNMENTS]
                changes[own] = self._freest(choices, self._busy(own, rest | changes))
        return self._with(layout, changes)

    def turned(self, layout: Layout, department: str, quarters: int) -> Layout:
        """About its centre, as far as the walls allow."""
        now = self.positions(layout)[department]
        after = now | {"turn": (now.get("turn", 0) + 90 * quarters) % 360}
        if quarters % 2:
            after = self._aligned(after | {"width": now["height"], "height": now["width"]}, now, 0.5, 0.5)
        return self._with(layout, {department: after})

    def matched(self, layout: Layout, model: Layout, department: str) -> Layout:
        """If its area differs there, it keeps its own."""
        own, wanted = (self.positions(one).get(department) for one in (layout, model))
        if own is None or wanted is None:
            return layout
        return self._with(layout, {department: _scaled(wanted, _area(own))})

    def pinned(self, plan: Plan, departments: Collection[str]) -> HallProblem:
        problem = self.problem
        for name in departments:
            number = problem.departments.index(name)
            if len(np.unique(problem.areas[problem.present[:, number], number])) > 1:
                raise InputError(f'"{name}" cannot be pinned, as its area changes between periods.')
        layouts = map(self.positions, reversed(plan))
        first = {name: layout[name] for layout in layouts for name in departments if name in layout}
        floor = {key: value for key, value in problem.floor.as_dict().items() if key != "max_bays"}
        pinned = problem.replace(fixed=problem.fixed | first, floor=floor)
        if problem.floor.max_bays:
            pinned.notes += ("While there is a pin, max_bays is set aside, and any rectangles serve.",)
        return pinned

    def _sized(self, period: int, department: str, position: Position) -> Position:
        problem = self.problem
        if position == self.today.get(department):
            return position
        number = problem.departments.index(department)
        if np.isnan(footprint := problem.footprints[number]).any():
            return _scaled(position, float(problem.areas[period, number]))
        turn = problem.turn_of(department, position)
        width, height = footprint.tolist()[:: -1 if turn % 2 else 1]
        return position | {"width": width, "height": height, "turn": 90 * turn}

    def _with(self, layout: Layout, changes: Positions) -> Layout:
        named = ((entry["department"], entry) for entry in layout)
        return [
            entries.entry(self.problem, name, changes[name]) if name in changes else one
            for name, one in named
        ]

    def _at(self, position: Position, x: float, y: float) -> Position:
        """With its corner at this point of the drawn floor, where the storeys lie side by side."""
        return position | self.problem.floor.stack.entry(
            np.array([x, y, position["width"], position["height"]])
        )

    def _aligned(self, shape: Position, on: Position, across: float, down: float) -> Position:
        """A shape on another, so that the points at these shares of their sides meet."""
        x = on["x"] + across * (on["width"] - shape["width"])
        y = on["y"] + down * (on["height"] - shape["height"])
        return self._within_walls(shape | {"x": x, "y": y} | {key: on[key] for key in on.keys() & {"storey"}})

    def _within_walls(self, position: Position) -> Position:
        floor = self.problem.floor
        x = max(min(position["x"], floor.width - floor.margin - position["width"]), floor.margin)
        y = max(min(position["y"], floor.height - floor.margin - position["height"]), floor.margin)
        return position | {"x": round(x, 12), "y": round(y, 12)}

    def _busy(self, department: str, others: Positions) -> Floats:
        """The rectangles that a department must keep out of."""
        clearance = dict(zip(self.problem.departments, self.problem.clearances, strict=True))
        solid = [name for name, position in others.items() if _area(position)]
        margins = np.array([max(clearance[name], clearance[department]) for name in solid])
        boxes = self.problem.floor.stack.placed(others[name] for name in solid)
        return np.vstack([self.problem.floor.keep_out, rectangles.grown(boxes, margins)])

    def _freest(self, choices: Sequence[Position], busy: Floats) -> Position:
        """The first of those that cover least of what is busy."""
        shared = rectangles.common(self.problem.floor.stack.placed(choices)[:, None], busy)
        return choices[int(np.argmin(shared[..., 2:].clip(0).prod(axis=2).sum(axis=1).round(9)))]


def _scaled(position: Position, area: float) -> Position:
    if _alike(_area(position), area):
        return position
    growth = math.sqrt(area / _area(position))
    return position | {"width": position["width"] * growth, "height": position["height"] * growth}


def _area(position: Position) -> float:
    return float(position["width"] * position["height"])


def _alike(area: float, other: float) -> bool:
    return math.isclose(area, other, rel_tol=TYPED / 2)
