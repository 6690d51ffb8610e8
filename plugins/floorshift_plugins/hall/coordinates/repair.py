"""Turn a plan whose departments overlap a little into one that keeps every rule."""

from collections.abc import Callable, Iterator
from typing import Any

from floorshift_plugins.hall.coordinates.copies import relabelled
from floorshift_plugins.hall.coordinates.evaluation import Priced
from floorshift_plugins.hall.coordinates.finishing import finished
from floorshift_plugins.hall.coordinates.pacing import paced
from floorshift_plugins.hall.coordinates.stepper import HARD, Stepper

Stop = Callable[[], bool]

_SHAKES = 20
_ATTEMPTS = 6
_FIRM_SHARE = 0.45
"""Firming that must hurry takes this share of what is left of the run."""
_SEVERITY, _HARSHER = 15.0, 1.6
_FIRMER, _WARMER, _WARMEST = 0.07, 2.0, 8.0
"""What each attempt multiplies the tolls by at its end, and how it differs from the one before."""
_MENDS, _MENDING_WARMTH = 8, 5.0
_FEW = 0.5
"""The most breach, for a department in a period, that is worth mending."""
_QUENCH = (2, 4, 10, 30, 100, 1e3, *[HARD] * 10)
_QUENCH_STEPS = 60
"""The severities of a quench, and its steps at each for a department in a period."""


def settled(stepper: Stepper, temperature: float, steps: float, run: Any) -> Iterator[Priced]:
    """Firm up over so many steps, and finish. Try again, warmer and harsher, until a plan is legal."""
    for attempt in range(_ATTEMPTS):
        warm, severest = min(_WARMER ** (attempt + 1), _WARMEST), _SEVERITY * _HARSHER**attempt
        for stride, done in paced(run, steps, stepper.stride, _FIRM_SHARE):
            share = warm ** (1 - done) * stepper.tuning.chill**done
            stepper.go(stride, temperature * share, _FIRMER ** (attempt + done), severest**done)
        yield (plan := mended(stepper, max(temperature, 1e-6 * stepper.energy), steps, lambda: run.expired))
        if not plan.breach or run.expired:
            return


def mended(stepper: Stepper, temperature: float, steps: float, stop: Stop) -> Priced:
    """The plan finished. While that leaves a few overlaps, the floor round them is annealed again."""
    plan = polished(stepper, stepper.here(), stop)
    for _ in range(_MENDS):
        if not plan.breach or plan.breach > _FEW * stepper.site.facts.size or stop():
            break
        stepper.mend(_MENDING_WARMTH * temperature, temperature, steps / _MENDS, stop)
        plan = polished(stepper, stepper.here(), stop)
    return plan


def polished(stepper: Stepper, plan: Priced, stop: Stop) -> Priced:
    """A plan finished by the programme, less any move that gains nothing. The stepper is left there."""
    stepper.stand(plan := finished(stepper.pricer, plan, stop))
    if plan.breach:
        return plan
    if plan.sent:
        stepper.stand(plan := relabelled(stepper.pricer, plan))
    stepper.go_home()
    return homed if not (homed := stepper.here()).breach else plan


def quenched(stepper: Stepper, stop: Stop) -> Priced:
    """The plan after a few steps that go only downhill, at ever higher tolls. It is quick, and rough."""
    for severity in _QUENCH:
        if not (plan := stepper.here()).breach or stop():
            return plan
        for _ in range(_QUENCH_STEPS * stepper.site.facts.size // stepper.stride + 1):
            if not stop():
                stepper.go(
                    min(_QUENCH_STEPS * stepper.site.facts.size, stepper.stride),
                    1e-3 * stepper.energy,
                    0,
                    severity,
                )
    return stepper.here()


def shaken(stepper: Stepper) -> Priced:
    """The plan after steps that take no notice of its cost, until it is legal or for a short while."""
    steps = min(10 * stepper.site.facts.size + 50, 10 * stepper.stride)
    for _ in range(_SHAKES):
        stepper.wander(steps, 1)
        if not (plan := stepper.here()).breach:
            break
    return plan
