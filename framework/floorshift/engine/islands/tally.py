"""Add the islands up to the outcome of their search."""

from collections.abc import Iterable, Sequence

from floorshift.engine.front import undominated
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.member import Population, by_cost
from floorshift.engine.outcome import Outcome, Record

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
    pricer = job.pricer()
    history: list[tuple[float, float]] = []
    for point in sorted(point for island in islands for point in island.history):
        if not history or point[1] < history[-1][1]:
            history.append(point)
    return Outcome(
        genome=best.genome.copy(),
        cost=best.cost,
        optimal=any(best.cost <= island.bound for island in islands),
        stopped=min((island.stopped for island in islands), key=_REASONS.index) or unfinished,
        seed=seed,
        generations=max(island.generation for island in islands),
        seconds=max(island.seconds for island in islands),
        recipe=job.algorithm.as_recipe(),
        history=tuple(history),
        parts=combined(island.records for island in islands),
        encoding=job.encoding,
        evaluations=sum(island.evaluations for island in islands),
        population=tuple(sorted((member for island in islands for member in _members(island)), key=by_cost)),
        front=_front(islands) or (best,),
        ceiling=pricer.ceiling,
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
