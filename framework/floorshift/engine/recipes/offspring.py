"""A generation's children, handled together. That is much quicker, if a mutation can take them at once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from floorshift.engine.encoding import Genome
from floorshift.engine.member import Member, Population
from floorshift.engine.recipes import adaptive
from floorshift.engine.recipes.calls import Caller
from floorshift.engine.run import Run


class Offspring:
    """The children so far, and the parts that made each. A copy of one of `population` is always mutated."""

    def __init__(self, adaptive: bool, population: Population) -> None:
        self._population = population
        self._genomes: list[Genome] = []
        self._adaptive = adaptive
        self._contributors: list[tuple[Caller, Sequence[int]]] = []

    def add(self, crossover: Caller, children: list[Genome]) -> None:
        """Take a crossover's children."""
        self._contributors.append((crossover, range(len(self._genomes), len(self._genomes) + len(children))))
        self._genomes += children

    def mutated(self, children: list[Genome], parts: Sequence[Caller], run: Run) -> list[Genome]:
        """Give each mutation the children for which its turn has come."""
        self._genomes = children.copy()
        count = len(children)
        drawn = None
        spared = any(part.rate < 1 for part in parts)
        copies = self._copies() if self._population and spared else np.zeros(count, bool)
        if self._adaptive and parts[1:]:
            drawn = np.cumsum(adaptive.probabilities(parts)[:-1]).searchsorted(run.rng.random(count))
        for number, part in enumerate(parts):
            turns = np.arange(count) if drawn is None else (drawn == number).nonzero()[0]
            if part.rate < 1:
                turns = turns[(run.rng.random(len(turns)) < part.rate) | (copies[turns] & (part.rate > 0))]
            if places := turns.tolist():
                self._contributors.append((part, places))
                mutants = part.mutate_all([self._genomes[place] for place in places], run)
                for place, mutant in zip(places, mutants, strict=True):
                    self._genomes[place] = mutant
        return self._genomes

    def _copies(self) -> NDArray[np.bool_]:
        """Which children are the same as a member, or as an earlier child."""
        # A checked genome's base is its bytes.
        firsts = {member.genome.base: -1 for member in self._population}
        return np.array([firsts.setdefault(g.base, at) != at for at, g in enumerate(self._genomes)], bool)

    def credit(
        self, shared: Sequence[Caller], survivors: set[Member], median: float, newest: Genome | None, run: Run
    ) -> None:
        """Count the children that survived, and any that is the best yet, for the parts that made them."""
        # With several objectives, a child that is expensive in the first may be as good as any.
        earnings = {id(m.genome): m.cost < median or len(m.objectives) > 1 for m in survivors}
        earned = [earnings.get(id(genome)) for genome in self._genomes]
        found = next((place for place, genome in enumerate(self._genomes) if genome is newest), -1)
        for part, places in [*((part, range(len(earned))) for part in shared), *self._contributors]:
            own = [earned[place] for place in places]
            best = found in places
            part.record.accepted += len(own) - own.count(None)
            part.record.bests += best and part.counted is not run.best
            if self._adaptive and own:
                adaptive.reward(part, own.count(True) + adaptive.BEST_REWARD * best, len(own))
