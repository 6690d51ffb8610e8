"""A walk on free coordinates: soft while it is cooled, and made legal when it is cold.

The constants that are temperatures are in units of the stepper's `cost_scale`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from floorshift.layout import Floats, Walk
from floorshift.layout.kernels import UNSETTLED_SHARE, Share, StepKind, clock, geometric, new_stream, paced
from floorshift_plugins.hall.coordinates.copies import paired_alike, relabelled
from floorshift_plugins.hall.coordinates.evaluation import Evaluator, Priced
from floorshift_plugins.hall.coordinates.repair import polished, quenched, settled
from floorshift_plugins.hall.coordinates.site import WIDTH
from floorshift_plugins.hall.coordinates.stepper import HARD, Stepper

_HEATS = (0.008, 0.08, 0.12, 0.53)
_HOT, _HOTTEST = 1.1, 8.0
"""The default heats of `annealed` and `reannealing`, and a hotter one, with the temperatures that stand for
them. The first two of those are the tuning's."""
_COLDER = 1.33
"""Below the first heat, the temperature goes by this power of it."""
_HOTTEST_HARD_STEP = 1e3
"""Any hotter, and even `HARD` penalties would not hold."""
_SWEEP = 4.0
"""In steps for each pair of departments."""

_FEWEST_SWEEPS = 8
_JUDGED_FROM = 0.3
"""A cooling on course for fewer sweeps, once this share of it is done, allows no new overlap."""
_GRACE = 0.5
"""The seconds past the end of the run that a walk may take to make its plan legal."""
_ROUGH = 0.95
"""What a cost must be, as a share of the best, to outlast a rough repair."""
_PAIRINGS = 30
"""How often in a cooling copies are paired afresh."""
_WARM = 0.15
"""Above this temperature all periods share one pairing."""
_GLIMPSE_INTERVAL = 2.0
"""The seconds between two legal plans that a long cooling shows on its way."""
_LONGEST_GLIMPSE = 0.02
"""The share of a run that making one of those legal may take."""
_WAIT_PER_GLIMPSE = 30
"""The next one waits so many times as long as this one took, besides."""

_PERTURBING_TRIES = 50
_PERTURBING_SLIDES = 0.01, 2.0
"""A random change slides by anything between these, in sides."""
_REFINING_SHARES = (1, 0.5, 0.25, 0.1)
"""How far to go towards the programme's plan. The plans on the way are as legal as the two ends."""

_MELTED = 0.8
"""From this temperature up, nothing is left of how the periods differed."""
_HELD_SHARE = 0.75
"""Of a cooling, for the one layout."""
_PARTING_SHARE = 0.7
"""Of what is then left of the run. The rest is for the linear programme."""
_PARTING_HOT, _PARTING_COLD = 0.3, 0.02
"""For each period."""


class FreeWalk(Walk):
    """Slides, turns, jumps and swaps. Departments may overlap at a penalty within `cool`, and only there.

    `standstill` prices one layout as if it were held through the whole plan. It is given where each step must
    find routes, and so is slow. While the walk is hot, the periods have nothing to gain by differing. So one
    layout is cooled for them all, at a fraction of the work, and the periods then part from it.
    """

    steps_per_pricing = 100

    def __init__(
        self,
        evaluator: Evaluator,
        plan: Priced,
        ceiling: float,
        rng: np.random.Generator,
        standstill: Evaluator | None = None,
    ) -> None:
        self._stepper = Stepper(evaluator, plan, new_stream(rng))
        sweep = int(_SWEEP * max(self._at_large(), 1) ** 2 * math.sqrt(len(evaluator.site.facts)))
        super().__init__(plan.genome, plan.cost, plan.violation, sweep, self._stepper.stride, ceiling)
        self._here = plan
        self._rng = rng
        self._standstill = standstill
        self._on_arrival: Callable[[Priced], None] = lambda _: None

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        stepper = self._stepper
        counts = stepper.go(steps, min(temperature, _HOTTEST_HARD_STEP * stepper.cost_scale), 0, HARD)
        self._catch_up()
        if self._here.sent:
            self._arrive(relabelled(stepper.evaluator, self._here))
            stepper.stand(self._here)
        return counts

    def perturb(self, kind: int, rng: np.random.Generator) -> None:
        """Make one random change that breaks no more rules, whatever it costs."""
        self._stepper.wander(_PERTURBING_TRIES, geometric(*_PERTURBING_SLIDES, rng.random()), takes_one=True)
        self._catch_up()

    def refinements(self, run: Any) -> Iterator[Floats]:
        """The linear programme's plan, and some on the way to it."""
        way = polished(self._stepper, self._here, lambda: run.expired).genome - self.genome
        self._stepper.stand(self._here)
        return (
            self._stepper.evaluator.priced(self.genome + share * way).genome for share in _REFINING_SHARES
        )

    def gauge(self, heats: Sequence[float], run: Any, moves: StepKind = "best-run") -> list[float]:
        """The temperatures that stand for these heats.

        They go by the flows and sizes. A trial would tell little, as short slides are taken at any cold.
        """
        known = np.log([self._stepper.tuning.cold, self._stepper.tuning.mild, _HOT, _HOTTEST])
        below = np.minimum(np.log(heats) - np.log(_HEATS[0]), 0)
        logarithms = np.interp(np.log(heats), np.log(_HEATS), known) + _COLDER * below
        temperatures: list[float] = (self._stepper.cost_scale * np.exp(logarithms)).tolist()
        # A caller may time the steps.
        trial = 1 if run.expired else min(2 * self.stride, 4 * self.sweep)
        self.anneal(trial, min(temperatures))
        run.steps += trial
        return temperatures

    def cool(
        self, hot: float, cold: float, steps: float, run: Any, seconds: float = 0, settle: bool = True
    ) -> None:
        """Anneal from one temperature down to another and settle, over at least so many steps and seconds."""
        if self._standstill and hot >= _MELTED * self._stepper.cost_scale:
            self._cool_held(self._standstill, hot, cold, steps, run, seconds, settle)
            return
        stepper, tuning = self._stepper, self._stepper.tuning
        if hot <= tuning.mild * stepper.cost_scale:
            steps *= tuning.brevity
        seconds = min(seconds, tuning.longest * (run.budget or 0)) / (1 + tuning.firming)
        first = self.steps
        next_glimpse = run.seconds + _GLIMPSE_INTERVAL
        pairings = 0
        for stride, done in paced(
            run, steps, seconds, tuning.soft_share if settle else UNSETTLED_SHARE, self.stride
        ):
            self.temperature = geometric(hot, cold, done)
            if self._is_rushed(self.steps - first, done):
                stepper.go(stride, self.temperature, 0, HARD)
            else:
                stepper.go(stride, self.temperature)
            self.steps += stride
            if self._here.sent and done * _PAIRINGS >= pairings + 1:
                self._pair_again()
                pairings = int(done * _PAIRINGS)
            if run.budget and (now := run.seconds) > next_glimpse:
                self._glimpse(run, now + _LONGEST_GLIMPSE * run.budget)
                next_glimpse = run.seconds + _GLIMPSE_INTERVAL + _WAIT_PER_GLIMPSE * (run.seconds - now)
                self.report(run)
        self._arrive(stepper.here())
        if settle:
            self._settle(cold, tuning.firming * (self.steps - first), run)

    def _cool_held(
        self,
        standstill: Evaluator,
        hot: float,
        cold: float,
        steps: float,
        run: Any,
        seconds: float,
        settle: bool,
    ) -> None:
        """Cool one layout for all periods, and then let them part."""
        stepper = self._stepper
        held = FreeWalk(standstill, standstill.priced(stepper.fields[:1]), self._ceiling, self._rng)

        def hold(layout: Priced) -> None:
            self.temperature = held.temperature
            self._arrive(stepper.evaluator.priced(layout.genome.repeat(len(self.genome), axis=0)))

        held._on_arrival = hold
        held.cool(hot, cold, _HELD_SHARE * steps, Share(run, _HELD_SHARE), _HELD_SHARE * seconds, settle)
        self.steps += held.steps
        if settle:
            hold(standstill.priced(held.best))
        stepper.stand(self._here)
        if settle:
            self._part((1 - _HELD_SHARE) * steps / len(self.genome), run, (1 - _HELD_SHARE) * seconds)

    def _part(self, steps: float, run: Any, seconds: float) -> None:
        """No step breaks a rule, so the plan is legal whenever the time is up."""
        stepper = self._stepper
        scale = stepper.cost_scale / len(self.genome)
        for stride, done in paced(run, steps, _PARTING_SHARE * seconds, _PARTING_SHARE, self.stride):
            self.temperature = scale * geometric(_PARTING_HOT, _PARTING_COLD, done)
            stepper.go(stride, self.temperature, 0, HARD)
            self.steps += stride
        self._arrive(stepper.here())
        if not run.expired:
            self._arrive(polished(stepper, self._here, lambda: run.expired))

    def _is_rushed(self, steps: int, done: float) -> bool:
        """Whether routed steps come so slowly that no time would be left to remove overlaps afterwards."""
        is_behind = done > _JUDGED_FROM and steps < _FEWEST_SWEEPS * self.sweep * done
        return self._stepper.evaluator.is_routed and is_behind

    def _pair_again(self) -> None:
        stepper = self._stepper
        plan = relabelled(stepper.evaluator, stepper.here())
        is_warm = self.temperature > _WARM * stepper.cost_scale and len(plan.sent) > 1
        stepper.stand(paired_alike(stepper.evaluator, plan) if is_warm else plan)

    def _settle(self, temperature: float, steps: float, run: Any) -> None:
        for plan in settled(self._stepper, temperature, steps, run):
            self._arrive(plan)
        # Once the run is over, a plan is saved only if even a rough repair would beat the best.
        best_violation, best_cost = self.record
        is_needless = not best_violation and run.expired and self._stepper.cost > _ROUGH * best_cost
        if self._here.violation and not is_needless:
            deadline = clock() + _GRACE

            def is_late() -> bool:
                return bool(run.expired) and clock() > deadline

            self._arrive(polished(self._stepper, quenched(self._stepper, is_late), is_late))

    def _glimpse(self, run: Any, deadline: float) -> None:
        """Offer a rough repair of the plan as the best so far. The walk itself goes on as if it had not."""
        here = self._stepper.here()
        twin = Stepper(self._stepper.evaluator, here, np.zeros(1, np.uint64))
        self._arrive(quenched(twin, lambda: run.expired or run.seconds > deadline))
        self._arrive(here)

    def _catch_up(self) -> None:
        if not np.array_equal(self._stepper.fields.ravel(), self.genome.ravel()):
            self._arrive(self._stepper.here())

    def _arrive(self, plan: Priced) -> None:
        self._here = plan
        self.stand_at(plan.genome, plan.cost, plan.violation)
        self._on_arrival(plan)

    def _at_large(self) -> float:
        """How many departments to pace a cooling for: fewer than can move, if limits keep most in place.

        Which few leave is settled early in a cooling, so many short coolings find more than a long one.
        """
        evaluator, movers = self._stepper.evaluator, self._stepper.movers
        unplaced = np.count_nonzero(evaluator.site.today[movers, WIDTH] == 0)
        return float(np.clip(unplaced + evaluator.limits.most_moves / 2, len(movers) / 4, len(movers)))
