"""A first population in which each member has been annealed from its own random start."""

import math
from collections.abc import Iterator

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import PlanEncoding


@floorshift.suits(PlanEncoding)
@attrs.frozen
class AnnealedPool:
    """Annealed plans: as many as fit in a share of the time, and at least one."""

    size: int = parameter(16, "The most members.", least=1, tune=(4, 48))
    share: float = parameter(0.25, "The share of a timed run to spend.", least=0, most=1, tune=(0.05, 0.6))
    sweeps: float = parameter(
        150.0, "The least steps for each, in pairs of places.", least=1, tune=(30, 1000)
    )
    hot: float = parameter(1.1, "The first temperature, in melting points.", least=1e-9, tune=(0.7, 2))
    cold: float = parameter(0.3, "The last temperature, in melting points.", least=1e-9, tune=(0.05, 0.6))

    def __call__(self, run: Run) -> Iterator[Genome]:
        encoding: PlanEncoding = run.encoding
        budget = run.budget
        for made in range(self.size):
            walk = encoding.walk(encoding.random(run.rng), run.rng)
            began, steps = run.seconds, self.sweeps * walk.sweep
            if budget and made and began > self.share * budget:
                return
            most = 0.9 * (budget - began) if budget else math.inf
            walk.cool(
                steps,
                self.hot * encoding.melting_point,
                self.cold * encoding.melting_point,
                lambda: 1 if run.expired else (run.seconds - began) / most,
            )
            walk.anneal(int(min(steps / 20, 3 * walk.sweep)), encoding.melting_point * 0.02)
            run.steps += walk.steps
            yield walk.best


@floorshift.hookimpl
def floorshift_initialisation() -> floorshift.Offer:
    return {"annealed": AnnealedPool}
