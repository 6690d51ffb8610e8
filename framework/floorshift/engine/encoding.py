"""What the engine asks of an encoding, and the genomes and members that one has accepted."""

import math
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Any, Protocol

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.engine.errors import PluginError
from floorshift.system.clock import clock

Genome = NDArray[Any]
"""A solution as an array of numbers."""

_FACTS = ("exhaustive", "repeatable", "ceiling", "budget", "objective_signs", "search_options")
Figures = tuple[float, ...]
Price = tuple[float, Figures, Figures]
"""A member's `cost`, `objectives` and `constraints`."""


class Encoding(Protocol):
    """How genomes stand for the solutions of one problem. Islands share one, so it must not change.

    It needs these three methods, and may declare any of the `Abilities`.
    """

    def random(self, rng: np.random.Generator) -> Genome:
        """A legal genome, drawn at random."""

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""

    def cost(self, genome: Genome) -> Any:
        """What a legal genome costs: a number, or a tuple for several objectives. Less is better."""


@attrs.frozen(kw_only=True)
class Abilities:
    """All that an encoding can declare, by having a member of that name, and what holds if it does not."""

    batch_cost: Callable[[Genome], Any] | None = None
    """`cost` for many genomes at once, stacked: a row, or else a number, for each."""
    batch_legal: Callable[[Genome], bool] | None = None
    """Whether many genomes, stacked, are all legal and canonical. If not, each is put to `fault`."""
    constraint_values: Callable[[Genome], NDArray[np.float64]] | None = None
    """For stacked genomes, a row each of figures that must be at most 0. It needs a finite `ceiling`."""
    objective_signs: tuple[int, ...] = ()
    """For each objective, or once for all, −1 if more is better and otherwise 1."""
    search_options: Mapping[str, Any] = attrs.field(factory=dict)
    """The `cache` and the `evaluator` of a search that gives none."""
    repeatable: bool = False
    """Whether one genome is sure to get one cost. If not, a search looks out for noise."""
    canonical: Callable[[Genome], Genome] | None = None
    """The one form, and type, to keep of all the genomes that mean the same."""
    encode: Callable[[Any], Genome] = np.asarray
    """The genome of a solution as people write it."""
    decode: Callable[[Genome], Any] = np.ndarray.tolist
    """The solution that a genome stands for, as JSON can hold it."""
    exhaustive: bool = True
    """Whether every solution has a genome, so that the best genome is the best solution."""
    ceiling: float = math.inf
    """A genome that costs this or more breaks a rule, and is no solution."""
    budget: float = 1.0
    """The seconds that the problem deserves, for a recipe with `seconds = "auto"`."""
    clock: Callable[[], float] = clock
    """The time in seconds. By default it stands still while a kernel compiles."""

    @classmethod
    def of(cls, encoding: object) -> "Abilities":
        """What this encoding declares."""
        found = {name: getattr(encoding, name, None) for name in attrs.fields_dict(cls)}
        # An encoding may well keep a table under the name of a method that it never meant to declare.
        meant = (name for name, one in found.items() if one is not None and callable(one) != (name in _FACTS))
        return cls(**{name: getattr(encoding, name) for name in meant})

    def signed(self, objectives: tuple[float, ...]) -> tuple[float, ...]:
        """From objectives as the cost gives them to those that a search minimises, or back."""
        signs = self.objective_signs or (1,)
        if len(signs) == 1:
            signs *= len(objectives)
        elif len(signs) != len(objectives):
            raise PluginError(
                f"maximise has {len(signs)} values, and the cost gave {len(objectives)}. Give one for each."
            )
        return tuple(sign * objective for sign, objective in zip(signs, objectives, strict=True))

    @property
    def sign(self) -> int:
        """That of the first objective."""
        return self.objective_signs[0] if self.objective_signs else 1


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
