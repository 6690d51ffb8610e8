"""An extra cost that is a sum over pairs or places. It is tabulated once, and searched by a kernel."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from floorshift.layout.cells.kernels import terms as kernels
from floorshift.layout.cells.kernels.tables import steady
from floorshift.layout.cells.layout_string import LayoutString
from floorshift.layout.cells.problem import Problem
from floorshift.layout.compiled.rng import LUCK, new_stream
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.plain_walk import PlainWalk
from floorshift.layout.walk import Walk

_MOST_CALLS = 30_000_000


def summed(
    problem: Problem,
    *,
    pairs: Callable[[int, int, int, float], float] | None = None,
    places: Callable[[int, int, int], float] | None = None,
) -> Callable[[Ints], float]:
    """An `extra_cost` that is searched in compiled code, and that `exact` can prove.

    It adds `pairs(period, first, second, distance)` over all ordered pairs of different departments, and
    `places(period, department, location)` over all departments, in every period. All count from 0.
    """
    if not isinstance(problem, Problem):
        raise InputError(
            "A summed cost needs a floor of locations. Give extra_cost a function of the genome."
        )
    periods, count, size = len(problem.periods), len(problem.departments), len(problem.locations)
    distances = steady(problem.distances)
    distinct, rank = np.unique(distances, return_inverse=True)
    by_place, by_pair = np.zeros((0, count, size)), np.zeros((0, count, count, 0))
    if places:
        by_place = _tabulated("places", places, range(periods), range(count), range(size))
    if pairs:
        # No two departments share a location, and a term such as 1 / distance must not be asked about that.
        met = set(distances[:, ~np.eye(size, dtype=bool)].ravel().tolist())

        def pair(t: int, i: int, j: int, distance: float) -> float:
            return pairs(t, i, j, distance) if i != j and distance in met else 0

        by_pair = _tabulated("pairs", pair, range(periods), range(count), range(count), distinct.tolist())
    return _Sum(
        kernels.Terms(by_place, by_pair, rank.reshape(distances.shape).astype(np.uint32)),
        periods,
        _basis(problem),
    )


def _basis(problem: Problem) -> tuple[object, ...]:
    """All of a problem that the tables rest on."""
    return problem.flows.shape, steady(problem.distances).tobytes()


def _tabulated(name: str, term: Callable[..., float], *axes: Sequence[Any]) -> Floats:
    shape = tuple(map(len, axes))
    if math.prod(shape) > _MOST_CALLS:
        raise InputError(
            f"{name} would be called {math.prod(shape):,} times, past the limit of {_MOST_CALLS:,}. "
            "Round the distances, so that fewer differ, or give extra_cost a function of the genome."
        )
    table = np.fromiter(itertools.starmap(term, itertools.product(*axes)), float).reshape(shape)
    for at in np.argwhere(~np.isfinite(table))[:1]:
        arguments = ", ".join(f"{axis[index]:g}" for axis, index in zip(axes, at, strict=True))
        raise InputError(f"{name}({arguments}) is no finite number. Return one, and forbid things by rules.")
    return table


@attrs.frozen(eq=False)
class _Sum:
    terms: kernels.Terms
    periods: int
    basis: tuple[object, ...]

    def __call__(self, genome: Ints) -> float:
        return float(sum(self.of_layouts(genome[t : t + 1], t)[0] for t in range(self.periods)))

    def of_layouts(self, layouts: Ints, t: int) -> Floats:
        """What the terms add to each of these layouts in a period."""
        places, pairs, rank = self.terms
        everyone = np.arange(places.shape[1])
        at, total = np.argsort(layouts)[:, everyone], np.zeros(len(layouts))
        if len(places):
            total += places[t, everyone, at].sum(axis=1)
        if len(pairs):
            ranks = rank[t % len(rank)][at[:, :, None], at[:, None]]
            total += pairs[t, everyone[:, None], everyone, ranks].sum(axis=(1, 2))
        return total

    def folded_into(self, encoding: object) -> LayoutString | None:
        """An encoding whose own cost has these terms, if the kernels can serve this one."""
        if type(encoding) is not LayoutString:
            return None
        problem = encoding.problem
        if _basis(problem) != self.basis:
            raise InputError("This extra_cost was summed for another problem. Call summed on this one.")
        return _SummedString(problem, self)


class _SummedString(LayoutString):
    def __init__(self, problem: Problem, term: _Sum) -> None:
        super().__init__(problem)
        self.term = term
        self.ceiling += 2 * sum(np.abs(table).max(axis=-1, initial=0).sum() for table in term.terms[:2])
        self.penalty = 2 * self.ceiling

    def _remade(self, problem: Problem) -> "_SummedString":
        return _SummedString(problem, self.term)

    def cost(self, genome: Ints) -> float:
        return super().cost(genome) + self.term(genome)

    def layout_costs(self, layouts: Ints, periods: range) -> Floats:
        added = [self.term.of_layouts(layouts, t) for t in periods]
        return np.asarray(super().layout_costs(layouts, periods) + added)

    def walk(self, genome: Ints, rng: np.random.Generator) -> Walk:
        plain = super().walk
        if self.problem.move_rules:
            return PlainWalk(genome, self.cost, rng, self.ceiling, lambda plan: plain(plan, rng))
        return _SummedWalk(self, plain(genome, rng).plan, rng)


class _SummedWalk(Walk):
    def __init__(self, encoding: _SummedString, genome: Ints, rng: np.random.Generator) -> None:
        draft, (movers, places), terms = encoding.draft(genome), encoding.freedom, encoding.term.terms
        cost, breach, _ = encoding.appraise(genome)
        sweep, stride = max(len(movers) * len(places) // 2, 1), max(300_000 // genome.size, 16)
        cost += encoding.term(genome)
        super().__init__(draft.department_at[1:-1], cost, breach, sweep, stride, encoding.ceiling)
        self._problem = encoding.tables, encoding.extras, terms, draft, movers, places
        self._notes = LUCK, self.ledger, self.best_genome, new_stream(rng)
        self._stuck = not len(movers)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        if self._stuck:
            return 0, 0
        return kernels.anneal(*self._problem, *self._notes, kind, steps, temperature)
