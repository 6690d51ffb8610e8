"""The (μ + λ) and (μ, λ) replacements of evolution strategies, after Schwefel (1981).

μ is the size of the first population, and λ the number of children.
"""

import operator
from collections.abc import Iterable

import attrs

import floorshift
from floorshift import Member, Population, Run, parameter

_UNIQUE = "Whether copies come last, whatever they cost."
_COST = operator.attrgetter("cost")


@attrs.frozen
class Plus:
    """The cheapest of the members and the children together. A child wins a tie."""

    unique: bool = parameter(True, _UNIQUE)

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        ranked = sorted(children + population, key=_COST)
        return (copies_last(ranked, population) if self.unique else ranked)[: len(population)]


@attrs.frozen
class Comma:
    """The cheapest of the children alone. If they are too few, the cheapest members stay too."""

    unique: bool = parameter(False, _UNIQUE)

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        ranked = [*children, *population]
        return (copies_last(ranked, ()) if self.unique else ranked)[: len(population)]


def copies_last(ranked: list[Member], present: Iterable[Member]) -> list[Member]:
    """One of each genome, in order, and then the rest. A present member stands for its copies."""
    firsts = {member.key: member for member in ranked} | {member.key: member for member in present}
    kept = set(firsts.values())
    return [*firsts.values(), *(member for member in ranked if member not in kept)]


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"plus": Plus, "comma": Comma}
