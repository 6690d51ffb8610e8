"""Turn a plan whose departments overlap a little into one that keeps every rule."""

from collections.abc import Callable, Iterator
from typing import Any

from floorshift.layout.kernels import geometric, paced
from floorshift_plugins.hall.coordinates.copies import relabelled
from floorshift_plugins.hall.coordinates.evaluation import Priced
from floorshift_plugins.hall.coordinates.finishing import finished
from floorshift_plugins.hall.coordinates.site import EXACT
from floorshift_plugins.hall.coordinates.stepper import HARD, Stepper

Stop = Callable[[], bool]

_ATTEMPTS = 6
_FIRMING_SHARE = 0.45
"""Firming that must hurry takes this share of what is left of the run."""
_LAST_MULTIPLIER = 15.0
_MULTIPLIER_INCREASE = 1.6
"""The first attempt ends with the penalties multiplied by the first, and each later one by that much more."""
_SOFTNESS_DECREASE = 0.07
"""What an attempt multiplies the softness by."""
_WARMING = 2.0
_MOST_WARMING = 8.0
"""Each attempt starts so many times warmer than the one before."""

_MENDS = 8
_MENDING_WARMING = 5.0
_COLDEST_MENDING = 1e-6
_MOST_TO_MEND = 0.5
"""The most violation, for a department in a period, that is worth mending."""

_QUENCH_MULTIPLIERS = (2, 4, 10, 30, 100, 1e3, *[HARD] * 10)
_QUENCH_STEPS = 60
"""The steps at each of those, for a department in a period."""
_QUENCH_TEMPERATURE = 1e-3

_SHAKES = 20
_SHAKE_STEPS = 10
"""For each department in each period, and for five more, but at most so many strides."""


def settled(stepper: Stepper, temperature: float, steps: float, run: Any) -> Iterator[Priced]:
    """Firm up over so many steps, and finish. Try again, warmer and harsher, until a plan is legal."""
    for attempt in range(_ATTEMPTS):
        hot = temperature * min(_WARMING ** (attempt + 1), _MOST_WARMING)
        cold = temperature * stepper.tuning.chill
        multiplier = _LAST_MULTIPLIER * _MULTIPLIER_INCREASE**attempt
        for stride, done in paced(run, steps, 0, _FIRMING_SHARE, stepper.stride):
            stepper.go(
                stride, geometric(hot, cold, done), _SOFTNESS_DECREASE ** (attempt + done), multiplier**done
            )
        plan = _mended(
            stepper, max(temperature, _COLDEST_MENDING * stepper.cost_scale), steps, lambda: run.expired
        )
        yield plan
        if not plan.violation or run.expired:
            return


def _mended(stepper: Stepper, temperature: float, steps: float, stop: Stop) -> Priced:
    """The plan finished. While that leaves a few overlaps, the floor round them is annealed again."""
    plan = polished(stepper, stepper.here(), stop)
    for _ in range(_MENDS):
        if not 0 < plan.violation <= _MOST_TO_MEND * stepper.site.facts.size or stop():
            break
        stepper.mend(_MENDING_WARMING * temperature, temperature, steps / _MENDS, stop)
        plan = polished(stepper, stepper.here(), stop)
    return plan


def polished(stepper: Stepper, plan: Priced, stop: Stop) -> Priced:
    """A plan finished by the programme, less any move that gains nothing. The stepper is left there."""
    plan = finished(stepper.evaluator, plan, stop)
    if plan.sent and not plan.violation:
        plan = relabelled(stepper.evaluator, plan)
    stepper.stand(plan)
    if plan.violation:
        return plan
    stepper.go_home()
    homed = stepper.here()
    return plan if homed.violation else homed


def quenched(stepper: Stepper, stop: Stop) -> Priced:
    """The plan after a few steps that go only downhill, at ever higher penalties. It is quick, and rough."""
    steps = _QUENCH_STEPS * stepper.site.facts.size
    for multiplier in _QUENCH_MULTIPLIERS:
        if not (plan := stepper.here()).violation or stop():
            return plan
        for _ in range(steps // stepper.stride + 1):
            if not stop():
                stepper.go(
                    min(steps, stepper.stride), _QUENCH_TEMPERATURE * stepper.cost_scale, 0, multiplier
                )
    return stepper.here()


def shaken(stepper: Stepper) -> Priced:
    """The plan after steps that take no notice of its cost, until it is legal or for a short while."""
    steps = _SHAKE_STEPS * min(stepper.site.facts.size + 5, stepper.stride)
    for _ in range(_SHAKES):
        stepper.wander(steps, 1)
        may_be_legal = stepper.position.spots["load"].max() <= EXACT * stepper.cost_scale
        if may_be_legal and not (plan := stepper.here()).violation:
            return plan
    return stepper.here()
