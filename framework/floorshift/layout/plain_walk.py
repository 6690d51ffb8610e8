"""Annealing in plain Python, on a cost that no kernel knows, such as one with `extra_cost`.

Most steps make one random change and judge it by that cost. Where a kernel knows a part of the cost, the rest
are bursts of the kernel's own steps, judged afterwards on the part that it could not see: the surrogate
transitions of Liu (2001). The less that part matters, the longer the bursts grow. Each answer may be
expensive, so the kernel also finds the temperatures, and proposes the outcome of a whole cooling.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.annealer import ONE_PERIOD
from floorshift.layout.walk import Aside, Share, StepKind, Timed, Walk

Genome = NDArray[Any]

_STRIDE = 10
_LEAST_SWEEP = 4
_ROUNDING = 1e-9

_BURST_SHARE = 0.3
_FIRST_BURST = 8.0
_SHORTEST_BURST = 2
_BURSTS_PER_STRIDE = 40
"""The longest burst is the kernel's stride over this."""
_BURST_GROWTH = 1.2
_BURST_SHRINKAGE = 1.4
"""The next burst is longer by the first factor if this one is accepted, and else shorter by the second."""

_PROPOSAL_SHARE = 0.25
"""Of a cooling, for the kernel's own."""
_STEPS_SHARE = 0.95
"""Of what is then left of the run. The rest is for pricing the kernel's refinements."""

_SAMPLES = 24
_SAMPLING_SHARE = 0.05
"""So many random changes, within this share of the run, show how much the unseen part of the cost weighs."""
_FROZEN, _FLUID = 0.005, 0.1
"""That weight raises the temperatures in full from the second heat up. It does not at the first, where the
flows must still be put in order."""


class PlainWalk(Walk):
    """A walk on `cost`, never hotter than `ceiling`. `surrogate` starts a kernel's walk from a plan.

    Without one, each layout must be a permutation.
    """

    def __init__(
        self,
        genome: Genome,
        cost: Callable[[Genome], float],
        rng: np.random.Generator,
        ceiling: float,
        surrogate: Callable[[Genome], Walk] | None = None,
    ) -> None:
        self._cost = cost
        self._rng = rng
        self._start_surrogate = surrogate
        self._surrogate = first = surrogate(genome) if surrogate else None
        """The kernel's walk, while it stands where this one does."""
        genome = first.plan if first else genome.copy()
        self._permutes = bool((np.sort(genome) == np.arange(genome.shape[1])).all())
        self._burst = _FIRST_BURST
        self._longest_burst = max(first.stride / _BURSTS_PER_STRIDE if first else 0, _SHORTEST_BURST)
        swaps = genome.size * genome.shape[1] // 2
        sweep = first.sweep // first.steps_per_pricing if first else swaps // self.steps_per_pricing
        super().__init__(genome, cost(genome), 0.0, max(sweep, _LEAST_SWEEP), _STRIDE, ceiling)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        uphill = refused = 0
        thresholds = temperature * self._rng.exponential(size=steps)
        for threshold, uniforms in zip(
            thresholds.tolist(), self._rng.random((steps, 5)).tolist(), strict=True
        ):
            if self._start_surrogate and uniforms.pop() < _BURST_SHARE:
                self._take_burst(temperature, threshold, kind)
                continue
            plan = self._neighbour(kind, uniforms)
            if np.array_equal(plan, self.genome):
                continue
            cost = self._cost(plan)
            if cost - self.cost <= threshold:
                uphill += cost > self.cost
                self.stand_at(plan, cost)
                self._surrogate = None
            else:
                refused += 1
        return uphill, refused

    def gauge(self, heats: Sequence[float], run: Timed, moves: StepKind = "best-run") -> list[float]:
        """The kernel's temperatures, raised if the rest of the cost weighs more than the part it sees."""
        if self._calibrate_elsewhere or not self._start_surrogate:
            return super().gauge(heats, run, moves)
        trial = self._surrogate_at(self.genome)
        temperatures = np.array(trial.gauge(heats, Aside(run, 1), moves))
        seen, unseen = self._sample_changes(trial.plan, Share(run, _SAMPLING_SHARE))
        if not unseen:
            return list(temperatures)
        if not seen:
            return super().gauge(heats, run, moves)
        weight = max(float(np.median(unseen) / np.median(seen)), 1)
        return list(temperatures * weight ** np.interp(np.log(heats), np.log([_FROZEN, _FLUID]), [0, 1]))

    def cool(
        self, hot: float, cold: float, steps: float, run: Timed, seconds: float = 0, settle: bool = True
    ) -> None:
        """Anneal from one temperature down to another and settle, over at least so many steps and seconds."""
        if not (settle and self._start_surrogate):
            super().cool(hot, cold, steps, run, seconds, settle)
            return
        proposer = self._surrogate_at(self.genome)
        own_steps = _PROPOSAL_SHARE * steps * proposer.steps_per_pricing
        proposer.cool(hot, cold, own_steps, Aside(run, _PROPOSAL_SHARE), _PROPOSAL_SHARE * seconds)
        self._offer(proposer.best)
        super().cool(hot, cold, steps, Share(run, _STEPS_SHARE), (1 - _PROPOSAL_SHARE) * seconds)
        for plan in self._surrogate_at(self.best).refinements(run):
            if not run.expired:
                self._offer(plan)

    def _surrogate_at(self, genome: Genome) -> Walk:
        if not self._start_surrogate:
            raise ValueError("its layouts are not permutations, so give the encoding a `walk` of its own")
        return self._start_surrogate(genome)

    def _neighbour(self, kind: int, uniforms: list[float]) -> Genome:
        """The plan after one random change."""
        if not self._permutes:
            walk = self._surrogate_at(self.genome)
            walk.perturb(kind, self._rng)
            return walk.plan
        periods, width = self.genome.shape
        start, end = sorted((int(uniforms[0] * periods), int(uniforms[kind != ONE_PERIOD] * periods)))
        a = int(uniforms[2] * width)
        b = (a + 1 + int(uniforms[3] * (width - 1))) % width
        plan = self.genome.copy()
        plan[start : end + 1, a] = self.genome[start : end + 1, b]
        plan[start : end + 1, b] = self.genome[start : end + 1, a]
        return plan

    def _take_burst(self, temperature: float, threshold: float, kind: int) -> None:
        self._surrogate = surrogate = self._surrogate or self._surrogate_at(self.genome)
        seen = surrogate.cost
        surrogate.take(int(self._burst), temperature, kind)
        plan = surrogate.plan
        if not np.array_equal(plan, self.genome):
            cost = self._cost(plan)
            unseen_change = cost - self.cost - (surrogate.cost - seen)
            if not unseen_change <= threshold + _ROUNDING * abs(seen):
                self._surrogate = None
                self._burst = max(self._burst / _BURST_SHRINKAGE, _SHORTEST_BURST)
                return
            self.stand_at(plan, cost)
        self._burst = min(self._burst * _BURST_GROWTH, self._longest_burst)

    def _offer(self, plan: Genome) -> None:
        """Go to a plan if it is cheaper than this one."""
        if (cost := self._cost(plan)) < self.cost:
            self.stand_at(plan, cost)
            self._surrogate = None

    def _sample_changes(self, plan: Genome, run: Timed) -> tuple[list[float], list[float]]:
        """The sizes of what random changes to a legal plan do to the kernel's cost, and to the rest."""
        seen: list[float] = []
        unseen: list[float] = []
        cost = self._cost(plan)
        for _ in range(_SAMPLES):
            if run.expired or run.progress >= 1:
                break
            walk = self._surrogate_at(plan)
            before = walk.cost
            walk.perturb(ONE_PERIOD, self._rng)
            self.steps += 1
            run.steps += 1
            if walk.violation or not math.isfinite(change := self._cost(walk.plan) - cost):
                continue
            for sizes, size in ((seen, walk.cost - before), (unseen, change - (walk.cost - before))):
                if abs(size) > _ROUNDING * abs(cost):
                    sizes.append(abs(size))
        return seen, unseen
