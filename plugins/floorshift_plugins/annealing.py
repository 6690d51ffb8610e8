"""Simulated annealing that cools over the whole run, after Baykasoglu and Gindy (2001).

On a population of one, each generation is a stay at one temperature, and the child is where the walk got to.
"""

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Moves, PlanEncoding, Walk


@floorshift.suits(PlanEncoding)
@attrs.define
class Annealing:
    """Metropolis steps, at a heat that falls from hot to cold as the run goes on."""

    hot: float = parameter(0.1, "The share of steps that go uphill at first.", least=1e-6, tune=(0.01, 0.3))
    cold: float = parameter(0.0003, "The same at the end.", least=1e-6, tune=(0.0001, 0.01))
    sweeps: float = parameter(20.0, "How long a call lasts, in sweeps.", least=0, tune=(2, 100))
    moves: Moves = parameter("period", "Change one period, a random run of periods, or the best run.")
    _temperature: float = attrs.field(default=0.0, init=False)

    def __call__(self, plan: Genome, run: Run) -> Genome:
        walk: Walk = run.encoding.walk(plan, run.rng)
        walk.temperature = self._temperature
        steps = self.sweeps * walk.sweep
        while walk.steps < steps and not run.expired:
            heat = self.hot * (self.cold / self.hot) ** run.progress
            walk.hold(min(walk.stride, int(steps - walk.steps) + 1), heat, self.moves)
        self._temperature = walk.temperature
        run.steps += walk.steps
        run.score([walk.best])
        return walk.plan


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"annealing": Annealing}
