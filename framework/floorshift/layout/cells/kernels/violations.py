"""How badly a plan breaks the spacing rules, the budgets and the limit on moves.

Each broken rule counts 1, plus a little for how far it is out, which shows a search the way back. Each move
too many counts 1.
"""

from typing import Any

from floorshift.layout.cells.kernels.changes import Draft
from floorshift.layout.cells.kernels.sparse import slab
from floorshift.layout.cells.kernels.tables import Extras
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.fields import Floats


@inlined
def breach(excess: float, scale: float) -> float:
    """The measure of one rule that is out by `excess`."""
    return 1.0 + excess / scale if excess > 0 else 0.0


@inlined
def link_breach(extras: Extras, t: int, link: int, here: int, there: int) -> float:
    """The breach of a spacing rule whose departments are at these locations."""
    s = slab(extras.distances, t)
    out, back = extras.distances[s, here, there], extras.distances[s, there, here]
    excess = max(extras.link_range[link, 0] - min(out, back), max(out, back) - extras.link_range[link, 1])
    return breach(excess, extras.farthest)


@inlined
def layout_breach(extras: Extras, t: int, location_of: Any) -> float:
    """The breach of all rules but those on moves by one period's layout."""
    total = 0.0
    for i in range(len(location_of)):
        if len(extras.forbidden):
            total += extras.forbidden[i, location_of[i]]
        for link in range(extras.first_link[i], extras.first_link[i + 1]):
            if extras.linked[link] > i:
                total += link_breach(extras, t, link, location_of[i], location_of[extras.linked[link]])
    return total


@inlined
def spacing_change(extras: Extras | None, draft: Draft, t: int, a: int, b: int) -> float:
    """The change in the spacing rules' breach if locations a and b swapped in period t."""
    change = 0.0
    if extras is not None:
        for here, there in ((a, b), (b, a)):
            i = draft.department_at[t + 1, here]
            for link in range(extras.first_link[i], extras.first_link[i + 1]):
                other = draft.location_of[t + 1, extras.linked[link]]
                if other != there:  # A rule holds both ways, so its own two can swap freely.
                    change += link_breach(extras, t, link, there, other) - link_breach(
                        extras, t, link, here, other
                    )
    return change


@inlined
def budget_breach(ceilings: Floats, carry_over: bool, spending: Floats, scale: float, slack: float) -> float:
    """The breach of the budgets by so much spending in each period."""
    total = spent = 0.0
    for t in range(len(ceilings)):
        spent = spending[t] + (spent if carry_over else 0.0)
        total += breach(spent - ceilings[t] - slack, scale)
    return total


@inlined
def count_change(extras: Extras, draft: Draft, t: int, a: int, b: int) -> int:
    """The change in the number of moves at boundary t if a and b swapped on one side of it."""
    before, after = unsigned(t), unsigned(t + 1)
    was_i, was_j = draft.department_at[before, a], draft.department_at[before, b]
    i, j = draft.department_at[after, a], draft.department_at[after, b]
    for_i, for_j = int(i == was_i) - int(i == was_j), int(j == was_j) - int(j == was_i)
    change: int = extras.counted[before, i] * for_i + extras.counted[before, j] * for_j
    return change
