"""Pricing whole trees, as an encoding needs and as a walk does when it takes a step."""

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, kernel
from floorshift_plugins.hall.slicing.tree import Trees, lay_out, read
from floorshift_plugins.hall.tiling.instance import Site
from floorshift_plugins.hall.tiling.pricing import handling, moves_violation, moving, spacing_violation
from floorshift_plugins.hall.tiling.walk import Version


@inlined
def settle(site: Site, trees: Trees, t: int, layout: Ints, box: Floats) -> float:
    """Make a layout period t's tree, and fill a box. Returns its violation of shapes and spacing."""
    read(layout, trees.indexes[t])
    return lay_out(site, trees, t, t, layout, trees.indexes.shape[2] - 1, box) + spacing_violation(
        site, t, box
    )


@kernel
def price_plan(site: Site, trees: Trees, now: Version, sums: Floats) -> tuple[float, float]:
    """A plan's cost and violation. Its trees, boxes and books are filled."""
    cost = broken = 0.0
    for t in range(len(now.plan)):
        now.books[1, t] = settle(site, trees, t, now.plan[t], now.boxes[t + 1])
        now.books[0, t] = handling(site, t, now.boxes[t + 1], sums)
        now.books[2, t] = moving(site, t, now.boxes[t], now.boxes[t + 1])
        cost, broken = cost + now.books[0, t] + now.books[2, t], broken + now.books[1, t]
    return cost, broken + moves_violation(site, now.boxes, now.books[2])


@kernel
def place_layouts(
    site: Site,
    trees: Trees,
    t: int,
    layouts: Ints,
    boxes: Floats,
    penalty: float,
    costs: Floats,
    sums: Floats,
) -> None:
    """Fill a box for each layout in period t and, unless `costs` is empty, its cost with any penalty."""
    for k in range(len(layouts)):
        box = boxes[min(k, len(boxes) - 1)]
        broken = settle(site, trees, t, layouts[k], box)
        if len(costs):
            costs[k] = handling(site, t, box, sums) + penalty * broken
