"""Rosenblatt's (1986) dynamic programme over every layout, with bounds, to proven optimality."""

import functools
import itertools
import math
from collections.abc import Iterator

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import PlanEncoding
from floorshift_plugins.plans.exact import memory
from floorshift_plugins.plans.exact.programme import DynamicProgramme

_MOST_LAYOUTS = 1_000_000
_MOST_SECONDS = 60
_MOST_PLANS = 20_000
_SAMPLES = 8
_LABELLED_RULES = {"budgets", "max_moves"}
"""The limits on moves of which `Labels` keep count."""


@floorshift.suits(PlanEncoding)
@attrs.frozen
class Exact:
    """An optimal plan, and the proof that ends the run.

    A cost that it cannot see whole, such as one with `extra_cost`, gets a proposal and no proof.
    """

    share: float | None = parameter(
        None, "Give up rather than take over this share of the time.", least=0, most=1
    )

    def refusal(self, encoding: PlanEncoding) -> str | None:
        for rule in set(encoding.problem.move_rules) - _LABELLED_RULES:
            return f'it cannot keep to "{rule}". Use auto or hybrid.'
        count, whose = encoding.layout_count, f"{len(encoding.problem.departments)} departments have"
        if count > _MOST_LAYOUTS:
            many = f"{count:.2g}" if math.isfinite(count) else "countless"
            return (
                f"{whose} {many} layouts in each period, too many to list. It can do a million, which is "
                "nine departments on nine locations. Use auto or hybrid."
            )
        if (size := memory.needed(encoding)) > memory.MOST:
            return (
                f"{whose} {count:,.0f} layouts in each period, which would take {size / 1e9:.1f} GB, and it "
                f"keeps within {memory.MOST / 1e9:g} GB. Use auto or hybrid."
            )
        if self.share is not None and not encoding.exhaustive:
            return "it could prove nothing, as the encoding cannot give every plan. Leave out share."
        return None

    def __call__(self, run: Run) -> Iterator[Genome]:
        encoding: PlanEncoding = run.encoding
        seconds = _MOST_SECONDS if self.share is None else self.share * (run.budget or encoding.budget)
        deadline = run.seconds + seconds if self.share is not None and run.budget else math.inf
        rng = np.random.default_rng(0)
        whole = encoding.is_whole(run, (encoding.random(rng) for _ in range(_SAMPLES)))
        if not whole and encoding.layout_count <= _MOST_PLANS ** (1 / len(run.problem.periods)):
            yield _cheapest_of_all(run, deadline)
            return
        price = run.cost if whole else functools.partial(PlanEncoding.cost, encoding)
        with memory.reserved(memory.needed(encoding), lambda: run.expired or run.seconds > deadline) as room:
            if room:
                plan, proved = DynamicProgramme(run, price, min(seconds, _MOST_SECONDS), deadline).solve()
            else:
                plan, proved = encoding.random(run.rng), False
        if proved and whole and encoding.exhaustive and encoding.is_whole(run, [plan]):
            # With no plan that keeps the rules, nothing can improve on the one that comes nearest.
            run.bound = run.cost(plan) if run.cost(plan) < encoding.ceiling else math.inf
        yield plan


def _cheapest_of_all(run: Run, deadline: float) -> Genome:
    """Price every plan in turn. Such a cost need not even be the same twice, so this is no proof."""
    plans = map(np.array, itertools.product(run.encoding.all_layouts(), repeat=len(run.problem.periods)))
    first = next(plans)
    in_time = itertools.takewhile(lambda _: not run.expired and run.seconds < deadline, plans)
    return min(itertools.chain([first], in_time), key=run.cost)
