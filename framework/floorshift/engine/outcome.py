"""What a search found, and what each part did towards it."""

from typing import Any

import attrs

from floorshift.engine.encoding import Abilities, Genome
from floorshift.engine.member import Population
from floorshift.engine.recipe import Recipe
from floorshift.engine.trace import Trace, history_of

RESULT_FORMAT = 1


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
    """True only when a part has proved that no genome costs less."""
    stopped: str
    """Why it ended: generations, evaluations, seconds, target, stagnation, optimal, interrupted or failed."""
    seed: int
    """The seed of the random numbers."""
    generations: int
    """The most that any island finished."""
    evaluations: int
    """How many genomes were priced, on all islands. The small changes that kernels try are in `parts`."""
    seconds: float
    """The time spent searching, without start-up and compiling."""
    recipe: Recipe = attrs.field(repr=False)
    """Every part and parameter. `search` takes it as it is."""
    trace: Trace = attrs.field(repr=False)
    """The seconds, the evaluations and the cost at each new best that is feasible."""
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
        from importlib.metadata import version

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
        return found | {"parts": [*map(attrs.asdict, self.parts)], "version": version("floorshift")}
