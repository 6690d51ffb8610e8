"""Check one layout against each rule of the floor."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.building import Hall
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.rectangles import TYPED, Indices, Turns, gaps, within
from floorshift.layout.pricing import figure


class Fault(NamedTuple):
    """A broken rule: its key, the one or two departments that break it, and how."""

    rule: str
    departments: tuple[int | np.intp, ...]
    words: str

    def about(self, shop: Shop) -> str:
        """The fault with its departments' names."""
        return " and ".join(f'"{shop.departments[i]}"' for i in self.departments) + self.words


def faults(shop: Shop, t: int, boxes: Floats, turns: Turns) -> Iterator[Fault]:
    """What is wrong with these rectangles and turns in period t. NaN is a department that is not there."""
    yield from _areas(shop, t, boxes)
    yield from _footprints(shop, boxes, turns)
    stack = shop.floor.stack
    # The building's rules do not bind fixed departments.
    is_free = ~np.isnan(boxes[:, 0]) & np.isnan(shop.fixed_rectangles[:, 0])
    for storey, level in enumerate(shop.floor.levels):
        free = np.flatnonzero(is_free & (stack.storey_of(rectangles.centres(boxes)) == storey))
        yield from _building(level, free, stack.local(boxes[free]), shop.tolerance(0))
    yield from _neighbours(shop, boxes)


def not_in_bays(shop: Shop, boxes: Floats) -> str | None:
    """Why a layout is not in as few bays as `max_bays` asks. Today's layout may be kept, whatever it is."""
    slack, free = shop.tolerance(0), ~np.isnan(boxes[:, 0]) & np.isnan(shop.fixed_rectangles[:, 0])
    if not shop.floor.max_bays or (np.abs(boxes - shop.current_rectangles)[free] <= slack).all():
        return None
    order = np.flatnonzero(free)[np.argsort(boxes[free, 0])]
    near, far = boxes[order, :2], rectangles.ends(boxes[order])
    bay = np.cumsum(near[:, 0] >= np.maximum.accumulate([-np.inf, *far[:-1, 0]]) - slack)
    level = np.minimum(far[:, None, 1], far[:, 1]) - np.maximum(near[:, None, 1], near[:, 1]) > slack
    for i, j in order[np.argwhere(np.triu(level & (bay[:, None] == bay), k=1))[:1]]:
        return f'"{shop.departments[i]}" and "{shop.departments[j]}" stand side by side in one bay.'
    # Two next to each other are one if nothing in the one is level with anything in the other.
    count, first = 1, 1
    for number in range(2, bay[-1] + 1):
        if level[np.ix_((bay >= first) & (bay < number), bay == number)].any():
            count, first = count + 1, number
    if count > shop.floor.max_bays:
        return f"there are {count} bays, side by side along x, but the most is {shop.floor.max_bays}."
    return None


def _areas(shop: Shop, t: int, boxes: Floats) -> Iterator[Fault]:
    supple, wanted = np.isnan(shop.footprints[:, 0]), shop.areas[t]
    shorter, longer = np.sort(boxes[:, 2:], axis=1).T
    with np.errstate(all="ignore"):  # A sliver's aspect is infinite, and is reported below.
        areas, aspects = shorter * longer, longer / shorter
    wrong = np.where(shop.present[t], supple & (np.abs(areas - wanted) > TYPED * wanted), ~np.isnan(areas))
    for i in np.flatnonzero(wrong):
        yield Fault("areas", (i,), f" covers {figure(areas[i])}, but its area is {figure(wanted[i])}.")
    for i in np.flatnonzero(supple & (aspects > shop.max_aspect[t] * (1 + TYPED))):
        words = (
            f" is {figure(aspects[i])} times as long as wide, but may be at most {shop.max_aspect[t, i]:g}."
        )
        yield Fault("max_aspect", (i,), words)
    for i in np.flatnonzero(supple & (shorter < shop.min_side[t] * (1 - TYPED))):
        words = f" has a side of {figure(shorter[i])}, but needs at least {figure(shop.min_side[t, i])}."
        yield Fault("min_side", (i,), words)


def _footprints(shop: Shop, boxes: Floats, turns: Turns) -> Iterator[Fault]:
    slack, fixed, there = shop.tolerance(0), ~np.isnan(shop.fixed_rectangles[:, 0]), ~np.isnan(boxes[:, 0])
    describe = shop.floor.stack.describe
    wanted = np.where(turns[:, None] % 2, shop.footprints[:, ::-1], shop.footprints)
    for i in np.flatnonzero(~fixed & (np.abs(boxes[:, 2:] - wanted) > slack).any(axis=1)):
        found, size = (" × ".join(map(figure, sides)) for sides in (boxes[i, 2:], wanted[i]))
        turned = f"turned by {90 * turns[i]}° " * bool(turns[i])
        yield Fault("sizes", (i,), f" is {found}, but {turned}its size is {size}.")
    has_a_front = shop.has_points | ~np.isnan(shop.footprints[:, 0])
    for i in np.flatnonzero(there & (turns != 0) & ~shop.may_turn & has_a_front):
        if shop.departments[i] in shop.upright:
            yield Fault("upright", (i,), f" is turned by {90 * turns[i]}°, but may not be turned.")
    shown, asked = turns * shop.has_points, shop.fixed_turns * shop.has_points
    astray = (np.abs(boxes - shop.fixed_rectangles) > slack).any(axis=1) | (there & fixed & (shown != asked))
    for i in np.flatnonzero(astray):
        place = describe(shop.fixed_rectangles[i], asked[i])
        yield Fault("fixed", (i,), f" is {describe(boxes[i], shown[i])}, but is fixed as {place}.")
    for i in np.flatnonzero(there) if shop.allowed else ():
        if len(shop.zones[i]) and not within(boxes[i, None], shop.zones[i], slack).any():
            yield Fault("allowed", (i,), f", {describe(boxes[i])}, is not wholly within a zone of its own.")


def _building(floor: Hall, free: Indices, boxes: Floats, slack: float) -> Iterator[Fault]:
    """The faults of some departments, which have these boxes on one storey."""
    describe, margin = floor.stack.describe, f"but the margin is {figure(floor.margin)}."
    to_wall = np.hstack([boxes[:, :2], [floor.width, floor.height] - rectangles.ends(boxes)]).min(axis=1)
    for k in np.flatnonzero(to_wall < floor.margin - slack):
        if to_wall[k] < -slack:
            yield Fault("floor", (free[k],), f", {describe(boxes[k])}, reaches past the floor.")
        else:
            yield Fault("margin", (free[k],), f" is {figure(max(to_wall[k], 0))} from a wall, {margin}")
    obstacles = rectangles.stacked(floor.obstacles)
    apart = gaps(boxes, obstacles)
    for k, o in np.argwhere(apart < floor.margin - slack):
        name = floor.obstacles[o].get("name")
        obstacle = f'"{name}"' if name else "an obstacle"
        obstacle += f", {describe(obstacles[o])}"
        if apart[k, o] < -slack:
            yield Fault("obstacles", (free[k],), f" stands on {obstacle}.")
        else:
            yield Fault("margin", (free[k],), f" is {figure(max(apart[k, o], 0))} from {obstacle}, {margin}")
    for k, a in np.argwhere((gaps(boxes, floor.strips) < -slack) & floor.strips[:, 2:].all(axis=1)):
        yield Fault("aisles", (free[k],), f" stands on {floor.aisle_title(a)}.")
    lifts = rectangles.stacked(floor.lifts)
    for k, lift in np.argwhere((gaps(boxes, lifts) < -slack) & lifts[:, 2:].all(axis=1)):
        yield Fault("lifts", (free[k],), f" stands on a lift, {describe(lifts[lift])}.")


def _neighbours(shop: Shop, boxes: Floats) -> Iterator[Fault]:
    slack, fixed = shop.tolerance(0), ~np.isnan(shop.fixed_rectangles[:, 0])
    boxes = np.where(shop.gates[:, None], np.nan, boxes)
    apart = gaps(boxes, boxes)
    needed = np.maximum.outer(shop.clearances, shop.clearances) * ~np.logical_and.outer(fixed, fixed)
    storeys = shop.floor.stack.storey_of(rectangles.centres(boxes))
    first, second = np.nonzero(np.triu((apart < needed - slack) & np.equal.outer(storeys, storeys), k=1))
    shared = rectangles.common(boxes[first], boxes[second])[:, 2:].prod(axis=1)
    for i, j, area in zip(first.tolist(), second.tolist(), shared.tolist(), strict=True):
        if apart[i, j] < -slack:
            yield Fault("overlap", (i, j), f" share an area of {figure(area)}.")
        else:
            words = f" are {figure(max(apart[i, j], 0))} apart, but need {figure(needed[i, j])}."
            yield Fault("clearance", (i, j), words)
