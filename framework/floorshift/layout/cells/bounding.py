"""A cost that no plan is below: the sum, over the periods, of the best bound that there is time for.

Time is counted and never read from a clock, so the same allowance always gives the same answer. The rates
below are seconds on an ordinary core.
"""

import decimal
import math
from collections.abc import Callable

import numpy as np

from floorshift.layout.cells.assignment import Assignments
from floorshift.layout.cells.data import Cells
from floorshift.layout.cells.formula import has_whole_numbers
from floorshift.layout.cells.statics import Choice, Pairs, Statics
from floorshift.layout.copies import without_choice
from floorshift.layout.fields import Floats

Method = Callable[[Statics], Floats]

_BATCH = 100_000
"""Periods are taken together up to so many pairs of locations, which saves calls and keeps memory small."""
_CALLS = 4e-4
"""What a pass over a batch takes, however small it is."""
_READING, _RANKING, _SPECTRUM = 35e-9, 30e-9, 50e-9
"""For each pair of locations in each period."""
_PRODUCT, _REFLECTION = 0.06e-9, 0.07e-9
"""For each such pair, times a department's partners; and times the locations."""
_STEP, _STEP_PER_COLUMN = 25e-6, 15e-9
_MANY_PARTNERS = 12
"""With fewer each, the eigenvalues say nothing, unless the floor is small."""
_ROUNDING = 1e-13
"""For each location, some hundreds of times what doubles can lose."""
_DIGITS = decimal.Context(12, decimal.ROUND_FLOOR)


def lower_bound(problem: Cells, seconds: float) -> float | None:
    """None if the seconds are too few, or the rules plainly leave no plan."""
    if problem.copies:
        return _with_copies(problem, seconds)
    periods, places = len(problem.periods), len(problem.locations)
    length = max(_BATCH // places**2, 1)
    firsts = range(0, periods, length)
    methods, seconds = _affordable(problem, seconds, len(firsts))
    if not methods or not (choice := Choice(problem)).is_possible:
        return None
    # On a large floor the steps add little, so they get only half of what is left.
    step = _STEP + _STEP_PER_COLUMN * min(length, periods) * places
    steps = int(min(seconds / 2 / step / len(firsts), len(methods) * places**2))
    changing = problem.distances.strides[0] and (problem.distances != problem.distances[0]).any()
    distances = (
        None if changing else Pairs.among(problem.distances[:1], choice.locations, len(choice.locations))
    )
    least, scale, whole = [], 0.0, True
    for first in firsts:
        statics = Statics(problem, choice, slice(first, first + length), distances)
        least += [*statics.settled, *(_best(statics, choice, methods, steps) if len(choice.free) else ())]
        scale, whole = scale + statics.scale, whole and statics.is_whole
    bound = math.fsum(least) - _ROUNDING * places * scale
    return math.ceil(bound) if whole else float(_DIGITS.create_decimal(bound))


def _with_copies(problem: Cells, seconds: float) -> float | None:
    """Flows that copies have a choice about are taken to go the shortest distance that the floor has."""
    settled = np.array([without_choice(chart, problem._kind_of) for chart in problem.flows])
    bound = lower_bound(problem._with_plain_flows(settled), seconds)
    if bound is None or len(problem.locations) == 1:
        return bound
    apart = ~np.eye(len(problem.locations), dtype=bool)
    shortest = [distances[apart].min() for distances in problem.distances]
    rest = float((problem.flows - settled).sum(axis=(1, 2)) @ shortest)
    scale = abs(bound) + np.abs(problem.flows).sum(axis=(1, 2)) @ shortest
    bound += rest - _ROUNDING * len(problem.locations) * scale
    return math.ceil(bound) if has_whole_numbers(problem) else float(_DIGITS.create_decimal(bound))


def _affordable(problem: Cells, seconds: float, batches: int) -> tuple[list[Method], float]:
    """The methods that fit, taken in order of promise, and the time that they leave."""
    places = len(problem.locations)
    pairs, calls = len(problem.periods) * places**2, batches * _CALLS
    seconds -= calls + pairs * _READING
    if seconds < calls + pairs * _RANKING:
        return [], 0
    linked = problem.flows != 0
    targets, sources = linked.sum(axis=2), linked.sum(axis=1)
    ranking = _RANKING + _PRODUCT * min(int((targets + sources).max()), places)
    rates: dict[Method, float] = {}
    if targets.mean() + sources.mean() >= min(_MANY_PARTNERS, places / 2):
        tables = 2 if problem.distances.strides[0] else 1 + 1 / len(problem.periods)
        rates[Statics.eigenvalues] = (_SPECTRUM + _REFLECTION * places) * tables
    rates |= {Statics.gilmore_lawler_turned: ranking, Statics.gilmore_lawler: ranking}
    methods = []
    for method, rate in rates.items():
        if (needed := calls + pairs * rate) <= seconds:
            methods.append(method)
            seconds -= needed
    return methods, seconds


def _best(statics: Statics, choice: Choice, methods: list[Method], steps: int) -> Floats:
    """Each period's best bound. The steps go to the leading method first, and to none that cannot win."""
    rivals = [Assignments(method(statics), choice.permitted) for method in methods]
    best: Floats = np.max([rival.least for rival in rivals], axis=0)
    for rival in sorted(rivals, key=lambda one: -one.least.sum()):
        if steps and (rival.most > best + _ROUNDING * np.abs(best)).any():
            steps = rival.tighten(steps)
            best = np.maximum(best, rival.least)
    return best
