"""An island's parts behind one call per slot, with the counting that keeps the loop plain.

Where a slot has several parts, initialisations, selections and crossovers pool what they return, and
mutations and replacements follow one another. With `adaptive`, one of them is drawn for each call instead,
except that every initialisation still runs.
"""

from collections.abc import Sequence

from floorshift.engine.encoding import Genome
from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.member import Member, Population, by_cost
from floorshift.engine.recipe import SLOTS
from floorshift.engine.recipes import adaptive, calls
from floorshift.engine.recipes.algorithm import Lineup
from floorshift.engine.recipes.calls import Caller
from floorshift.engine.recipes.offspring import Offspring
from floorshift.engine.run import Run

Callers = tuple[Caller, ...]


class Slots:
    """The parts of one island."""

    def __init__(self, lineup: Lineup) -> None:
        self.callers = [Caller(entry) for entry in lineup.entries]
        self._adaptive = lineup.adaptive
        self._slots = {slot: tuple(o for o in self.callers if o.record.slot == slot) for slot in SLOTS}
        # A slot that leaves nothing to chance is looked up. The others are drawn, for every child.
        self._certain = {
            slot: parts
            for slot, parts in self._slots.items()
            if all(part.rate == 1 for part in parts) and not (self._adaptive and parts[1:])
        }
        # Where every child passes through the same parts, none needs tracing.
        self._traced = self._adaptive or len(self._certain) < len(SLOTS) or len(self._slots["crossover"]) > 1
        # A lone mutation then takes them in one timed call, which is much of what a child costs.
        self._lone = None if self._traced or len(self._slots["mutation"]) != 1 else self._slots["mutation"][0]
        self._breeders = tuple(o for o in self.callers if o.record.slot != "initialisation")
        # The parts that made this generation: all of it, each crossed child, and each finished child.
        self._bred = False
        self._selectors: Callers = ()
        self._crossers: list[Callers] = []
        self._makers: dict[int, list[Callers]] = {}
        # Where a mutation can take all the children at once, `Offspring` does that tracing instead.
        self._distinct = lineup.distinct
        self._together = self._distinct or any(part.mutates_stacks for part in self._slots["mutation"])
        self._offspring: Offspring | None = None
        # The last population, also as a set, which tells quickly who survived and who is new.
        self._population: Population = ()
        self._alive: set[Member] = set()
        self._children: Population = ()

    def initialisation(self, run: Run) -> Population:
        """The first population."""
        population: list[Member] = []
        for part in self._slots["initialisation"]:
            if population and (run.expired or min(map(by_cost, population)) <= run.bound):
                break
            try:
                found = part.call(calls.seeds, run)
            except UnsuitableError:
                if not part.entry.optional:
                    raise
            else:
                part.record.accepted += len(found)
                population += found
        if not population and run.best and run.expired:
            return (run.best,)
        if not population:
            parts = " and ".join(str(part.entry.part) for part in self._slots["initialisation"])
            raise PluginError(f"{parts} returned no genomes.")
        return tuple(sorted(population, key=by_cost))

    def selection(self, population: Population, run: Run) -> list[Genome]:
        """The parents of this generation."""
        self._selectors = self._certain.get("selection") or self._turn("selection", run)
        parents = []
        self._bred = True
        if self._together:
            self._offspring = Offspring(self._adaptive, population if self._distinct else ())
        for part in self._selectors:
            parents += part.call(calls.genomes, run, population)
        return parents

    def crossover(self, parents: list[Genome], run: Run) -> list[Genome]:
        """Their children, or the parents themselves if no crossover's turn has come."""
        if not (parts := parents and (self._certain.get("crossover") or self._turn("crossover", run))):
            return parents
        children = []
        for part in parts:
            made = part.call(calls.genomes, run, parents.copy())
            children += made
            if self._offspring:
                self._offspring.add(part, made)
            elif self._traced:  # The children are mutated in order, and each pops its own from the end.
                self._crossers[:0] = [(part,)] * len(made)
        return children

    def mutation(self, children: list[Genome], run: Run) -> list[Genome]:
        """The children after each mutation whose turn has come."""
        if self._offspring:
            return self._offspring.mutated(children, self._slots["mutation"], run)
        if self._lone and children:
            return self._lone.mutate_each(children, run)
        return [self._mutated(child, run) for child in children]

    def _mutated(self, genome: Genome, run: Run) -> Genome:
        parts = self._certain.get("mutation") or self._turn("mutation", run)
        for part in parts:
            genome = part.call(calls.one_genome, run, genome)
        if self._traced:
            makers = self._crossers.pop() + parts if self._crossers else parts
            self._makers.setdefault(id(genome), []).append(makers)
        return genome

    def replacement(self, population: Population, children: Population, run: Run) -> Population:
        """The next population."""
        if population is not self._population:
            self._population = population
            self._alive = set(population)
        self._children = children
        parts = self._certain.get("replacement") or self._turn("replacement", run)
        for part in parts:
            self._population = part.call(self._survivors, run, self._population, children)
        median = population[len(population) // 2].cost
        if self._offspring:
            survivors = self._alive.intersection(children)
            self._offspring.credit(self._selectors + parts, survivors, median, _newest(run), run)
            self._offspring = None
        elif self._makers:
            self._credit(self._selectors + parts, children, median, run)
            self._makers = {}
        elif self._bred and children:  # A migrant is nobody's child.
            self._credit_all(children, run)
        self._bred = False
        return self._population

    def _survivors(self, returned: object, run: Run) -> Population:
        """Check what a replacement returned. As a rule it holds no new member, and needs no closer look."""
        found: Sequence[Member] = tuple(returned) if isinstance(returned, (tuple, list)) else ()
        try:
            if found == self._population:
                return self._population
            alive = set(found)
        except (TypeError, ValueError):  # Genomes have no hash, and no plain equality.
            alive = set()
        self._alive.update(self._children)
        if not alive or not alive <= self._alive:
            alive = set(found := calls.members(returned, run, self._alive))
        self._alive = alive
        return tuple(sorted(found, key=by_cost))

    def _turn(self, slot: str, run: Run) -> Callers:
        """The parts of a slot that are drawn to act this time."""
        parts = self._slots[slot]
        if self._adaptive and len(parts) > 1:
            parts = (adaptive.draw(parts, run),)
        if len(parts) == 1:
            return parts if parts[0].rate == 1 or run.rng.random() < parts[0].rate else ()
        return parts and tuple(part for part in parts if part.rate == 1 or run.rng.random() < part.rate)

    def _credit_all(self, children: Population, run: Run) -> None:
        """Count the children for every part."""
        accepted = len(self._alive.intersection(children))
        best = children[0].genome is _newest(run)
        for part in self._breeders if accepted or best else ():
            part.record.accepted += accepted
            part.record.bests += best and part.counted is not run.best

    def _credit(self, shared: Callers, children: Population, median: float, run: Run) -> None:
        """Count each child for the parts that made it."""
        newest = _newest(run)
        for child in children:
            makers = self._makers[id(child.genome)].pop(0)
            accepted = child in self._alive
            best = child.genome is newest
            if best:
                newest = None  # A twin is no second discovery.
            elif not (accepted or self._adaptive):
                continue
            for part in shared + makers:
                part.record.accepted += accepted
                if best and part.counted is not run.best:
                    part.record.bests += 1
                if self._adaptive:
                    adaptive.reward(part, (accepted and child.cost < median) + adaptive.BEST_REWARD * best)


def _newest(run: Run) -> Genome | None:
    """The best genome, if this generation found it."""
    return run.best.genome if run.best and run.improved_in > run.generation else None
