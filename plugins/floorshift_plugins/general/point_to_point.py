"""Point-to-point crossover, after Balakrishnan and Cheng (2000).

Two parents exchange their genes one place after another, and every exchange gives two children. Most of those
have a department twice. Ours completes each exchange with the swap that makes it legal, so every child
counts.
"""

import attrs

import floorshift
from floorshift import Encoding, Genome, Run, parameter
from floorshift_plugins.spaces.suiting import unless_permutations


@attrs.frozen
class PointToPoint:
    """Step from each of two parents towards the other, and return plans met on the way."""

    children: int = parameter(16, "The most that a pair of parents has.", least=2, tune=(2, 64))

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_permutations(encoding, self)

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        found = []
        for first, second in zip(parents[::2], parents[1::2], strict=False):
            found += self._path(first, second, run) + self._path(second, first, run)
        return found or parents

    def _path(self, start: Genome, goal: Genome, run: Run) -> list[Genome]:
        width = start.shape[-1]
        genes = start.ravel().tolist()
        wanted = goal.ravel().tolist()
        swaps = []
        for here, gene in enumerate(wanted):
            if genes[here] != gene:
                there = genes.index(gene, here, here - here % width + width)
                genes[here], genes[there] = gene, genes[here]
                swaps.append((here, there))
        # The last swap only arrives at the other parent.
        stops = set(run.rng.permutation(max(len(swaps) - 1, 0))[: self.children // 2].tolist())
        walker = start.flatten()
        found = []
        for number, (here, there) in enumerate(swaps[: max(stops, default=-1) + 1]):
            walker[here], walker[there] = walker[there], walker[here]
            if number in stops:
                found.append(walker.reshape(start.shape).copy())
        return found


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"point-to-point": PointToPoint}
