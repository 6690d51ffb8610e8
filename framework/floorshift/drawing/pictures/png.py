"""A drawing as PNG: its SVG, rendered by resvg."""

import math

import fontpkg
import resvg_py

from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.poster import poster
from floorshift.drawing.pictures.shapes import PAPER, Drawing
from floorshift.drawing.scene import Storyboard

_ZOOM = 2
_MOST_PIXELS = 24e6
_MOST_PIXELS_ACROSS = 30_000


def render(story: Storyboard) -> bytes:
    """The picture of a plan, as a file."""
    return file_of(poster(story))


def file_of(drawing: Drawing) -> bytes:
    """Any drawing, at twice its size for sharp screens and print, unless that would be huge."""
    area = drawing.width * drawing.height
    zoom = min(_ZOOM, math.sqrt(_MOST_PIXELS / area), _MOST_PIXELS_ACROSS / drawing.width)
    # On a machine with no fonts, such as a slim container, resvg would silently leave out all the text.
    font = str(fontpkg.path("Arimo"))
    return resvg_py.svg_to_bytes(svg.markup(drawing), background=PAPER, zoom=zoom, font_files=[font])
