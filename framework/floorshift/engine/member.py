"""Genomes that an encoding has accepted, and the members of a population that hold them."""

from operator import attrgetter
from typing import Any

import attrs

from floorshift.engine.encoding import Encoding, Genome

Figures = tuple[float, ...]
Price = tuple[float, Figures, Figures]
"""A member's `cost`, `objectives` and `constraints`."""


class IllegalGenomeError(ValueError):
    """The encoding does not accept a genome. The message describes the genome."""

    action = "returned"
    """What the part did with it."""


class Seal(bytes):
    """The memory of a genome that an encoding has accepted. Nothing can write to it, so it stays legal."""

    encoding: Encoding
    price: Price | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        # A part may remember keys. A copy of one must not drag a copy of the encoding along.
        return bytes, (self[:],)


@attrs.frozen(eq=False, init=False)
class Member:
    """A genome and its cost. Make them with `run.score`: any other is checked and priced afresh."""

    genome: Genome
    cost: float
    """Its first objective or, if it breaks a constraint, more than that of any member that breaks less."""
    objectives: Figures = attrs.field(repr=False)
    """One figure for each objective."""
    constraints: Figures = attrs.field(repr=False)
    """One figure for each of a space's constraints, which is at most 0 where that holds."""

    def __init__(self, genome: Genome, cost: float, objectives: Figures = (), constraints: Figures = ()):
        # One is made for every child, and writing straight to the slots takes half the time that attrs does.
        _set_genome(self, genome)
        _set_cost(self, cost)
        _set_objectives(self, objectives or (cost,))
        _set_constraints(self, constraints)

    def __deepcopy__(self, memo: object) -> "Member":
        return self

    @property
    def key(self) -> bytes:
        """Equal for equal genomes, and quick to hash and compare."""
        seal: object = self.genome.base
        return seal if type(seal) is Seal else self.genome.tobytes()

    @property
    def violation(self) -> float:
        """By how much it breaks the constraints, in all."""
        return sum((value for value in self.constraints if value > 0), 0.0)


_set_genome, _set_cost, _set_objectives, _set_constraints = (
    vars(Member)[field.name].__set__ for field in attrs.fields(Member)
)

Population = tuple[Member, ...]
"""Members, the cheapest first."""

by_cost = attrgetter("cost")
