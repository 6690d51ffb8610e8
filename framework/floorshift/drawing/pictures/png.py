"""A drawing as PNG, painted by matplotlib."""

import io
import math
import warnings

import matplotlib.style
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Polygon
from matplotlib.patheffects import Normal, Stroke
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Transform

from floorshift.drawing.pictures.poster import poster
from floorshift.drawing.pictures.shapes import FONTS, Arrow, Drawing, Strokes, Tile, Words
from floorshift.drawing.scene import Storyboard

_POINTS_PER_INCH = 72
"""A drawing's pixel is taken as a point, the unit of matplotlib's text and lines."""
_MOST_PIXELS = 24e6
_OTHER_SCRIPTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Arial Unicode MS")


def render(story: Storyboard) -> bytes:
    """The picture of a plan, as a file."""
    return file_of(poster(story))


def file_of(drawing: Drawing) -> bytes:
    """Any drawing, at twice its size for sharp screens and print, unless that would be huge."""
    zoom = min(2, math.sqrt(_MOST_PIXELS / (drawing.width * drawing.height)), 30_000 / drawing.width)
    file = io.BytesIO()
    # The user's own matplotlib settings might hand the names to TeX.
    with matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The picture shows as much, with a box.
        inches = drawing.width / _POINTS_PER_INCH, drawing.height / _POINTS_PER_INCH
        figure = Figure(inches, dpi=_POINTS_PER_INCH * zoom)
        downward = Affine2D().scale(1 / drawing.width, -1 / drawing.height).translate(0, 1)
        _Painter(figure).paint(drawing, downward + figure.transFigure)
        figure.savefig(file, format="png")
    return file.getvalue()


class _Painter:
    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        installed = set(font_manager.get_font_names())
        measured = [font for font in FONTS if font in installed][:1]
        self._fonts = [*measured, "DejaVu Sans", *(font for font in _OTHER_SCRIPTS if font in installed)]
        # DejaVu Sans comes with matplotlib, but is wider than the fonts that the names were fitted in.
        self._shrink = 1 if measured else 0.84

    def paint(self, drawing: Drawing, outer: Transform) -> None:
        transform = Affine2D().translate(drawing.x, drawing.y) + outer
        for shape in drawing.shapes:
            if isinstance(shape, Drawing):
                self.paint(shape, transform)
            else:
                artist = self._artist(shape)
                artist.set(transform=transform, zorder=0)
                self._figure.add_artist(artist)

    def _artist(self, shape: Tile | Strokes | Arrow | Words) -> Artist:
        match shape:
            case Tile(box=box) if box.width == box.height == 2 * shape.radius:
                return Circle(box.centre, shape.radius, fc=shape.fill, ec=shape.edge, lw=shape.edge_width)
            case Tile(box=box):
                return FancyBboxPatch(
                    (box.x, box.y),
                    box.width,
                    box.height,
                    f"round,pad=0,rounding_size={shape.radius}",
                    facecolor=shape.fill,
                    edgecolor=shape.edge,
                    linewidth=shape.edge_width,
                    linestyle=(0, (4, 3)) if shape.dashed else "solid",
                )
            case Strokes():
                style = "dashed" if shape.dashed else "solid"
                return LineCollection(
                    shape.ends, colors=shape.colour, linewidths=shape.width, linestyle=style
                )
            case Arrow():
                return Polygon(shape.outline, facecolor=shape.colour, alpha=shape.opacity, linewidth=0)
            case Words():
                return Text(
                    shape.x,
                    shape.y,
                    shape.text,
                    color=shape.colour,
                    fontfamily=self._fonts,
                    fontsize=shape.size * self._shrink,
                    fontweight="bold" if shape.bold else "normal",
                    horizontalalignment=shape.anchor,
                    rotation=90 if shape.upright else 0,
                    rotation_mode="anchor",
                    parse_math=False,
                    path_effects=[Stroke(linewidth=3, foreground=shape.halo), Normal()] if shape.halo else [],
                )
