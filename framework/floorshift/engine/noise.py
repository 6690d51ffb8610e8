"""A cost that is noisy. The least of many draws is mostly luck, so the answer is priced again and again."""

import math
from collections.abc import Sequence

import numpy as np

from floorshift.engine.encoding import Genome, Member, Population, by_cost
from floorshift.engine.front import Front, undominated
from floorshift.engine.run import Run

RESERVE = 0.1
"""The share of a noisy run that is kept for `confirm`."""
_FIRST_LOOK = 20
_LOOK_SPACING = 10
"""A look can happen to repeat a draw, so another follows once the evaluations have grown so many fold."""
_ROUNDING = 1e-11
"""Sums in another order differ by less than this share of the costs that a run has seen."""
_DRAWS_PER_POINT = 10


def is_look_due(run: Run) -> bool:
    """Whether to look for noise now. A cache is a promise that there is none."""
    pricer = run.pricer
    if pricer.evaluations < _FIRST_LOOK * _LOOK_SPACING**run.looks:
        return False
    return pricer.cache is None and (not pricer.abilities.repeatable or run.extra_cost is not None)


def look(run: Run, best: Member) -> bool:
    """Whether the best genome gets another cost when it is priced again."""
    (again,) = run.score([best.genome.copy()])
    run.looks += 1
    first = next((cost for *_, cost in run.trace if cost < run.pricer.ceiling), 0)
    return not np.allclose(again.objectives, best.objectives, _ROUNDING, _ROUNDING * abs(first))


def made_whole(children: list[Genome], run: Run) -> list[Genome]:
    """Where only the looks have left too few evaluations for these, the first stands in for the last."""
    unpriced = [place for place, child in enumerate(children) if child.base.price is None]  # type: ignore[union-attr]
    over = unpriced[int(run.pricer.most - run.evaluations) :]
    twins = [children[0] if place in over else child for place, child in enumerate(children)]
    return twins if len(over) <= run.looks else children


def confirm(run: Run, population: Population) -> None:
    """Spend the reserve on making the run's best, and its front, the means of fresh draws."""
    reserve = math.ceil(run.evaluations * RESERVE / (1 - RESERVE)) + 1
    draws = int(min(reserve, run.pricer.most - run.evaluations))
    if not (run.best and run.best.cost < run.pricer.ceiling and draws):
        return
    if front := run.front_so_far.current():
        places = np.linspace(0, len(front) - 1, min(len(front), math.ceil(draws / _DRAWS_PER_POINT)))
        means = _means([front[round(place)] for place in places], draws, run)
        run.front_so_far = Front(undominated(means))
    else:
        feasible = {m.key: m for m in (run.best, *population) if m.cost < run.pricer.ceiling}
        leaders = [*feasible.values()][: math.isqrt(draws // 2) or 1]
        # The draws that pick the winner flatter it, so its cost is from others.
        race = _means(leaders, draws // 2, run) if leaders[1:] else leaders
        means = _means([min(race, key=by_cost)], draws - (draws // 2 if leaders[1:] else 0), run)
    run.best = min(means, key=by_cost)
    run.trace.append((run.seconds, run.evaluations, run.best.cost))


def _means(members: Sequence[Member], draws: int, run: Run) -> list[Member]:
    """The members at their mean objectives, over so many draws between them."""
    drawn = run.price([members[turn % len(members)].genome.copy() for turn in range(draws)], math.inf)
    means = []
    for place, member in enumerate(members):
        mean = tuple(np.mean([one.objectives for one in drawn[place :: len(members)]], axis=0).tolist())
        means.append(Member(member.genome, mean[0], mean, member.constraints))
    return means
