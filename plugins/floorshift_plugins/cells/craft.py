"""CRAFT (Armour and Buffa, 1963) as a mutation, after section 4.6 of Balakrishnan et al. (2003).

It looks at one period's handling cost alone, so the plan as a whole may come out dearer. It is kept all the
same.
"""

import floorshift
from floorshift import Genome, Run
from floorshift.layout import LayoutString


@floorshift.suits(LayoutString)
def craft(plan: Genome, run: Run) -> Genome:
    """In a random period, make the best pairwise exchange until none lowers the handling cost."""
    encoding: LayoutString = run.encoding
    draft = encoding.draft(plan, periods=())
    encoding.descend(draft, int(run.rng.integers(len(plan))), lambda: run.expired)
    return draft.department_at[1:-1]


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"craft": craft}
