"""Stacked bays as a `PlanEncoding`, so that the parts for layouts work on them unchanged."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from floorshift import Genome
from floorshift.layout import Floats, HallProblem, Ints, Plan, Walk
from floorshift_plugins.hall.bays.orders import Orders
from floorshift_plugins.hall.bays.stacked.geometry import place_layouts
from floorshift_plugins.hall.bays.stacked.stock import stock_of
from floorshift_plugins.hall.bays.stacked.walk import Stacks, StackWalk, totals
from floorshift_plugins.hall.bays.tracing import bays_of
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.coordinates.prices import price_moves
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.site import FIELDS, FIXED
from floorshift_plugins.hall.coordinates.spots import fields_of, new_spots
from floorshift_plugins.hall.placing import Placing

_MOST_WITH_TURNS = 100_000
"""With more layouts than this, the list of them all leaves every department unturned."""


class StackedBays(Placing):
    """Each row is a permutation: a layout as in flexible bays, and then a pair for each bit of a turn."""

    effort = 10.0
    exhaustive = False

    def __init__(self, problem: HallProblem) -> None:
        self._free, self._stock = FreeCoordinates(problem), stock_of(problem)
        self._site, stock = self._free.site, self._stock
        self._orders = Orders(len(problem.departments), stock.end, stock.pairs - stock.end)
        self._bits = int(stock.first_bit[-1])
        self.shape = (len(problem.periods), stock.pairs + 2 * self._bits)
        self._placed_today = new_spots(self._site.today[None])
        super().__init__(problem, self._free.ceiling)

    @property
    def budget(self) -> float:
        """The seconds that a search gets when none are named."""
        return self._free.budget

    def random(self, rng: np.random.Generator) -> Ints:
        """One layout for all periods, shaken until it keeps the rules, if it soon does."""
        order = self._orders.squarish(self.problem.areas.max(axis=0), self._stock.height, rng)
        layout = self._joined(order[None], rng.integers(2, size=(1, self._bits)))[0]
        return self._shaken([layout] * self.shape[0], rng)

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        return self.permutation_fault(genome, self.shape)

    def canonical(self, genome: Genome) -> Ints:
        """The genome with no empty bays, and with all that is not on the floor put last, in order."""
        orders, bits = self._parted(genome)
        return self._joined(self._orders.images(orders, 1)[0], bits)

    def images(self, layouts: Ints) -> Ints:
        """4 × layouts × width: the layouts, and the same in mirrored order."""
        orders, bits = self._parted(layouts)
        return np.array([self._joined(image, bits) for image in self._orders.images(orders, 4)])

    def distance(self, genome: Ints, others: Ints) -> Floats:
        """The share of departments that have something else next below them, up to a mirror image."""
        return self._orders.distance(genome[:, : self._stock.pairs], others[..., : self._stock.pairs])

    @property
    def layout_count(self) -> float:
        """How many `all_layouts` gives."""
        return self._listed.number * (2**self._bits if self._lists_turns else 1)

    def all_layouts(self) -> Ints:
        """Every order and division into bays, with no blanks. If those are few, with every turn too."""
        orders = self._listed.every()
        spare = np.tile(np.arange(self._listed.width, self._stock.pairs), (len(orders), 1))
        turns = itertools.product((0, 1) if self._lists_turns else (0,), repeat=self._bits)
        return np.vstack([self._joined(np.hstack([orders, spare]), np.array([one], int)) for one in turns])

    def walk(self, genome: Ints, rng: np.random.Generator) -> Walk:
        """A copy of a genome, ready to be annealed."""
        return StackWalk(self._site, self._stock, self._stacks(genome), self.ceiling, rng)

    def encode(self, plan: Sequence[Sequence[Any]]) -> Ints:
        """The genome that has a plan's order and turns, with no gaps."""
        stock, orders = self._stock, []
        for boxes, there in zip(self.problem.rectangles(plan), self._site.facts["kind"] > FIXED, strict=True):
            bays = bays_of(boxes, np.flatnonzero(there).tolist(), stock.bays)
            order = np.array([*itertools.chain(*bays), *np.flatnonzero(~there)])
            orders.append(self._orders.divided(order[None], np.cumsum([*map(len, bays)], dtype=int)[:-1]))
        owners = np.repeat(np.arange(self._orders.departments), np.diff(stock.first_bit))
        turns = self.problem.turns(plan)[:, owners]
        return self._joined(np.vstack(orders), turns >> (np.arange(self._bits) - stock.first_bit[owners]) & 1)

    def decode(self, genome: Ints) -> Plan:
        """The plan of a genome."""
        return self._free.plan_of(fields_of(self._stacks(genome).spots[1:]))

    @property
    def _listed(self) -> Orders:
        return self._orders._replace(bays=self._stock.bays)

    @property
    def _lists_turns(self) -> bool:
        return self._listed.number <= _MOST_WITH_TURNS >> self._bits

    def _parted(self, layouts: Genome) -> tuple[Genome, Genome]:
        """Any permutations' layouts in bays, and their bits."""
        first = self._stock.pairs
        places = np.argsort(layouts, axis=1)[:, first:]
        return layouts[layouts < first].reshape(-1, first), places[:, ::2] > places[:, 1::2]

    def _joined(self, orders: Genome, bits: Genome) -> Ints:
        pairs = self._stock.pairs + (np.arange(2 * self._bits) ^ bits.repeat(2, axis=1))
        return np.hstack([orders, np.broadcast_to(pairs, (len(orders), pairs.shape[1]))], dtype=np.int32)

    def _totals(self, genome: Ints) -> tuple[float, float]:
        return totals(self._site, self._stacks(genome))

    def _placed(self, t: int, layouts: Ints) -> Records:
        return self._spots(np.full(len(layouts), t), self.canonical(layouts), np.empty((0, 2)))

    def _priced(self, t: int, layouts: Ints) -> Floats:
        prices = np.empty((len(layouts), 2))
        self._spots(np.full(len(layouts), t), self.canonical(layouts), prices)
        return prices[:, 0] + self.penalty * prices[:, 1]

    def _moves(self, t: int, before: Records, after: Records) -> Floats:
        return np.asarray(price_moves(self._site, t, before, after)[0])

    def _spots(self, periods: Genome, layouts: Ints, prices: Floats) -> Records:
        spots = new_spots(np.zeros((len(layouts), len(self.problem.departments), FIELDS)))
        place_layouts(self._site, self._stock, periods, layouts, spots, prices)
        return spots

    def _stacks(self, genome: Ints) -> Stacks:
        plan = self.canonical(genome)
        spots, prices = self._placed_today.repeat(len(plan) + 1, axis=0), np.empty((len(plan), 2))
        place_layouts(self._site, self._stock, np.arange(len(plan)), plan, spots[1:], prices)
        return Stacks(plan, spots, prices, np.zeros(len(plan) + 1))
