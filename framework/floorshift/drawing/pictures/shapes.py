"""The few shapes that every picture is made of, in pixels, with y running down."""

from typing import Literal

import attrs

from floorshift.layout.floor import Box, Point

Anchor = Literal["left", "center", "right"]

INK, MUTED, RULE, PAPER, GROUND = "#16222e", "#5b6875", "#c9d1d9", "#ffffff", "#f4f6f8"
STAYED, MOVED, MOVED_EDGE, MOVED_INK = "#dfe9f3", "#ffdf9e", "#d98e04", "#7a4a00"
BLOCKED, BLOCKED_EDGE = "#e4e7ea", "#b4bcc4"
FLOW, NAVY, TRAFFIC, POINT, CUT_OFF = "#2563a8", "#14304d", "#6b9bd1", "#b3264f", "#c5221f"

LOOKS: dict[str, tuple[str, str, float]] = {
    "floor": (GROUND, MUTED, 3),
    "zone": ("#e6f3ea", "#5aa377", 1.3),
    "clear": ("#eeeaf4", "none", 0),
    "clearance": ("none", "#b3a5cc", 1),
    "marking": ("#d4b63c", "none", 0),
    "lane": ("#fff8dc", "none", 0),
    "aisle": (PAPER, "none", 0),
    "passable": ("none", MUTED, 1.5),
    "obstacle": (MUTED, "none", 0),
    "lift": ("#d9c9ee", "#6b46a3", 1.5),
    "empty": (GROUND, BLOCKED_EDGE, 1),
    "blocked": (BLOCKED, BLOCKED_EDGE, 1),
    "stayed": (STAYED, "#8fa9c2", 1),
    "fixed": (STAYED, NAVY, 2),
    "moved": (MOVED, MOVED_EDGE, 2),
    "gate": (NAVY, PAPER, 1),
    "in": (PAPER, POINT, 1.6),
    "out": (POINT, POINT, 1.6),
    "traffic": (TRAFFIC, "none", 0),
    "cut off": ("none", CUT_OFF, 2.5),
}
"""The fill, the edge and the edge's width of each kind of thing on a floor."""
_DASHED = ("zone", "clearance", "passable", "empty")

SMALLEST_LETTERS = 9.5
"""At 96 pixels to the inch, just over 7 points."""

FONTS = ("Arial", "Helvetica", "Liberation Sans", "Arimo")
"""They share their letters' widths, so a name that fits in one fits in all."""


@attrs.frozen
class Tile:
    """A rectangle with rounded corners."""

    box: Box
    fill: str
    edge: str
    edge_width: float = 1
    radius: float = 5
    dashed: bool = False
    tip: str = ""
    """What a pointer that rests on it reveals."""


@attrs.frozen
class Strokes:
    """Straight lines."""

    ends: tuple[tuple[Point, Point], ...]
    colour: str
    width: float = 1
    dashed: bool = False


@attrs.frozen
class Arrow:
    """A filled outline that lets a little of what is under it show through."""

    outline: tuple[Point, ...]
    colour: str = FLOW
    opacity: float = 0.62
    tip: str = ""


@attrs.frozen
class Words:
    """A line of text. `y` is its baseline, and `x` its left, centre or right, as `anchor` says."""

    x: float
    y: float
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    anchor: Anchor = "left"
    halo: str = ""
    """A colour with which to outline the letters, so that they can be read over an arrow."""
    upright: bool = False
    """Turned about (x, y) to read from the bottom up."""
    runs: tuple[str, ...] = ()
    """The text in pieces that are each to be set by themselves, one after another."""


@attrs.frozen
class Drawing:
    """Shapes, from back to front. As part of a larger drawing, it has its corner at (x, y)."""

    width: float
    height: float
    shapes: tuple["Shape", ...]
    description: str = ""
    x: float = 0
    y: float = 0
    department: int = 0
    """The number of the department that it shows, counted from 1, for a script to find it by."""
    kind: str = ""
    """What it shows, for a style sheet to find it by."""

    def at(self, x: float, y: float) -> "Drawing":
        """The same drawing with its corner elsewhere."""
        return attrs.evolve(self, x=x, y=y)


Shape = Tile | Strokes | Arrow | Words | Drawing


def mark(kind: str, box: Box, tip: str = "", radius: float = 0) -> Tile:
    """A rectangle with one of the `LOOKS`."""
    return Tile(box, *LOOKS[kind], radius, kind in _DASHED, tip)


def disc(at: Point, radius: float, fill: str, edge: str, edge_width: float = 1.6, tip: str = "") -> Tile:
    """A circle."""
    return Tile(Box.around(at, radius), fill, edge, edge_width, radius, tip=tip)
