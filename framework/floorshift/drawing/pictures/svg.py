"""A drawing as SVG."""

import itertools
from collections.abc import Iterable
from html import escape

from floorshift.drawing.pictures.shapes import FONTS, Arrow, Drawing, Shape, Strokes, Tile, Words
from floorshift.layout.floor import Point

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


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
    runs = itertools.groupby(map(_style_and_element, shapes), lambda pair: pair[0])
    return "".join(f"<g{_attributes(**style)}>{''.join(one for _, one in run)}</g>" for style, run in runs)


def _style_and_element(shape: Shape) -> tuple[dict[str, str | float], str]:
    style: dict[str, str | float]
    match shape:
        case Drawing():
            style = {"data_department": shape.department or "", "data_kind": shape.kind}
            style["transform"] = f"translate({_points((shape.x, shape.y))})" if shape.x or shape.y else ""
            return style, _groups(shape.shapes)
        case Tile(box=box):
            style = {"fill": shape.fill, "stroke": shape.edge, "stroke_width": shape.edge_width}
            place = _attributes(x=box.x, y=box.y, width=box.width, height=box.height, rx=shape.radius)
            return style | {
                "stroke_dasharray": "4 3" * shape.dashed
            }, f"<rect{place}>{_tip(shape.tip)}</rect>"
        case Strokes():
            style = {"stroke": shape.colour, "stroke_width": shape.width, "stroke_linecap": "round"}
            path = "".join(f"M{_points(*ends)}" for ends in shape.ends)
            return style | {"stroke_dasharray": "4 4" * shape.dashed}, f'<path d="{path}"/>'
        case Arrow():
            style = {"fill": shape.colour, "fill_opacity": shape.opacity}
            return style, f'<polygon points="{_points(*shape.outline)}">{_tip(shape.tip)}</polygon>'
        case Words():
            style = {"stroke": shape.halo, "stroke_width": 3, "paint_order": "stroke"} if shape.halo else {}
            style |= {"fill": shape.colour, "font_size": shape.size, "text_anchor": _ANCHORS[shape.anchor]}
            style["font_weight"] = "bold" if shape.bold else "normal"
            turn = f"rotate(-90 {_points((shape.x, shape.y))})" if shape.upright else ""
            runs = "".join(f"<tspan{_attributes(y=shape.y)}>{escape(run)}</tspan>" for run in shape.runs)
            place = _attributes(x=shape.x, y=shape.y, transform=turn)
            return style, f"<text{place}>{runs or escape(shape.text)}</text>"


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
