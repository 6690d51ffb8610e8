"""Plans made of good static layouts, the states of Rosenblatt's (1986) heuristic dynamic programme."""

from collections.abc import Iterator

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import LayoutString
from floorshift_plugins.cells.craft import descended
from floorshift_plugins.general.random_pool import PAPER_SIZE, pool_size, unique


@floorshift.suits(LayoutString)
@attrs.frozen
class StaticLayouts:
    """Plans in which CRAFT has improved each period's layout alone, from a random start."""

    size: int | None = parameter(None, PAPER_SIZE, least=1, tune=(8, 200))

    def refusal(self, encoding: LayoutString) -> str | None:
        rules = encoding.problem.move_rules
        return f'it cannot keep to "{rules[0]}". Use auto, hybrid or exact.' if rules else None

    def __call__(self, run: Run) -> Iterator[Genome]:
        return unique((_plan(run) for _ in range(2 * pool_size(self.size, run))), self.size, run)


def _plan(run: Run) -> Genome:
    return descended(run.encoding.random(run.rng), range(len(run.problem.periods)), run)


@floorshift.hookimpl
def floorshift_initialisation() -> floorshift.Offer:
    return {"static-layouts": StaticLayouts}
