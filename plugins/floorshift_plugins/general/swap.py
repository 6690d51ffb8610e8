"""The plainest mutation: two genes trade places."""

import attrs

import floorshift
from floorshift import Encoding, Genome, Run, parameter
from floorshift_plugins.spaces.suiting import unless_permutations


@attrs.frozen
class Swap:
    """Swap two places in one random row. It suits any genome whose rows are permutations."""

    swaps: int = parameter(1, "How many swaps to make.", least=1, tune=(1, 8))

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_permutations(encoding, lambda pair, run: [self(genome, run) for genome in pair])

    def __call__(self, genome: Genome, run: Run) -> Genome:
        child = genome.copy()
        rows = child.reshape(-1, genome.shape[-1])
        width = rows.shape[1]
        for row, first, second in run.rng.random((self.swaps if width > 1 else 0, 3)).tolist():
            genes = rows[int(row * len(rows))]
            a = int(first * width)
            b = (a + 1 + int(second * (width - 1))) % width
            genes[a], genes[b] = genes[b], genes[a]
        return child


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"swap": Swap}
