"""Crossover that lifts a run of periods out of one plan and into another.

Unrelated plans share few places, so joining them costs many moves, and the DP crossover never does. But much
of that cost is gone once the joints have been annealed. This makes the joint regardless, for a mutation to
mend.
"""

import numpy as np

import floorshift
from floorshift import Genome, Run
from floorshift.layout import PlanEncoding


@floorshift.suits(PlanEncoding)
def splice(parents: list[Genome], run: Run) -> list[Genome]:
    """The first parent with a random run of periods from the last, in the mirror image that fits best."""
    encoding: PlanEncoding = run.encoding
    child, images, periods = parents[0].copy(), encoding.images(parents[-1]), len(parents[0])
    start, end = sorted(run.rng.choice(periods + 1, 2, replace=False).tolist())
    if periods > 1 and (end - start == periods or run.rng.random() < 0.5):
        # One joint is easier to mend than two.
        start, end = 0, int(run.rng.integers(1, periods))
    joints = np.zeros(len(images))
    if start:
        joints += encoding.move_costs(start, child[start - 1 : start], images[:, start])[0]
    else:
        joints += encoding.opening_costs(images[:, 0])
    if end < periods:
        joints += encoding.move_costs(end, images[:, end - 1], child[end : end + 1])[:, 0]
    child[start:end] = images[joints.argmin(), start:end]
    return [child]


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"splice": splice}
