"""Where a department stands, and how far it is from there to another.

A spot is a record of a genome's fields, and of what follows from them.
"""

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import inlined, spacing_excess
from floorshift_plugins.hall.coordinates.records import Record, Records, record
from floorshift_plugins.hall.coordinates.site import EUCLIDEAN, FIELDS, PATHS, Site
from floorshift_plugins.hall.coordinates.storeys import direct, storey_at
from floorshift_plugins.hall.rules import between_edges, wall_cost

SPOT = record(f8="x y width height turn gap slack load in_x in_y out_x out_y door_x door_y bay")
"""`gap` is the clearance. Two spots may overlap by the lesser `slack`, so that today's rectangles, which are
often rounded, may stay as they are. `load` is what its overlaps cost in a walk. Under `paths`, and with no
points, the vehicle stands at its doors `door_x` or `door_y` from its centre. `bay` is 0 unless
`max_bays` binds it."""


def new_spots(fields: Floats) -> Records:
    """Spots with these fields, which are the last axis."""
    spots = np.zeros(fields.shape[:-1], SPOT)
    fields_of(spots)[:] = fields
    return spots


def fields_of(spots: Records) -> Floats:
    """A view of the genome's fields."""
    return spots.view(float).reshape(*spots.shape, SPOT.itemsize // 8)[..., :FIELDS]


@inlined
def derive(site: Site, facts: Record, spot: Record) -> None:
    """Work out what follows from the fields of a spot."""
    at_home = (spot.x == facts.x) & (spot.y == facts.y) & (spot.width == facts.width)
    spot.gap, spot.slack = facts.clearance, site.typed if at_home else site.exact
    spot.in_x, spot.in_y = point(spot, facts.in_u, facts.in_v)
    spot.out_x, spot.out_y = point(spot, facts.out_u, facts.out_v)
    if site.metric == PATHS:
        spot.door_x = (spot.width + site.path) / 2 * (not facts.has_points)
        spot.door_y = (spot.height + site.path) / 2 * (not facts.has_points)


@inlined
def point(spot: Record, u: float, v: float) -> tuple[float, float]:
    """Where a point is that lies so far from the centre, as shares of the unturned sides."""
    cosine, sine = abs(spot.turn - 2) - 1, 1 - abs(spot.turn - 1)
    across, down = 0.5 + u * cosine - v * sine, 0.5 + u * sine + v * cosine
    return spot.x + across * spot.width, spot.y + down * spot.height


@inlined
def trip(site: Site, origin: Record, destination: Record) -> float:
    """The length of the trip from one spot's out to another's in, if nothing else were in the way."""
    x, y, to_x, to_y = origin.out_x, origin.out_y, destination.in_x, destination.in_y
    length = direct(site.storeys, site.metric == EUCLIDEAN, x, y, to_x, to_y)
    if site.metric == PATHS:
        length += _way_round(origin, destination, abs(x - to_x) + origin.slack, abs(y - to_y) + origin.slack)
    return length


@inlined
def _way_round(one: Record, other: Record, across: float, down: float) -> float:
    """What a trip adds by going round a side, where no vehicle fits between two departments."""
    facing = (across >= one.door_x + other.door_x) | (down >= one.door_y + other.door_y)
    by_corner = (across >= one.door_x) & (down >= other.door_y)
    by_corner |= (across >= other.door_x) & (down >= one.door_y)
    by_x = max(min(one.door_x, other.door_x), max(one.door_x, other.door_x) - across)
    by_y = max(min(one.door_y, other.door_y), max(one.door_y, other.door_y) - down)
    return float(0.0 if facing | by_corner else 2 * min(by_x, by_y))


@inlined
def _centre(spot: Record) -> tuple[float, float]:
    return spot.x + spot.width / 2, spot.y + spot.height / 2


@inlined
def _between_centres(site: Site, one: Record, other: Record) -> float:
    (x, y), (to_x, to_y) = _centre(one), _centre(other)
    return direct(site.storeys, site.metric == EUCLIDEAN, x, y, to_x, to_y)


@inlined
def same(one: Record, other: Record, slack: float) -> bool:
    """Whether two spots have one turn, and one rectangle to within `slack`."""
    corner = max(abs(one.x - other.x), abs(one.y - other.y))
    sides = max(abs(one.width - other.width), abs(one.height - other.height))
    return bool((max(corner, sides) <= slack) & (one.turn == other.turn))


@inlined
def move(site: Site, t: int, facts: Record, before: Record, after: Record) -> tuple[int, float]:
    """1 and the distance, if going from one spot to another into period t is a move. Otherwise zeros."""
    is_move = facts.counted & (not same(before, after, site.exact if t else site.typed))
    return 1 * is_move, _between_centres(site, before, after) * is_move


@inlined
def reach(one: Record, other: Record) -> tuple[float, float]:
    """How far two spots would have to part along x, and along y, to clear each other. Either is enough."""
    gap = max(one.gap, other.gap)
    across = min(one.x + one.width - other.x, other.x + other.width - one.x)
    return across + gap, min(one.y + one.height - other.y, other.y + other.height - one.y) + gap


@inlined
def clash(one: Record, other: Record) -> tuple[float, float]:
    """`reach`, or else how far two spots are from keeping to their bays, and a length to weigh that by."""
    across, down = reach(one, other)
    if not (one.bay and other.bay):
        return across, down
    if one.bay == other.bay:
        level = down - max(one.gap, other.gap) * (across <= min(one.slack, other.slack))
        return max(across, min(one.width, other.width)), level
    astride = one.x + one.width - other.x if one.bay < other.bay else other.x + other.width - one.x
    if astride <= min(one.slack, other.slack):
        return across, down
    return max(astride, across * (down > 0)), max(down, min(one.height, other.height))


@inlined
def link_excess(site: Site, link: Record, one: Record, other: Record) -> float:
    """How far two spots are from keeping a spacing rule. `apart` is as seen from above."""
    storeys = site.storeys
    climb = storey_at(storeys, *_centre(one)) - storey_at(storeys, *_centre(other)) if storeys.top else 0
    gap = between_edges(*_gaps(one, other, climb * storeys.pitch_x, climb * storeys.pitch_y))
    return spacing_excess(link.least, link.most, gap, _between_centres(site, one, other))


@inlined
def link_cost(link: Record, one: Record, other: Record) -> float:
    """What two spots pay for sharing a wall, or for not."""
    return wall_cost(link.cost, link.widest_gap, link.least_length, *_gaps(one, other, 0.0, 0.0))


@inlined
def _gaps(one: Record, other: Record, shift_x: float, shift_y: float) -> tuple[float, float]:
    """Between their edges along x and along y, if the other were shifted by so much."""
    (x, y), (other_x, other_y) = _centre(one), _centre(other)
    across, down = x - other_x - shift_x, y - other_y - shift_y
    return abs(across) - (one.width + other.width) / 2, abs(down) - (one.height + other.height) / 2


@inlined
def start_along(spot: Record, axis: int) -> float:
    """Its x or its y."""
    return float(spot.y if axis else spot.x)


@inlined
def length_along(spot: Record, axis: int) -> float:
    """Its width or its height."""
    return float(spot.height if axis else spot.width)


@inlined
def middle_along(spot: Record, axis: int) -> float:
    """The x or the y of its centre."""
    return start_along(spot, axis) + length_along(spot, axis) / 2


@inlined
def put_along(spot: Record, axis: int, start: float) -> None:
    """Set its x or its y."""
    spot.x, spot.y = spot.x if axis else start, start if axis else spot.y
