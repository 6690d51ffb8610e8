"""A walk on free coordinates: soft while it is cooled, and made legal when it is cold."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from floorshift.layout import Ints, Walk
from floorshift.layout.kernels import Moves, clock, new_stream, record_step
from floorshift_plugins.hall.coordinates.copies import paired_alike, relabelled
from floorshift_plugins.hall.coordinates.evaluation import Priced, Pricer
from floorshift_plugins.hall.coordinates.pacing import paced
from floorshift_plugins.hall.coordinates.repair import polished, quenched, settled
from floorshift_plugins.hall.coordinates.site import WIDTH, Site
from floorshift_plugins.hall.coordinates.stepper import HARD, Stepper

_HEATS = (0.008, 0.08, 0.12, 0.53)
_COLD, _HOT, _HOTTEST = 0.03, 1.1, 8.0
"""Four heats, and the temperatures that stand for them, in energies. The second is the tuning's."""
_COLDER = 1.33
"""Below the first heat, the temperature goes by this power of it."""
_SWEEP = 4.0
_MELTING_SHARE = 0.05
"""A cooling that is not to settle takes at most this share of what is left of the run."""
_FEWEST_SWEEPS, _JUDGED_FROM = 8, 0.3
"""A cooling on course for fewer sweeps, once this share of it is done, allows no new overlap."""
_GRACE = 0.5
"""The seconds past the end of the run that a walk may take to make its plan legal."""
_ROUGH = 0.95
"""What a cost must be, as a share of the best, to outlast a rough repair."""
_PAIRINGS = 30
"""How often in a cooling copies are paired afresh."""
_WARM = 0.15
"""Above this temperature, in energies, all periods share one pairing."""
_BEST_COST = 2
_GLIMPSES = 2.0
"""The seconds between two legal plans that a long cooling shows on its way."""
_LONGEST_GLIMPSE = 0.02
"""The share of a run that making one of those legal may take."""


class FreeWalk(Walk):
    """Slides, turns, jumps and swaps. Within `cool` departments may overlap at a toll, and outside it not."""

    def __init__(self, pricer: Pricer, plan: Priced, ceiling: float, rng: np.random.Generator) -> None:
        site = pricer.site
        self.stepper = stepper = Stepper(pricer, plan, new_stream(rng))
        sweep = int(_SWEEP * max(_at_large(site, stepper.movers), 1) ** 2 * math.sqrt(len(site.facts)))
        super().__init__(plan.genome, plan.cost, plan.breach, sweep, stepper.stride, ceiling)
        self._here, self._had_legal = plan, not plan.breach
        self.on_arrival: Callable[[Priced], None] = lambda _: None
        """It is told of each plan that the walk has priced whole."""

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        tally = self.stepper.go(steps, min(temperature, 1e3 * self.stepper.energy), 0, HARD)
        self._arrive(self.stepper.here())
        if self._here.sent:
            self._arrive(relabelled(self.stepper.pricer, self._here))
            self.stepper.stand(self._here)
        return tally

    def gauge(self, heats: Sequence[float], run: Any, moves: Moves = "best-run") -> list[float]:
        """The temperatures that stand for these heats.

        They go by the flows and sizes. A trial would tell little, as short slides are taken at any cold.
        """
        warmths = np.log([_COLD, self.stepper.tuning.mild, _HOT, _HOTTEST])
        below = np.minimum(np.log(heats) - np.log(_HEATS[0]), 0)
        found = (
            self.stepper.energy * np.exp(np.interp(np.log(heats), np.log(_HEATS), warmths) + _COLDER * below)
        ).tolist()
        # A caller may time the steps.
        trial = 1 if run.expired else min(2 * self.stride, 4 * self.sweep)
        self.anneal(trial, min(found))
        run.steps += trial
        return list(found)

    def cool(
        self, hot: float, cold: float, steps: float, run: Any, seconds: float = 0, settle: bool = True
    ) -> None:
        """Anneal from one temperature down to another and settle, over at least so many steps and seconds."""
        stepper, first, shown = self.stepper, self.steps, run.seconds
        tuning, pairings = stepper.tuning, 0
        share = tuning.soft_share if settle else _MELTING_SHARE
        seconds = min(seconds, tuning.longest * (run.budget or 0))
        steps *= tuning.brevity if hot <= tuning.mild * stepper.energy else 1
        for stride, done in paced(run, steps, self.stride, share, seconds / (1 + tuning.firming)):
            self.temperature = hot * (cold / hot) ** done
            if self._is_rushed(self.steps - first, done):
                stepper.go(stride, self.temperature, 0, HARD)
            else:
                stepper.go(stride, self.temperature)
            self.steps += stride
            if self._here.sent and done * _PAIRINGS >= pairings + 1:
                self._pair_again()
                pairings = int(done * _PAIRINGS)
            if run.budget and run.seconds > shown + _GLIMPSES:
                now = run.seconds
                self._glimpse(run, now + _LONGEST_GLIMPSE * run.budget)
                shown = run.seconds + 30 * (run.seconds - now)
        self._arrive(stepper.here())
        if settle:
            self._settle(cold, tuning.firming * (self.steps - first), run)

    def _is_rushed(self, steps: int, done: float) -> bool:
        """Whether routed steps come so slowly that no time would be left to remove overlaps afterwards."""
        return (
            self.stepper.pricer.is_routed
            and done > _JUDGED_FROM
            and steps < _FEWEST_SWEEPS * self.sweep * done
        )

    def _pair_again(self) -> None:
        stepper = self.stepper
        plan = relabelled(stepper.pricer, stepper.here())
        is_warm = self.temperature > _WARM * stepper.energy and len(plan.sent) > 1
        stepper.stand(paired_alike(stepper.pricer, plan) if is_warm else plan)

    def _settle(self, temperature: float, steps: float, run: Any) -> None:
        for plan in settled(self.stepper, temperature, steps, run):
            self._arrive(plan)
        # Once the run is over, a plan is saved only if even a rough repair would beat the best.
        needless = self._had_legal and run.expired and self.stepper.cost > _ROUGH * self.ledger[_BEST_COST]
        if self._here.breach and not needless:
            deadline = clock() + _GRACE

            def late() -> bool:
                return bool(run.expired) and clock() > deadline

            self._arrive(polished(self.stepper, quenched(self.stepper, late), late))

    def _glimpse(self, run: Any, deadline: float) -> None:
        """Offer a rough repair of the plan as the best so far. The walk itself goes on as if it had not."""
        twin = Stepper(self.stepper.pricer, self.stepper.here(), np.zeros(1, np.uint64))
        self._arrive(quenched(twin, lambda: run.expired or run.seconds > deadline))
        self._arrive(self.stepper.here())

    def _arrive(self, plan: Priced) -> None:
        self._here, self._had_legal = plan, self._had_legal or not plan.breach
        self.genome[:], self.ledger[:2] = plan.genome, (plan.cost, plan.breach)
        if record_step(self.ledger, 0.0, 0.0):
            self.best_genome[:] = self.genome
        self.on_arrival(plan)


def _at_large(site: Site, movers: Ints) -> float:
    """How many departments to pace a cooling for: fewer than these, if limits keep most where they are today.

    Which few leave is settled early in a cooling, so many short coolings find more than a long one.
    """
    # With carry-over the ceilings are running totals.
    purse = site.ceilings.max(initial=0) if site.carry_over else site.ceilings.sum()
    moves = min(site.max_moves, purse / site.usual_move if len(site.ceilings) else math.inf)
    unplaced = np.count_nonzero(site.today[movers, WIDTH] == 0)
    return float(np.clip(unplaced + moves / 2, len(movers) / 4, len(movers)))
