"""The worst case and the regret, for an encoding that knows only the mean flows.

The greatest of the scenarios' costs is no sum of terms, but any weighted mean of them is: it is the cost of
ordinary flows. So a walk anneals on such a mean, and shifts weight to the scenarios that come out worst, as
in a Lagrangian relaxation. Each plan that it keeps is judged on the greatest itself.
"""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.scenarios import weights_of
from floorshift.layout.walk import Aside, StepKind, Timed, Walk, geometric, paced

Rows = NDArray[Any]

_WEIGHTS = "the weights of the scenarios"
"""Kept in `run.shared`, so that each walk goes on from what the last one learned."""
_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.25, 0.02, 1.0
_STEP_INCREASE = 1.3
_STEP_DECREASE = 0.6
"""The logarithm of a weight goes up or down by a step, which grows until its direction changes (Rprop)."""
_LEAST_LOGARITHM = -7

_FIRST_ROUND_SHARE = 0.3
_LATER_ROUNDS_SHARE = 0.3
"""Of a cooling, for rounds on weighted means. The rest goes to a last one on the greatest cost itself."""
_MOST_LATER_ROUNDS = 6
_STRIDES_PER_ROUND = 6
_SECONDS_PER_STRIDE = 0.002
_REHEATING = 0.4
"""All rounds but the first start from so far down the cooling."""
_SWEEPS_TO_SPARE = 200
_MOST_WARMING = 20
"""Where a stride holds more sweeps than the first, the last round starts that much warmer."""
_PRICINGS_PER_STRIDE = 4
"""Where no kernel knows the greatest cost, the last round only finds it for the plans that it passes."""


class Minimax:
    """The cost and the walk of an encoding whose problem's `risk` is not the mean."""

    def __init__(self, encoding: Any) -> None:
        problem = encoding.problem
        self._encoding = encoding
        self._mean_cost = encoding.cost
        self._alone = [problem.in_scenario(name) for name in problem.scenarios]
        self._flows = np.array([one.flows for one in self._alone])
        self._shares = weights_of(problem.scenarios)
        self._offsets = np.zeros(len(self._alone))
        if problem.risk == "regret":
            if not problem.best_alone:
                raise InputError(
                    "Regret goes by the best plan for each scenario. Call solve, which finds those."
                )
            self._offsets[:] = [problem.best_alone[name] for name in problem.scenarios]
        totals = np.abs(self._flows).sum(axis=(1, 2, 3))
        self.spread = max(float(totals.max() / (np.abs(problem.flows).sum() or 1)), 1.0)
        """No scenario's handling cost can be above so many times the bound on the mean."""

    def cost(self, genome: Rows) -> float:
        """`PlanEncoding.cost`."""
        return float(self.costs(genome).max())

    def costs(self, genome: Rows) -> Floats:
        """Each scenario's cost or regret, with any penalty."""
        problem = self._encoding.problem
        periods = range(len(genome))
        lengths = self._encoding.trip_lengths(genome[:, None], periods)[:, 0]
        flows = self._flows
        if problem.copies:
            flows = np.array([[one.paired_flows(t, lengths[t]) for t in periods] for one in self._alone])
        handling = flows.reshape(len(flows), -1) @ np.where(np.isfinite(lengths), lengths, 0).ravel()
        return np.asarray(self._mean_cost(genome) + handling - self._shares @ handling - self._offsets)

    def weighted(self, weights: Floats) -> Any:
        """The encoding for the mean flows under these weights or, if it cannot be remade, for the usual."""
        flows = np.tensordot(weights / weights.sum(), self._flows, 1)
        return self._encoding._remade(self._encoding.problem._with_flows(flows)) or self._encoding

    def exact_walk(self, weights: Floats, genome: Rows, rng: np.random.Generator) -> Walk | None:
        """A walk on the greatest cost itself, if the encoding has one. The weights guide its proposals."""
        encoding = self.weighted(weights)
        if encoding.problem.copies or encoding is self._encoding:
            return None
        costs = self.costs(genome)
        sums = costs - np.average(costs, weights=weights)
        walk: Walk | None = encoding._minimax_walk(genome, rng, self._flows - encoding.problem.flows, sums)
        return walk

    def walk_in(self, run: Any, genome: Rows) -> Walk:
        """`PlanEncoding.walk_in`."""
        first = np.array([np.log(self._shares), np.full(len(self._shares), _FIRST_STEP)])
        return _ReweightingWalk(self, run, genome, run.shared.setdefault(_WEIGHTS, first))


class _ReweightingWalk(Walk):
    """`learned` is 2 × scenarios: the logarithm of each weight, and its latest step. It is kept up."""

    def __init__(self, minimax: Minimax, run: Any, genome: Rows, learned: Floats) -> None:
        self._minimax = minimax
        self._run = run
        self._learned = learned
        self._walk = walk = self._weighted_walk(genome)
        super().__init__(walk.plan, run.cost(walk.plan), 0.0, walk.sweep, walk.stride, walk._ceiling)
        self.ample = walk.ample

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        counts = self._walk.take(steps, temperature, kind)
        self._judge(self._walk.plan)
        return counts

    def gauge(self, heats: Sequence[float], run: Timed, moves: StepKind = "best-run") -> list[float]:
        before = self._walk.steps
        temperatures = self._walk.gauge(heats, Aside(run, 1), moves)
        self.steps += self._walk.steps - before
        self._judge(self._walk.best)
        return temperatures

    def cool(
        self, hot: float, cold: float, steps: float, run: Timed, seconds: float = 0, settle: bool = True
    ) -> None:
        if not settle:
            self._walk.cool(hot, cold, steps, Aside(run, 1), seconds, settle)
            self.stand_at(self._walk.plan, self._run.cost(self._walk.plan))
            return
        strides = max(steps / self.stride, seconds / _SECONDS_PER_STRIDE)
        later = int(min(strides / _STRIDES_PER_ROUND, _MOST_LATER_ROUNDS))
        shares = [_FIRST_ROUND_SHARE, *(_LATER_ROUNDS_SHARE / later for _ in range(later))]
        warm = geometric(hot, cold, _REHEATING)
        left = 1.0
        for number, share in enumerate(shares):
            if number:
                self._walk = self._weighted_walk(self._walk.best)
            self._walk.cool(
                warm if number else hot, cold, share * steps, Aside(run, share / left), share * seconds
            )
            self.steps += int(share * steps)
            self._judge(self._walk.best)
            self._reweigh(self._walk.best)
            left -= share
            if run.expired:
                return
        self._cool_exactly(warm, cold, left * steps, run, left * seconds)

    def _cool_exactly(self, warm: float, cold: float, steps: float, run: Timed, seconds: float) -> None:
        exact = self._minimax.exact_walk(np.exp(self._learned[0]), self.best, self._run.rng)
        self._walk = exact or self._weighted_walk(self.best)
        # The best plan may be the best for no weights. A small problem has the time to seek it far and wide.
        warm *= np.clip(self.stride / (_SWEEPS_TO_SPARE * self.sweep), 1, _MOST_WARMING)
        walk, longest = (exact, self.stride) if exact else (self, self.stride // _PRICINGS_PER_STRIDE + 1)
        for stride, done in paced(run, max(steps, self.stride), seconds, 1, longest):
            walk.anneal(stride, geometric(warm, cold, done))
        self._judge(self._walk.best)

    def _weighted_walk(self, genome: Rows) -> Walk:
        """It leaves any extra cost to `_judge`."""
        encoding = self._minimax.weighted(np.exp(self._learned[0]))
        plain_run = SimpleNamespace(rng=self._run.rng, cost=encoding.cost, extra_cost=None)
        walk: Walk = (
            encoding.walk(genome, plain_run.rng)
            if encoding.problem.scenarios
            else encoding.walk_in(plain_run, genome)
        )
        return walk

    def _judge(self, plan: Rows) -> None:
        if not np.array_equal(plan, self.genome):
            self.stand_at(plan, self._run.cost(plan))

    def _reweigh(self, plan: Rows) -> None:
        logarithms, steps = self._learned
        costs = self._minimax.costs(plan)
        directions = np.sign(costs - np.average(costs, weights=np.exp(logarithms)))
        sizes = np.abs(steps) * np.where(directions * steps > 0, _STEP_INCREASE, _STEP_DECREASE)
        steps[:] = np.where(directions < 0, -1, 1) * np.clip(sizes, _LEAST_STEP, _MOST_STEP)
        logarithms += steps
        logarithms[:] = np.maximum(logarithms - logarithms.max(), _LEAST_LOGARITHM)
