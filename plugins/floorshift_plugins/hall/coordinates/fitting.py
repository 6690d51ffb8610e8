"""Make any five numbers into a rectangle that a department may take, were it alone on the floor."""

import math

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import inlined, kernel, signed
from floorshift_plugins.hall.coordinates.site import (
    ABSENT,
    AREA,
    FIELDS,
    FIRST_ROOM,
    FIXED,
    HAS_POINTS,
    HEIGHT,
    KIND,
    LAST_ROOM,
    LEAST,
    MAY_TURN,
    MOST,
    SIZE,
    TURN,
    TYPED,
    WIDTH,
    Site,
    X,
    Y,
)


@inlined
def sides(facts: Floats, width: float, height: float, turn: int) -> tuple[float, float, int]:
    """The width, height and turn that a department may have, and that are most like these."""
    turn = turn if facts[HAS_POINTS] * facts[MAY_TURN] else 0
    least, most = facts[LEAST], facts[MOST]
    if facts[KIND] == AREA:
        width = min(max(math.sqrt(facts[SIZE] * width / height), least), most)
        return width, facts[SIZE] / width, turn
    turned = turn % 2 == 1 if facts[HAS_POINTS] else facts[MAY_TURN] * (width - height) * (least - most) < 0
    return (most, least, turn) if turned else (least, most, turn)


@inlined
def house(site: Site, facts: Floats, spot: Floats, slack: float) -> bool:
    """Shift a rectangle into the nearest of its rooms, squeezing an area if need be. False if none will do.

    One that is within `slack` of that already is left as it is.
    """
    x, y, width, height = spot[X], spot[Y], spot[WIDTH], spot[HEIGHT]
    nearest = np.inf
    for r in range(signed(facts[FIRST_ROOM]), signed(facts[LAST_ROOM])):
        left, top, right, bottom = site.rooms[r, 0], site.rooms[r, 1], site.rooms[r, 2], site.rooms[r, 3]
        outside = max(left - x, top - y, x + width - right, y + height - bottom)
        if outside <= slack:
            spot[X], spot[Y], spot[WIDTH], spot[HEIGHT] = x, y, width, height
            return True
        if outside >= 2 * nearest:
            continue
        across, down = width, height
        if facts[KIND] == AREA and (width > right - left or height > bottom - top):
            across = min(max(width, facts[SIZE] / (bottom - top)), right - left)
            across = min(max(across, facts[LEAST]), facts[MOST])
            down = facts[SIZE] / across
        if max(across - right + left, down - bottom + top) <= site.exact:
            new_x = max(min(x + (width - across) / 2, right - across), left)
            new_y = max(min(y + (height - down) / 2, bottom - down), top)
            shift = abs(new_x - x) + abs(new_y - y)
            if shift < nearest:
                nearest = shift
                spot[X], spot[Y], spot[WIDTH], spot[HEIGHT] = new_x, new_y, across, down
    return bool(nearest < np.inf)


@kernel
def fit_layouts(site: Site, t: int, layouts: Floats, slack: float, misfits: Floats) -> None:
    """Fit layouts × n × fields to period t, and count in `misfits` the departments for which no room will do.

    What is within `slack` of the rules stays as it is, as does today's rectangle if the formula accepts it.
    """
    for k in range(len(layouts)):
        misfits[k] = 0
        for i in range(layouts.shape[1]):
            spot, facts, today = layouts[k, i], site.facts[t, i], site.anchors[0, i]
            if facts[KIND] <= FIXED:
                for field in range(FIELDS):
                    spot[field] = 0.0 if facts[KIND] == ABSENT else site.anchors[1, i, field]
                continue
            at_home = spot[X] == today[X] and spot[Y] == today[Y] and spot[WIDTH] == today[WIDTH]
            leeway = site.typed if at_home else slack
            width, height = max(spot[WIDTH], site.exact), max(spot[HEIGHT], site.exact)
            middle_x, middle_y, turn = spot[X] + width / 2, spot[Y] + height / 2, signed(spot[TURN] % 4) % 4
            for attempt in range(2):
                across, down, turn = sides(facts, width, height, turn)
                if attempt or not _near_enough(site, facts, width, height, across, down, leeway):
                    spot[X], spot[Y] = middle_x - across / 2, middle_y - down / 2
                    spot[WIDTH], spot[HEIGHT] = across, down
                spot[TURN] = turn
                if house(site, facts, spot, leeway):
                    break
                misfits[k] += attempt
                width, height, turn = down, across, (turn + 1) % 4


@inlined
def _near_enough(
    site: Site, facts: Floats, width: float, height: float, across: float, down: float, leeway: float
) -> bool:
    """Whether a width and height may stand for those that a department ought to have."""
    if facts[KIND] != AREA:
        return max(abs(width - across), abs(height - down)) <= leeway
    share = TYPED * leeway / site.typed
    return bool(
        abs(width * height - facts[SIZE]) <= share * facts[SIZE]
        and max(width / height, height / width) <= facts[MOST] / facts[LEAST] * (1 + share)
    )
