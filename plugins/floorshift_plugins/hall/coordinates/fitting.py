"""Make any five numbers into a rectangle that a department may take, were it alone on the floor."""

import math

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, kernel, unsigned
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.rooms import rooms_near
from floorshift_plugins.hall.coordinates.site import AREA, FIXED, TYPED, Site
from floorshift_plugins.hall.coordinates.spots import derive, new_spots, same


def fitted(site: Site, layouts: Floats, periods: Ints, slack: float) -> tuple[Records, Floats]:
    """The spots of layouts × n × fields, each in its period, and for each how many no room will take.

    What is within `slack` of the rules stays as it is.
    """
    spots, misfits = new_spots(layouts), np.zeros(len(layouts))
    _fit(site, periods, spots, slack, misfits)
    return spots, misfits


def mark_stayers(site: Site) -> None:
    """Note in the facts which departments keep the floor's rules where they are today."""
    fields = ["x", "y", "width", "height", "turn"]
    today = np.dstack([site.facts[field] for field in fields])
    spots, _ = fitted(site, today, np.arange(len(today), dtype=np.int32), site.typed)
    site.facts["may_stay"] = (spots[fields] == site.facts[fields]) & (spots["slack"] > 0)


@inlined
def copy(source: Record, spot: Record) -> None:
    """Give a spot the rectangle and turn of another, or those in a department's facts."""
    spot.x, spot.y, spot.width, spot.height = source.x, source.y, source.width, source.height
    spot.turn = source.turn


@inlined
def reshape(facts: Record, spot: Record, width: float, height: float, turn: float) -> None:
    """Give a spot, about its centre, the sides and turn most like these that the department may have."""
    turn = turn if facts.has_points & facts.may_turn else 0.0
    if facts.kind == AREA:
        width = min(max(math.sqrt(facts.area * width / height), facts.least), facts.most)
        height = facts.area / width
    else:
        crosswise = facts.may_turn & ((width - height) * (facts.least - facts.most) < 0)
        turned = abs(turn - 2) == 1 if facts.has_points else crosswise
        width, height = facts.most if turned else facts.least, facts.least if turned else facts.most
    spot.turn = turn
    if abs(spot.width - width) + abs(spot.height - height) > 1e-12 * (width + height):
        spot.x, spot.y = spot.x + (spot.width - width) / 2, spot.y + (spot.height - height) / 2
        spot.width, spot.height = width, height


@inlined
def is_home(site: Site, facts: Record, spot: Record) -> bool:
    """Whether a spot is so near today's that it is no move, in which case it becomes exactly that."""
    at_home = facts.may_stay and same(spot, facts, site.typed)
    if at_home:
        copy(facts, spot)
    return bool(at_home)


@inlined
def house(site: Site, facts: Record, spot: Record, slack: float, anywhere: bool) -> bool:
    """Shift a rectangle into the nearest of its rooms, squeezing an area if need be. False if none will do.

    One that is within `slack` of that already is left as it is. Only if `anywhere` are far rooms tried.
    """
    x, y, width, height, nearest = spot.x, spot.y, spot.width, spot.height, np.inf
    rooms = site.rooms
    first, last = rooms_near(site.grid, facts, x + width / 2, y + height / 2)
    for r in range(unsigned(first), unsigned(last)):
        room = rooms[r]
        if max(room.left - x, room.top - y, x + width - room.right, y + height - room.bottom) <= slack:
            return True
    if anywhere or first == last:
        first, last = facts.first_room, facts.last_room
    for r in range(unsigned(first), unsigned(last)):
        room, across, down = rooms[r], width, height
        wide, deep = room.right - room.left, room.bottom - room.top
        if facts.kind == AREA and (width > wide or height > deep):
            across = min(max(min(max(width, facts.area / deep), wide), facts.least), facts.most)
            down = facts.area / across
        new_x = max(min(x + (width - across) / 2, room.right - across), room.left)
        new_y = max(min(y + (height - down) / 2, room.bottom - down), room.top)
        shift = abs(new_x - x) + abs(new_y - y)
        if (shift < nearest) & (max(across - wide, down - deep) <= slack):
            nearest, spot.x, spot.y, spot.width, spot.height = shift, new_x, new_y, across, down
    return bool(nearest < np.inf)


@kernel
def _fit(site: Site, periods: Ints, spots: Records, slack: float, misfits: Floats) -> None:
    """A spot that no room will take is left with no slack."""
    for k in range(len(spots)):
        for i in range(spots.shape[1]):
            spot, facts, housed = spots[k, i], site.facts[periods[k], i], True
            if not facts.kind:
                spot.x = spot.y = spot.width = spot.height = spot.turn = 0.0
            elif facts.kind == FIXED:
                copy(facts, spot)
            elif not is_home(site, facts, spot):
                spot.width, spot.height = max(spot.width, site.exact), max(spot.height, site.exact)
                width, height, turn = spot.width, spot.height, np.floor(spot.turn % 4) % 4
                for attempt in range(3):
                    if attempt or not _near_enough(facts, spot, turn, slack, TYPED * slack / site.typed):
                        reshape(facts, spot, width, height, turn)
                    housed = house(site, facts, spot, site.exact if attempt else slack, True)
                    if housed:
                        break
                    width, height, turn = spot.height, spot.width, (turn + 1 - 2 * attempt) % 4
            derive(site, facts, spot)
            spot.slack *= housed
            misfits[k] += not housed


@inlined
def _near_enough(facts: Record, spot: Record, turn: float, slack: float, share: float) -> bool:
    """Whether a spot's sides and turn may stand for those that the department ought to have."""
    width, height = spot.width, spot.height
    if spot.turn != turn * (facts.has_points & facts.may_turn):
        return False
    if facts.kind == AREA:
        slender = max(width / height, height / width) > facts.most / facts.least * (1 + share)
        return bool(abs(width * height - facts.area) <= share * facts.area and not slender)
    upright = max(abs(width - facts.least), abs(height - facts.most)) <= slack
    turned = max(abs(width - facts.most), abs(height - facts.least)) <= slack
    if facts.has_points:
        return bool(turned if spot.turn % 2 else upright)
    return bool(upright | (turned & facts.may_turn))
