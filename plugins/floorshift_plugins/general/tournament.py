"""Tournament selection, as in section 4.2 of Balakrishnan et al. (2003)."""

from typing import Literal

import attrs

import floorshift
from floorshift import Genome, Population, Run, parameter

_ROUNDS = 20


@attrs.frozen
class Tournament:
    """Draw two members, and take the cheaper with chance phi. Repeat until there are enough parents."""

    parents: int | Literal["all"] = parameter(
        10, 'How many, or "all" for one per member.', least=1, tune=(2, 20)
    )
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


@floorshift.hookimpl
def floorshift_selection() -> floorshift.Offer:
    return {"tournament": Tournament}
