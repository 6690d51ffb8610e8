"""What a search found."""

from collections.abc import Sequence
from typing import Any

import attrs

from floorshift.engine.encoding import Genome
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.recipes.flattening import Recipe
from floorshift.engine.record import Record, combined

_REASONS = ("failed", "optimal", "target", "interrupted", "", "seconds", "generations", "stagnation")
"""When islands stop for different reasons, the first of these speaks for the search."""


@attrs.frozen(eq=False, kw_only=True)
class Outcome:
    """The best genome of a search, and how it was found."""

    genome: Genome = attrs.field(repr=False)
    cost: float
    optimal: bool
    stopped: str
    """Why the search ended: generations, seconds, target, stagnation, optimal, interrupted or failed."""
    seed: int
    generations: int
    seconds: float
    recipe: Recipe = attrs.field(repr=False)
    history: tuple[tuple[float, float], ...] = attrs.field(repr=False)
    """The seconds and the cost at each new best."""
    parts: tuple[Record, ...] = attrs.field(repr=False)
    encoding: Any = attrs.field(repr=False)

    @classmethod
    def of(cls, job: Job, seed: int, islands: Sequence[Island], unfinished: str = "") -> "Outcome":
        """The outcome if the search were to end with these islands, of which at least one is seeded.

        `unfinished` is the reason to give if an island has not stopped.
        """
        genome, cost = min((island.best for island in islands if island.best), key=lambda best: best[1])
        history: list[tuple[float, float]] = []
        for point in sorted(point for island in islands for point in island.history):
            if not history or point[1] < history[-1][1]:
                history.append(point)
        return cls(
            genome=genome.copy(),
            cost=cost,
            optimal=any(cost <= island.bound for island in islands),
            stopped=min((island.stopped for island in islands), key=_REASONS.index) or unfinished,
            seed=seed,
            generations=max(island.generation for island in islands),
            seconds=max(island.seconds for island in islands),
            recipe=job.algorithm.as_recipe(),
            history=tuple(history),
            parts=combined(island.records for island in islands),
            encoding=job.encoding,
        )
