"""How much floor the departments need and how much they have, whatever rectangles they take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.rectangles import TYPED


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


class Room:
    """Where each department that is not fixed could stand in one period, if it were alone."""

    def __init__(self, shop: Shop, t: int) -> None:
        self._shop, self._t, self._thinnest = shop, t, thinnest(shop)[t]
        free = np.flatnonzero(np.isnan(shop.fixed_rectangles[:, 0]) & shop.present[t]).tolist()
        self._fits = {i: self._fit(i) for i in free}

    def homeless(self) -> list[int]:
        """Those that fit nowhere. The other methods take it that there are none."""
        return [i for i, (rooms, _) in self._fits.items() if not len(rooms)]

    def rivals(self) -> list[list[int]]:
        """The pairs of which neither can get clear of the other, along x or along y."""
        who, fits = np.array(list(self._fits), np.intp), self._fits.values()
        first_end = np.reshape([(rooms[:, :2] + least).min(axis=0) for rooms, least in fits], (-1, 2))
        last_start = np.reshape([(rectangles.ends(at) - least).max(axis=0) for at, least in fits], (-1, 2))
        widest = (last_start - first_end[:, None]).max(axis=2)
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
            rooms = [self._fits[i][0] for i in group]
            for reach in (np.zeros_like(halves), halves) if halves.any() else (halves,):
                needed = (areas + 2 * reach * sides + 4 * reach**2).sum()
                owned = rectangles.grown(np.vstack(rooms), np.repeat(reach, list(map(len, rooms))))
                free = rectangles.covered_area(np.unique(owned, axis=0))
                yield Demand(group, float(needed), free, bool(reach.any()))

    def _fit(self, i: int) -> tuple[Floats, Floats]:
        """The rooms that hold a department, each with the least width and height that it can have there."""
        shop = self._shop
        rooms = rectangles.grown(shop.rooms(i, self._t), shop.tolerance(0))
        if np.isnan(size := shop.footprints[i]).any():
            least = np.maximum(self._thinnest[i], shop.areas[self._t, i] / rooms[:, :1:-1]) * (1 - TYPED)
        else:
            turned = [size, size[::-1]][: 1 + shop.may_turn[i]]
            rooms, least = np.vstack([rooms] * len(turned)), np.repeat(turned, len(rooms), axis=0)
        holds = (least <= rooms[:, 2:]).all(axis=1)
        return rooms[holds], least[holds]

    def _groups(self) -> Iterator[list[int]]:
        """Those that can stand only within one department's zones, and then all."""
        zones, zoned = self._shop.zones, [i for i in self._fits if len(self._shop.zones[i])]
        for own in {zones[i].tobytes(): zones[i] for i in zoned}.values():
            yield [i for i in zoned if rectangles.within(zones[i], own, 0).any(axis=1).all()]
        if self._fits:
            yield list(self._fits)
