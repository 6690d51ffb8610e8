"""An island's parts behind one call per slot, with the counting that keeps the loop plain.

Where a slot has several parts, initialisations, selections and crossovers pool what they return, and
mutations and replacements follow one another. With `adaptive`, one of them is drawn for each call instead,
except that every initialisation still runs. A part is drawn as often as its children have lately done
well. Time plays no part in that, so runs repeat.
"""

from bisect import bisect
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

from floorshift.engine import noise
from floorshift.engine.encoding import Genome, Member, Population, by_cost
from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.recipe import SLOTS
from floorshift.engine.recipes import calls
from floorshift.engine.recipes.algorithm import Lineup
from floorshift.engine.recipes.calls import Caller
from floorshift.engine.run import Run

_BEST_REWARD = 4
"""For a child that is the best yet. One that enters the better half of the population earns 1."""
_MEMORY = 0.95
"""The share of a part's merit that outlasts each child."""
_MOST_WEIGHT = 5
"""A generation weighs no more than so many children, so that it cannot erase all before it."""
_EXPLORATION = 0.1
"""The share of adaptive choices that ignore merit, so that no part is dropped for good."""
Step = tuple[Caller, Sequence[int], list[Genome]]
"""A crossover or a mutation, the places of some children, and what it made of them."""
Callers = tuple[Caller, ...]


def _deal(parts: Sequence[Caller], turns: int, run: Run) -> list[Sequence[int]]:
    """For each part, which of so many turns are its own. Its chance is mostly in proportion to its merit."""
    total = sum(part.merit for part in parts)
    shares = [part.merit / total if total else 1 / len(parts) for part in parts]
    ends = [*accumulate(_EXPLORATION / len(parts) + (1 - _EXPLORATION) * share for share in shares[:-1])]
    drawn = [bisect(ends, variate) for variate in run.rng.random(turns).tolist()]
    return [[turn for turn, winner in enumerate(drawn) if winner == number] for number in range(len(parts))]


class Offspring:
    """The children of these parents, who were selected from this population, as they stand."""

    def __init__(self, population: Population, parents: list[Genome]) -> None:
        self.population = population
        self.genomes = parents
        self.steps: list[Step] = []
        self._parents = parents

    def add(self, crossover: Caller, children: list[Genome]) -> None:
        """Take a crossover's children. The first to come stand in for the parents."""
        earlier = self.genomes if self.steps else []
        self.genomes = earlier + children
        self.steps.append((crossover, range(len(earlier), len(self.genomes)), children))

    def change(self, mutation: Caller, places: Sequence[int], mutants: list[Genome]) -> None:
        """Take a mutation's children in place of those that it was given."""
        self.steps.append((mutation, places, mutants))
        if len(places) == len(self.genomes):
            self.genomes = mutants
            return
        self.genomes = self.genomes.copy()
        for place, mutant in zip(places, mutants, strict=True):
            self.genomes[place] = mutant

    def copies(self) -> set[int]:
        """The places of the children that are the same as a member, or as an earlier child."""
        # A checked genome's base is its bytes.
        firsts = {member.genome.base: -1 for member in self.population}
        return {at for at, genome in enumerate(self.genomes) if firsts.setdefault(genome.base, at) != at}

    def makers_of(self, member: Member) -> list[Caller]:
        """The parts that led to it, if it is a child or was one until a mutation changed it."""
        for last, (_, places, made) in reversed([*enumerate(self.steps)]):
            keys: list[object] = [genome.base for genome in made]
            if member.key in keys:
                place = places[keys.index(member.key)]
                return [part for part, own, _ in self.steps[: last + 1] if place in own]
        return []

    def parents_of(self, child: Member) -> Population:
        """Its own parent, and then the others in the group that the crossover took together."""
        return self._families.get(id(child.genome), ())

    @cached_property
    def _families(self) -> dict[int, Population]:
        """The parents of each child, by the id of its genome."""
        by_key: dict[object, Member] = {member.key: member for member in self.population}
        by_id = {id(member.genome): member for member in self.population}
        members = [by_id.get(id(parent)) or by_key.get(parent.base) for parent in self._parents]
        crossings = [(o.arity, len(made)) for o, _, made in self.steps if o.record.slot == "crossover"]
        families = []
        for declared, count in crossings or [(1, len(members))]:
            arity = declared or len(members)
            for own in (place * len(members) // count for place in range(count)):
                group = members[(first := own - own % arity) : first + arity]
                group.insert(0, group.pop(own - first))
                families.append(tuple(filter(None, group)))
        return dict(zip(map(id, self.genomes), families, strict=True))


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
        self._offspring = Offspring(population, parents)
        run.lineage = self._offspring.parents_of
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
        if run.pricer.most - run.pricer.evaluations < len(children) and run.looks:
            offspring.genomes = noise.made_whole(offspring.genomes, run)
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
            turns = _deal(parts, count, run)
        copies = self._offspring.copies() if self._distinct and any(p.rate < 1 for p in parts) else ()
        for number, part in enumerate(parts):
            if part.rate < 1:
                chances = zip(turns[number], run.rng.random(len(turns[number])).tolist(), strict=True)
                forced = copies if part.rate else ()
                turns[number] = [at for at, chance in chances if chance < part.rate or at in forced]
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
            parts = tuple(part for part, won in zip(parts, _deal(parts, 1, run), strict=True) if won)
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
                gain = (own.count(True) + _BEST_REWARD * (part in makers)) / len(own)
                memory = _MEMORY ** min(len(own), _MOST_WEIGHT)
                part.merit = memory * part.merit + (1 - memory) * gain
