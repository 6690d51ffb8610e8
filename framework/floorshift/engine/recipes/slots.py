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
        self._distinct = lineup.distinct
        self._slots = {slot: tuple(o for o in self.callers if o.record.slot == slot) for slot in SLOTS}
        self._certain: dict[str, Callers] = {}
        """The slots that leave nothing to chance."""
        self._breeders: Callers = ()
        """The parts that every child passes through, if all pass through the same."""
        self._selectors: Callers = ()
        self._offspring = Offspring((), [])
        # The last population, also as a set, which tells quickly who survived and who is new.
        self._population: Population = ()
        self._alive: set[Member] = set()
        self._children: Population = ()

    def fit(self, population: Population) -> None:
        """Rest the parts that are meant for another number of objectives than the first population has."""
        for slot, parts in self._slots.items():
            self._slots[slot] = parts = tuple(part for part in parts if part.entry.serves(population[0]))
            if all(part.rate == 1 for part in parts) and not (self._adaptive and parts[1:]):
                self._certain[slot] = parts
        if len(self._certain) == len(SLOTS) and not (self._adaptive or self._slots["crossover"][1:]):
            self._breeders = tuple(part for slot in SLOTS[2:] for part in self._slots[slot])

    def initialisation(self, run: Run) -> Population:
        """The first population."""
        population: list[Member] = []
        for part in self._slots["initialisation"]:
            if population and (run.expired or min(map(by_cost, population)) <= run.bound):
                break
            if population and not part.entry.serves(population[0]):
                continue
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
        run.news.clear()
        self._selectors = self._certain.get("selection") or self._turn("selection", run)
        parents = []
        for part in self._selectors:
            parents += part.call(calls.genomes, run, population)
        run.lineage = self._offspring = Offspring(population, parents)
        return parents

    def crossover(self, parents: list[Genome], run: Run) -> list[Genome]:
        """Their children, or the parents themselves if no crossover's turn has come."""
        for part in (self._certain.get("crossover") or self._turn("crossover", run)) if parents else ():
            self._offspring.add(part, part.call(calls.genomes, run, parents.copy()))
        return self._offspring.genomes

    def mutation(self, children: list[Genome], run: Run) -> list[Genome]:
        """The children after each mutation whose turn has come."""
        offspring = self._offspring
        for part, places in self._mutations(len(children), run):
            if places:
                offspring.change(part, places, part.mutate([offspring.genomes[at] for at in places], run))
        return offspring.genomes

    def replacement(self, population: Population, children: Population, run: Run) -> Population:
        """The next population."""
        if population is not self._population:
            self._population = population
            self._alive = set(population)
        self._children = children
        parts = self._certain.get("replacement") or self._turn("replacement", run)
        for part in parts:
            self._population = part.call(self._survivors, run, self._population, children)
        if run.lineage:  # A migrant is nobody's child.
            self._credit(self._selectors + parts, run)
            run.lineage = None
        return self._population

    def _mutations(self, count: int, run: Run) -> list[tuple[Caller, Sequence[int]]]:
        """Each mutation, with the places of the children that it is to have."""
        parts = self._slots["mutation"]
        if "mutation" in self._certain:
            return [(part, range(count)) for part in parts]
        turns: list[Sequence[int]] = [range(count)] * len(parts)
        if self._adaptive and parts[1:]:
            turns = adaptive.deal(parts, count, run)
        copies = self._offspring.copies() if self._distinct and any(p.rate < 1 for p in parts) else ()
        for number, part in enumerate(parts):
            if part.rate < 1:
                chances = zip(turns[number], run.rng.random(len(turns[number])).tolist(), strict=True)
                turns[number] = [
                    at for at, chance in chances if chance < part.rate or (at in copies and part.rate)
                ]
        return list(zip(parts, turns, strict=True))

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
            parts = tuple(part for part, won in zip(parts, adaptive.deal(parts, 1, run), strict=True) if won)
        if len(parts) == 1:
            return parts if parts[0].rate == 1 or run.rng.random() < parts[0].rate else ()
        return parts and tuple(part for part in parts if part.rate == 1 or run.rng.random() < part.rate)

    def _credit(self, shared: Callers, run: Run) -> None:
        """Count each new best, and each child that survived, for the parts that had a hand in it."""
        offspring = self._offspring
        makers: Sequence[Caller] = ()
        for best in run.news:
            if makers := offspring.makers_of(best):
                makers = (*shared, *makers)
                # A part has been given those that were priced during its call, whoever made them.
                for part in self.callers:
                    part.record.bests += (part in makers) - (best in part.found)
        survivors = self._alive.intersection(self._children)
        if self._breeders or not (survivors or self._adaptive):
            for part in self._breeders:
                part.record.accepted += len(survivors)
            return
        median = offspring.population[len(offspring.population) // 2].cost
        # With several objectives, a child that is expensive in the first may be as good as any.
        earnings = {id(m.genome): m.cost < median or len(m.objectives) > 1 for m in survivors}
        earned = [earnings.get(id(genome)) for genome in offspring.genomes]
        hands = [(part, earned) for part in shared]
        for part, places, _ in offspring.steps:
            hands.append((part, earned if len(places) == len(earned) else [earned[at] for at in places]))
        for part, own in hands:
            part.record.accepted += len(own) - own.count(None)
            if self._adaptive and own:
                adaptive.reward(part, own.count(True) + adaptive.BEST_REWARD * (part in makers), len(own))
