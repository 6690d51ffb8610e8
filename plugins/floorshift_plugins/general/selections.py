"""Selections that go by one cost.

`tournament` is section 4.2 of Balakrishnan et al. (2003). `roulette` (Holland, 1975) measures from the worst
member, as Grefenstette (1986) does, so that costs may have any sign. `rank` is Baker's (1985). `narrowing`
does what the shrinking population of Tanabe and Fukunaga (2014) does, and throws no member away.
"""

from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift import Genome, Population, Run, parameter

_ROUNDS = 20
PARENTS = 'How many, or "all" for one per member.'


@attrs.frozen
class Best:
    """The cheapest members."""

    parents: int | Literal["all"] = parameter(1, 'How many, or "all".', least=1)

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        return [member.genome for member in population[: None if self.parents == "all" else self.parents]]


@attrs.frozen
class RandomSelection:
    """Different members, drawn with equal chance."""

    parents: int = parameter(2, "How many.", least=1, tune=(2, 20))

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        return [population[index].genome for index in run.rng.permutation(len(population))[: self.parents]]


@attrs.frozen
class Tournament:
    """Draw two members, and take the cheaper with chance phi. Repeat until there are enough parents."""

    parents: int | Literal["all"] = parameter(10, PARENTS, least=1, tune=(2, 20))
    phi: float = parameter(
        0.75, "The chance that the cheaper of the two wins.", least=0, most=1, tune=(0.5, 1)
    )
    unique: bool = parameter(True, "Whether a member can be a parent only once in a generation.")

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        size = len(population)
        wanted = size if self.parents == "all" else self.parents
        if self.unique and wanted >= size:
            return [member.genome for member in population]
        winners: list[int] = []
        for _ in range(_ROUNDS):
            for first, second, variate in run.rng.random((wanted - len(winners), 3)).tolist():
                one = int(first * size)
                other = (one + 1 + int(second * (size - 1))) % size
                # The population is sorted, so the lower index is the cheaper member.
                winner = min(one, other) if variate < self.phi else max(one, other)
                if not (self.unique and winner in winners):
                    winners.append(winner)
            if len(winners) == wanted:
                break
        else:
            # Asking for nearly everyone could take very long, or for ever when phi is 0 or 1.
            winners += [index for index in range(size) if index not in winners][: wanted - len(winners)]
        return [population[index].genome for index in winners]


@attrs.frozen
class Roulette:
    """A member's chance is in proportion to what it saves over the dearest."""

    parents: int | Literal["all"] = parameter("all", PARENTS, least=1)

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        costs = np.array([member.cost for member in population])
        finite = np.isfinite(costs)
        savings = np.zeros(len(costs))
        savings[finite] = costs[finite].max(initial=-np.inf) - costs[finite]
        return _spin(savings if savings.any() else 1.0 * (costs == costs[0]), self.parents, population, run)


@attrs.frozen
class Rank:
    """A member's chance falls evenly with its rank."""

    parents: int | Literal["all"] = parameter("all", PARENTS, least=1)
    pressure: float = parameter(
        1.8, "The cheapest member's chance, over the average.", least=1, most=2, tune=(1, 2)
    )

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        widths = np.linspace(self.pressure, 2 - self.pressure, len(population))
        return _spin(widths, self.parents, population, run)


def _spin(widths: NDArray[np.float64], parents: int | str, population: Population, run: Run) -> list[Genome]:
    count = parents if isinstance(parents, int) else len(population)
    drawn = run.rng.choice(len(population), count, p=widths / widths.sum())
    return [population[index].genome for index in drawn.tolist()]


@attrs.frozen
class Narrowing:
    """Parents drawn with equal chance from the cheapest members: from all at first, and at last from few."""

    parents: int | Literal["all"] = parameter("all", PARENTS, least=1)
    last: float = parameter(0.02, "The share that is left at the end.", least=1e-6, most=1, tune=(0.01, 1))

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        size = len(population)
        among = max(round(size * self.last**run.progress), min(2, size))
        drawn = run.rng.integers(among, size=size if self.parents == "all" else self.parents)
        return [population[index].genome for index in drawn.tolist()]
