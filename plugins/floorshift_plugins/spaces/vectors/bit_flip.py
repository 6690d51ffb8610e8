"""Bit-flip mutation, after Holland (1975). At least one bit flips, so that no child is a mere copy."""

import attrs

import floorshift
from floorshift import Encoding, Genome, Run, parameter
from floorshift_plugins.spaces.batches import Mutation, some_genes
from floorshift_plugins.spaces.suiting import unless_bits


@attrs.frozen
class BitFlip(Mutation):
    """Flip a few random bits."""

    genes: float = parameter(1.5, "How many, on average.", least=1, tune=(1, 5))

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_bits(encoding)

    def brood(self, genomes: Genome, run: Run) -> Genome:
        children = genomes.copy()
        chosen = some_genes(genomes, self.genes, run)
        children.put(chosen, genomes.take(chosen) == 0)
        return children


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"bit-flip": BitFlip}
