"""Rosenblatt's (1986) dynamic programme over every layout, with bounds, to proven optimality."""

import math
from collections.abc import Iterator

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import PlanEncoding
from floorshift_plugins.plans.exact.programme import Programme

_MOST_LAYOUTS, _MOST_COSTS = 1_000_000, 50_000_000
_MOST_SECONDS = 60


@floorshift.suits(PlanEncoding)
@attrs.frozen
class Exact:
    """An optimal plan, and the proof that ends the run."""

    share: float | None = parameter(
        None, "Give up rather than take over this share of the time.", least=0, most=1
    )

    def refusal(self, encoding: PlanEncoding) -> str | None:
        count, problem = encoding.layout_count, encoding.problem
        if count > min(_MOST_LAYOUTS, _MOST_COSTS / len(problem.periods)):
            many = f"{count:.2g}" if math.isfinite(count) else "over 1e+18"
            return (
                f"{len(problem.departments)} departments have {many} layouts in each period, too many to "
                "list. It can do about nine departments that are free to move. Use auto or hybrid."
            )
        if self.share is not None and not encoding.exhaustive:
            return "it could prove nothing, as the encoding cannot give every plan. Leave out share."
        return None

    def __call__(self, run: Run) -> Iterator[Genome]:
        encoding: PlanEncoding = run.encoding
        seconds = _MOST_SECONDS if self.share is None else self.share * (run.budget or encoding.budget)
        deadline = run.seconds + seconds if self.share is not None and run.budget else math.inf
        plan, proved = Programme(run, min(seconds, _MOST_SECONDS), deadline).solve()
        if proved and encoding.exhaustive:
            # With no plan that keeps the rules, nothing can improve on the one that comes nearest.
            run.bound = run.cost(plan) if run.cost(plan) < encoding.ceiling else math.inf
        yield plan


@floorshift.hookimpl
def floorshift_initialisation() -> floorshift.Offer:
    return {"exact": Exact}
