"""The paper's rival crossovers, which exchange genes place by place and mend the permutation by swaps.

`single-point` is after Conway and Venkataramanan (1994). Swaps can keep the head whole, while mending at
random brings new rows into a population that has no mutation. `point-to-point` is after Balakrishnan and
Cheng (2000), most of whose children have a department twice. Here each exchange is completed, so every child
counts.
"""

from typing import Literal

import attrs

from floorshift import Encoding, Genome, Run, parameter
from floorshift_plugins.spaces.suiting import unless_permutations


@attrs.frozen
class SinglePoint:
    """Cut each pair of parents at one random point and exchange their tails. Rows must be permutations."""

    repair: Literal["tail", "random"] = parameter(
        "tail", "Swap within the tail, or put any missing gene in the place of either twin."
    )

    arity = 2

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_permutations(encoding, self)

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        children = []
        cuts = run.rng.integers(1, max(parents[0].size, 2), size=len(parents) // 2).tolist()
        for first, second, cut in zip(parents[::2], parents[1::2], cuts, strict=False):
            children += [self._splice(first, second, cut, run), self._splice(second, first, cut, run)]
        return children + parents[len(children) :]

    def _splice(self, head: Genome, tail: Genome, cut: int, run: Run) -> Genome:
        """The head's genes before the cut and the tail's after it, repaired in the row that is cut."""
        width = head.shape[-1]
        row, place = divmod(cut, width)
        child = tail.copy()
        rows = child.reshape(-1, width)
        head_rows = head.reshape(-1, width)
        rows[:row] = head_rows[:row]
        if place:
            first = head_rows[row, :place].tolist()
            genes = rows[row].tolist()
            rows[row] = _by_swaps(first, genes) if self.repair == "tail" else _at_random(first, genes, run)
        return child


def _by_swaps(first: list[int], genes: list[int]) -> list[int]:
    """The genes, made to start with `first`."""
    for here, gene in enumerate(first):
        genes[genes.index(gene, here)] = genes[here]
        genes[here] = gene
    return genes


def _at_random(first: list[int], genes: list[int], run: Run) -> list[int]:
    """The genes with `first` written over their start, and then mended."""
    missing = genes[: len(first)]
    twins = []
    for here, gene in enumerate(first):
        if gene in missing:
            missing.remove(gene)
        else:
            twins.append(here)
    genes[: len(first)] = first
    for here in twins:
        place = here if run.rng.random() < 0.5 else genes.index(genes[here], len(first))
        genes[place] = missing.pop(int(run.rng.random() * len(missing)))
    return genes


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
