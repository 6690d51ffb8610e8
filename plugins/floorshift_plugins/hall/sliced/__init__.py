"""Parts by which free coordinates draw on slicing trees, for floors too full for departments to slide about.

Each anneals a tree, and then hands its rectangles to the linear programme, which is not bound to its cuts.
"""

from collections.abc import Iterator
from typing import cast

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.sliced.sketching import CROWDED, Sketching, refusal
from floorshift_plugins.plans.annealed_pool import AnnealedPool
from floorshift_plugins.plans.reannealing import Reannealing

_FILL = "How full the floor must be if there is one period, and few flows."


@floorshift.suits(FreeCoordinates)
@attrs.frozen
class Sliced:
    """Annealed slicing plans, each finished by linear programming."""

    size: int = parameter(6, "The most members.", least=1, tune=(1, 24))
    share: float = parameter(0.35, "The share of a timed run to spend.", least=0.01, most=1, tune=(0.1, 0.9))
    sparse_fill: float = parameter(CROWDED, _FILL, least=0, most=1)

    def refusal(self, encoding: FreeCoordinates) -> str | None:
        return refusal(encoding.problem, self.sparse_fill)

    def __call__(self, run: Run) -> Iterator[Genome]:
        sketching = Sketching(run, self.share)
        return map(sketching.finished, AnnealedPool(self.size, share=1)(cast(Run, sketching)))


@floorshift.suits(FreeCoordinates)
@attrs.define
class Reslicing(Reannealing):
    """`reannealing` of the slicing plan that is most like this one, finished by linear programming."""

    sparse_fill: float = parameter(CROWDED, _FILL, least=0, most=1)

    def refusal(self, encoding: FreeCoordinates) -> str | None:
        return refusal(encoding.problem, self.sparse_fill)

    def __call__(self, plan: Genome, run: Run) -> Genome:
        sketching = Sketching(run)
        return sketching.finished(super().__call__(sketching.traced(plan), cast(Run, sketching)))


@floorshift.hookimpl
def floorshift_initialisation() -> floorshift.Offer:
    return {"sliced": Sliced}


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"reslicing": Reslicing}
