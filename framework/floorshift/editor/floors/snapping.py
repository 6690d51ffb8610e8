"""Help a dragged department to land on a round number, flush with what is near it, or a path away."""

import math
from collections.abc import Collection, Iterable

import attrs

from floorshift.layout import Box, Floor, Place


def pace(floor: Floor) -> float:
    """A round length, of about a hundredth of the floor."""
    wanted = max(floor.width, floor.height) / 150
    power = 10.0 ** math.floor(math.log10(wanted))
    return next(power * factor for factor in (1, 2.5, 5, 10) if power * factor >= wanted)


def snapped(place: Place, box: Box, floor: Floor, others: Collection[Place], homes: Iterable[Box]) -> Box:
    """Where a department that is let go at `box` lands. `homes` are where it stands in nearby periods."""
    step = pace(floor)
    # A hair's breadth from where it stood would be paid for as a move.
    for home in homes:
        if math.dist((home.x, home.y), (box.x, box.y)) <= 2 * step:
            return attrs.evolve(box, x=home.x, y=home.y)
    taken = [other.box.inset(-max(other.clearance, place.clearance)) for other in others if not other.is_gate]
    taken += [feature.box for feature in floor.having("margin", "aisle", "obstacle", "passable")]
    walls = Box(0, 0, floor.width, floor.height)
    rooms = [walls, *(zone.box for zone in floor.having("zone"))]
    if width := floor.path_width:
        taken += [other.box.inset(-max(width, other.clearance, place.clearance)) for other in others]
        taken += [obstacle.box.inset(-width) for obstacle in floor.having("obstacle")]
        rooms.append(Box(width, width, floor.width - 2 * width, floor.height - 2 * width))
    near = [one for one in taken if one.overlaps(box.inset(-2 * step))]
    xs = [x for one in near for x in (one.right, one.x - box.width)]
    ys = [y for one in near for y in (one.bottom, one.y - box.height)]
    xs += [x for room in rooms for x in (room.x, room.right - box.width)]
    ys += [y for room in rooms for y in (room.y, room.bottom - box.height)]
    return within_walls(attrs.evolve(box, x=_nearest(box.x, xs, step), y=_nearest(box.y, ys, step)), floor)


def within_walls(box: Box, floor: Floor) -> Box:
    """The nearest such box that is on the floor, and so can be seen and picked up again."""
    x, y = min(box.x, floor.width - box.width), min(box.y, floor.height - box.height)
    return attrs.evolve(box, x=round(max(x, 0), 12), y=round(max(y, 0), 12))


def _nearest(wanted: float, flush: list[float], step: float) -> float:
    edge = min(flush, key=lambda one: abs(one - wanted))
    return edge if abs(edge - wanted) <= 1.5 * step else round(wanted / step) * step
