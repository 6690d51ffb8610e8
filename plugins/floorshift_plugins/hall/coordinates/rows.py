"""The step for rows: take a department out, close up behind it, and insert it elsewhere."""

from floorshift.layout.kernels import inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.spots import length_along, middle_along, put_along, start_along
from floorshift_plugins.hall.coordinates.strips import Strips, near, span, take
from floorshift_plugins.hall.coordinates.trial import MOST, Trial, enlist

_NEXT_DOOR = 0.3
"""Neighbours in a row are less than this share of a department's length apart, clearance aside."""


@inlined
def close_up(strips: Strips, t: int, layout: Records, trial: Trial, axis: int, sign: int, until: int) -> int:
    """Take out the trial's first department. Those in its row on one side close the gap, as far as `until`.

    Returns how many departments the trial then has.
    """
    leaving = layout[unsigned(trial.who[0])]
    changed, last, shift = 1, leaving, 0.0
    while changed < MOST // 2 and trial.who[changed - 1] != until:
        j = _next_in_row(strips, t, layout, last, axis, sign, _NEXT_DOOR * length_along(leaving, axis))
        if j < 0 or enlist(trial, changed, j, layout[unsigned(j)], MOST) == changed:
            break
        last = layout[unsigned(j)]
        if changed == 1:
            shift = _front(leaving, axis, -sign) - _front(last, axis, -sign)
        put_along(trial.spots[changed], axis, start_along(last, axis) + shift)
        changed += 1
    return changed


@inlined
def make_way(
    strips: Strips, t: int, layout: Records, trial: Trial, changed: int, axis: int, sign: int
) -> int:
    """Push along the row whoever the trial's first department now stands on. Returns the trial's number."""
    pusher = trial.spots[0]
    while changed < MOST:
        j = _next_in_row(strips, t, layout, pusher, axis, sign, 0.0)
        if j < 0 or enlist(trial, changed, j, layout[unsigned(j)], MOST) == changed:
            break
        pushed = trial.spots[changed]
        shift = _front(pusher, axis, sign) + sign * max(pusher.gap, pushed.gap) - _front(pushed, axis, -sign)
        put_along(pushed, axis, start_along(pushed, axis) + shift)
        pusher, changed = pushed, changed + 1
    return changed


@inlined
def _front(spot: Record, axis: int, sign: int) -> float:
    """The edge of a spot that faces in this direction."""
    return start_along(spot, axis) + length_along(spot, axis) * (sign > 0)


@inlined
def _next_in_row(
    strips: Strips, t: int, layout: Records, spot: Record, axis: int, sign: int, within: float
) -> int:
    """The first department that is level with a spot, beyond its back, and within so much of its front."""
    at, chosen, nearest = span(strips, spot, spot.gap + within), -1, within - spot.slack
    for word in range(strips.sets.shape[1]):
        found = near(strips, t, word, at)
        while found:
            j, found = take(found, word)
            other = layout[j]
            offset = abs(middle_along(other, 1 - axis) - middle_along(spot, 1 - axis))
            is_level = 2 * offset < max(length_along(other, 1 - axis), length_along(spot, 1 - axis))
            is_beyond = sign * (middle_along(other, axis) - _front(spot, axis, -sign)) > 0
            is_itself = (other.x == spot.x) & (other.y == spot.y) & (within > 0)
            gap = sign * (_front(other, axis, -sign) - _front(spot, axis, sign)) - max(spot.gap, other.gap)
            if is_level & is_beyond & (gap < nearest) & (not is_itself):
                chosen, nearest = signed(j), gap
    return chosen
