"""A drawing as SVG."""

import itertools
from collections.abc import Iterable
from html import escape

from floorshift.drawing.pictures.poster import poster
from floorshift.drawing.pictures.shapes import FONTS, Arrow, Drawing, Shape, Strokes, Tile, Words
from floorshift.drawing.scene import Storyboard
from floorshift.layout.floor import Point

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def render(story: Storyboard) -> bytes:
    """The picture of a plan, as a file."""
    return file_of(poster(story))


def file_of(drawing: Drawing) -> bytes:
    """Any drawing, as a file."""
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{markup(drawing)}\n'.encode()


def markup(drawing: Drawing) -> str:
    """An `svg` element that needs nothing outside itself, and so can also stand in a page or a notebook."""
    attributes = _attributes(
        xmlns="http://www.w3.org/2000/svg",
        width=drawing.width,
        height=drawing.height,
        viewBox=f"0 0 {_number(drawing.width)} {_number(drawing.height)}",
        font_family=", ".join([*FONTS, "sans-serif"]),
        stroke_linejoin="round",
        role="img",
        aria_label=drawing.description,
    )
    return f"<svg{attributes}>{_groups(drawing.shapes)}</svg>"


def _groups(shapes: Iterable[Shape]) -> str:
    """Neighbours that look alike share their style, which more than halves the size of a large floor."""
    runs = itertools.groupby(shapes, _style)
    return "".join(f"<g{style}>{''.join(map(_element, run))}</g>" for style, run in runs)


def _style(shape: Shape) -> str:
    match shape:
        case Drawing():
            shift = f"translate({_points((shape.x, shape.y))})" if shape.x or shape.y else ""
            return _attributes(transform=shift, data_department=shape.department or "", data_kind=shape.kind)
        case Tile():
            dashes = "4 3" if shape.dashed else ""
            return _attributes(
                fill=shape.fill, stroke=shape.edge, stroke_width=shape.edge_width, stroke_dasharray=dashes
            )
        case Strokes():
            dashes = _attributes(stroke_dasharray="4 4" if shape.dashed else "")
            return _attributes(stroke=shape.colour, stroke_width=shape.width, stroke_linecap="round") + dashes
        case Arrow():
            return _attributes(fill=shape.colour, fill_opacity=shape.opacity)
        case Words():
            halo = _attributes(stroke=shape.halo, stroke_width=3, paint_order="stroke") if shape.halo else ""
            weight = "bold" if shape.bold else "normal"
            return halo + _attributes(
                fill=shape.colour,
                font_size=shape.size,
                font_weight=weight,
                text_anchor=_ANCHORS[shape.anchor],
            )


def _element(shape: Shape) -> str:
    match shape:
        case Drawing():
            return _groups(shape.shapes)
        case Tile(box=box):
            place = _attributes(x=box.x, y=box.y, width=box.width, height=box.height, rx=shape.radius)
            return f"<rect{place}>{_tip(shape.tip)}</rect>"
        case Strokes():
            path = "".join(f"M{_points(*ends)}" for ends in shape.ends)
            return f'<path d="{path}"/>'
        case Arrow():
            return f'<polygon points="{_points(*shape.outline)}">{_tip(shape.tip)}</polygon>'
        case Words():
            turn = f"rotate(-90 {_points((shape.x, shape.y))})" if shape.upright else ""
            runs = "".join(f"<tspan{_attributes(y=shape.y)}>{escape(run)}</tspan>" for run in shape.runs)
            place = _attributes(x=shape.x, y=shape.y, transform=turn)
            return f"<text{place}>{runs or escape(shape.text)}</text>"


def _attributes(**values: str | float) -> str:
    """Empty ones are left out."""
    return "".join(
        f' {name.replace("_", "-")}="{escape(value) if isinstance(value, str) else _number(value)}"'
        for name, value in values.items()
        if value != ""
    )


def _tip(text: str) -> str:
    return f"<title>{escape(text)}</title>" if text else ""


def _points(*points: Point) -> str:
    return " ".join(f"{_number(x)},{_number(y)}" for x, y in points)


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")
