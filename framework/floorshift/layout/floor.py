"""What a kind of floor gives to be drawn: the empty floor, and the place of each department on it."""

import math

import attrs

TILE_SHAPE = 1.4
"""Names run across, so a location is drawn wider than it is deep."""


@attrs.frozen
class Box:
    """A rectangle. x runs to the right and y runs down."""

    x: float
    y: float
    width: float
    height: float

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


@attrs.frozen
class Site:
    """A location. Pictures draw it at `box`; a worksheet or a terminal, at `column` and `row`."""

    name: str
    box: Box
    column: int
    row: int
    blocked: bool


@attrs.frozen
class Floor:
    """A floor with locations, each 1 deep, or an open floor with none, in the problem's own units."""

    width: float
    height: float
    capacity: int
    """The most departments that it can hold at once."""
    sites: tuple[Site, ...] = ()
    caption: str = ""
    """How far a picture of it can be trusted."""
    cells_caption: str = ""
    """The same for a drawing in rows and columns."""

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
    site: Site | None = None
    """Its location. None on an open floor."""
    fixed: bool = False
