"""A drawing as PNG: its SVG, rendered by resvg."""

import math
import unicodedata

import attrs
import fontpkg
import resvg_py

from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import PAPER, Drawing, Shape, Words

_ZOOM = 2
_MOST_PIXELS = 24e6
_MOST_PIXELS_ACROSS = 30_000


def file_of(drawing: Drawing) -> bytes:
    """Any drawing, at twice its size for sharp screens and print, unless that would be huge."""
    area = drawing.width * drawing.height
    zoom = min(_ZOOM, math.sqrt(_MOST_PIXELS / area), _MOST_PIXELS_ACROSS / drawing.width)
    # On a machine with no fonts, such as a slim container, resvg would silently leave out all the text.
    font = str(fontpkg.path("Arimo"))
    markup = svg.markup(attrs.evolve(drawing, shapes=tuple(map(_by_script, drawing.shapes))))
    return resvg_py.svg_to_bytes(markup, background=PAPER, zoom=zoom, font_files=[font])


def _by_script(shape: Shape) -> Shape:
    """resvg looks for one font for a whole line, and draws boxes if none has all of its scripts."""
    if isinstance(shape, Drawing):
        return attrs.evolve(shape, shapes=tuple(map(_by_script, shape.shapes)))
    if not isinstance(shape, Words) or shape.text.isascii():
        return shape
    runs, script = [""], ""
    for letter in shape.text:
        own = unicodedata.name(letter, "").partition(" ")[0] if letter.isalpha() else script
        if script and own != script:
            runs.append("")
        runs[-1], script = runs[-1] + letter, own
    if not runs[1:]:
        return shape
    back = ems(shape.text) * shape.size * {"left": 0, "center": 0.5, "right": 1}[shape.anchor]
    x, y = (shape.x, shape.y + back) if shape.upright else (shape.x - back, shape.y)
    return attrs.evolve(shape, x=x, y=y, anchor="left", runs=tuple(runs))
