"""Copies, for an encoding that knows nothing of them.

A plan costs what it does with the flows as given, less what pairing saves. With its pairing held, the flows
are ordinary ones, so a search works in an encoding of those, and pairs again now and then.
"""

import copy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.annealer import COST, PENALTY, VIOLATION
from floorshift.layout.fields import Floats
from floorshift.layout.plain_walk import PlainWalk
from floorshift.layout.transport import Transport
from floorshift.layout.walk import Walk

Rows = NDArray[Any]

_CURRENT = [COST, VIOLATION, PENALTY]
"""The entries of the annealing state that say where a walk stands."""
_BATCH = 500_000
"""So many trips are in hand at once."""
_MOST_SWEEPS = 50
"""A walk pairs again after at most so many sweeps."""
_STRIDES = 2
_TRIPS_PER_STRIDE = 10_000
"""Where sweeps are slow it does so sooner: after so many strides, and one more for so many trips to pair."""
_WARM = 0.03
"""Above this heat all periods share one pairing. With one each, they set into layouts that do not match."""


class Pairing:
    """The methods of a `PlanEncoding` that copies change, each built on the encoding's own."""

    METHODS = ("cost", "layout_costs", "walk")

    def __init__(self, encoding: Any) -> None:
        self._encoding = encoding
        self._problem = encoding.problem
        self._periods = range(len(self._problem.periods))
        kind_of = self._problem._kind_of
        self._transport = Transport(self._problem.flows, kind_of)
        self._pairs_of_copies = np.nonzero(np.triu(np.equal.outer(kind_of, kind_of), 1))
        self._latest: tuple[Floats, Any] | None = None

    def cost(self, genome: Rows) -> float:
        """`PlanEncoding.cost`."""
        return float(self._unpaired.cost(genome) - self._savings(genome[:, None], self._periods).sum())

    def layout_costs(self, layouts: Rows, periods: range) -> Floats:
        """`PlanEncoding.layout_costs`."""
        trips = len(periods) * len(layouts) * self._problem.flows[0].size
        batches = np.array_split(layouts, min(trips // _BATCH + 1, len(layouts)))
        savings = [
            self._savings(np.broadcast_to(some, (len(periods), *some.shape)), periods) for some in batches
        ]
        return np.asarray(self._unpaired.layout_costs(layouts, periods) - np.hstack(savings))

    def walk(self, genome: Rows, rng: np.random.Generator) -> Walk:
        """`PlanEncoding.walk`. If no encoding can hold a pairing, the flows as given only propose steps."""
        held = self.held(genome)
        if held is self._unpaired:
            return PlainWalk(genome, self.cost, rng, held.ceiling, lambda plan: held.walk(plan, rng))
        return _AlternatingWalk(held, genome, self, rng)

    def held(self, genome: Rows) -> Any:
        """An encoding whose flows are those that this plan sends or, failing that, those given."""
        return self.holding(self.sent(self.lengths(genome)))

    def lengths(self, genome: Rows) -> Floats:
        """Periods × departments × departments: the lengths of a plan's trips."""
        return np.asarray(self._encoding.trip_lengths(genome[:, None], self._periods)[:, 0])

    def sent(self, lengths: Floats) -> Floats:
        """The flows as they are sent over those."""
        return self._transport.sent(lengths[:, None], self._periods)[:, 0]

    def holding(self, flows: Floats) -> Any:
        """`held`, from the flows."""
        latest = self._latest
        if latest is None or not np.array_equal(latest[0], flows):
            twin = self._encoding._remade(self._problem._with_plain_flows(flows))
            latest = self._latest = flows, twin or self._unpaired
        return latest[1]

    def relabelled(self, genome: Rows) -> Rows:
        """The plan with copies in each other's places, from some period on, wherever that spares moves.

        With the pairing held such an exchange seems expensive, so no step of a walk would make it.
        """
        cost = self.cost(genome)
        tried: set[tuple[int, int, int]] = set()
        while untried := sorted(self._crossings(genome) - tried):
            period, one, other = crossing = untried[0]
            tried.add(crossing)
            changed = genome.copy()
            changed[period:] = self._encoding._exchanged(genome[period:], one, other)
            changed = self._encoding.canonical(changed)
            if (changed_cost := self.cost(changed)) <= cost:
                genome, cost = changed, changed_cost
        return genome

    def _crossings(self, genome: Rows) -> set[tuple[int, int, int]]:
        """Each period and two copies that would come less far into it, each to the place of the other."""
        if (journeys := self._encoding._journeys(genome)) is None:
            return set()
        # The root makes one long move less than two short ones, as it is with a flat cost.
        lengths, (one, other) = np.sqrt(journeys), self._pairs_of_copies
        now = lengths[:, one, one] + lengths[:, other, other]
        periods, pairs = np.nonzero(lengths[:, one, other] + lengths[:, other, one] < now)
        return set(zip(periods.tolist(), one[pairs].tolist(), other[pairs].tolist(), strict=True))

    @cached_property
    def _unpaired(self) -> Any:
        """The encoding as its class wrote it. It is copied late, once its `__init__` has ended."""
        unpaired = copy.copy(self._encoding)
        for name in (*self.METHODS, "walk_in", "_pairing"):
            vars(unpaired).pop(name, None)
        unpaired.problem = self._problem._with_plain_flows(self._problem.flows)
        return unpaired

    def _savings(self, layouts: Rows, periods: range) -> Floats:
        lengths = self._encoding.trip_lengths(layouts, periods)
        spared = self._problem.flows[periods][:, None] - self._transport.sent(lengths, periods)
        return np.asarray(np.nansum(spared * lengths, axis=(2, 3)))


class _AlternatingWalk(Walk):
    """A walk with the pairing held, which pairs again every so many steps, and before it settles.

    Its costs are those with the pairing held, and so in between they may be above the true ones.
    """

    def __init__(self, held: Any, genome: Rows, pairing: Pairing, rng: np.random.Generator) -> None:
        walk: Walk = held.walk(genome, rng)
        super().__init__(walk.plan, walk.cost, walk.violation, walk.sweep, walk.stride, walk._ceiling)
        self.ample = walk.ample
        self._walk = walk
        self._flows = held.problem.flows
        self._pairing = pairing
        self._rng = rng
        strides = _STRIDES + self._flows.size // _TRIPS_PER_STRIDE
        self._interval = max(min(_MOST_SWEEPS * walk.sweep, strides * walk.stride), 1)
        self._since = np.zeros(3, int)
        """The steps since it last paired, and the rises that they took and refused."""

    @property
    def warm_cost(self) -> float:
        return self._walk.warm_cost

    @property
    def rival_sweeps(self) -> float | None:
        return self._walk.rival_sweeps

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        uphill = all_refused = 0
        while steps:
            if self._since[0] >= self._interval or not temperature:
                self._pair_again(temperature, kind)
            some = min(steps, self._interval - int(self._since[0]))
            self._walk.record = self.record
            taken, refused = self._walk.take(some, temperature, kind)
            self._follow()
            self._since += some, taken, refused
            steps -= some
            uphill += taken
            all_refused += refused
        return uphill, all_refused

    def _follow(self) -> None:
        walk = self._walk
        self.genome[:] = walk.genome
        self.ledger[_CURRENT] = walk.ledger[_CURRENT]
        if walk.record < self.record:
            self.record, self.best_genome[:] = walk.record, walk.best_genome

    def _pair_again(self, temperature: float, kind: int) -> None:
        _, uphill, refused = self._since.tolist()
        self._since[:] = 0
        is_warm = temperature and uphill > _WARM * refused
        plan = self.plan if is_warm else self._pairing.relabelled(self.plan)
        lengths = self._pairing.lengths(plan)
        flows = self._pairing.sent(mean_over_periods(lengths) if is_warm else lengths)
        if np.array_equal(flows, self._flows) and np.array_equal(plan, self.genome):
            return
        self._walk = self._pairing.holding(flows).walk(plan, self._rng)
        self._flows = flows
        # A walk may scale its penalty weight to its first temperature.
        self._walk.take(0, temperature, kind)
        self._walk.ledger[PENALTY] = self.ledger[PENALTY]
        self._follow()


def mean_over_periods(lengths: Floats) -> Floats:
    """Each trip's mean length, in each period in which it can be made."""
    absent = np.isnan(lengths)
    mean = np.nansum(lengths, axis=0) / np.maximum((~absent).sum(axis=0), 1)
    return np.where(absent, np.nan, mean)
