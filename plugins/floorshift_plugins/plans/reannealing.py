"""A mutation that warms a good plan enough to loosen it, and cools it again."""

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import PlanEncoding
from floorshift.layout.kernels import MOLTEN

_SPREAD = 1.6
"""Each call draws its heat from between `heat` over this and `heat` times this."""
_MOST_SECONDS = 4
"""About the longest that a call lasts in a timed run, since a checkpoint cannot hold half of one."""
_SWEEPS = 300
_LEAST_SECONDS = 0.006
"""With shorter calls, a fifth of the time goes to Python, where islands wait for each other."""
_FEWEST_CALLS = 50
"""But calls are not lengthened so far that a run has fewer."""
_WARMING_SHARE = 0.05
_MOST_WARMING_STRIDES = 4
"""A call first warms the plan for that share of its steps, but no longer than this."""
_SCRAMBLING_FACTOR = 4
"""A plan is scrambled at so many times the temperature of `MOLTEN`."""
_HASTE_AFTER_SCRAMBLING = 5


@floorshift.suits(PlanEncoding)
@attrs.define
class Reannealing:
    """A short cooling from a mild heat."""

    heat: float = parameter(
        0.05, "About the first heat: rises in cost taken over refused.", least=1e-6, tune=(0.01, 0.3)
    )
    cold: float = parameter(0.008, "The last heat.", least=1e-6, tune=(0.001, 0.03))
    sweeps: float | None = parameter(
        None,
        "How long it cools for, in sweeps. By default 300, or as many as take 6 ms in a timed run.",
        least=1,
        tune=(30, 1500),
    )
    scramble: float = parameter(
        0.2,
        "The share of calls that first scramble the plan, and then cool five times as fast.",
        least=0,
        most=1,
        tune=(0, 0.6),
    )
    _temperatures: list[float] = attrs.field(factory=list, init=False)

    def __call__(self, plan: Genome, run: Run) -> Genome:
        encoding: PlanEncoding = run.encoding
        if not self._temperatures:
            heats = [MOLTEN, self.heat * _SPREAD, self.heat / _SPREAD, self.cold]
            self._temperatures = encoding.walk_in(run, plan).gauge(heats, run)
        molten, hot, mild, cold = self._temperatures
        walk = encoding.walk_in(run, plan)
        temperature = mild * (hot / mild) ** run.rng.random()
        steps = (self.sweeps or _SWEEPS) * walk.sweep
        longest_warming = _MOST_WARMING_STRIDES * walk.stride
        began = run.seconds
        haste = 1
        if run.rng.random() < self.scramble:
            # Mild heat never shifts the heaviest departments, and slow cooling puts them back as they were.
            scrambling = int(min(walk.sweep, longest_warming) * run.rng.random() ** 2) + 1
            walk.anneal(scrambling, _SCRAMBLING_FACTOR * molten)
            haste = _HASTE_AFTER_SCRAMBLING
        else:
            walk.anneal(int(min(steps * _WARMING_SHARE, longest_warming)), temperature)
        if run.budget:  # The warming has shown the pace.
            rate = walk.steps / max(run.seconds - began, 1e-9)
            least = 0 if self.sweeps else min(_LEAST_SECONDS, run.budget / _FEWEST_CALLS) * rate
            steps = min(max(steps, least), max(_MOST_SECONDS * haste * rate, 1))
        walk.forget()
        run.steps += walk.steps
        walk.cool(temperature, cold, steps / haste, run)
        return walk.best
