"""Reheat a good plan a little and cool it again."""

import math

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import PlanEncoding


@floorshift.suits(PlanEncoding)
@attrs.frozen
class Reannealing:
    """x"""

    sweeps: float = 100.0
    hot: float = 0.04
    spread: float = 0.0
    cold: float = 0.003
    window: int = 0
    forget: bool = True
    share: float = 0.0

    def __call__(self, plan: Genome, run: Run) -> Genome:
        walk = run.encoding.walk(plan, run.rng)
        periods = None
        if self.window and self.window < len(plan):
            start = int(run.rng.integers(-1, len(plan) - self.window + 2))
            periods = range(start, start + self.window)
        hot = self.hot * math.exp(self.spread * run.rng.uniform(-1, 1))
        steps = self.sweeps * walk.sweep
        if self.forget:
            for _ in range(3):
                walk.hold(min(int(steps / 60), walk.stride), hot, periods=periods)
            walk.forget()
        walk.cool(hot, self.cold, steps, run, self.share * (run.budget or 0), periods)
        return walk.best


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"reannealing": Reannealing}
