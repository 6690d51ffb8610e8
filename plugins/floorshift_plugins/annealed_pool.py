"""A first population in which each member is annealed from its own random start.

In a timed run the pool fits itself to the time. With plenty, each member cools for longer. With little, there are
fewer. If even one would use up the pool's share, there is no use for a pool, and that one takes the whole run.
"""

from collections.abc import Iterator

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import PlanEncoding, Walk


@floorshift.suits(PlanEncoding)
@attrs.frozen
class AnnealedPool:
    """Annealed plans: as many as fit in a share of the time, and at least one."""

    size: int = parameter(16, "The most members.", least=1, tune=(4, 48))
    share: float = parameter(0.25, "The share of a timed run to spend.", least=0, most=1, tune=(0.05, 0.6))
    sweeps: float = parameter(150.0, "The least that each cools for, in sweeps.", least=1, tune=(30, 1000))
    hot: float = parameter(0.15, "The share of steps that go uphill at first.", least=1e-6, tune=(0.05, 0.4))
    cold: float = parameter(0.003, "The same at the end.", least=1e-6, tune=(0.0005, 0.02))

    def __call__(self, run: Run) -> Iterator[Genome]:
        began = run.seconds
        for made in range(self.size):
            if made and run.budget and (run.seconds - began) * (made + 0.5) / made > self.share * run.budget:
                return
            walk = run.encoding.walk(run.encoding.random(run.rng), run.rng)
            steps, seconds = self.sweeps * walk.sweep, self.share * (run.budget or 0) / self.size
            if run.budget and not made and self._seconds_for(walk, steps, run) > self.share * run.budget:
                seconds = run.budget
            walk.cool(self.hot, self.cold, steps, run, seconds)
            yield walk.best

    def _seconds_for(self, walk: Walk, steps: float, run: Run) -> float:
        """How long so many steps will take, judged by a few at a middling heat."""
        for _ in range(2):
            began, stride = run.seconds, min(walk.stride, walk.sweep)
            walk.hold(stride, (self.hot * self.cold) ** 0.5)
        return (run.seconds - began) * steps / stride


@floorshift.hookimpl
def floorshift_initialisation() -> floorshift.Offer:
    return {"annealed": AnnealedPool}
