"""Simulated annealing that cools over the whole run, after Baykasoglu and Gindy (2001).

On a population of one, each generation is a stay at one temperature, and the child is where the walk got to.
On a layout problem the steps are the encoding's own, compiled. Any mutation can make them instead, on any
problem. The temperature is then steered, step by step, to whatever gives the heat that is due.
"""

import math

import attrs
import numpy as np

from floorshift import Encoding, Genome, Run, parameter
from floorshift.layout import PlanEncoding
from floorshift.layout.kernels import StepKind, geometric
from floorshift_plugins.general.neighbours import NEIGHBOURHOOD, Mutation, Stepping, unless_standard

_STEERING = 0.1
"""How far the logarithm of the temperature falls when a rise is taken."""


@attrs.define
class Annealing(Stepping):
    """Metropolis steps, at a temperature that falls from hot to cold as the run goes on."""

    hot: float = parameter(
        0.15, "The first heat: rises in cost taken over rises refused.", least=1e-6, tune=(0.01, 1)
    )
    cold: float = parameter(0.002, "The last heat.", least=1e-6, tune=(0.0002, 0.02))
    sweeps: float = parameter(20.0, "How long a call lasts, in sweeps.", least=0, tune=(2, 100))
    moves: StepKind = parameter("period", "Change one period, a random run of periods, or the best run.")
    neighbourhood: Mutation | None = parameter(None, NEIGHBOURHOOD, slot="mutation")
    _temperatures: list[float] = attrs.field(factory=list, init=False)
    _steered: float = attrs.field(default=0.0, init=False)

    def refusal(self, encoding: Encoding) -> str | None:
        if self._walks(encoding):
            return None
        if self.moves != "period":
            return f'moves = "{self.moves}" is for its own steps on a layout problem. Leave it out.'
        return unless_standard(encoding) if self.neighbourhood is None else None

    def __call__(self, genome: Genome, run: Run) -> Genome:
        return self._by_walk(genome, run) if self._walks(run.encoding) else self._by_mutation(genome, run)

    def _walks(self, encoding: Encoding) -> bool:
        return self.neighbourhood is None and isinstance(encoding, PlanEncoding)

    def _by_walk(self, plan: Genome, run: Run) -> Genome:
        if not self._temperatures:
            self._temperatures = run.encoding.walk_in(run, plan).gauge([self.hot, self.cold], run, self.moves)
        (hot, cold), walk = self._temperatures, run.encoding.walk_in(run, plan)
        steps = self.sweeps * walk.sweep
        while walk.steps < steps and not run.expired:
            walk.anneal(
                min(walk.stride, int(steps - walk.steps) + 1), geometric(hot, cold, run.progress), self.moves
            )
        run.steps += walk.steps
        run.score([walk.best])
        return np.asarray(walk.plan)

    def _by_mutation(self, genome: Genome, run: Run) -> Genome:
        """A sweep is a step for each gene."""
        (here,) = run.score([genome])
        for _ in range(max(round(self.sweeps * genome.size), 1)):
            if run.expired:
                break
            (there,) = run.score([self.neighbour(here.genome, self.neighbourhood, run)])
            if there.cost <= here.cost or self._takes(there.cost - here.cost, run):
                here = there
        return here.genome

    def _takes(self, rise: float, run: Run) -> bool:
        """Metropolis's rule. Each rise taken cools, and each refused warms: they balance at the heat."""
        if rise == math.inf:
            return False
        heat = geometric(self.hot, self.cold, run.progress)
        temperature = self._steered or rise / math.log(1 + 1 / heat)
        taken = rise < temperature * run.rng.standard_exponential()
        self._steered = temperature * math.exp(_STEERING * (heat / (1 + heat) - taken))
        return taken
