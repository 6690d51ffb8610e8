"""What the parts for layout problems ask of an encoding, whatever kind of floor it stands for."""

import abc
import functools
import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Floats, Ints
from floorshift.layout.minimax import Minimax
from floorshift.layout.pairing import Pairing
from floorshift.layout.plain_walk import PlainWalk
from floorshift.layout.plant import Plan, Plant
from floorshift.layout.rules import Limit
from floorshift.layout.verified import is_verified, verified
from floorshift.layout.walk import Aside, StepKind, Timed, Walk
from floorshift.system.clock import clock

Rows = NDArray[Any]
"""Layouts, one to a row. They are 32-bit integers, unless the encoding's `canonical` says otherwise."""
_MOST_WARMING = 8
"""Limits on moves raise the temperatures by at most this factor."""
_MOST_PAIRINGS = 10
_MOST_SECONDS = 50
_SIZE_PER_SECOND = 900
"""A search gets a second for so many periods × departments²."""
_LARGEST_SCALE = 1e30
"""A cost above this has a penalty in it, and says nothing of the problem's scale."""


class Judge(Protocol):
    """What an encoding needs of a `floorshift.Run`."""

    rng: np.random.Generator

    @property
    def extra_cost(self) -> object: ...
    def cost(self, genome: Rows) -> float: ...


class PlanEncoding(abc.ABC):
    """An encoding whose genome has one row, a layout, for each period.

    Subclass it, and the DP crossover, annealing, `hybrid` and `exact` all work on the new encoding.

    A plan that breaks a rule is still a legal genome. It costs `penalty` more for each unit of violation,
    which puts it above `ceiling`, where no plan that keeps the rules can be.
    """

    clock = staticmethod(clock)
    repeatable = True
    effort = 1.0
    """About how long it takes to price a layout or a move, the layout string being 1."""
    _PRICING: tuple[str, ...] = ("cost",)
    """The methods by which a subclass can change what a genome costs."""
    exhaustive = True
    """Whether every plan has a genome, so that the best genome is an optimal plan."""
    pairs_copies = False
    """Whether a subclass pairs copies itself. If not, it prices `flows` as given, and pairing is added."""
    _pairing: Pairing | None = None
    _gauges_by_trial = True
    """Whether its walks find their temperatures by counting refusals, which limits on moves upset."""

    def __init__(self, problem: Plant, largest_cost: float) -> None:
        self.problem = problem
        self.ceiling = 2 * largest_cost + 1
        self.penalty = 2 * self.ceiling
        if problem.copies and not self.pairs_copies:
            self._pairing = Pairing(self)
            written = (name for name in Pairing.METHODS if getattr(type(self), name) is not PlanEncoding.walk)
            vars(self).update({name: getattr(self._pairing, name) for name in written})
        if problem.risk != "mean":
            minimax = Minimax(self)
            self.ceiling *= minimax.spread
            self.penalty *= minimax.spread
            vars(self).update(cost=minimax.cost, walk_in=minimax.walk_in)

    @property
    def budget(self) -> float:
        """The seconds that a search gets when none are named: from 1 for a small problem up to 50."""
        count, periods = len(self.problem.departments), len(self.problem.periods)
        return float(min(max(round(count**2 * periods / _SIZE_PER_SECOND), 1), _MOST_SECONDS))

    @property
    def standstill(self) -> "PlanEncoding | None":
        """An encoding of one period, in which a layout costs what it does when held through a whole plan.

        With one, `hybrid` seeks the plan that never moves first, and then lets the periods part from it.
        """
        return None

    def canonical(self, genome: NDArray[Any]) -> Rows:
        """The one form to keep of all the genomes that mean the same plan."""
        return genome.astype(np.int32, copy=False)

    def images(self, layouts: Rows) -> Rows:
        """Images × layouts × width: the layouts themselves, then each mirror image of them."""
        return layouts[None]

    def distance(self, genome: Rows, others: Rows) -> Floats:
        """From 0 to 1, how much a genome differs from each of others (stacked), up to a mirror image."""
        differing = (self.images(genome)[:, None] != others).sum(axis=(2, 3))
        return np.asarray(differing.min(axis=0) / genome.size)

    @property
    def layout_count(self) -> float:
        """At least the number of layouts that `all_layouts` gives. Infinite if they cannot be listed."""
        return math.inf

    @property
    def layout_width(self) -> int:
        """How many genes a layout has."""
        return int(self.random(np.random.default_rng(0)).shape[1])

    def all_layouts(self) -> Rows:
        """Every layout that might keep the rules."""
        raise NotImplementedError

    @property
    def move_bound_bytes(self) -> float:
        """At least the memory that `move_bound` takes for its tables."""
        return 0

    def move_bound(self, layouts: Rows) -> Callable[[int, Floats], Floats]:
        """A function of a period and a total for each of `all_layouts`, on which `exact` rests its bounds.

        For each layout it gives at most the least, over all layouts, of that one's total plus the cost of
        moving between the two, either way, into that period. The nearer it comes, the less there is to
        search.
        """
        return lambda _, totals: np.full_like(totals, totals.min())

    @abc.abstractmethod
    def random(self, rng: np.random.Generator) -> Rows:
        """A random genome, which keeps the rules if that is easily done."""

    @abc.abstractmethod
    def fault(self, genome: NDArray[Any]) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""

    @verified
    def cost(self, genome: Rows) -> float:
        """What a genome costs, with the penalty for any broken rule. By default, `layout_costs` and moves."""
        periods = range(len(genome))
        spending = [self.move_costs(t, genome[t - 1 : t], genome[t : t + 1])[0, 0] for t in periods[1:]]
        cost = float(self.layout_costs(genome, periods).trace() + sum(spending))
        return cost + self.penalty * sum(limit.violation(totals) for limit, totals in self._totals(genome))

    def excess_moves(self, genome: Rows) -> int:
        """How many more moves a genome makes than `max_moves` allows."""
        if (most := self.problem.max_moves) is None:
            return 0
        later = (self.move_counts(t, genome[t - 1 : t], genome[t : t + 1]) for t in range(1, len(genome)))
        return max(int(self.opening_counts(genome[:1])[0] + sum(counts[0, 0] for counts in later)) - most, 0)

    def is_whole(self, run: Judge, genomes: Iterable[Rows] = ()) -> bool:
        """Whether `layout_costs` and `move_costs` see all of the run's cost, as a proof needs.

        They do not if the run has an extra cost, if a subclass has changed `cost` and not them, or if they
        fail to add up to it for one of these genomes.
        """
        if run.extra_cost or self._outdates("layout_costs"):
            return False
        if self._is_verified:
            return True
        costs = ((run.cost(one), PlanEncoding.cost(self, one)) for one in genomes)
        return all(math.isclose(*both, rel_tol=1e-9) or min(both) >= self.ceiling for both in costs)

    @abc.abstractmethod
    def layout_costs(self, layouts: Rows, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""

    @abc.abstractmethod
    def opening_costs(self, layouts: Rows) -> Floats:
        """The moves from today's layout to each: the part of `layout_costs` that the first budget pays."""

    @abc.abstractmethod
    def move_costs(self, period: int, before: Rows, after: Rows) -> Floats:
        """The cost of going from each layout to each, on the way into a period after the first."""

    def opening_counts(self, layouts: Rows) -> Ints:
        """The number of the moves that `opening_costs` prices."""
        return np.rint(self._counter.opening_costs(layouts)).astype(np.int32)

    def move_counts(self, period: int, before: Rows, after: Rows) -> Ints:
        """The number of the moves that `move_costs` prices.

        By default both counts come from another of this class, made for the problem with every move at 1.
        """
        return np.rint(self._counter.move_costs(period, before, after)).astype(np.int32)

    @property
    def steady_moves(self) -> bool:
        """Whether `move_costs` is the same for every period."""
        return False

    def trip_lengths(self, layouts: Rows, periods: range) -> Floats:
        """For periods × layouts × width, the departments × departments distances of each, NaN for the absent.

        Copies are paired on these. By default they come from the problem's `price`, which is slow.
        """
        rows = np.clip(np.arange(len(self.problem.periods)) - periods.start, 0, len(periods) - 1)
        shape, unpaired = self.problem.flows.shape, self.problem._with_plain_flows(self.problem.flows)
        found = [unpaired.price(self.decode(plan)).distances for plan in layouts[rows].swapaxes(0, 1)]
        return np.stack([np.broadcast_to(distances, shape)[periods] for distances in found], axis=1)

    def alternate(self, genome: Rows, improve: Callable[[Self, Rows], Rows]) -> Rows:
        """`improve(encoding, genome)`, for a part that reads the flows and knows nothing of copies.

        With copies it is given an encoding with the genome's pairing held, and again while that changes.
        """
        if self._pairing is None:
            return improve(self, genome)
        for _ in range(_MOST_PAIRINGS):
            held = self._pairing.held(genome)
            genome = self.canonical(improve(held, genome))
            if math.isclose(self.cost(genome), held.cost(genome)):
                break
        return genome

    def walk(self, genome: Rows, rng: np.random.Generator) -> Walk:
        """A copy of a genome, ready to be annealed. By default it swaps, in Python, within permutations."""
        return PlainWalk(genome, self.cost, rng, self.ceiling)

    def walk_in(self, run: Judge, genome: Rows) -> Walk:
        """`walk`, on the whole cost of a run. Where the encoding's own cannot see it all, that proposes."""
        walk = self._whole_walk(run, genome)
        if self.problem.move_rules and self._gauges_by_trial and (free := self._unlimited):
            walk._calibrate_elsewhere = functools.partial(self._calibrate_without_limits, free, run, genome)
        return walk

    def _calibrate_without_limits(
        self,
        free: "PlanEncoding",
        judge: Judge,
        genome: Rows,
        heats: Sequence[float],
        run: Timed,
        moves: StepKind,
    ) -> list[float]:
        """`Walk.gauge` under limits on moves, which refuse most steps however hot the walk is.

        The trial is made without them. But the fewer the moves allowed, the more each is worth, and the more
        heat it takes to give one up for another. That is so only where they tie the plan to today's layout.
        If any layout may be held throughout, most steps make no move at all.
        """
        judged = SimpleNamespace(
            rng=judge.rng,
            extra_cost=judge.extra_cost,
            cost=lambda plan: judge.cost(plan) - self.cost(plan) + free.cost(plan),
        )
        walk = free.walk_in(judged, genome)
        temperatures = walk.gauge(heats, Aside(run, 1), moves)
        held = free.random(judge.rng)[:1].repeat(len(genome), axis=0)
        warming = min(self._overuse(walk.plan), _MOST_WARMING) if self._overuse(held) > 1 else 1
        return [temperature * warming for temperature in temperatures]

    def _overuse(self, genome: Rows) -> float:
        """How many times more a genome moves than the tightest of the limits allows, and at least 1."""
        overuse = 1.0
        for limit, totals in self._totals(genome):
            if used := limit.in_all(totals):
                allowed = limit.in_all(np.minimum(totals, limit.ceilings))
                overuse = max(overuse, used / allowed if allowed else math.inf)
        return overuse

    def _totals(self, genome: Rows) -> list[tuple[Limit, Floats]]:
        """Each limit on moves, with what a genome's moves bring its totals to."""
        limits = self.problem.move_limits.values()
        moves = self.problem.price(self.decode(genome)).moves if limits else ()
        return [(limit, limit.totals(moves, self.problem.departments)) for limit in limits]

    def _whole_walk(self, run: Judge, genome: Rows) -> Walk:
        fast = None if type(self).walk is PlanEncoding.walk else functools.partial(self.walk, rng=run.rng)
        if fast and not (run.extra_cost or self._outdates("walk")):
            walk = fast(genome)
            if self._is_verified:
                return walk
            if (cost := run.cost(walk.plan)) >= self.ceiling or math.isclose(cost, walk.cost, rel_tol=1e-6):
                return walk
        # A term that the ceiling knows nothing of may dwarf it.
        scale = abs(run.cost(genome))
        return PlainWalk(
            genome, run.cost, run.rng, self.ceiling + (scale if scale < _LARGEST_SCALE else 0), fast
        )

    @abc.abstractmethod
    def encode(self, plan: Sequence[Sequence[Any]]) -> Rows:
        """The genome of a plan."""

    @abc.abstractmethod
    def decode(self, genome: Rows) -> Plan:
        """The plan of a genome."""

    @functools.cached_property
    def _counter(self) -> "PlanEncoding":
        kind: Any = type(self)
        counter: PlanEncoding = kind(self.problem.replace(move_costs=1, move_costs_per_distance=0, risk=None))
        return counter

    @functools.cached_property
    def _unlimited(self) -> "PlanEncoding | None":
        return self._remade(self.problem.replace(**dict.fromkeys(self.problem.move_rules)))

    def _journeys(self, genome: Rows) -> Floats | None:
        """Periods × departments × departments: the distance from where one stood to where another stands.

        It is 0 from one that stood nowhere. With None, a walk leaves each copy under its own name.
        """
        return None

    def _minimax_walk(
        self, genome: Rows, rng: np.random.Generator, deviations: Floats, sums: Floats
    ) -> Walk | None:
        """A walk on the cost plus the greatest of several more handling costs, if a kernel can keep those up.

        `deviations` has the flows of each, and `sums` what they come to now.
        """
        return None

    def _exchanged(self, layouts: Rows, one: int, other: int) -> Rows:
        """The layouts with two departments in each other's places."""
        return np.where(layouts == one, other, np.where(layouts == other, one, layouts))

    def _remade(self, problem: Any) -> "PlanEncoding | None":
        """The same encoding for a changed problem, or None if there is no telling how to make it."""
        kind: Any = type(self)
        return kind(problem) if _takes_only_a_problem(kind) else None

    @property
    def _homes(self) -> list[Mapping[str, Any]]:
        """Where a method is looked for, in order, leaving aside what pairing has added."""
        own = {name: one for name, one in vars(self).items() if not _is_added(one)}
        return [own, *map(vars, type(self).__mro__)]

    def _outdates(self, method: str) -> bool:
        """Whether the cost was changed after this method was written, by a subclass or on the instance."""
        first = next(home for home in self._homes if home.keys() & {method, *self._PRICING})
        return method not in first

    @functools.cached_property
    def _is_verified(self) -> bool:
        """Whether `cost` is known to agree with the walk, and with the costs of layouts and moves."""
        return is_verified(next(home["cost"] for home in self._homes if "cost" in home))

    def permutation_fault(self, genome: NDArray[Any], shape: tuple[int, int]) -> str | None:
        """`fault`, where every layout is a permutation whose lowest numbers are the departments."""
        if genome.shape != shape:
            return f"an array of shape {genome.shape}, where a plan has shape {shape}"
        if genome.dtype.kind not in "iu":
            return f"a plan of {genome.dtype} numbers, where a plan has integers"
        wrong = np.sort(genome, axis=1) != np.arange(shape[1])
        if not wrong.any():
            return None
        t = int(wrong.any(axis=1).argmax())
        values, counts = np.unique(genome[t], return_counts=True)
        if len(strays := values[(values < 0) | (values >= shape[1])]):
            return f"a plan in which period {t + 1} has the number {strays[0]}, outside 0 to {shape[1] - 1}"
        names = self.problem.departments
        twice, times = values[counts.argmax()], counts.max()
        name = f'"{names[twice]}"' if twice < len(names) else f"the marker {twice}"
        return f"a plan in which period {t + 1} has {name} {'twice' if times == 2 else f'{times} times'}"


def _takes_only_a_problem(kind: type) -> bool:
    return len(inspect.signature(kind).parameters) == 1


def _is_added(method: object) -> bool:
    return inspect.ismethod(method) and isinstance(method.__self__, Pairing)
