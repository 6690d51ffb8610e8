"""The parts that descend by pairwise exchanges, as Balakrishnan et al. (2003) use them.

CRAFT (Armour and Buffa, 1963; their section 4.6) looks at one period's handling cost alone, so the plan as a
whole may come out costlier. It is kept all the same. Its layouts are also the states of Rosenblatt's (1986)
heuristic dynamic programme.

In Urban's heuristic (1993; their section 5.3) each period's layout comes from the one before, on the flows of
the next m periods added together and with the cost of moving. Every m gives a plan, and the cheapest is kept.
"""

import functools
import itertools
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import LayoutString
from floorshift.layout.kernels import Extras, Tables
from floorshift_plugins.general.random_pool import PAPER_SIZE, pool_size, unique

_KEPT_BYTES = 100_000_000
"""The most that Urban's windows keep of their sums."""


class Unlimited:
    """A part whose exchanges take no account of limits on moves."""

    def refusal(self, encoding: LayoutString) -> str | None:
        rules = encoding.problem.move_rules
        return f'it cannot keep to "{rules[0]}". Use auto, hybrid or exact.' if rules else None


@floorshift.suits(LayoutString)
def craft(plan: Genome, run: Run) -> Genome:
    """In a random period, make the best pairwise exchange until none lowers the handling cost."""
    return _descended(plan, [int(run.rng.integers(len(plan)))], run)


def _descended(plan: Genome, periods: Sequence[int], run: Run) -> Genome:
    """The plan after CRAFT has improved each of these periods alone."""

    def descend(encoding: LayoutString, start: Genome) -> Genome:
        draft = encoding.draft(start, periods=())
        for t in periods:
            encoding.descend(draft, t, lambda: run.expired)
        return draft.department_at[1:-1]

    whole: LayoutString = run.encoding
    return whole.alternate(plan, descend)


@floorshift.suits(LayoutString)
@attrs.frozen
class StaticLayouts(Unlimited):
    """Plans in which CRAFT has improved each period's layout alone, from a random start."""

    size: int | None = parameter(None, PAPER_SIZE, least=1, tune=(8, 200))

    def __call__(self, run: Run) -> Iterator[Genome]:
        starts = (run.encoding.random(run.rng) for _ in range(2 * pool_size(self.size, run)))
        return unique((_descended(plan, range(len(plan)), run) for plan in starts), self.size, run)


@floorshift.suits(LayoutString)
@attrs.frozen
class Urban(Unlimited):
    """Plans by Urban's heuristic, each from its own random layout, topped up at random if they repeat."""

    size: int | None = parameter(None, PAPER_SIZE, least=1, tune=(8, 200))
    longest: int = parameter(10, "The longest forecast window to try, besides the whole plan.", least=1)

    def __call__(self, run: Run) -> Iterator[Genome]:
        periods, size = run.encoding.shape[0], pool_size(self.size, run)
        lengths = sorted({*range(1, min(self.longest, periods) + 1), periods})
        improve = functools.partial(self._plan, functools.lru_cache(maxsize=1)(_Windows), lengths, run)
        found = (run.encoding.alternate(run.encoding.random(run.rng), improve) for _ in range(size))
        spares = (run.encoding.random(run.rng) for _ in range(4 * size))
        return unique(itertools.chain(found, spares), size, run)

    def _plan(
        self,
        windows_of: Callable[[LayoutString], "_Windows"],
        lengths: list[int],
        run: Run,
        encoding: LayoutString,
        start: Genome,
    ) -> Genome:
        windows, plans = windows_of(encoding), []
        for length in lengths:
            tables, extras = windows.summed(length)
            draft = encoding.draft(start, tables, periods=())
            for t in range(len(start)):
                if t:
                    draft.department_at[t + 1] = draft.department_at[t]
                    draft.location_of[t + 1] = draft.location_of[t]
                encoding.descend(draft, t, lambda: run.expired, tables=tables, extras=extras, arrivals=True)
            plans.append(draft.department_at[1:-1])
            if run.expired:
                break
        return run.score(plans)[0].genome


class _Windows:
    """The problem as Urban's heuristic sees it, with each period standing for the window that it opens."""

    def __init__(self, encoding: LayoutString) -> None:
        self._encoding = encoding
        self._kept: dict[int, tuple[Tables, Extras | None]] = {}

    def summed(self, length: int) -> tuple[Tables, Extras | None]:
        if length in self._kept:
            return self._kept[length]
        tables, extras = self._encoding.tables, self._encoding.extras
        flows = np.ascontiguousarray(_window_sums(tables.flows.swapaxes(0, 1), length).swapaxes(0, 1))
        found = (
            tables._replace(flows=flows),
            extras and extras._replace(place_costs=_window_sums(extras.place_costs, length)),
        )
        if (len(self._kept) + 1) * flows.nbytes < _KEPT_BYTES:
            self._kept[length] = found
        return found


def _window_sums(by_period: Genome, length: int) -> Genome:
    sums = by_period.copy()
    for ahead in range(1, length):
        sums[:-ahead] += by_period[ahead:]
    return sums
