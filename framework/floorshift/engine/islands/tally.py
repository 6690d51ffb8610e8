"""Add the islands up to the outcome of their search."""

from collections.abc import Iterable, Sequence
from operator import itemgetter

from floorshift.engine.costs import Costs
from floorshift.engine.front import undominated
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.member import Member, Population, by_cost
from floorshift.engine.outcome import Outcome, Record
from floorshift.engine.trace import Point, Trace, ending_at

_REASONS = (
    "failed",
    "optimal",
    "target",
    "interrupted",
    "",
    "seconds",
    "evaluations",
    "generations",
    "stagnation",
)
"""When islands stop for different reasons, the first of these speaks for the search."""


def tally(job: Job, seed: int, islands: Sequence[Island], unfinished: str = "") -> Outcome:
    """The outcome if the search were to end with these islands, of which at least one is seeded.

    `unfinished` is the reason to give if an island has not stopped.
    """
    best = min((island.best for island in islands if island.best), key=by_cost)
    costs = job.costs
    sign = costs.abilities.sign
    trace = ending_at(best.cost, _merged(job, islands, [island.trace for island in islands]))
    names = dict.fromkeys(name for island in islands for name in island.recorded)
    population = sorted((member for island in islands for member in _members(island)), key=by_cost)
    return Outcome(
        genome=best.genome.copy(),
        cost=_as_given([best], costs)[0].cost,
        feasible=best.cost < costs.ceiling,
        optimal=any(best.cost <= island.bound for island in islands),
        stopped=min((island.stopped for island in islands), key=_REASONS.index) or unfinished,
        seed=seed,
        generations=max(island.generation for island in islands),
        seconds=max(island.seconds for island in islands),
        recipe=job.algorithm.as_recipe(),
        trace=tuple((seconds, count, sign * cost) for seconds, count, cost in trace if cost < costs.ceiling),
        recorded={name: _merged(job, islands, [i.recorded.get(name, ()) for i in islands]) for name in names},
        parts=combined(island.records for island in islands),
        encoding=job.encoding,
        evaluations=sum(island.evaluations for island in islands),
        population=_as_given(population, costs),
        front=_as_given(_front(islands) or (best,), costs),
        ceiling=costs.ceiling,
    )


def _merged(job: Job, islands: Sequence[Island], traces: Sequence[Trace]) -> Trace:
    """The islands' points as one series. They go side by side, so all are taken to have priced as many."""
    if len(islands) == 1:
        return traces[0]
    total = sum(island.evaluations for island in islands)
    points = [point for trace in traces for point in trace]
    # A run that is limited by evaluations repeats, and so must its trace.
    points.sort(key=itemgetter(1) if job.algorithm.stop.evaluations else itemgetter(0))
    merged: list[Point] = []
    seconds, count = 0.0, 0
    for own_seconds, own_count, figure in points:
        seconds = max(seconds, own_seconds)
        count = max(count, min(own_count * len(islands), total))
        merged.append((seconds, count, figure))
    return tuple(merged)


def _as_given(members: Sequence[Member], costs: Costs) -> Population:
    """The members with their objectives in the signs that the cost gave them."""
    abilities = costs.abilities
    if not abilities.objective_signs:
        return tuple(members)
    return tuple(
        Member(m.genome, abilities.sign * m.cost, abilities.signed(m.objectives), m.constraints)
        for m in members
    )


def _members(island: Island) -> Population:
    """An island that was stopped in its seeding has only its best."""
    return island.population or tuple(filter(None, [island.best]))


def _front(islands: Sequence[Island]) -> Population:
    if len(islands) == 1:
        return islands[0].front
    return undominated(member for island in islands for member in island.front)


def combined(islands: Iterable[Iterable[Record]]) -> tuple[Record, ...]:
    """The records of several islands added up. A part that is twice in one slot keeps two records."""
    totals: dict[tuple[str, str, int], Record] = {}
    for records in islands:
        seen: list[tuple[str, str]] = []
        for record in records:
            name = (record.slot, record.part)
            total = totals.setdefault((*name, seen.count(name)), Record(*name))
            seen.append(name)
            for count in ("calls", "seconds", "accepted", "bests", "steps"):
                setattr(total, count, getattr(total, count) + getattr(record, count))
    return tuple(totals.values())
