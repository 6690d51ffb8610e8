"""The few shapes that every picture is made of, in pixels, with y running down."""

from typing import Literal

import attrs

from floorshift.layout.floor import Box, Point

Anchor = Literal["left", "center", "right"]

INK, MUTED, RULE, PAPER, GROUND = "#16222e", "#5b6875", "#c9d1d9", "#ffffff", "#f4f6f8"
STAYED, STAYED_EDGE = "#dfe9f3", "#aec2d6"
MOVED, MOVED_EDGE, MOVED_INK = "#ffdf9e", "#d98e04", "#7a4a00"
BLOCKED, BLOCKED_EDGE = "#e4e7ea", "#b4bcc4"
FLOW, NAVY, TRAFFIC = "#2563a8", "#14304d", "#6b9bd1"
AISLE, AISLE_EDGE = "#ffffff", "#d4b63c"
MACHINE_EDGE, CLEAR, CLEAR_EDGE = "#7392b1", "#eeeaf4", "#b3a5cc"
ZONE, ZONE_EDGE, ZONE_INK, POINT = "#e6f3ea", "#5aa377", "#2d6b47", "#b3264f"
LANE, CUT_OFF, LIFT, LIFT_EDGE = "#fff8dc", "#c5221f", "#d9c9ee", "#6b46a3"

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


def patch(box: Box, colour: str, tip: str = "") -> Tile:
    """A rectangle with no edge."""
    return Tile(box, colour, "none", radius=0, tip=tip)


def disc(at: Point, radius: float, fill: str, edge: str, edge_width: float = 1.6, tip: str = "") -> Tile:
    """A circle."""
    return Tile(Box.around(at, radius), fill, edge, edge_width, radius, tip=tip)
