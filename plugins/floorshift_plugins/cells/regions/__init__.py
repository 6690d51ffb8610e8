"""Parts that place whole regions of a layout, which no run of swaps could bring about."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Ints, LayoutString
from floorshift_plugins.cells.regions.ground import ground_of
from floorshift_plugins.cells.regions.growth import FREE, grown
from floorshift_plugins.plans.annealed_pool import OUTDONE

_WIDTH = "How many partial layouts are kept."
_POLISH = 0.3, 0.05, 15
"""A grown layout is cooled between these multiples of `FlowGraph.stretch`, for so many sweeps."""
_RIVAL, _RIVAL_SHARE = (2.0, 0.15, 100), 0.01
"""The same for the random layout that growth must beat, which takes at least this share of the time."""
_MOST_SECONDS = 3
"""About the longest that a layout takes in a timed run, since a checkpoint cannot hold half of one."""
_LENIENCE = 0.12, 0.05, 0.0
"""How far behind that the first grown layouts may be, and growth still go on."""
_LEAD = 0.04
"""How far ahead growth must end for annealing to rest. A long cooling gains as much on a brief one."""


class _Growing:
    def refusal(self, encoding: LayoutString) -> str | None:
        if not encoding.is_sparse:
            return "most of its departments deal with each other, and growth needs few flows. Use annealing."
        if (rules := encoding.problem.move_rules) and encoding.problem.current:
            return f'it cannot keep to "{rules[0]}" when moving from today\'s layout. Use annealing.'
        return None


def _completed(layout: Ints, width: int, run: Run, seconds: float = np.inf) -> Genome:
    """The plan that grows from some departments' places. After so many seconds it keeps only one layout."""
    ground, until = ground_of(run.encoding), run.seconds + seconds
    layout = grown(ground.graph, layout, width, run.rng, lambda: run.expired or run.seconds > until)
    return _cooled(ground.row_of(layout), *_POLISH, run)


def _cooled(row: Genome, hot: float, cold: float, sweeps: float, run: Run, share: float = 0) -> Genome:
    """The plan made by annealing one layout, and then briefly its periods. It sees no extra cost."""
    encoding: LayoutString = run.encoding
    flow, periods, plan = ground_of(encoding).graph.stretch, encoding.shape[0], row[None]
    seconds = min(share * (run.budget or 0), _MOST_SECONDS)
    if encoding.standstill:
        walk = encoding.standstill.walk(plan, run.rng)
        walk.cool(hot * flow, cold * flow, sweeps * walk.sweep, run, seconds)
        plan, (hot, cold, sweeps), seconds = walk.best, _POLISH, 0
    walk = encoding.walk(plan.repeat(periods, axis=0), run.rng)
    walk.cool(hot * flow / periods, cold * flow / periods, sweeps / periods * walk.sweep, run, seconds)
    return walk.best


@floorshift.suits(LayoutString)
@attrs.frozen
class Grown(_Growing):
    """Layouts grown along the flows, by beam search. It gives up if brief annealing does better."""

    size: int = parameter(8, "The most members.", least=1, tune=(1, 16))
    share: float = parameter(0.3, "The share of a timed run to spend.", least=0, most=1, tune=(0.05, 0.8))
    width: int = parameter(1000, f"{_WIDTH} A short run keeps fewer.", least=1, tune=(100, 5000))

    def __call__(self, run: Run) -> Iterator[Genome]:
        # A run that must repeat starts again, and grows the same layouts.
        kept: dict[str, Any] = {"made": [], "began": run.seconds}
        kept |= run.resumable(lambda: kept if run.budget else {})
        made, ground = kept["made"], ground_of(run.encoding)
        allowance = self.share * (run.budget or np.inf)
        # The edges that hang at any time are about the square root of all. Round a hub they are far more.
        width = int(np.clip(allowance / self.size / (1e-7 * ground.count**1.5), 1, self.width))
        seconds = min(allowance / self.size, _MOST_SECONDS) if run.budget else np.inf
        yield from list(made)
        if not made:
            yield (rival := _cooled(run.encoding.random(run.rng)[0], *_RIVAL, run, _RIVAL_SHARE))
            made.append(rival)
        to_beat, *costs = map(run.cost, made)
        while not costs or (
            min(costs) <= to_beat + abs(to_beat) * _LENIENCE[min(len(costs) - 1, 2)]
            and len(costs) < self.size
            and run.seconds - kept["began"] <= allowance
        ):
            leads = min(costs, default=np.inf) <= to_beat
            effort = (width, 2 * seconds) if leads else (width // 4 + 1, seconds)
            yield (plan := _completed(ground.pinned(), effort[0], run, effort[1]))
            made.append(plan)
            costs.append(run.cost(plan))
        run.shared[OUTDONE] = min(costs) <= to_beat - abs(to_beat) * _LEAD


@floorshift.suits(LayoutString)
@attrs.frozen
class Regrowth(_Growing):
    """Clear a region but for one cluster, shift, turn or mirror that, and grow the rest round it again."""

    width: int = parameter(200, _WIDTH, least=1, tune=(20, 2000))
    reach: int = parameter(150, "The most locations to clear.", least=2, tune=(20, 400))
    carry: float = parameter(0.5, "The share of calls that move the cluster.", least=0, most=1, tune=(0, 1))

    def __call__(self, plan: Genome, run: Run) -> Genome:
        ground, rng = ground_of(run.encoding), run.rng
        layout = ground.layout_of(plan[rng.integers(len(plan))])
        reach = int(min(self.reach, 1.3 * ground.size) * rng.uniform(0.1, 1)) + 1
        region = ground.graph.nearest[layout[rng.choice(ground.movers)], :reach]
        cleared = ground.movers[np.isin(layout[ground.movers], region)]
        cluster = ground.cluster(cleared, int(len(cleared) * rng.uniform(0, 0.7)), rng)
        places = layout[cluster]
        if rng.random() < self.carry:
            image = int(rng.integers(8)) if rng.random() < 0.5 else 0
            places = ground.carried(places, image, (*rng.integers(-1, 2, 2),))
        layout[cleared] = FREE
        fits = (
            (places != FREE)
            & ~np.isin(places, layout)
            & np.isfinite(ground.graph.place_costs[cluster, places])
        )
        layout[cluster[fits]] = places[fits]
        return _completed(layout, self.width, run)


@floorshift.suits(LayoutString)
def region(parents: list[Genome], run: Run) -> list[Genome]:
    """The first parent with a region of the floor from the last, in the mirror image that is most like it."""
    encoding: LayoutString = run.encoding
    ground, child, rng = ground_of(encoding), parents[0].copy(), run.rng
    images, distances = encoding.images(parents[-1]), ground.graph.distances
    apart = np.sqrt(distances[np.argsort(child), np.argsort(images)])[..., : ground.count].sum(axis=(1, 2))
    donor = images[apart.argmin()]
    places = ground.graph.nearest[rng.integers(ground.size), : int(ground.size * rng.uniform(0.2, 0.5)) + 1]
    for row, other in zip(child, donor, strict=True):
        ousted = np.setdiff1d(row[places], other[places], assume_unique=True)
        gaps = np.setdiff1d(np.flatnonzero(np.isin(row, other[places])), places).tolist()
        row[places] = other[places]
        # Each that has lost its place takes the gap nearest to where the donor has it.
        for department, wanted in zip(ousted, np.argsort(other)[ousted], strict=True):
            row[gaps.pop(distances[wanted, gaps].argmin())] = department
    return [child]
