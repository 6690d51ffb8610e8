"""How much floor the departments need and how much they have, whatever rectangles they take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.rectangles import TYPED, Mask


class Demand(NamedTuple):
    """The area that a group needs, and all that is free where it may stand."""

    group: list[int]
    needed: float
    free: float
    with_clearances: bool


def thinnest(shop: Shop) -> Floats:
    """Periods × departments: the shortest that a side can be."""
    supple = np.maximum(np.sqrt(shop.areas / np.maximum(shop.max_aspect, 1)), shop.min_side)
    return np.where(np.isnan(shop.footprints[:, 0]), supple, shop.footprints.min(axis=1))


def distinct_periods(shop: Shop) -> list[int]:
    """The first of each set of periods in which the departments need the same."""
    needs = np.hstack([shop.present, shop.areas, shop.max_aspect, shop.min_side])
    return sorted(np.unique(needs, axis=0, return_index=True)[1].tolist())


class _Fit(NamedTuple):
    """Where a department could stand."""

    rooms: Floats
    holds: Mask
    """Whether it fits in each."""
    first_end: Floats
    last_start: Floats
    """How near to the origin its far edges can be, and how far from there its near edges."""


class Room:
    """Where each department that is not fixed could stand in one period, if it were alone."""

    def __init__(self, shop: Shop, t: int) -> None:
        self._shop, self._t, self._thinnest = shop, t, thinnest(shop)[t]
        free = np.flatnonzero(np.isnan(shop.fixed_rectangles[:, 0]) & shop.present[t]).tolist()
        self._known: dict[tuple[object, ...], _Fit] = {}
        self._fits = {i: self._fit(i) for i in free}

    def homeless(self) -> list[int]:
        """Those that fit nowhere. The other methods take it that there are none."""
        return [i for i, fit in self._fits.items() if not fit.holds.any()]

    def rivals(self) -> list[list[int]]:
        """The pairs of which neither can get clear of the other, along x or along y."""
        who, fits = np.array(list(self._fits), np.intp), self._fits.values()
        first_end = np.reshape([fit.first_end for fit in fits], (-1, 2))
        last_start = np.reshape([fit.last_start for fit in fits], (-1, 2))
        widest = np.maximum(*(last_start[:, axis] - first_end[:, axis, None] for axis in range(2)))
        clear = np.maximum.outer(self._shop.clearances[who], self._shop.clearances[who])
        stuck = np.maximum(widest, widest.T) < clear - 3 * self._shop.tolerance(0)
        return list(who[np.argwhere(np.triu(stuck, k=1))].tolist())

    def demands(self) -> Iterator[Demand]:
        """Those of each group: bare, and then with clearances."""
        shop = self._shop
        for group in self._groups():
            # Two departments stand apart by at least the mean of their clearances, so each owns half its own.
            halves = np.maximum(shop.clearances[group] / 2 - shop.tolerance(0), 0)
            areas, sides = shop.areas[self._t, group], shop.footprints[group].sum(axis=1)
            sides = np.where(np.isnan(sides), 2 * np.sqrt(areas), sides)
            for reach in (np.zeros_like(halves), halves) if halves.any() else (halves,):
                needed = (areas + 2 * reach * sides + 4 * reach**2).sum()
                yield Demand(group, float(needed), self._area_open_to(group, reach), bool(reach.any()))

    def _area_open_to(self, group: list[int], reach: Floats) -> float:
        """What the rooms of some departments cover, when each department reaches so far beyond them."""
        shared: dict[int, tuple[Floats, Floats]] = {}
        for i, own_reach in zip(group, reach + self._shop.tolerance(0), strict=True):
            rooms, holds, _, _ = self._fits[i]
            _, farthest = shared.setdefault(id(rooms), (rooms, np.zeros(len(rooms))))
            np.maximum(farthest, own_reach * holds, out=farthest)
        owned = [rectangles.grown(rooms, farthest)[farthest > 0] for rooms, farthest in shared.values()]
        return rectangles.covered_area(np.vstack(owned))

    def _fit(self, i: int) -> _Fit:
        shop, slack = self._shop, self._shop.tolerance(0)
        rooms = shop.rooms(i, self._t)
        needs = (
            id(rooms),
            shop.footprints[i].tobytes(),
            shop.may_turn[i],
            shop.areas[self._t, i],
            self._thinnest[i],
        )
        if needs in self._known:
            return self._known[needs]
        corners, sides = np.split(np.ascontiguousarray(rectangles.grown(rooms, slack).T), 2)
        if np.isnan(size := shop.footprints[i]).any():
            least = np.maximum(self._thinnest[i], shop.areas[self._t, i] / sides[None, ::-1]) * (1 - TYPED)
        else:
            least = np.array([size, size[::-1]][: 1 + shop.may_turn[i]])[..., None]
        # The axes of these are its turns, x and y, and the rooms.
        holds = (least <= sides).all(axis=1, keepdims=True)
        first_end = np.where(holds, corners + least, np.inf).min(axis=(0, 2), initial=np.inf)
        last_start = np.where(holds, corners + sides - least, -np.inf).max(axis=(0, 2), initial=-np.inf)
        return self._known.setdefault(needs, _Fit(rooms, holds.any(axis=(0, 1)), first_end, last_start))

    def _groups(self) -> Iterator[list[int]]:
        """Those that can stand only within one department's zones, and then all."""
        zones, zoned = self._shop.zones, [i for i in self._fits if len(self._shop.zones[i])]
        for own in {zones[i].tobytes(): zones[i] for i in zoned}.values():
            yield [i for i in zoned if rectangles.within(zones[i], own, 0).any(axis=1).all()]
        if self._fits:
            yield list(self._fits)
