"""A generation's children: which parts had a hand in each, and which parents it came from."""

from collections.abc import Sequence
from functools import cached_property

from floorshift.engine.encoding import Genome
from floorshift.engine.member import Member, Population
from floorshift.engine.recipes.calls import Caller

Step = tuple[Caller, Sequence[int], list[Genome]]
"""A crossover or a mutation, the places of some children, and what it made of them."""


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
        crossings = [
            (part.arity, len(made)) for part, _, made in self.steps if part.record.slot == "crossover"
        ]
        families = []
        for declared, count in crossings or [(1, len(members))]:
            arity = declared or len(members)
            for own in (place * len(members) // count for place in range(count)):
                group = members[(first := own - own % arity) : first + arity]
                group.insert(0, group.pop(own - first))
                families.append(tuple(filter(None, group)))
        return dict(zip(map(id, self.genomes), families, strict=True))
