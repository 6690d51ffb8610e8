"""CRAFT (Armour and Buffa, 1963) as a mutation, after section 4.6 of Balakrishnan et al. (2003).

It looks at one period's handling cost alone, so the plan as a whole may come out dearer. It is kept all the
same.
"""

from collections.abc import Sequence

import floorshift
from floorshift import Genome, Run
from floorshift.layout import LayoutString


@floorshift.suits(LayoutString)
def craft(plan: Genome, run: Run) -> Genome:
    """In a random period, make the best pairwise exchange until none lowers the handling cost."""
    return descended(plan, [int(run.rng.integers(len(plan)))], run)


def descended(plan: Genome, periods: Sequence[int], run: Run) -> Genome:
    """The plan after CRAFT has improved each of these periods alone."""

    def descend(encoding: LayoutString, start: Genome) -> Genome:
        draft = encoding.draft(start, periods=())
        for t in periods:
            encoding.descend(draft, t, lambda: run.expired)
        return draft.department_at[1:-1]

    whole: LayoutString = run.encoding
    return whole.alternate(plan, descend)


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"craft": craft}
