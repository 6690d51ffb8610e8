"""An island's parts behind one call per slot, with the counting that keeps the loop plain.

Where a slot has several parts, initialisations, selections and crossovers pool what they return, and
mutations and replacements follow one another. With `adaptive`, one of them is drawn for each call instead.
"""

from collections.abc import Sequence

from floorshift.engine import operator
from floorshift.engine.algorithm import Lineup
from floorshift.engine.encoding import Genome
from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.hooks import SLOTS
from floorshift.engine.operator import Operator
from floorshift.engine.run import Member, Population, Run, by_cost

_MEMORY = 0.95
"""The share of a part's merit that outlasts each use."""
_EXPLORATION = 0.1
"""The share of adaptive choices that ignore merit, so that no part is dropped for good."""
_BEST_REWARD = 4


class Parts:
    """The parts of one island."""

    def __init__(self, lineup: Lineup) -> None:
        self.operators = [Operator(entry) for entry in lineup.entries]
        self._slots = {slot: [o for o in self.operators if o.record.slot == slot] for slot in SLOTS}
        self._adaptive = lineup.adaptive
        self._selectors: list[Operator] = []
        self._mutants: list[tuple[Genome, tuple[Operator, ...]]] = []
        self._crossed_by: dict[int, tuple[Genome, Operator]] = {}

    def initialisation(self, run: Run) -> Population:
        """The first population."""
        population: list[Member] = []
        for part in self._slots["initialisation"]:
            if population and (run.expired or min(map(by_cost, population)) <= run.bound):
                break
            try:
                found = part.call(operator.seeds, run)
            except UnsuitableError:
                if not part.entry.optional:
                    raise
            else:
                part.record.accepted += len(found)
                population += found
        if not population:
            parts = " and ".join(str(part.entry.part) for part in self._slots["initialisation"])
            raise PluginError(f"{parts} returned no genomes.")
        return tuple(sorted(population, key=by_cost))

    def selection(self, population: Population, run: Run) -> list[Genome]:
        """The parents of this generation."""
        self._selectors = self._turn("selection", run)
        return [g for part in self._selectors for g in part.call(operator.genomes, run, population)]

    def crossover(self, parents: list[Genome], run: Run) -> list[Genome]:
        """Their children, or the parents themselves if no crossover's turn has come."""
        parts = self._turn("crossover", run) if parents else []
        children = []
        for part in parts:
            for child in part.call(operator.genomes, run, list(parents)):
                self._crossed_by[id(child)] = (child, part)
                children.append(child)
        return children if parts else parents

    def mutation(self, genome: Genome, run: Run) -> Genome:
        """A child after each mutation whose turn has come."""
        crossed = self._crossed_by.get(id(genome))
        parts = self._turn("mutation", run)
        for part in parts:
            genome = part.call(operator.one_genome, run, genome)
        self._mutants.append((genome, (crossed[1], *parts) if crossed else tuple(parts)))
        return genome

    def replacement(self, population: Population, children: Population, run: Run) -> Population:
        """The next population."""
        parts, survivors = self._turn("replacement", run), population
        for part in parts:
            survivors = tuple(sorted(part.call(operator.members, run, survivors, children), key=by_cost))
        self._credit([*self._selectors, *parts], population, children, survivors, run)
        self._selectors, self._mutants, self._crossed_by = [], [], {}
        return survivors

    def _turn(self, slot: str, run: Run) -> list[Operator]:
        parts = self._slots[slot]
        if self._adaptive and len(parts) > 1:
            parts = [_draw(parts, run)]
        return [part for part in parts if part.rate == 1 or run.rng.random() < part.rate]

    def _credit(
        self,
        always: Sequence[Operator],
        before: Population,
        children: Population,
        after: Population,
        run: Run,
    ) -> None:
        """Count each child for the parts that made it. Time plays no part in merit, so that runs repeat."""
        alive, middling = set(after), before[len(before) // 2].cost
        scored = {id(child.genome): child for child in children}
        for genome, makers in self._mutants:
            child = scored[id(genome)]
            accepted = child in alive
            best = run.best is not None and run.best.genome is genome and run._improved_in > run.generation
            for part in (*always, *makers):
                part.record.accepted += accepted
                part.record.bests += best
                if self._adaptive:
                    reward = (accepted and child.cost < middling) + _BEST_REWARD * best
                    part.merit = _MEMORY * part.merit + (1 - _MEMORY) * reward


def _draw(parts: Sequence[Operator], run: Run) -> Operator:
    """One part, with a chance in proportion to its merit."""
    total = sum(part.merit for part in parts)
    chance = run.rng.random()
    for part in parts:
        share = part.merit / total if total else 1 / len(parts)
        chance -= _EXPLORATION / len(parts) + (1 - _EXPLORATION) * share
        if chance < 0:
            break
    return part
