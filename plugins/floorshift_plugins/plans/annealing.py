"""Simulated annealing that cools over the whole run, after Baykasoglu and Gindy (2001).

On a population of one, each generation is a stay at one temperature, and the child is where the walk got to.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Moves, PlanEncoding


@floorshift.suits(PlanEncoding)
@attrs.define
class Annealing:
    """Metropolis steps, at a temperature that falls from hot to cold as the run goes on."""

    hot: float = parameter(
        0.15, "The first heat: rises in cost taken over rises refused.", least=1e-6, tune=(0.01, 1)
    )
    cold: float = parameter(0.002, "The last heat.", least=1e-6, tune=(0.0002, 0.02))
    sweeps: float = parameter(20.0, "How long a call lasts, in sweeps.", least=0, tune=(2, 100))
    moves: Moves = parameter("period", "Change one period, a random run of periods, or the best run.")
    _temperatures: list[float] = attrs.field(factory=list, init=False)

    def __call__(self, plan: Genome, run: Run) -> Genome:
        if not self._temperatures:
            self._temperatures = run.encoding.walk_in(run, plan).gauge([self.hot, self.cold], run, self.moves)
        (hot, cold), walk = self._temperatures, run.encoding.walk_in(run, plan)
        steps = self.sweeps * walk.sweep
        while walk.steps < steps and not run.expired:
            walk.anneal(
                min(walk.stride, int(steps - walk.steps) + 1), hot * (cold / hot) ** run.progress, self.moves
            )
        run.steps += walk.steps
        run.score([walk.best])
        return np.asarray(walk.plan)


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"annealing": Annealing}
