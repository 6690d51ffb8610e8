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
    hot: float = 0.8
    spread: float = 0.0
    cold: float = 0.3
    window: int = 0
    forget: bool = True

    def __call__(self, plan: Genome, run: Run) -> Genome:
        encoding: PlanEncoding = run.encoding
        walk = encoding.walk(plan, run.rng)
        periods = None
        if self.window and self.window < len(plan):
            start = int(run.rng.integers(-1, len(plan) - self.window + 2))
            periods = range(start, start + self.window)
        hot = self.hot * math.exp(self.spread * run.rng.uniform(-1, 1)) * encoding.melting_point
        steps = self.sweeps * walk.sweep
        began = run.seconds
        most = 0.95 * (run.budget - began) if run.budget else math.inf
        if self.forget:
            walk.anneal(int(steps / 20), hot, periods=periods)
            walk.forget()
        walk.cool(
            steps,
            hot,
            self.cold * encoding.melting_point,
            lambda: 1 if run.expired else (run.seconds - began) / most,
            periods=periods,
        )
        walk.anneal(int(min(steps / 20, 3 * walk.sweep)), encoding.melting_point * 0.02)
        run.steps += walk.steps
        return walk.best


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"reannealing": Reannealing}
