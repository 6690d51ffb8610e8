"""A first population in which each member is annealed from its own random start.

In a timed run the pool fits itself to the time. With plenty, each member cools for longer. With little, there
are fewer. If even one would use up the pool's share, there is no use for a pool, and that one takes the whole
run.
"""

from collections.abc import Iterator

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import MOLTEN, PlanEncoding, Walk


@floorshift.suits(PlanEncoding)
@attrs.frozen
class AnnealedPool:
    """Annealed plans: as many as fit in a share of the time, and at least one."""

    size: int = parameter(12, "The most members.", least=1, tune=(4, 48))
    share: float = parameter(0.4, "The share of a timed run to spend.", least=0, most=1, tune=(0.1, 0.9))
    sweeps: float = parameter(1000.0, "The least that each cools for, in sweeps.", least=1, tune=(100, 4000))
    hot: float = parameter(
        0.12, "The first heat: rises in cost taken over rises refused.", least=1e-6, tune=(0.05, 1)
    )
    cold: float = parameter(0.008, "The last heat.", least=1e-6, tune=(0.001, 0.03))

    def __call__(self, run: Run) -> Iterator[Genome]:
        began, allowance = run.seconds, self.share * (run.budget or 0)
        walk = self._walk(run)
        gauging = run.seconds
        molten, hot, cold = walk.gauge([max(MOLTEN, self.hot), self.hot, self.cold], run)
        steps, seconds = self.sweeps * walk.sweep, allowance / self.size
        # The trial is hotter than a cooling, and so its steps are slower.
        if run.budget and (run.seconds - gauging) / walk.steps * steps / 2 > allowance:
            seconds = run.budget * (0.8 if self._standstill(run) else 1)
        for made in range(1, self.size + 1):
            walk.cool(molten, hot, steps / 20, run, min(seconds, allowance) / 20, settle=False)
            walk.cool(hot, cold, steps, run, seconds)
            yield self._parted(walk.best, cold, run) if self._standstill(run) else walk.best
            if run.budget and (run.seconds - began) * (made + 0.5) / made > allowance:
                return
            walk = self._walk(run)

    def _walk(self, run: Run) -> Walk:
        encoding: PlanEncoding = self._standstill(run) or run.encoding
        return encoding.walk_in(run, encoding.random(run.rng))

    def _standstill(self, run: Run) -> PlanEncoding | None:
        encoding: PlanEncoding = run.encoding
        return encoding.standstill if encoding.is_whole(run) else None

    def _parted(self, layout: Genome, temperature: float, run: Run) -> Genome:
        """The plan that holds a layout, once its periods have had the chance to part from it."""
        walk: Walk = run.encoding.walk_in(run, layout.repeat(len(run.problem.periods), axis=0))
        walk.cool(temperature / 2, temperature / 8, self.sweeps / 20 * walk.sweep, run)
        return walk.best


@floorshift.hookimpl
def floorshift_initialisation() -> floorshift.Offer:
    return {"annealed": AnnealedPool}
