"""What a search found, how its best cost fell, and what each part did towards it."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import attrs

from floorshift.engine.encoding import Abilities, Genome, Population
from floorshift.engine.recipe import Recipe
from floorshift.system.extras import version

RESULT_FORMAT = 1

Point = tuple[float, int, float]
"""The seconds, the evaluations and the figure."""
Trace = tuple[Point, ...]

_ROUNDING = 1e-6
"""A kernel's running total may be off by this share."""


@attrs.define
class Record:
    """One part's work. A child counts for every part that had a hand in it."""

    slot: str
    part: str
    calls: int = 0
    seconds: float = 0.0
    accepted: int = 0
    """Children that entered the population."""
    bests: int = 0
    """Children that were the best yet."""
    steps: int = 0
    """Small changes tried, if the part counts them."""


@attrs.frozen(eq=False, kw_only=True)
class Outcome:
    """The best genome of a search, and how it was found."""

    genome: Genome = attrs.field(repr=False)
    """The cheapest that was priced. With several objectives, the best in the first."""
    cost: float
    """What it costs, with any extra cost. If the cost is noisy, the mean of fresh draws."""
    feasible: bool
    """Whether it keeps every rule and constraint. If not, it is the nearest, and its `cost` is a penalty."""
    optimal: bool
    """True only when the search has proved that no plan costs less."""
    stopped: str
    """Why it ended: generations, evaluations, seconds, target, stagnation, optimal, interrupted or failed."""
    seed: int
    """Where chance started from."""
    generations: int
    """The most that any island ran."""
    evaluations: int
    """How many plans were priced whole. The small changes that kernels try are the `steps` in `parts`."""
    seconds: float
    """The time spent searching, without start-up and compiling."""
    recipe: Recipe = attrs.field(repr=False)
    """Every part and parameter. `solve` takes it as it is."""
    trace: Trace = attrs.field(repr=False)
    """The seconds, the evaluations and the cost at each new best plan that met the rules."""
    recorded: dict[str, Trace] = attrs.field(repr=False)
    """For each name given to `run.record`: the seconds, the evaluations and the value at each call."""
    parts: tuple[Record, ...] = attrs.field(repr=False)
    """What each part did."""
    population: Population = attrs.field(repr=False)
    """The last members of all islands, the cheapest first."""
    front: Population = attrs.field(repr=False)
    """The members that nothing priced dominates, in order of `objectives`. With one objective, the best."""
    encoding: Any = attrs.field(repr=False)
    """The encoding that was searched."""
    ceiling: float = attrs.field(repr=False)
    """A cost of this or more means a broken rule."""

    @property
    def history(self) -> tuple[tuple[float, float], ...]:
        """The trace without the evaluations."""
        return history_of(self.trace)

    @property
    def solution(self) -> Any:
        """The genome as its encoding decodes it, or else as lists."""
        return Abilities.of(self.encoding).decode(self.genome)

    def as_dict(self) -> dict[str, Any]:
        """The keys of the result file for a problem that is no layout."""
        found = {"format": RESULT_FORMAT, "cost": self.cost, "solution": self.solution}
        if self.front[0].objectives[1:]:
            decode = Abilities.of(self.encoding).decode
            found["front"] = [
                {"objectives": [*m.objectives], "solution": decode(m.genome)} for m in self.front
            ]
        if self.recorded:
            found["recorded"] = self.recorded
        facts = ("optimal", "seed", "generations", "evaluations", "seconds", "stopped", "recipe")
        found |= {name: getattr(self, name) for name in facts}
        return found | {"parts": [*map(attrs.asdict, self.parts)], "version": version()}


def combined(islands: Iterable[Iterable[Record]]) -> tuple[Record, ...]:
    """The records of several islands added up. A part that is twice in one slot keeps two records."""
    totals: dict[tuple[str, str, int], Record] = {}
    for records in islands:
        seen: Counter[tuple[str, str]] = Counter()
        for record in records:
            name = record.slot, record.part
            seen[name] += 1
            total = totals.setdefault((*name, seen[name]), Record(*name))
            for count in ("calls", "seconds", "accepted", "bests", "steps"):
                setattr(total, count, getattr(total, count) + getattr(record, count))
    return tuple(totals.values())


def from_history(history: Iterable[Sequence[float]]) -> Trace:
    """The trace of a search that was stored without counts of evaluations."""
    return tuple((seconds, 0, figure) for seconds, figure in history)


def history_of(trace: Iterable[Point]) -> tuple[tuple[float, float], ...]:
    """The seconds and the figure alone."""
    return tuple((seconds, figure) for seconds, _, figure in trace)


def ending_at(cost: float, trace: Iterable[Point]) -> Trace:
    """The points that were each the best yet. One below the final `cost` has turned out untrue, and goes."""
    kept: list[Point] = []
    for seconds, evaluations, reached in trace:
        if math.isclose(reached, cost, rel_tol=_ROUNDING):
            reached = max(reached, cost)
        if cost <= reached < (kept[-1][2] if kept else math.inf):
            kept.append((seconds, evaluations, reached))
    return tuple(kept)
