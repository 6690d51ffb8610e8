"""A first population in which each member is annealed from its own random start.

In a timed run the pool fits itself to the time and the problem. With plenty, each member cools for longer.
With less, there are fewer. If too few would be worth breeding from, one takes the whole run, or half of it
if plans were given to start from.

Where the encoding has a standstill, a member is annealed in that, and its periods then part from it.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import PlanEncoding, Walk
from floorshift.layout.kernels import MOLTEN
from floorshift_plugins.general.given_plans import GIVEN
from floorshift_plugins.plans.cohort import Cohort

OUTDONE = "annealing is outdone"
"""An earlier initialisation sets this in `run.shared` if it seeds better. This one then rests."""
_MELTING, _COOLING, _PARTING = range(3)
"""The coolings of a member."""
_SWEEPS = 1000
_MELT = 0.05
"""Coming down from molten takes this much of the time that the cooling proper does."""
_FEWEST = 3
_FEWEST_BESIDE_RIVALS = 10
"""A pool of fewer members, each as good as the problem needs, is worse than one that takes all the time.
That one is the harder to beat if it can be the best of several rivals."""
_MOST_AMPLE = 4
"""With time to spare, a member cools for up to so many times as long as it needs. Breeding gets the rest."""
_TRIAL_SLOWNESS = 2
"""A trial is hotter than a cooling, and so its steps take about so many times as long."""
_LEAST_STEPS_SHARE = 1 / 8
"""A timed cooling goes by its seconds, but takes at least this share of the steps that should fit in them."""
_PARTING_TRIAL_SWEEPS = 5
_PARTING_STEPS_SHARE = 0.25
"""A step over several periods is slower than one in the standstill, so fewer are asked for."""
_PARTING_COLD_SHARE = 0.5
_LEAST_PARTING_SHARE = 0.1
_MOST_PARTING_SHARE = 0.6
_PARTING_SHARE_PER_SAVING = 4
"""The more of the cost that a trial saves by letting periods part, the greater the share of time for that."""


@floorshift.suits(PlanEncoding)
@attrs.frozen
class AnnealedPool:
    """Annealed plans: as many as fit in a share of the time, and at least one."""

    size: int = parameter(12, "The most members.", least=1, tune=(4, 48))
    share: float = parameter(0.4, "The share of a timed run to spend.", least=0, most=1, tune=(0.1, 0.9))
    sweeps: float | None = parameter(
        None,
        "The least that each cools for, in sweeps. By default, what its size calls for.",
        least=1,
        tune=(100, 4000),
    )
    hot: float = parameter(
        0.12, "The first heat: rises in cost taken over rises refused.", least=1e-6, tune=(0.05, 1)
    )
    cold: float = parameter(0.008, "The last heat.", least=1e-6, tune=(0.001, 0.03))
    rivals: int = parameter(
        24, "The most walks that cool side by side for one member.", least=1, tune=(1, 48)
    )

    def __call__(self, run: Run) -> Iterator[Genome]:
        return iter(()) if run.shared.get(OUTDONE) else _Seeding(self, run).members()


class _Cooling(NamedTuple):
    """The arguments of `Walk.cool`."""

    hot: float
    cold: float
    steps: float
    seconds: float


class _Seeding:
    """The pool being made. All but the walk under way is plain data, which a checkpoint can hold."""

    def __init__(self, pool: AnnealedPool, run: Run) -> None:
        self._pool = pool
        self._run = run
        self._whole = run.encoding.is_whole(run)
        self._first: PlanEncoding = (self._whole and run.encoding.standstill) or run.encoding
        self._underway: tuple[int, Walk, float] | None = None
        """Which of a member's coolings is going on, its walk, and when it is to end."""
        self._kept: dict[str, Any] = {"made": [], "began": run.seconds} | run.resumable(self._draft)

    def members(self) -> Iterator[Genome]:
        run, kept = self._run, self._kept
        yield from list(kept["made"])
        run.rng.bit_generator.state = kept.get("rng", run.rng.bit_generator.state)
        walk = None if "coolings" in kept else self._schedule()
        while not kept["made"] or self._has_room():
            yield (member := self._member(walk))
            if run.expired:
                return
            kept["made"].append(member)
            kept["rng"], walk = run.rng.bit_generator.state, None

    def _has_room(self) -> bool:
        run, made = self._run, len(self._kept["made"])
        spent = (run.seconds - self._kept["began"]) * (made + 0.5) / made
        return made < self._kept["size"] and not (run.budget and spent > self._pool.share * run.budget)

    def _schedule(self) -> Walk:
        """Settle how many members to make, and how to cool each. Returns the walk of the trial."""
        pool, run, walk = self._pool, self._run, self._start()
        began, budget = run.seconds, run.budget or 0
        heats = [max(MOLTEN, pool.hot), pool.hot, pool.cold]
        molten, hot, cold = walk.gauge(heats, run)  # From here on, these are temperatures.
        pace = max(run.seconds - began, 1e-9) / max(walk.steps, 1) / _TRIAL_SLOWNESS
        allowance = pool.share * budget
        steps = (pool.sweeps or _SWEEPS) * walk.sweep
        size = pool.size
        rivals = 1
        seconds = budget if pace * steps > allowance else allowance / size
        if walk.ample and budget:
            each = walk.rival_sweeps
            size = min(int(allowance / (pace * (pool.sweeps or walk.ample) * walk.sweep)), size)
            if size < min(_FEWEST_BESIDE_RIVALS if each else _FEWEST, pool.size):
                size, seconds = 1, (budget - run.seconds) / (2 if run.shared.get(GIVEN) else 1)
            else:
                seconds = max(allowance - (run.seconds - began), 0) / size / (1 + _MELT)
            if each:
                rivals = min(int(seconds / (pace * each * walk.sweep)), pool.rivals)
            steps = max(seconds / pace * _LEAST_STEPS_SHARE, 1)
        melting = molten, hot, steps * _MELT, min(seconds, allowance) * _MELT
        if walk.ample and budget and size > 1:
            enough = max(_MOST_AMPLE * (pool.sweeps or walk.ample), pool.rivals * (each or 0)) * walk.sweep
            if pace * enough < seconds * _TRIAL_SLOWNESS:
                steps, seconds = enough, 0
        coolings = [melting, (hot, cold, steps, seconds)]
        if self._first is not run.encoding:
            warm, cool, share = self._try_parting(walk.best)
            coolings[1:] = (
                (hot, cold, steps, seconds * (1 - share)),
                (warm, cool, steps * share * _PARTING_STEPS_SHARE, seconds * share),
            )
        self._kept |= {"size": size, "rivals": rivals, "coolings": coolings}
        return walk

    def _try_parting(self, layout: Genome) -> tuple[float, float, float]:
        """The temperatures at which periods part from a layout, and the share of the time for that."""
        hot, cold = self._held(layout).gauge(
            [self._pool.hot, self._pool.cold * _PARTING_COLD_SHARE], self._run
        )
        cost = (walk := self._held(layout)).cost
        walk.cool(hot, cold, _PARTING_TRIAL_SWEEPS * walk.sweep, self._run)
        saving = max(cost - walk.cost, 0) / (abs(cost) or 1)
        return hot, cold, min(_LEAST_PARTING_SHARE + _PARTING_SHARE_PER_SAVING * saving, _MOST_PARTING_SHARE)

    def _member(self, walk: Walk | None) -> Genome:
        run, coolings = self._run, [_Cooling(*cooling) for cooling in self._kept["coolings"]]
        first = _MELTING
        if underway := self._kept.pop("underway", None):
            first, plan, temperature, until = underway
            walk = (run.encoding if first == _PARTING else self._first).walk_in(run, plan)
            coolings[first] = coolings[first]._replace(hot=temperature, seconds=max(until - run.seconds, 0))
        else:
            walk = walk or self._start()
            if (rivals := self._kept["rivals"]) > 1:
                walks = [walk, *(self._start() for _ in range(rivals - 1))]
                walk = Cohort(walks, lambda plan: self._first.walk_in(run, plan), *coolings[_COOLING][:2])
        for stage, (hot, cold, steps, seconds) in enumerate(coolings[first:], first):
            if stage == _PARTING and first != _PARTING:
                walk = self._held(walk.best)
            self._underway = stage, walk, run.seconds + seconds
            walk.cool(hot, cold, steps, run, seconds, settle=stage != _MELTING)
        self._underway = None
        return walk.best

    def _draft(self) -> dict[str, Any]:
        """A run that must repeat goes back to the start of the member under way. A timed one cools on."""
        run = self._run
        if not run.budget:
            return self._kept if self._whole and "rng" in self._kept else {}
        if not (self._underway and self._underway[1].temperature):
            return self._kept
        stage, walk, until = self._underway
        run.score([self._whole_plan(walk.best)])
        return self._kept | {"underway": (stage, walk.plan, walk.temperature, until)}

    def _start(self) -> Walk:
        return self._first.walk_in(self._run, self._first.random(self._run.rng))

    def _held(self, layout: Genome) -> Walk:
        encoding: PlanEncoding = self._run.encoding
        return encoding.walk_in(self._run, self._whole_plan(layout))

    def _whole_plan(self, plan: Genome) -> Genome:
        return plan.repeat(len(self._run.problem.periods) // len(plan), axis=0)
