"""What a kind of floor gives to be drawn: the empty floor, and the place of each department on it."""

import math
from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np

from floorshift.layout.fields import Floats

TILE_SHAPE = 1.4
"""Names run across, so a location is drawn wider than it is deep."""

Point = tuple[float, float]


@attrs.frozen
class Box:
    """A rectangle. x runs to the right and y runs down."""

    x: float
    y: float
    width: float
    height: float

    @classmethod
    def around(cls, point: Point, reach: float) -> "Box":
        """The square that reaches so far from a point each way."""
        return cls(point[0] - reach, point[1] - reach, 2 * reach, 2 * reach)

    @property
    def right(self) -> float:
        """The x of the far edge."""
        return self.x + self.width

    @property
    def bottom(self) -> float:
        """The y of the far edge."""
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        """The point from which distances run."""
        return self.x + self.width / 2, self.y + self.height / 2

    def inset(self, margin: float) -> "Box":
        """The box with a margin taken off each side, but never more than half of it."""
        margin = min(margin, self.width / 4, self.height / 4)
        return Box(self.x + margin, self.y + margin, self.width - 2 * margin, self.height - 2 * margin)

    def within(self, other: "Box") -> "Box":
        """What the box shares with another. Where that is nothing, a side is 0."""
        x, y = max(self.x, other.x), max(self.y, other.y)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return Box(x, y, max(right - x, 0), max(bottom - y, 0))

    def overlaps(self, other: "Box") -> bool:
        """Whether the two share any area."""
        shared = self.within(other)
        return bool(shared.width and shared.height)

    def towards(self, other: "Box") -> tuple[Point, Point]:
        """The line from its centre to another's, less the ends, which would cover their names."""

        def leaving(box: Box, goal: Point) -> Point:
            (x, y), (far_x, far_y) = box.centre, goal
            gaps = (box.width, far_x - x), (box.height, far_y - y)
            share = min([*(0.4 * side / abs(gap) for side, gap in gaps if gap), 0.5])
            return x + share * (far_x - x), y + share * (far_y - y)

        return leaving(self, other.centre), leaving(other, self.centre)


def gaps_between(some: Sequence[Box], others: Sequence[Box]) -> Floats:
    """Some × others × (x, y): the room between each two along each axis. It is below 0 where they overlap."""
    one, other = (
        np.reshape([(b.x, b.y, b.right, b.bottom) for b in each], (-1, 4)) for each in (some, others)
    )
    return np.asarray(np.maximum(one[:, None, :2], other[:, :2]) - np.minimum(one[:, None, 2:], other[:, 2:]))


@attrs.frozen
class Location:
    """A location. Pictures draw it at `box`; a worksheet or a terminal, at `column` and `row`."""

    name: str
    box: Box
    column: int
    row: int
    blocked: bool


@attrs.frozen
class Feature:
    """A part of the building. A zone's name says whom it is for. Trips may cross a passable obstacle."""

    kind: Literal["storey", "zone", "margin", "aisle", "obstacle", "passable", "lift"]
    box: Box
    name: str = ""
    line: tuple[Point, Point] | None = None
    """An aisle's centre line, from its start to its end."""
    one_way: bool = False

    @property
    def signposts(self) -> list[tuple[Point, int]]:
        """A few points along a one-way aisle, each with its way: quarters clockwise from the right."""
        if not (self.one_way and self.line):
            return []
        (x, y), (to_x, to_y) = self.line
        way = round(math.atan2(to_y - y, to_x - x) / (math.pi / 2)) % 4
        return [((x + share * (to_x - x), y + share * (to_y - y)), way) for share in (0.2, 0.4, 0.6, 0.8)]


@attrs.frozen
class Stretch:
    """A straight line, and the flow along it, both ways together."""

    start: Point
    end: Point
    load: float
    aisle: str = ""
    """The name of the drawn aisle that it follows, if any."""

    @property
    def length(self) -> float:
        """From end to end."""
        return math.dist(self.start, self.end)

    def at(self, share: float) -> Point:
        """The point that is this share of the way along."""
        (x, y), (to_x, to_y) = self.start, self.end
        return x + share * (to_x - x), y + share * (to_y - y)

    def every(self, step: float) -> list[Point]:
        """Points from end to end, at most so far apart."""
        count = max(math.ceil(self.length / step), 1)
        return [self.at(number / count) for number in range(count + 1)]


@attrs.frozen
class Way:
    """A flow as it is sent from one department to another, and the way that it takes."""

    source: str
    target: str
    load: float
    length: float
    legs: tuple[tuple[Point, ...], ...]
    """Its corners on each storey, between rides in lifts. There are no legs where there is no way."""

    @property
    def points(self) -> tuple[Point, ...]:
        """All its corners, from the source's `out` to the target's `in`."""
        return tuple(point for leg in self.legs for point in leg)


@attrs.frozen
class Floor:
    """A floor with locations, each 1 deep, or an open floor with none, in the problem's own units."""

    width: float
    height: float
    capacity: int
    """The most departments that it can hold at once."""
    sites: tuple[Location, ...] = ()
    caption: str = ""
    """How far a picture of it can be trusted."""
    cells_caption: str = ""
    """The same for a drawing in rows and columns."""
    features: tuple[Feature, ...] = ()
    path_width: float | None = attrs.field(default=None, kw_only=True)
    """What a vehicle needs between the departments. None where trips may cross them."""

    @property
    def in_blocks(self) -> bool:
        """Whether trips may cross the departments, which then have no doors."""
        return self.path_width is None

    def having(self, *kinds: str) -> list[Feature]:
        """The features of these kinds."""
        return [feature for feature in self.features if feature.kind in kinds]

    @property
    def outlines(self) -> list[Box]:
        """The walls of each storey, or of the one floor. Storeys lie side by side."""
        return [storey.box for storey in self.having("storey")] or [Box(0, 0, self.width, self.height)]

    def located(self, point: Point) -> tuple[str, Point]:
        """The storey that a point is on, if the floor has any, and where it is within that."""
        if not (storeys := self.having("storey")):
            return "", point
        storey = min(storeys, key=lambda one: math.dist(one.box.centre, point))
        return storey.name, (point[0] - storey.box.x, point[1] - storey.box.y)

    @property
    def columns(self) -> int:
        """How many columns the locations fill."""
        return max(site.column for site in self.sites) + 1

    @property
    def rows(self) -> int:
        """How many rows the locations fill."""
        return max(site.row for site in self.sites) + 1

    @property
    def across(self) -> float:
        """About how many departments stand side by side."""
        return math.sqrt(self.capacity * self.width / self.height / TILE_SHAPE)

    def snapped(self, box: Box, columns: int, rows: int) -> tuple[int, int, int, int]:
        """The lines nearest to a box's left, top, right and bottom when the floor is ruled into cells."""

        def nearest(share: float, count: int) -> int:
            # Rounding first sends the two sides of a shared edge to the same line.
            return round(min(max(round(share, 6), 0), 1) * count)

        left, right = (nearest(x / self.width, columns) for x in (box.x, box.right))
        top, bottom = (nearest(y / self.height, rows) for y in (box.y, box.bottom))
        return left, top, right, bottom


@attrs.frozen
class Place:
    """Where a department is drawn."""

    box: Box
    site: Location | None = None
    """Its location. None on an open floor."""
    fixed: bool = False
    turn: int = 0
    """In degrees, clockwise. The box is as it stands."""
    clearance: float = 0
    """What others must leave free around it."""
    points: tuple[Point, Point] | None = None
    """Where goods arrive and where they leave, unless that is its centre."""

    @property
    def is_gate(self) -> bool:
        """Whether it takes no room."""
        return not (self.box.width and self.box.height)
