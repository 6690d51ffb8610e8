"""A drawing as SVG."""

from html import escape

from floorshift.report.contents import Report
from floorshift.report.poster import poster
from floorshift.report.shapes import FONTS, Arrow, Drawing, Point, Shape, Strokes, Tile, Words


def render(report: Report) -> bytes:
    """The picture of a result, as a file."""
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{markup(poster(report))}\n'.encode()


def markup(drawing: Drawing) -> str:
    """An `svg` element that needs nothing outside itself, and so can also stand in a page or a notebook."""
    return _element(
        "svg",
        "".join(map(_shape, drawing.shapes)),
        xmlns="http://www.w3.org/2000/svg",
        width=drawing.width,
        height=drawing.height,
        viewBox=f"0 0 {_number(drawing.width)} {_number(drawing.height)}",
        font_family=", ".join([*FONTS, "sans-serif"]),
        stroke_linejoin="round",
        role="img",
        aria_label=drawing.description,
    )


def _shape(shape: Shape) -> str:
    match shape:
        case Drawing():
            shift = f"translate({_points((shape.x, shape.y))})"
            return _element("g", "".join(map(_shape, shape.shapes)), transform=shift)
        case Tile(box=box):
            return _element(
                "rect",
                _tip(shape.tip),
                x=box.x,
                y=box.y,
                width=box.width,
                height=box.height,
                rx=shape.radius,
                fill=shape.fill,
                stroke=shape.edge,
                stroke_width=shape.edge_width if shape.edge_width != 1 else "",
                stroke_dasharray="4 3" if shape.dashed else "",
            )
        case Strokes():
            return _element(
                "path", d="".join(f"M{_points(*ends)}" for ends in shape.ends), stroke=shape.colour
            )
        case Arrow():
            outline = _points(*shape.outline)
            return _element(
                "polygon", _tip(shape.tip), points=outline, fill=shape.colour, opacity=shape.opacity
            )
        case Words():
            return _element(
                "text",
                escape(shape.text),
                x=shape.x,
                y=shape.y,
                font_size=shape.size,
                fill=shape.colour,
                font_weight="bold" if shape.bold else "",
                text_anchor=shape.anchor if shape.anchor != "start" else "",
                stroke=shape.halo,
                stroke_width=3 if shape.halo else "",
                paint_order="stroke" if shape.halo else "",
                transform=f"rotate(-90 {_points((shape.x, shape.y))})" if shape.upright else "",
            )


def _element(tag: str, content: str = "", **attributes: str | float) -> str:
    """An element with `content`, which is markup. Empty attributes are left out."""
    written = "".join(
        f' {name.replace("_", "-")}="{escape(value) if isinstance(value, str) else _number(value)}"'
        for name, value in attributes.items()
        if value != ""
    )
    return f"<{tag}{written}>{content}</{tag}>" if content else f"<{tag}{written}/>"


def _tip(text: str) -> str:
    return _element("title", escape(text)) if text else ""


def _points(*points: Point) -> str:
    return " ".join(f"{_number(x)},{_number(y)}" for x, y in points)


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")
