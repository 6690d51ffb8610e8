"""What a search found, how its best cost fell, and what each part did towards it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from floorshift.engine.encoding import Abilities, Genome, Population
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
class Course:
    """How a search went. An outcome, a layout's result and a study's trial each add what it found."""

    optimal: bool = False
    """True only when the search has proved that nothing costs less."""
    stopped: str = ""
    """Why it ended: generations, evaluations, seconds, target, stagnation, optimal, interrupted or failed."""
    seed: int = 0
    """Where chance started from."""
    generations: int = 0
    """The most that any island finished."""
    evaluations: int = 0
    """How many genomes were priced, on all islands. A kernel's small changes are the `steps` in `parts`."""
    seconds: float = 0.0
    """The time spent searching, without start-up and compiling."""
    recipe: Mapping[str, Any] = attrs.field(factory=dict, repr=False)
    """Every part, parameter and limit. `solve` and `search` take it as it is."""
    trace: Trace = attrs.field(default=(), repr=False)
    """The seconds, the evaluations and the cost at each new best that kept the rules."""
    recorded: Mapping[str, Trace] = attrs.field(factory=dict, repr=False)
    """For each name given to `run.record`: the seconds, the evaluations and the value at each call."""
    parts: tuple[Record, ...] = attrs.field(default=(), repr=False)
    """What each part did."""

    @property
    def history(self) -> tuple[tuple[float, float], ...]:
        """The trace without the evaluations."""
        return tuple((seconds, cost) for seconds, _, cost in self.trace)


def course_of(found: Course) -> dict[str, Any]:
    """The keywords that give another record of the search this one's course."""
    return {name: getattr(found, name) for name in attrs.fields_dict(Course)}


@attrs.frozen(eq=False, kw_only=True)
class Outcome(Course):
    """The best genome of a search, and how it was found."""

    genome: Genome = attrs.field(repr=False)
    """The cheapest that was priced. With several objectives, the best in the first."""
    cost: float
    """What it costs, with any extra cost. If the cost is noisy, the mean of fresh draws."""
    feasible: bool
    """Whether it keeps every rule and constraint. If not, it is the nearest, and its `cost` is a penalty."""
    population: Population = attrs.field(repr=False)
    """The last members of all islands, the cheapest first."""
    front: Population = attrs.field(repr=False)
    """The members that nothing priced dominates, in order of `objectives`. With one objective, the best."""
    encoding: Any = attrs.field(repr=False)
    """The encoding that was searched."""
    ceiling: float = attrs.field(repr=False)
    """A cost of this or more means a broken rule."""

    @property
    def solution(self) -> Any:
        """The genome as its encoding decodes it, or else as lists."""
        return Abilities.of(self.encoding).decode(self.genome)

    def as_dict(self) -> dict[str, Any]:
        """The keys of the result file for a problem that is no layout."""
        found = {"format": RESULT_FORMAT, "cost": self.cost, "solution": self.solution}
        if self.front[0].objectives[1:]:
            decode = Abilities.of(self.encoding).decode
            points = ({"objectives": [*m.objectives], "solution": decode(m.genome)} for m in self.front)
            found["front"] = list(points)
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


def ending_at(cost: float, trace: Iterable[Point]) -> Trace:
    """The points that were each the best yet. One below the final `cost` has turned out untrue, and goes."""
    kept: list[Point] = []
    for seconds, evaluations, reached in trace:
        if math.isclose(reached, cost, rel_tol=_ROUNDING):
            reached = max(reached, cost)
        if cost <= reached < (kept[-1][2] if kept else math.inf):
            kept.append((seconds, evaluations, reached))
    return tuple(kept)
