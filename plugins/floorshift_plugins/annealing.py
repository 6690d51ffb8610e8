"""Simulated annealing that cools over the whole run, after Baykasoglu and Gindy (2001).

On a population of one, each generation is a stay at one temperature, and the child is where the walk got to.
"""

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Moves, PlanEncoding


@floorshift.suits(PlanEncoding)
@attrs.frozen
class Annealing:
    """Metropolis steps, at a temperature that falls from hot to cold as the run goes on."""

    hot: float = parameter(1.5, "The first temperature, in melting points.", least=1e-9, tune=(0.5, 3))
    cold: float = parameter(0.2, "The last temperature, in melting points.", least=1e-9, tune=(0.02, 0.5))
    sweeps: float = parameter(4.0, "Steps per call, in pairs of places × periods.", least=0, tune=(1, 20))
    moves: Moves = parameter("period", "Change one period, a random run of periods, or the best run.")

    def __call__(self, plan: Genome, run: Run) -> Genome:
        walk = run.encoding.walk(plan, run.rng)
        steps = self.sweeps * walk.sweep * len(plan)
        while walk.steps < steps and not run.expired:
            heat = self.hot * (self.cold / self.hot) ** run.progress
            walk.anneal(
                min(walk.slice, int(steps - walk.steps) + 1), heat * run.encoding.melting_point, self.moves
            )
        run.steps += walk.steps
        run.score([walk.best])
        return walk.plan  # type: ignore[no-any-return]


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"annealing": Annealing}
