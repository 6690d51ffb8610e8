"""The building: its walls, what stands in the way, its aisles, and how distance is measured in it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import attrs
import numpy as np

from floorshift.layout import fields
from floorshift.layout.distances import METRICS
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import sealed
from floorshift.layout.hall.storeys import Stack
from floorshift.layout.hall.travel.aisles import Aisles
from floorshift.layout.hall.travel.detours import EuclideanDetours, RectilinearDetours
from floorshift.layout.hall.travel.interface import Direct, Travel
from floorshift.layout.hall.travel.lifts import ByLift
from floorshift.layout.hall.travel.network import NEAR, Network
from floorshift.layout.hall.travel.paths import Paths
from floorshift.layout.limits import MAX_FIXTURES

HALL_METRICS = (*METRICS, "paths", "aisles")
_MOST_DOUBTS = 3


def _key(check: Callable[[str, Any], Any], **options: Any) -> Any:
    """Declare a key of `floor`. `check` takes its name and what was given, and returns what to keep."""
    return attrs.field(metadata={"check": check}, **options)


def _each(check: Callable[[str, Any], dict[str, Any]], key: str, value: object) -> tuple[dict[str, Any], ...]:
    if len(found := fields.items(key, value)) > MAX_FIXTURES:
        raise InputError(f'"{key}" has {len(found):,}, past the limit of {MAX_FIXTURES:,}. Merge some.')
    return tuple(check(f"{key}[{index}]", one) for index, one in enumerate(found))


def _obstacle(key: str, given: Any) -> dict[str, Any]:
    rectangle = rectangles.checked(key, given, also=["name", "passable", "storey"])
    return rectangle | _name(key, given) | _flag(key, given, "passable") | _name(key, given, "storey")


def _lift(key: str, given: Any) -> dict[str, Any]:
    rectangle = rectangles.checked(key, given, also=["distance", "name"], flat=True)
    distance = fields.table(key, given, required=["distance"])["distance"]
    return rectangle | {"distance": fields.number(f"{key}.distance", distance)} | _name(key, given)


def _aisle(key: str, value: object) -> dict[str, Any]:
    given = fields.table(
        key, value, ("from", "to", "width", "one_way", "name", "storey"), required=("from", "to")
    )
    start, end = (
        fields.numbers(f"{key}.{at}", given[at], {(2,): "x and y"}, signed=True) for at in ("from", "to")
    )
    if (np.abs(end - start) > NEAR).sum() != 1:
        raise InputError(
            f'"{key}" runs from ({start[0]:g}, {start[1]:g}) to ({end[0]:g}, {end[1]:g}). '
            "Give a line along x or along y, and one aisle for each stretch between bends."
        )
    width = fields.number(f"{key}.width", given.get("width", 0))
    aisle = {"from": start.tolist(), "to": end.tolist(), "width": width}
    return aisle | _flag(key, given, "one_way") | _name(key, given) | _name(key, given, "storey")


def _metric(key: str, given: object) -> str:
    return fields.member(key, given, HALL_METRICS, "metric")


def _usual_metric(hall: "Hall") -> str:
    return "aisles" if hall.aisles else METRICS[0]


def _flag(key: str, given: Mapping[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(value := given.get(name), bool | np.bool_ | None):
        raise InputError(f'"{key}.{name}" is {value!r}. Give true or false.')
    return {name: True} if value else {}


def _name(key: str, given: Mapping[str, Any], name: str = "name") -> dict[str, Any]:
    return {} if given.get(name) in (None, "") else {name: fields.name(f"{key}.{name}", given[name])}


def _storeys(key: str, given: object) -> tuple[str, ...]:
    return fields.names(key, given) if len(fields.items(key, given)) else ()


@attrs.frozen
class Hall:
    """A rectangular floor, and the most bays that it may be cut into (None for any rectangles).

    The arguments are the keys of a problem file's `floor`. Its arrays are on the sheet of its `stack`.
    """

    width: float = _key(partial(fields.number, positive=True))
    height: float = _key(partial(fields.number, positive=True))
    max_bays: int | None = _key(fields.count, default=None)
    obstacles: Sequence[Mapping[str, Any]] = _key(
        partial(_each, _obstacle), default=(), kw_only=True, hash=False
    )
    margin: float = _key(fields.number, default=0, kw_only=True)
    aisles: Sequence[Mapping[str, Any]] = _key(partial(_each, _aisle), default=(), kw_only=True, hash=False)
    metric: str = _key(_metric, default=attrs.Factory(_usual_metric, takes_self=True), kw_only=True)
    path_width: float | None = _key(fields.number, default=None, kw_only=True)
    storeys: Sequence[str] = _key(_storeys, default=(), kw_only=True, hash=False)
    lifts: Sequence[Mapping[str, Any]] = _key(partial(_each, _lift), default=(), kw_only=True, hash=False)

    @classmethod
    def checked(cls, value: Any) -> "Hall":
        """The hall that a problem's `floor` describes."""
        given = attrs.asdict(value) if isinstance(value, cls) else value
        declared, required = attrs.fields_dict(cls), ("width", "height")
        given = fields.table("floor", given, declared, required)
        keys = (key for key in declared if given.get(key) is not None or key in required)
        hall = cls(**{key: declared[key].metadata["check"](f"floor.{key}", given[key]) for key in keys})
        if hall.metric == "paths" and not hall.path_width:
            raise InputError(
                '"floor.metric" is "paths", which needs a vehicle\'s width. Give "floor.path_width" above 0.'
            )
        hall._check_storeys()
        for name, level in zip(hall.storeys or [""], hall.levels, strict=True):
            if level.network is None and hall.metric == "aisles":
                where = f' on "{name}"' if name else ""
                raise InputError(
                    f'"floor.metric" is "aisles", but there are none{where}. Give "floor.aisles".'
                )
        if 2 * hall.margin >= min(hall.width, hall.height):
            raise InputError(f'"floor.margin" is {hall.margin:g}, which leaves no floor. Give a smaller one.')
        return hall

    def _check_storeys(self) -> None:
        if self.storeys[1:] and not self.lifts:
            raise InputError(
                'There are several "floor.storeys", but no way between them. Give "floor.lifts".'
            )
        if self.storeys[1:] and self.max_bays:
            raise InputError('Bays are for one level. Leave out "floor.max_bays" or "floor.storeys".')
        for index, centre in enumerate(self.stack.lifts):
            if (centre != np.clip(centre, 0, self.stack.sides)).any():
                raise InputError(f'"floor.lifts[{index}]" has its centre outside the walls. Move it in.')
        for index, obstacle in enumerate(self.obstacles):
            self.stack.checked(f"floor.obstacles[{index}]", obstacle)
        for index, aisle in enumerate(self.aisles):
            self.stack.checked(f"floor.aisles[{index}]", aisle, np.array([aisle["from"], aisle["to"]]))

    @cached_property
    def stack(self) -> Stack:
        """Where the storeys lie in arrays and pictures."""
        centres = rectangles.centres(rectangles.stacked(self.lifts))
        rides = np.array([lift["distance"] for lift in self.lifts], float)
        return Stack(tuple(self.storeys), np.array([self.width, self.height], float), centres, rides)

    @cached_property
    def levels(self) -> tuple["Hall", ...]:
        """Each storey as a building of its own."""
        if self.stack.count == 1:
            return (self,)

        def on(name: str, fixtures: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
            return [{**one, "storey": name} for one in fixtures if one.get("storey", name) == name]

        return tuple(
            attrs.evolve(
                self,
                storeys=(name,),
                obstacles=on(name, self.obstacles),
                aisles=on(name, self.aisles),
                path_width=self.vehicle_width,
            )
            for name in self.storeys
        )

    def as_dict(self) -> dict[str, Any]:
        """The keys that differ from their defaults. Beside aisles, the metric is always said."""
        keys = attrs.asdict(self, filter=lambda field, value: value != field.default)
        if self.metric == METRICS[0] and not self.aisles:
            del keys["metric"]
        return {key: list(value) if isinstance(value, tuple) else value for key, value in keys.items()}

    @property
    def straight(self) -> str:
        """The metric for what is not driven: a move, and the rule `together`."""
        return self.metric if self.metric in METRICS else METRICS[0]

    @property
    def vehicle_width(self) -> float:
        """The side of the square that makes each trip. It is 0 in a block layout."""
        if self.metric in METRICS:
            return 0.0
        if self.path_width is None:
            return float(min(aisle["width"] for aisle in self.aisles)) / 2
        return self.path_width

    def travel(self, slack: float) -> Travel:
        """The metric in this building. A vehicle may overlap an edge by the `slack`."""
        if self.stack.count > 1:
            return ByLift(self.stack, [level.travel(slack) for level in self.levels])
        walls, solids = np.array([0, 0, self.width, self.height], float), self.solids
        if self.metric == "paths":
            return Paths(walls, solids, self.vehicle_width, slack)
        if self.metric == "aisles" and self.network:
            return Aisles(self.network, solids, self.vehicle_width, slack)
        if not len(solids):
            return Direct(self.metric)
        return (EuclideanDetours if self.metric == "euclidean" else RectilinearDetours)(walls, solids, slack)

    @cached_property
    def solids(self) -> Floats:
        """The obstacles that stop trips, and the gaps between storeys. Under `aisles` no wall binds."""
        obstacles = self.stack.spread(one for one in self.obstacles if not one.get("passable"))
        return sealed(np.vstack([obstacles, self.stack.between(self.stack.gap * (self.metric != "aisles"))]))

    @cached_property
    def inner(self) -> Floats:
        """The floor less its margin, as (x, y, width, height)."""
        return sealed(rectangles.grown(np.array([0, 0, *self.stack.extent]), -self.margin))

    @cached_property
    def keep_out(self) -> Floats:
        """Where nothing may stand: obstacles and walls with their margin, and the aisles and lifts."""
        walls = np.vstack([self.stack.spread(self.obstacles), self.stack.between(self.stack.gap)])
        ways = np.vstack([self.strips, self.stack.spread(self.lifts)])
        return sealed(np.vstack([rectangles.grown(walls, self.margin), ways[ways[:, 2:].all(axis=1)]]))

    @cached_property
    def strips(self) -> Floats:
        """The rectangle that each aisle takes."""
        low, high = self._lines.min(axis=1), self._lines.max(axis=1)
        widths = (high - low <= NEAR) * np.array([aisle["width"] for aisle in self._all_aisles])[:, None]
        return sealed(np.hstack([low - widths / 2, np.where(high - low <= NEAR, widths, high - low)]))

    @cached_property
    def network(self) -> Network | None:
        """The aisles' centre lines, if there are any."""
        one_way = np.array([aisle.get("one_way", False) for aisle in self._all_aisles], bool)
        widths = np.array([aisle["width"] for aisle in self._all_aisles], float)
        return Network(self._lines, one_way, widths) if self.aisles else None

    @cached_property
    def aisle_names(self) -> tuple[str, ...]:
        """What to call each aisle: its name, or else where it runs."""
        course = "({:g}, {:g}) to ({:g}, {:g})".format
        return tuple(aisle.get("name") or course(*aisle["from"], *aisle["to"]) for aisle in self._all_aisles)

    def doubts(self) -> Iterator[str]:
        """What is allowed in a building, but is more likely a slip."""
        if self.stack.count > 1:
            yield from dict.fromkeys(doubt for level in self.levels for doubt in level.doubts())
            return
        walls, obstacles = np.array([[0, 0, self.width, self.height]]), rectangles.stacked(self.obstacles)
        lines = np.hstack([self._lines.min(axis=1), np.ptp(self._lines, axis=1)])
        names = [
            f'"{one["name"]}"' if "name" in one else f"the obstacle {self.stack.describe(rectangle)}"
            for one, rectangle in zip(self.obstacles, obstacles, strict=True)
        ]
        for o in np.flatnonzero(rectangles.gaps(obstacles, walls) > -NEAR)[:_MOST_DOUBTS]:
            yield f"Nothing of {names[o]} lies within the walls."
        for a in np.flatnonzero(rectangles.gaps(lines, walls) > NEAR)[:_MOST_DOUBTS]:
            yield f"Nothing of {self.aisle_title(a)} lies within the walls."
        if self.metric != "aisles" or not self.network:
            return
        solid = np.array([not one.get("passable") for one in self.obstacles], bool)
        in_the_way = (rectangles.gaps(lines, obstacles) < self.vehicle_width / 2 - NEAR) & solid
        for a, o in np.argwhere(in_the_way)[:_MOST_DOUBTS]:
            yield f"No vehicle can pass {names[o]} on {self.aisle_title(a)}."
        nothing, junctions = np.zeros((0, 4)), self.network.junctions
        lengths = Aisles(self.network, nothing, 0, NEAR).between(junctions, nothing)
        for origin, destination in junctions[np.argwhere(np.isinf(lengths))[:1]]:
            yield (
                "No way leads along the aisles from ({:g}, {:g}) to ({:g}, {:g}). ".format(
                    *origin, *destination
                )
                + "Two aisles join only where their centre lines meet."
            )

    def aisle_title(self, aisle: int) -> str:
        """An aisle in a sentence."""
        name = self.aisle_names[aisle]
        return f'the aisle "{name}"' if "name" in self._all_aisles[aisle] else f"the aisle from {name}"

    @cached_property
    def _all_aisles(self) -> list[Mapping[str, Any]]:
        """The aisles, each once for every storey that has it."""
        return [aisle for aisle in self.aisles for _ in self.stack.storeys_with(aisle)]

    @cached_property
    def _lines(self) -> Floats:
        lines = [
            self.stack.origins[storey] + [aisle["from"], aisle["to"]]
            for aisle in self.aisles
            for storey in self.stack.storeys_with(aisle)
        ]
        return np.array(lines).reshape(-1, 2, 2)
