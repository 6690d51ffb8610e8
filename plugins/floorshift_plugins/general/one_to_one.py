"""The replacement of differential evolution, with the shrinking population of Tanabe and Fukunaga (2014)."""

import attrs

import floorshift
from floorshift import Member, Population, Run, parameter


@attrs.define
class OneToOne:
    """Each child takes the place of its own parent, if it is no dearer. A migrant faces the worst member."""

    last: float = parameter(1.0, "The share of the members left at the end.", least=0, most=1, tune=(0.04, 1))
    _first_size: int = attrs.field(default=0, init=False)

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        holders = {member: member for member in population}
        for child in children:
            parent = next((one for one in run.parents(child) if one in holders), population[-1])
            if child.cost <= holders[parent].cost:
                holders[parent] = child
        self._first_size = self._first_size or len(population)
        size = max(round(self._first_size * (1 - (1 - self.last) * run.progress)), 1)
        return sorted(holders.values(), key=lambda member: member.cost)[:size]


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"one-to-one": OneToOne}
