"""A first population drawn at random, as in GADP(R)."""

from collections.abc import Iterator

import attrs

from floorshift import Genome, Run, parameter
from floorshift.layout import Plant

PAPER_SIZE = "How many. By default the paper's pool: 144, or 72 above five periods."
_LARGE_POOL = 144
_SMALL_POOL = 72
_FEW_PERIODS = 5
_TRIES = 4


def pool_size(size: int | None, run: Run) -> int:
    """A size, or for None the one that Balakrishnan et al. (2003) use."""
    is_long = isinstance(run.problem, Plant) and len(run.problem.periods) > _FEW_PERIODS
    return size or (_SMALL_POOL if is_long else _LARGE_POOL)


@attrs.frozen
class RandomPool:
    """Random genomes, all different if the problem has that many."""

    size: int | None = parameter(None, PAPER_SIZE, least=1, tune=(8, 200))

    def __call__(self, run: Run) -> list[Genome]:
        size = pool_size(self.size, run)
        drawn: dict[object, Genome] = {}
        for _ in range(_TRIES * size):
            genome = run.pricer.sealed(run.encoding.random(run.rng))
            drawn.setdefault(genome.base, genome)  # A checked genome's base is its bytes.
            if len(drawn) == min(size, run.pricer.most - run.evaluations) or run.expired:
                break
        return list(drawn.values())


def unique(genomes: Iterator[Genome], size: int | None, run: Run) -> Iterator[Genome]:
    """The first so many different genomes."""
    seen: set[bytes] = set()
    for genome in genomes:
        (member,) = run.score([genome])
        if member.key not in seen:
            seen.add(member.key)
            yield member.genome
        if len(seen) == pool_size(size, run) or run.expired:
            return
