"""Single-point crossover with repair, after Conway and Venkataramanan (1994)."""

import attrs

import floorshift
from floorshift import Encoding, Genome, Run
from floorshift_plugins.spaces.suiting import unless_permutations


@attrs.frozen
class SinglePoint:
    """Cut each pair of parents at one random point and exchange their tails. Rows must be permutations."""

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_permutations(encoding, self)

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        children = []
        cuts = run.rng.integers(1, max(parents[0].size, 2), size=len(parents) // 2).tolist()
        for first, second, cut in zip(parents[::2], parents[1::2], cuts, strict=False):
            children += [_splice(first, second, cut), _splice(second, first, cut)]
        return children + parents[len(children) :]


def _splice(head: Genome, tail: Genome, cut: int) -> Genome:
    """The head's genes before the cut and the tail's after it, repaired by swaps in the row that is cut."""
    width = head.shape[-1]
    row, place = divmod(cut, width)
    child = tail.copy()
    rows, head_rows = child.reshape(-1, width), head.reshape(-1, width)
    rows[:row] = head_rows[:row]
    if place:
        genes = rows[row].tolist()
        for here, gene in enumerate(head_rows[row, :place].tolist()):
            genes[genes.index(gene, here)], genes[here] = genes[here], gene
        rows[row] = genes
    return child


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"single-point": SinglePoint}
