"""What the engine asks of an encoding."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Genome = NDArray[Any]
"""A solution as an array of numbers."""


class Encoding(Protocol):
    """How genomes stand for the solutions of one problem. Islands share one, so it must not change.

    The engine also uses these if they are there:

    - `canonical(genome)`: the one form, and type, to keep of all the genomes that mean the same;
    - `budget`: the seconds that the problem deserves, for a recipe with `seconds = "auto"`;
    - `clock()`: the time in seconds, if some of it, such as compiling, should not count as searching.
    """

    def random(self, rng: np.random.Generator) -> Genome:
        """A legal genome, drawn at random."""

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""

    def cost(self, genome: Genome) -> float:
        """What a legal genome costs. Less is better."""
