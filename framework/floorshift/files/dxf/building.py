"""The floor within the walls, and what stands in the way on it, however the walls are drawn."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from floorshift.files.dxf.figures import Figure, strokes
from floorshift.files.dxf.geometry import GAP, NOTHING, SLIVER, Shape, areas, clipped, edges, solid, widened

_THICKEST, _THINNEST = 0.6, 0.05
"""In metres: a wall of two lines, and what a wall of one is taken for."""
_DOORS = (GAP, 1.5, 3, 5, 8, 12)
"""In metres: the gaps in the outer wall that are closed, in turn, until the building is whole."""
_WHOLE = 0.98
_SAMPLES = 400


def without_swings(walls: Sequence[Figure], metre: float) -> list[Figure]:
    """A door drawn with the walls would close its gap. It is an arc round a wall's end, and a leaf."""
    drawn = [figure for figure in walls if figure.is_drawn and figure.line]
    tree, doors = shapely.STRtree([figure.line for figure in drawn]), set[int]()
    for arc in (figure for figure in drawn if figure.type == "ARC" and figure.line.length < 6 * metre):
        hinge = Point(arc.matrix.transform(arc.entity.ocs().to_wcs(arc.entity.dxf.center)).vec2)
        if len(tree.query(hinge, "dwithin", 2 * GAP * metre)):
            doors.update(tree.query((arc.line | hinge).convex_hull.buffer(GAP * metre), "covers"))
    return [figure for index, figure in enumerate(drawn) if index not in doors]


def interiors(walls: Sequence[Figure], metre: float) -> list[Polygon]:
    """What the outer walls enclose, up to their inner face: an area for each building, the largest first."""
    ink = np.array([one for one in strokes(walls) if one.length], object)
    long = ink[shapely.minimum_bounding_radius(ink) > metre]
    # The tail of a wall that goes on past the building is no part of its floor.
    closed = (solid([*ink], door * metre) for door in _DOORS)
    shells = [widened(widened(one, -_THICKEST * metre), _THICKEST * metre) for one in closed]
    enclosed = [shapely.length(long) @ shapely.covers(one.buffer(_THICKEST * metre), long) for one in shells]
    shell = shells[np.argmax(np.array(enclosed) >= _WHOLE * max(enclosed))]
    masonry = solid([*ink], _THICKEST * metre, is_open=lambda _: True)
    found = []
    for area in sorted(areas(shell), key=lambda area: -area.area):
        around = shapely.line_interpolate_point(area.exterior, np.linspace(0, 1, _SAMPLES), normalized=True)
        depths = shapely.distance(around, clipped(area, area, metre, less=masonry))
        # There is no depth at a door or a window, nor anywhere if the wall is one line.
        depths = depths[(depths > 2 * SLIVER * metre) & (depths < 2 * _THICKEST * metre)]
        found += areas(widened(area, -np.quantile(depths, 0.25)) if len(depths) > _SAMPLES / 3 else area)
    return found


def doorways(interiors: Sequence[Shape], walls: Sequence[Figure], metre: float) -> list[Shape]:
    """The gaps in the outer walls."""
    closed = shapely.union_all(shapely.buffer([NOTHING, *strokes(walls)], GAP * metre))
    gaps = shapely.get_parts([interior.boundary - closed for interior in interiors])
    return [gap for gap in gaps if gap.length > _THICKEST * metre]


def obstacles(
    interior: Shape, walls: Sequence[Figure], standing: Sequence[Shape], metre: float
) -> Iterator[tuple[Shape, Figure | None]]:
    """Each area that is in the way, and its figure if it is just one. What is round a machine is a room."""
    machines, slack = shapely.STRtree(standing), 2 * SLIVER * metre

    def is_room(area: Shape) -> bool:
        if not standing:
            return bool(area.area > interior.area / 4)
        return bool(len(machines.query(area.buffer(GAP * metre), "covers")))

    near, within = interior.buffer(slack), interior.buffer(slack / 100)
    walls = [wall for wall in walls if wall.is_drawn and near.intersects(wall.line)]
    filled = ([area for area in (wall.inside, wall.body) if area and not is_room(area)] for wall in walls)
    bodies = {wall: shapely.union_all(own) for wall, own in zip(walls, filled, strict=True) if own}
    # A hatch and its boundary, or the two faces of an office's wall, are one obstacle.
    for figure in not_within_others(bodies, SLIVER * metre):
        body = bodies[figure]
        yield body if within.covers(body) else clipped(body, interior, metre), figure
    taken = shapely.union_all([NOTHING, *bodies.values()])
    free = widened(interior, -slack) - widened(taken, slack)
    lines = [wall.line for wall in walls if wall not in bodies and not wall.is_dashed]
    if not (ink := shapely.union_all([NOTHING, *filter(free.intersects, lines)])):
        return
    between = solid([*shapely.get_parts(ink), interior.boundary, taken], _THICKEST * metre, is_room)
    pieces = [
        one for one in areas(clipped(between, interior, metre, taken)) if one.distance(ink & free) < slack
    ]
    lone = (ink & free) - widened(shapely.union_all([NOTHING, *pieces]), slack)
    lone = shapely.GeometryCollection([line for line in shapely.get_parts(lone) if line.length > slack])
    thin = [_thickened(LineString(ends), machines, metre) for ends in edges([ink & lone.buffer(2 * slack)])]
    pieces += areas(clipped(shapely.union_all([NOTHING, *thin]), interior, metre))
    yield from ((piece, None) for piece in pieces)


def _thickened(line: LineString, machines: shapely.STRtree, metre: float) -> Shape:
    """A wall of one line is on both sides of that, or on the far side from a machine that touches it."""
    half = _THINNEST * metre / 2
    walls = [widened(line.offset_curve(side * half) if side else line, half, "flat") for side in (0, 1, -1)]
    return min(walls, key=lambda wall: len(machines.query(widened(wall, -half / 100), "intersects")))


def not_within_others(bodies: dict[Figure, Shape], slack: float) -> list[Figure]:
    """The figures whose bodies no other covers. Of equal ones, the first."""
    figures = sorted(bodies, key=lambda figure: -bodies[figure].area)
    shapes = np.array([bodies[figure] for figure in figures], object)
    outer, inner = shapely.STRtree(shapes).query(shapely.buffer(shapes, slack), "covers")
    within = {figures[at] for at in inner[outer < inner]}
    return [figure for figure in bodies if figure not in within]
