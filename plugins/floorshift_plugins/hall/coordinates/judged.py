"""A walk on a cost that the kernel sees only in part, such as one with `extra_cost`.

Such a cost is asked only about legal plans, and each answer is dear. So half the steps are single blind
changes, judged on the whole cost. The rest are bursts of the kernel's own steps, judged on the part that it
could not see: the surrogate transitions of Liu (2001). A soft cooling and the programme only propose.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from floorshift.layout import Floats, Walk
from floorshift.layout.kernels import Moves, record_step
from floorshift_plugins.hall.coordinates.evaluation import Priced, Pricer
from floorshift_plugins.hall.coordinates.pacing import Share
from floorshift_plugins.hall.coordinates.repair import polished
from floorshift_plugins.hall.coordinates.stepper import HARD
from floorshift_plugins.hall.coordinates.walk import FreeWalk

_WORTH = 100
"""A step here stands for so many of the kernel's."""
_STRIDE = 10
_PROPOSING = 0.25
"""The share of a cooling that goes to the soft one."""
_SAMPLES = 24


class JudgedWalk(Walk):
    """A walk on `cost`, which never steps from a legal plan to one that is not."""

    def __init__(
        self,
        pricer: Pricer,
        plan: Priced,
        cost: Callable[[Floats], float],
        ceiling: float,
        rng: np.random.Generator,
    ) -> None:
        self._pricer, self._here, self._cost, self._rng = pricer, plan, cost, rng
        self._free = FreeWalk(pricer, plan, ceiling, rng)
        self._stepper, self._burst = self._free.stepper, 8.0
        sweep = max(self._free.sweep // _WORTH, 2)
        super().__init__(plan.genome, cost(plan.genome), plan.breach, sweep, _STRIDE, ceiling)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        climbs = refusals = 0
        for margin in (temperature * self._rng.exponential(size=steps)).tolist():
            if self._rng.random() < 0.5:
                self._stepper.go(int(self._burst), min(temperature, 1e3 * self._stepper.energy), 0, HARD)
                taken = self._judge(margin + self._stepper.cost - self._here.cost + 1e-9 * abs(self.cost))
                self._burst = min(
                    max(self._burst * (1.2 if taken else 0.7), 3), self._stepper.stride / _STRIDE + 3
                )
            else:
                before = self.cost
                self._stepper.wander(50, 0.01 * 200 ** self._rng.random(), once=True)
                refusals += not self._judge(margin)
                climbs += self.cost > before
        return climbs, refusals

    def gauge(self, heats: Sequence[float], run: Any, moves: Moves = "best-run") -> list[float]:
        """The kernel's temperatures, spread upwards if the rest of the cost weighs more than the flows."""
        rises = []
        for _ in range(_SAMPLES):
            before, seen = self.cost, self._here.cost
            self._stepper.wander(50, 1, once=True)
            self._judge(math.inf)
            rises.append(abs(self.cost - before - (self._here.cost - seen)))
        self.steps += _SAMPLES
        found = np.array(FreeWalk(self._pricer, self._here, self._ceiling, self._rng).gauge(heats, run))
        felt = [rise for rise in rises if rise > 1e-9 * abs(self.cost)]
        weight = float(np.median(felt)) / self._stepper.energy if felt else 1.0
        if not len(self._pricer.site.trips):
            return list(found * weight)
        # The flows must still be put in order at the cold end.
        return list(found * max(weight, 1) ** np.clip(np.log(found / self._stepper.energy) / 4 + 1, 0, 1))

    def cool(
        self, hot: float, cold: float, steps: float, run: Any, seconds: float = 0, settle: bool = True
    ) -> None:
        """Anneal from one temperature down to another and settle, over at least so many steps and seconds."""
        if settle:
            free = FreeWalk(self._pricer, self._here, self._ceiling, self._rng)
            soft_steps = _PROPOSING * _WORTH * steps
            free.cool(
                min(hot, free.stepper.energy), cold, soft_steps, Share(run, _PROPOSING), _PROPOSING * seconds
            )
            proposal = self._pricer.priced(free.best)
            self._offer(proposal, go_on=bool(self._here.breach))
        super().cool(hot, cold, steps, Share(run, 0.95), (1 - _PROPOSING) * seconds, settle)
        if settle and not run.expired:
            self._finish(run)

    def _finish(self, run: Any) -> None:
        """Offer the programme's plan, and those on the way to it, which are as legal as the two ends."""
        best = self._pricer.priced(self.best_genome)
        way = polished(self._stepper, best, lambda: run.expired).genome - best.genome
        for share in (1, 0.5, 0.25, 0.1):
            self._offer(self._pricer.priced(best.genome + share * way))
        self._stepper.stand(self._here)

    def _judge(self, margin: float) -> bool:
        """Go where the stepper stands, if that costs no more than a margin. Otherwise call it back."""
        if np.array_equal(self._stepper.fields.ravel(), self.genome.ravel()):
            return True
        plan = self._stepper.here()
        if plan.breach <= self._here.breach:
            cost = self._cost(plan.genome)
            if self._here.breach or cost - self.cost <= margin:
                self._arrive(plan, cost)
                return True
        self._stepper.stand(self._here)
        return False

    def _offer(self, plan: Priced, go_on: bool = False) -> None:
        """Keep a plan if it is the best so far."""
        here, cost = self._here, self.cost
        self._arrive(plan, self._cost(plan.genome))
        if not go_on:
            self._arrive(here, cost)
        self._stepper.stand(self._here)

    def _arrive(self, plan: Priced, cost: float) -> None:
        self._here, self.genome[:], self.ledger[:2] = plan, plan.genome, (cost, plan.breach)
        if record_step(self.ledger, 0.0, 0.0):
            self.best_genome[:] = self.genome
