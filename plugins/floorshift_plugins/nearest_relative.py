"""Replacement that keeps the population diverse: a child competes with the member that is most like it."""

import attrs
import numpy as np

import floorshift
from floorshift import Population, Run, parameter
from floorshift.layout import PlanEncoding


@floorshift.suits(PlanEncoding)
@attrs.frozen
class NearestRelative:
    """x"""

    radius: float = parameter(0.3, "x", least=0, most=1)
    shrink: bool = True

    def __call__(self, population: Population, children: Population, run: Run) -> Population:
        members = list(population)
        radius = self.radius * ((1 - run.progress) if self.shrink else 1)
        for child in children:
            distances = run.encoding.distance(child.genome, np.array([member.genome for member in members]))
            near = np.flatnonzero(distances <= radius)
            if self.radius == 1:
                near = [distances.argmin()]
            if len(near):
                if all(child.cost < members[k].cost for k in near):
                    members[min(near, key=lambda k: distances[k])] = child
            else:
                worst = max(range(len(members)), key=lambda k: members[k].cost)
                if child.cost < members[worst].cost:
                    members[worst] = child
        return tuple(members)


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"nearest-relative": NearestRelative}
