"""A walk over several periods in which each step must find routes, and so is dear.

While the walk is hot, the periods have nothing to gain by differing. So one layout is cooled for them all, at
a fraction of the work, and the periods then part from it.
"""

from typing import Any

import numpy as np

from floorshift_plugins.hall.coordinates.evaluation import Priced, Pricer
from floorshift_plugins.hall.coordinates.pacing import Share, paced
from floorshift_plugins.hall.coordinates.repair import polished
from floorshift_plugins.hall.coordinates.stepper import HARD
from floorshift_plugins.hall.coordinates.walk import FreeWalk

_MELTED = 0.8
"""From this temperature up, in energies, nothing is left of how the periods differed."""
_HELD_SHARE = 0.75
"""Of a cooling, for the one layout."""
_PARTING_SHARE = 0.7
"""Of what is then left of the run. The rest is for the linear programme."""
_PARTING_HOT, _PARTING_COLD = 0.3, 0.02
"""In energies for each period."""


class PartingWalk(FreeWalk):
    """`standstill` prices a layout as if it were held through the whole plan."""

    def __init__(
        self, pricer: Pricer, standstill: Pricer, plan: Priced, ceiling: float, rng: np.random.Generator
    ) -> None:
        super().__init__(pricer, plan, ceiling, rng)
        self._standstill, self._rng = standstill, rng

    def cool(
        self, hot: float, cold: float, steps: float, run: Any, seconds: float = 0, settle: bool = True
    ) -> None:
        """Anneal from one temperature down to another and settle, over at least so many steps and seconds."""
        stepper = self.stepper
        if hot < _MELTED * stepper.energy:
            return super().cool(hot, cold, steps, run, seconds, settle)
        held = FreeWalk(
            self._standstill, self._standstill.priced(stepper.fields[:1]), self._ceiling, self._rng
        )

        def hold(layout: Priced) -> None:
            self.temperature = held.temperature
            self._arrive(stepper.pricer.priced(layout.genome.repeat(len(self.genome), axis=0)))

        held.on_arrival = hold
        held.cool(hot, cold, _HELD_SHARE * steps, Share(run, _HELD_SHARE), _HELD_SHARE * seconds, settle)
        self.steps += held.steps
        if settle:
            hold(self._standstill.priced(held.best))
        stepper.stand(self._here)
        if settle:
            self._part((1 - _HELD_SHARE) * steps / len(self.genome), run, (1 - _HELD_SHARE) * seconds)
        return None

    def _part(self, steps: float, run: Any, seconds: float) -> None:
        """No step breaks a rule, so the plan is legal whenever the time is up."""
        stepper = self.stepper
        energy = stepper.energy / len(self.genome)
        for stride, done in paced(run, steps, self.stride, _PARTING_SHARE, _PARTING_SHARE * seconds):
            self.temperature = energy * _PARTING_HOT * (_PARTING_COLD / _PARTING_HOT) ** done
            stepper.go(stride, self.temperature, 0, HARD)
            self.steps += stride
        self._arrive(stepper.here())
        if not run.expired:
            self._arrive(polished(stepper, self._here, lambda: run.expired))
