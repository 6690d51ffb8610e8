"""One period of a trial plan: make an edit in it, and price that.

On a full floor only the subtree that changed is laid out again. A period that is the twin of one already
tried takes its rectangles, and only its flows are priced.
"""

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined
from floorshift_plugins.hall.slicing.edits import NOTHING
from floorshift_plugins.hall.slicing.proposals import Idea, edit
from floorshift_plugins.hall.slicing.tree import Trees, lay_out
from floorshift_plugins.hall.tiling.instance import CENTRE_X, Site
from floorshift_plugins.hall.tiling.pricing import handling, spacing_violation
from floorshift_plugins.hall.tiling.walk import Version, copy, differ


@inlined
def are_twins(trees: Trees, now: Version, t: int, other: int) -> bool:
    """Whether two periods have the same tree and the same needs, and so the same rectangles."""
    return bool(trees.needs.eras[t] == trees.needs.eras[other] and not differ(now.plan[t], now.plan[other]))


@inlined
def try_edit(
    site: Site, trees: Trees, now: Version, trial: Version, t: int, idea: Idea, source: Ints, scratch: Ints
) -> bool:
    """Give the trial's period t its layout, box and violation. Returns whether the edit changed it."""
    layout, box = trial.plan[t], trial.boxes[t + 1]
    copy(now.plan[t], layout)
    top = edit(trees, t, now.plan[t], layout, idea, source, scratch)
    if top == NOTHING or not differ(layout, now.plan[t]):
        return False
    # Handling needs only the centres. Moves and `apart` go by the edges.
    needs_edges = site.charged[t] or site.charged[t + 1] or len(site.linked) > 0
    for side in range(0 if needs_edges else CENTRE_X, len(box)):
        copy(now.boxes[t + 1, side], box[side])
    top = trees.indexes.shape[2] - 1 if site.roomy[t] else top
    trial.books[1, t] = lay_out(site, trees, t, len(now.plan), layout, top, box) + spacing_violation(
        site, t, box
    )
    return True


@inlined
def take_over(version: Version, period: int, trial: Version, t: int) -> None:
    """Give the trial's period t the layout, the box and the violation that another has."""
    copy(version.plan[period], trial.plan[t])
    for side in range(trial.boxes.shape[1]):
        copy(version.boxes[period + 1, side], trial.boxes[t + 1, side])
    trial.books[1, t] = version.books[1, period]


@inlined
def rise_in(
    site: Site, now: Version, trial: Version, t: int, sums: Floats, price: float, most: float
) -> float:
    """Book its handling. Returns the rise with its penalty, or infinity if that alone is over `most`."""
    penalty = price * (trial.books[1, t] - now.books[1, t])
    trial.books[0, t] = np.inf if penalty > most else handling(site, t, trial.boxes[t + 1], sums)
    return float(trial.books[0, t] - now.books[0, t] + penalty)
