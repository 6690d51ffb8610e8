"""Genomes that an encoding has accepted, and the members of a population that hold them."""

import math
import reprlib
from collections.abc import Iterable
from operator import attrgetter
from typing import Any

import attrs
import numpy as np

from floorshift.engine.encoding import Encoding, Genome


class IllegalGenomeError(ValueError):
    """The encoding does not accept a genome. The message describes the genome."""

    deed = "returned"
    """What the part did with it."""


class _Seal(bytes):
    """The memory of a genome that an encoding has accepted. Nothing can write to it, so it stays legal."""

    encoding: Encoding
    cost: float | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        # A part may remember keys. A copy of one must not drag a copy of the encoding along.
        return bytes, (self[:],)


@attrs.frozen(eq=False, init=False)
class Member:
    """A genome and its cost. Make them with `run.score`: any other is checked and priced afresh."""

    genome: Genome
    cost: float

    def __init__(self, genome: Genome, cost: float) -> None:
        # One is made for every child, and writing straight to the slots takes half the time that attrs does.
        _set_genome(self, genome)
        _set_cost(self, cost)

    @property
    def key(self) -> bytes:
        """Equal for equal genomes, and quick to hash and compare."""
        seal: object = self.genome.base
        return seal if type(seal) is _Seal else self.genome.tobytes()


_set_genome, _set_cost = (vars(Member)[name].__set__ for name in ("genome", "cost"))

Population = tuple[Member, ...]
"""Members, the cheapest first."""

by_cost = attrgetter("cost")


def sealed(genome: Any, encoding: Encoding) -> Genome:
    """A read-only copy of a legal genome. Kernels check no bounds, so nothing else may reach them."""
    if type(genome) is np.ndarray:
        base: object = genome.base
        if type(base) is _Seal and base.encoding is encoding:
            return genome
        array = genome
    else:
        try:
            array = np.asarray(genome)
        except ValueError:  # Rows of different lengths.
            array = np.asarray(None)
    if array.dtype.kind not in "biuf" or not array.ndim:
        raise IllegalGenomeError(f"{reprlib.repr(genome)}, which is not an array of numbers")
    if fault := encoding.fault(array):
        raise IllegalGenomeError(fault)
    if canonical := getattr(encoding, "canonical", None):
        array = canonical(array)
    seal = _Seal(array.tobytes())
    seal.encoding = encoding
    return np.ndarray(array.shape, array.dtype, seal)


def priced(genomes: Iterable[Any], encoding: Encoding) -> list[Member]:
    """Genomes as members. The encoding prices each sealed genome only once."""
    members = []
    for genome in genomes:
        genome = sealed(genome, encoding)
        seal: Any = genome.base
        if (cost := seal.cost) is None:
            if math.isnan(cost := float(encoding.cost(genome))):
                raise IllegalGenomeError("a genome that the encoding prices at NaN")
            seal.cost = cost
        members.append(Member(genome, cost))
    return members


def restored(genome: Genome, cost: float, encoding: Encoding) -> Member:
    """A member that an earlier round priced."""
    genome = sealed(genome, encoding)
    seal: Any = genome.base
    seal.cost = cost
    return Member(genome, cost)
