"""Search each gene alone over its whole range, if the genes turn out not to depend on each other.

That solves a separable cost with many valleys, on which any search of all genes at once is slow to settle.
"""

import math

import attrs
import numpy as np

from floorshift import Genome, Run, parameter
from floorshift_plugins.spaces.numeric import Bounds, Floats, Numeric

_TESTED_GENES = 3
_TEST_POINTS = 8
_LEAST_POINTS = 24
_VALLEYS = 4
_MOST_HALVINGS = 6


@attrs.frozen
class GeneByGene(Numeric):
    """The best genome so far, with each gene at its best value. Nothing, unless the cost seems separable."""

    points: int = parameter(170, "The most values to try for a gene.", least=_LEAST_POINTS, tune=(40, 400))
    share: float = parameter(0.5, "The most of the run to spend.", least=0, most=1, tune=(0, 0.8))

    def __call__(self, run: Run) -> list[Genome]:
        best = run.best or run.score([run.encoding.random(run.rng)])[0]
        bounds = Bounds.of(run.encoding, best.genome)
        genes = run.rng.permutation(np.flatnonzero(bounds.low < bounds.high)).tolist()
        spare = self.share * run.evaluations / run.progress if run.progress else math.inf
        points = int(min(spare / max(len(genes), 1), self.points))
        tests = (_stands_alone(gene, bounds, run) for gene in genes[:_TESTED_GENES])
        if points < _LEAST_POINTS or not all(tests):
            return []
        for gene in genes:
            if not run.expired:
                _scan(gene, points, bounds, run)
        return [(run.best or best).genome]


def _stands_alone(gene: int, bounds: Bounds, run: Run) -> bool:
    """Whether some values of a gene come in the same order in two random genomes."""
    shares = run.rng.random(_TEST_POINTS)
    one, other = (_costs(run.encoding.random(run.rng), gene, shares, bounds, run) for _ in range(2))
    return bool(one.min() < one.max() and (one.argsort(kind="stable") == other.argsort(kind="stable")).all())


def _scan(gene: int, points: int, bounds: Bounds, run: Run) -> None:
    """Try a gene of the best genome at even steps, and then close in on the deepest valleys."""
    assert run.best
    genome = run.best.genome
    halvings = min(points // (4 * _VALLEYS), _MOST_HALVINGS)
    steps = points - 2 * _VALLEYS * halvings
    shares = (np.arange(steps) + run.rng.random()) / steps
    costs = _costs(genome, gene, shares, bounds, run)
    for _ in range(halvings):
        around = np.concatenate([[math.inf], costs, [math.inf]])
        valleys = np.flatnonzero((costs <= around[:-2]) & (costs <= around[2:]))
        deepest = valleys[costs[valleys].argsort()[:_VALLEYS]]
        neighbours = np.concatenate([[0], shares, [1]])
        new = (shares[deepest] + neighbours[[deepest, deepest + 2]]).ravel() / 2
        shares, firsts = np.unique(np.append(shares, new), return_index=True)
        costs = np.append(costs, _costs(genome, gene, new, bounds, run))[firsts]


def _costs(genome: Genome, gene: int, shares: Floats, bounds: Bounds, run: Run) -> Floats:
    """With the gene at each of these shares of its range. A whole value is priced only once."""
    values = bounds.at(shares[:, None]).reshape(len(shares), -1)[:, gene]
    values, places = np.unique(values, return_inverse=True)
    rows = np.tile(genome.ravel(), (len(values), 1))
    rows[:, gene] = values
    return np.array([member.cost for member in run.score(bounds.nearest(rows), sort=False)])[places]
