"""From strokes to areas, and from areas to rectangles on the floor."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Literal

import attrs
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from floorshift.layout import Box
from floorshift.layout.fields import Floats

Shape = BaseGeometry
NOTHING: Shape = Polygon()

SLIVER, GAP = 0.01, 0.1
"""In metres: what is too thin to be meant, and the most by which two lines may fail to meet."""
_STEP, _COLUMN = 0.5, 1.5
"""In metres: the most that rectangles jut from a slanted edge, and the size that one rectangle covers."""
_DECIMALS = 6
"""Of a metre. More are only the noise of turning and shifting."""
EXACT = 12
"""The decimals in a drawing that Floorshift wrote, where areas may have to fill the floor to the last."""


@np.errstate(all="ignore")  # GEOS divides by zero at parallel edges, and deals with that itself.
def widened(shape: Shape, reach: float, ends: Literal["square", "flat"] = "square") -> Shape:
    """The shape grown all round, or shrunk, with its corners kept sharp."""
    # An edge that is only noise points anywhere, and would grow into a spike.
    return shape.simplify(abs(reach) / 1000).buffer(reach, cap_style=ends, join_style="mitre")


def hull(shapes: Iterable[Shape]) -> Shape:
    """The convex area round them all."""
    return shapely.GeometryCollection([*shapes]).convex_hull


def areas(shape: Shape) -> list[Polygon]:
    """Its separate areas, without any lines or points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and part]


def clipped(area: Shape, within: Shape, metre: float, less: Shape = NOTHING) -> Shape:
    """What of an area is `within` one and not in the other, less the slivers that clipping leaves."""
    # Without a grid, GEOS now and then takes the wrong side of two edges that nearly coincide.
    grid = 10 ** (round(math.log10(metre)) - _DECIMALS - 2)
    rest = shapely.MultiPolygon(areas(shapely.difference(within, less, grid_size=grid)))
    shared = areas(shapely.intersection(area, rest, grid_size=grid))
    return without_slivers(shapely.MultiPolygon(shared), 2 * SLIVER * metre)


def without_slivers(shape: Shape, width: float) -> Shape:
    """The shape less whatever of it is narrower than this."""
    return widened(widened(shape, -width / 2), width / 2)


@np.errstate(all="ignore")
def grown(strokes: Sequence[Shape], gap: float) -> list[Polygon]:
    """The strokes, made so wide that they join across gaps. The holes are what they enclose."""
    wide = shapely.buffer(np.array(strokes, object), gap / 2, cap_style="square", join_style="mitre")
    return areas(shapely.union_all(wide))


def solid(strokes: Sequence[Shape], gap: float, is_open: Callable[[Shape], bool] = lambda _: False) -> Shape:
    """The area between strokes that are within a gap of each other, and all that they enclose unless open."""
    filled = (
        Polygon(one.exterior, [hole for hole in one.interiors if is_open(widened(Polygon(hole), gap / 2))])
        for one in grown(strokes, gap)
    )
    # Shrinking by a little more leaves nothing of a lone line.
    return widened(widened(shapely.union_all([*filled, NOTHING]), -gap / 2 - gap / 100), gap / 100)


def edges(shapes: Iterable[Shape]) -> Floats:
    """Edges × ends × coordinates: the straight pieces of these lines, or of these areas' outlines."""
    parts = shapely.get_parts(shapely.get_parts(np.array([*shapes], object)))
    lines = shapely.get_parts([part.boundary if part.area else part for part in parts] or [NOTHING])
    points, owners = shapely.get_coordinates(lines, return_index=True)
    return np.compress(owners[:-1] == owners[1:], np.stack([points[:-1], points[1:]], axis=1), axis=0)


def usual_angle(shapes: Iterable[Shape]) -> float:
    """The degrees, within 45 of level, to which the greatest length of edges is parallel or square."""
    dx, dy = np.diff(edges(shapes), axis=1)[:, 0].T
    lengths, angles = np.append(np.hypot(dx, dy), 0), np.append(np.degrees(np.arctan2(dy, dx)), 0)
    bins = np.round(angles * 10).astype(int) % 900
    longest = np.argmax(lengths * (bins == np.bincount(bins, lengths).argmax()))
    return float(math.remainder(angles[longest], 90)) if bins[longest] else 0.0


@attrs.frozen
class Frame:
    """A floor's coordinates: from its top left `corner`, along walls at an `angle`, with y running down."""

    corner: tuple[float, float]
    angle: float
    metre: float
    """In the drawing's unit."""
    decimals: int = _DECIMALS

    @classmethod
    def around(cls, shape: Shape, angle: float, metre: float = 1, decimals: int = _DECIMALS) -> "Frame":
        """The frame in which this shape starts at (0, 0)."""
        left, _, _, top = affinity.rotate(shape, -angle, (0, 0)).bounds
        corner = affinity.rotate(shapely.Point(left, top), angle, (0, 0))
        return cls((corner.x, corner.y), angle, metre, decimals)

    def local(self, shape: Shape) -> Shape:
        """A shape of the drawing, on the floor."""
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return shapely.transform(shape, lambda points: (points - self.corner) @ [[cos, sin], [sin, -cos]])

    def world(self, local: Shape) -> Shape:
        """A shape on the floor, in the drawing."""
        return affinity.translate(attrs.evolve(self, corner=(0, 0)).local(local), *self.corner)

    def rounded(self, length: float) -> float:
        """A length without noise."""
        return round(float(length), self._decimals) + 0.0

    def box(self, local: Shape) -> Box:
        """The rectangle round a shape on the floor."""
        left, top, right, bottom = local.bounds
        return Box(*map(self.rounded, (left, top, right - left, bottom - top)))

    def slanted(self, local: Shape) -> Floats:
        """The lengths of its edges that do not run along the walls."""
        runs = _runs(edges([local]))
        return np.asarray(np.hypot(*runs[~self._are_square(runs)].T))

    def cover(self, local: Shape) -> list[Box]:
        """Rectangles that cover an area: exactly where it is square to the walls, and otherwise in steps."""
        found: list[Shape] = []
        for area in areas(shapely.set_precision(local, 10**-self._decimals)):
            _, top, _, bottom = area.bounds
            before: list[Shape] = []
            for start, end in pairwise(self._cuts(area)):
                parts = areas(area & shapely.box(start, top, end, bottom))
                slices = [part.envelope for part in parts if self.box(part).width]
                for index, one in enumerate(slices):
                    level = (
                        old for old in before if math.dist(old.bounds[1::2], one.bounds[1::2]) < self._near
                    )
                    if old := next(level, None):
                        before.remove(old)
                        slices[index] = (old | one).envelope
                found, before = found + before, slices
            found += before
        return [box for box in map(self.box, found) if box.width and box.height]

    @property
    def _decimals(self) -> int:
        return self.decimals - round(math.log10(self.metre))

    @property
    def _near(self) -> float:
        return 2 * SLIVER * self.metre

    def _are_square(self, runs: Floats) -> NDArray[np.bool_]:
        """Edges that are drawn by hand are a little off."""
        return np.asarray(runs.min(axis=1) <= np.minimum(self._near, runs.max(axis=1) / 100))

    def _cuts(self, area: Polygon) -> list[float]:
        """The x of its sides and, unless it is small, of the ends of square edges and of steps on others."""
        left, top, right, bottom = area.bounds
        if max(right - left, bottom - top) <= _COLUMN * self.metre:
            return [left, right]
        stride = 0.8 * _STEP * self.metre
        whole, fine = edges([area]), edges([area.segmentize(stride / 4)])
        corners = whole[self._are_square(_runs(whole)), :, 0]
        steps = np.diff(_runs(fine).min(axis=1).cumsum() // stride, prepend=0) > 0
        return sorted({left, right, *corners.flat, *fine[steps, 1, 0]})


def _runs(edges: Floats) -> Floats:
    """How far each edge goes along x, and along y."""
    return np.abs(edges[:, 1] - edges[:, 0])
