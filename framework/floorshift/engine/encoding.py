"""What the engine asks of an encoding."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Protocol

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.engine.errors import PluginError
from floorshift.system.clock import clock

Genome = NDArray[Any]
"""A solution as an array of numbers."""

_FACTS = ("exhaustive", "repeatable", "ceiling", "budget", "objective_signs", "search_options")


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
        return cls(
            **{
                name: one
                for name, one in found.items()
                if one is not None and callable(one) != (name in _FACTS)
            }
        )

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
