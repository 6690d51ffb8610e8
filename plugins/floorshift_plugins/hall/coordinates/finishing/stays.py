"""The columns of the programme, and the rules of the floor.

A stay is a department in one place for a run of periods, and has a column for each of x, y, width and height.
Each keeps its room, its turn, and the side on which it stands of every other.
"""

import math

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import Limits
from floorshift_plugins.hall.coordinates.finishing.programme import Columns, LinearProgramme, Sums, joined
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.rooms import rooms_near
from floorshift_plugins.hall.coordinates.site import AREA, FIXED, HEIGHT, WIDTH, Site
from floorshift_plugins.hall.coordinates.spots import fields_of

_GRAIN = 0.1
"""A round number is a multiple of a power of ten that is at most this share of a typical side."""
_STRETCHES = np.exp(np.array([-1, -0.5, -0.25, -0.1, -0.03, -0.006, 0, 0.006, 0.03, 0.1, 0.25, 0.5, 1]))
"""An area's width may change by up to these factors. Chords between them stand in for its curve."""


class Stays:
    """Today's spots and a plan's, as the columns of a programme. No corner goes further than `radius`."""

    def __init__(self, site: Site, limits: Limits, spots: Records, radius: float) -> None:
        self.site = site
        self.limits = limits
        self.spots = spots
        self.programme = LinearProgramme()
        fields = fields_of(spots)
        self.plan = plan = fields[1:]
        """T × n × fields."""
        self.unit = 2.0 ** round(math.log2(site.side))
        """The programme's unit of length."""
        facts, count = site.facts, plan.shape[1]
        change = np.abs(np.diff(fields, axis=0)).max(axis=2)
        self.moved = change > np.array([site.typed] + [site.exact] * (len(plan) - 1))[:, None]
        priced = facts["move_cost"] + facts["move_rate"] > 0
        tied = ~self.moved & facts["counted"] & (priced | limits.coefficients.any(axis=(0, 3)))
        fresh = np.vstack([np.ones(count, bool), ~tied])
        self.stay_of = (fresh.T.cumsum().reshape(count, -1) - 1).T
        """(T + 1) × n, today's first."""
        last = np.zeros(fresh.sum(), np.intp)
        last[self.stay_of.ravel()] = np.arange(fresh.size)
        self.rectangles = now = fields.reshape(fresh.size, -1)[last, :4] / self.unit
        """Stays × 4, as they are."""
        self.free = np.zeros(len(last), bool)
        self.free[self.stay_of[1:][facts["kind"] > FIXED]] = True
        self.free[self.stay_of[0]] = False

        t, i = np.nonzero(self.free[self.stay_of[1:]])
        stays, own = self.stay_of[t + 1, i], facts[t, i]
        rooms = np.tile([-np.inf, -np.inf, np.inf, np.inf], (len(last), 1))
        chosen = self._rooms(plan[t, i], own) / self.unit
        np.maximum.at(rooms[:, :2], stays, chosen[:, :2])
        np.minimum.at(rooms[:, 2:], stays, chosen[:, 2:])
        lower, upper = now.copy(), now.copy()
        soft = own["kind"] == AREA
        self._soft, reach = np.unique(stays[soft]), radius / self.unit
        self._areas = np.zeros(len(last))
        self._areas[stays] = own["area"] / self.unit**2
        lower[self._soft, 2:] = np.maximum(now[self._soft, 2:] * _STRETCHES[0], now[self._soft, 2:] - reach)
        upper[self._soft, 2:] = np.minimum(now[self._soft, 2:] * _STRETCHES[-1], now[self._soft, 2:] + reach)
        np.maximum.at(lower[:, 2:], stays[soft], own["least"][soft, None] / self.unit)
        np.minimum.at(upper[:, 2:], stays[soft], own["most"][soft, None] / self.unit)
        least, most = self.around(now[:, :2], reach)
        lower[self.free, :2] = np.maximum(least, rooms[:, :2])[self.free]
        upper[self.free, :2] = np.minimum(most, rooms[:, 2:] - lower[:, 2:])[self.free]
        self.columns = self.programme.columns(lower, np.maximum(upper, lower), now=now)
        for axis in range(2):
            far_edges = self.columns[self._soft, axis::2], np.ones(2)
            self.programme.require(far_edges, most=rooms[self._soft, 2 + axis])
        self._keep_areas()

    def around(self, values: Floats, reach: Floats | float) -> tuple[Floats, Floats]:
        """Bounds about so far from some values. They are round, since what is free to drift ends on one."""
        grain = 10.0 ** math.floor(math.log10(_GRAIN * self.site.side)) / self.unit
        least, most = np.floor((values - reach) / grain) * grain, np.ceil((values + reach) / grain) * grain
        return np.where(reach, least, values), np.where(reach, most, values)

    def point(self, stays: Columns, axis: int, shares: Floats | float, factor: Floats | float = 1.0) -> Sums:
        """A factor times one coordinate of points, so far across their rectangles."""
        ones = np.ones(len(stays))
        return self.columns[stays, axis::2], np.column_stack([ones * factor, ones * shares * factor])

    def keep_apart(self, lean: float) -> None:
        """Part every two that could meet, along the axis on which they are the further apart.

        `lean` is a length added to how far apart they are along x, which settles ties.
        """
        lower, upper = self.programme.lower[self.columns], self.programme.upper[self.columns]
        near, far, found = lower[:, :2], upper[:, :2] + upper[:, 2:], []
        for facts, stays, bays in zip(self.site.facts, self.stay_of[1:], self.spots["bay"][1:], strict=True):
            there = facts["kind"] > FIXED
            stays, clearances = stays[there], facts["clearance"][there] / self.unit
            gaps = np.maximum(clearances[:, None], clearances)
            reaching = (far[stays, None] + gaps[..., None] > near[stays]).all(axis=2)
            a, b = np.nonzero(np.triu(reaching & reaching.T & (self.free[stays, None] | self.free[stays]), 1))
            found.append(np.column_stack([stays[a], stays[b], gaps[a, b], bays[there][a] == bays[there][b]]))
        pairs = np.unique(np.vstack(found), axis=0) if found[1:] else found[0]
        a, b, gaps = pairs[:, 0].astype(np.intp), pairs[:, 1].astype(np.intp), pairs[:, 2]
        near, far = self.rectangles[:, :2], self.rectangles[:, :2] + self.rectangles[:, 2:]
        ways = np.hstack([near[b] - far[a], near[a] - far[b]]) + np.array([1, 0, 1, 0]) * lean / self.unit
        if self.site.max_bays:  # Two that overlap part as their bays ask.
            barred = (ways.max(axis=1) < gaps - 1e-9)[:, None] & (pairs[:, 3:] != [0, 1, 0, 1])
            ways[barred] = -np.inf
        backward, axis = np.divmod(ways.argmax(axis=1), 2)
        a, b = np.where(backward, b, a), np.where(backward, a, b)
        columns = np.column_stack([self.columns[b, axis], self.columns[a, axis], self.columns[a, axis + 2]])
        self.urge((columns, np.array([1.0, -1, -1])), gaps)

    def keep_to_bays(self) -> None:
        """Keep each department between its bay's walls, and below the one before it there."""
        for stays, bays in zip(self.stay_of[1:], self.spots["bay"][1:].astype(np.intp), strict=True):
            if not self.free[stays].any():
                continue
            order = np.lexsort([self.rectangles[stays, 1] + self.rectangles[stays, 3] / 2, bays])
            stays, bays = stays[order[bays[order] > 0]], bays[order[bays[order] > 0]]
            above, below = stays[:-1][bays[:-1] == bays[1:]], stays[1:][bays[:-1] == bays[1:]]
            self.urge(
                joined(self.point(below, 1, 0.0), self.point(above, 1, 1.0, -1.0)), np.zeros(len(above))
            )
            lefts = np.full(bays.max() + 2, self.rectangles[stays, ::2].sum(axis=1).max())
            np.minimum.at(lefts, bays, self.rectangles[stays, 0])
            walls = self.programme.columns(-np.inf, np.inf, now=lefts)[:, None]
            self.urge(joined(self.point(stays, 0, 0.0), (walls[bays], -np.ones(1))), np.zeros(len(stays)))
            self.urge(
                joined(self.point(stays, 0, 1.0, -1.0), (walls[bays + 1], np.ones(1))), np.zeros(len(stays))
            )

    def urge(self, sums: Sums, least: Floats) -> None:
        """Keep sums up to their bounds, or as near as can be if they are short."""
        self.programme.require(sums, least, lenient=self.programme.now(sums) < least - 1e-12)

    def read(self, values: Floats, tidy: bool) -> Floats:
        """The plan of a solution. `tidy` rounds off the solver's noise, so that 7.5 reads as 7.5."""
        rectangles, soft = values[self.columns], self._soft
        # Chords lie outside the curve, so each area is a little too large.
        sides, areas = rectangles[soft, 2:], self._areas[soft]
        widths = np.minimum(np.sqrt(areas * sides[:, 0] / sides[:, 1]), self._widths[1])
        widths = np.maximum(widths, self._widths[0])
        exact = np.column_stack([widths, areas / widths])
        rectangles[soft] = np.hstack([rectangles[soft, :2] + (sides - exact) / 2, exact])
        rectangles *= self.unit
        if tidy:
            digits = 2 - math.floor(math.log10(self.site.exact))
            rectangles[:, :2] = rectangles[:, :2].round(digits) + 0.0
            rounded = rectangles[soft, 2:].round(digits)
            close = np.abs(rounded - rectangles[soft, 2:]) < 1e-13 * rounded
            rectangles[soft, 2:] = np.where(close, rounded, rectangles[soft, 2:])
        plan, stays = self.plan.copy(), self.stay_of[1:]
        plan[self.free[stays], :4] = rectangles[stays[self.free[stays]]]
        return plan

    def _keep_areas(self) -> None:
        columns, areas = self.columns[self._soft, WIDTH : HEIGHT + 1], self._areas[self._soft]
        lower, upper = self.programme.lower[columns], self.programme.upper[columns]
        self._widths = (
            np.maximum(lower[:, 0], areas / upper[:, 1]),
            np.minimum(upper[:, 0], areas / lower[:, 1]),
        )
        widths = np.clip(
            self.rectangles[self._soft, WIDTH, None] * _STRETCHES, *(w[:, None] for w in self._widths)
        )
        which, k = np.nonzero((widths[:, 1:] > widths[:, :-1]) | (np.arange(widths.shape[1] - 1) == 0))
        a, b, areas = widths[which, k], widths[which, k + 1], areas[which]
        factors = np.column_stack([areas / (a * b), np.ones(len(a))])
        self.programme.require((columns[which], factors), least=areas / a + areas / b)

    def _rooms(self, spots: Floats, facts: Records) -> Floats:
        """For each spot, the room that leaves it the most play."""
        chosen = np.zeros((len(spots), 4))
        centres = (spots[:, :2] + spots[:, 2:4] / 2).tolist()
        spans = np.array(
            [rooms_near(self.site.grid, own, *at) for own, at in zip(facts, centres, strict=True)]
        )
        for first, last in {*map(tuple, spans.tolist())}:
            whose = (spans == (first, last)).all(axis=1)
            rooms, own = self.site.rooms[first:last].view(float).reshape(-1, 4), spots[whose, None]
            if len(rooms):
                play = np.dstack([own[..., :2] - rooms[:, :2], rooms[:, 2:] - own[..., :2] - own[..., 2:4]])
                merit = np.minimum(play, self.site.side).sum(axis=2) / self.site.side
                outside = np.maximum(-play.min(axis=2) / self.site.exact - 1, 0)
                chosen[whose] = rooms[(merit - 100 * outside).argmax(axis=1)]
        return chosen
