"""Replacement that keeps a population diverse: a child that is like some members competes only with them."""

import attrs
import numpy as np

import floorshift
from floorshift import Population, Run, parameter
from floorshift.layout import PlanEncoding


@floorshift.suits(PlanEncoding)
@attrs.frozen
class NearestRelative:
    """A child that beats all its relatives replaces the nearest. One with none can replace the worst."""

    radius: float = parameter(
        0.3,
        "The most that relatives differ by, from 0 to 1. It shrinks to 0 over the run.",
        least=0,
        most=1,
        tune=(0, 0.8),
    )

    def __call__(self, population: Population, children: Population, run: Run) -> Population:
        members, radius = list(population), self.radius * (1 - run.progress)
        for child in children:
            distances = run.encoding.distance(child.genome, np.array([member.genome for member in members]))
            costs, related = np.array([member.cost for member in members]), distances <= radius
            if child.cost < (costs[related].min() if related.any() else costs.max()):
                members[distances.argmin() if related.any() else costs.argmax()] = child
        return tuple(members)
