"""Aisles as centre lines with widths, from strips, from the lines along their edges, or from centre lines."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np
import shapely
from shapely import LineString

from floorshift.files.dxf.geometry import GAP, NOTHING, Frame, Shape, areas, edges, solid, widened

_WIDTHS = (1.5, 2.2, 3.2, 4.2, 6.2)
"""In metres: two lines that are nearer than one of these, with nothing between, are the edges of an aisle."""
_NARROWEST = 0.5


@attrs.define(eq=False)
class Aisle:
    """It runs along the axis `along`, from `start` to `end`, with its centre line `at` on the other."""

    along: int
    at: float
    start: float
    end: float
    width: float = 0
    way: int = 0
    """1 if it may be driven only towards its end, and -1 if only towards its start."""

    @property
    def line(self) -> LineString:
        """Its centre line, in the direction of any arrows."""
        ends = [(end, self.at)[:: -1 if self.along else 1] for end in (self.start, self.end)]
        return LineString(ends[:: self.way or 1])

    @property
    def strip(self) -> Shape:
        """The floor that it takes."""
        return widened(self.line, self.width / 2, ends="flat")

    def faces(self, gate: tuple[float, float], reach: float) -> bool:
        """Whether it stops just short of a gate, which must then be in line with it to be reached."""
        short = max(self.start - gate[self.along], gate[self.along] - self.end)
        return 0 < short <= reach and abs(gate[1 - self.along] - self.at) <= max(self.width, reach / 3) / 2

    def shares(self, other: "Aisle", slack: float) -> float:
        """The length for which their centre lines are within `slack` of each other."""
        is_in_line = self.along == other.along and abs(self.at - other.at) <= slack
        return is_in_line * (min(self.end, other.end) - max(self.start, other.start))


def is_arrow(shape: Shape, metre: float) -> bool:
    """Whether a figure is a small triangle, or two sides of one."""
    hull = shape.convex_hull
    return len(shapely.get_coordinates(hull)) == 4 and hull.length < 2 * _WIDTHS[-1] * metre


def aisles_in(shapes: Sequence[Shape], standing: Shape, frame: Frame) -> list[Aisle]:
    """The aisles that these areas and lines show. All is in the floor's coordinates."""
    gap = GAP * frame.metre
    arrows = [shape.convex_hull for shape in shapes if is_arrow(shape, frame.metre)]
    shapes = [shape for shape in shapes if not is_arrow(shape, frame.metre)]
    regions, lines = [shape for shape in shapes if shape.area], [shape for shape in shapes if not shape.area]
    if not regions:
        regions += areas(_between_edges(lines, standing, frame.metre))
    strips = [strip for region in regions for strip in _strips(region, frame)]
    paved, found = widened(shapely.union_all([NOTHING, *regions]), gap), []
    for ends in edges(lines):
        runs = np.abs(ends[1] - ends[0])
        along = int(runs.argmax())
        aisle = Aisle(along, ends[:, 1 - along].mean(), *sorted(ends[:, along]))
        centred = [one for one, _ in strips if one.shares(aisle, gap) > 0]
        aisle.width = max(centred, key=lambda one: one.shares(aisle, gap), default=aisle).width
        if runs.min() < gap < runs.max() and (centred or not paved.covers(aisle.line)):
            found.append(aisle)
    lined = [*found]
    for strip, is_long in strips:
        others = [*lined, *(one for one in found if one.width >= strip.width - gap)]
        is_known = any(one.shares(strip, one.width / 2) > (strip.end - strip.start) / 2 for one in others)
        if is_long and not is_known and not any(one.strip.covers(strip.line) for one in lined):
            found.append(strip)
    for aisle in found:
        _join(aisle, found, gap, is_strip=aisle not in lined)
        # A triangle's centroid is nearer to its base than to its tip.
        heads = (one for one in arrows if aisle.line.distance(one.centroid) <= max(aisle.width / 2, gap))
        leads = (np.subtract(one.envelope.centroid.coords[0], one.centroid.coords[0]) for one in heads)
        aisle.way = sum({int(np.sign(one[aisle.along])) for one in leads if abs(one).argmax() == aisle.along})
    return found


def _between_edges(lines: Sequence[Shape], standing: Shape, metre: float) -> Shape:
    """The floor between the lines, if most of them come in pairs."""
    ink, most = shapely.union_all(lines), 0.5
    best: Shape = NOTHING
    for width in _WIDTHS if ink else ():
        between = solid(lines, width * metre, is_open=lambda _: True)
        share = (ink & between.boundary.buffer(GAP * metre)).length / ink.length if between else 0
        if share > most + 0.01 and (between & standing).area <= standing.area / 20:
            best, most = between, share
    return best


def _strips(region: Shape, frame: Frame) -> Iterator[tuple[Aisle, bool]]:
    """Each stretch of a region, as far as its centre line stays within, and if it is longer than wide."""
    for along, area in enumerate([region, shapely.transform(region, lambda points: points[:, ::-1])]):
        left, _, right, _ = area.bounds
        for box in sorted(frame.cover(area), key=lambda box: -box.width):
            chords = shapely.get_parts(area & LineString([(left, box.centre[1]), (right, box.centre[1])]))
            start, _, end, _ = min(chords, key=shapely.Point(box.centre).distance).bounds
            is_long = box.width >= box.height >= _NARROWEST * frame.metre
            yield Aisle(along, box.centre[1], start, end, box.height), is_long


def _join(aisle: Aisle, others: Sequence[Aisle], gap: float, is_strip: bool) -> None:
    """An aisle that reaches another goes on to its centre line. A strip goes no further than it needs to."""
    for other in others:
        if other.along == aisle.along:
            if abs(other.at - aisle.at) < gap and 0 <= other.start - aisle.end < gap:
                other.at, other.start = aisle.at, aisle.end
            continue
        within = min(aisle.at - other.start, other.end - aisle.at)
        may_shorten = is_strip and within > aisle.width / 2 - gap
        for end, outer in (("start", min), ("end", max)):
            at = getattr(aisle, end)
            if within >= -aisle.width / 2 - gap and abs(at - other.at) <= other.width / 2 + gap:
                setattr(aisle, end, other.at if may_shorten else outer(at, other.at))
