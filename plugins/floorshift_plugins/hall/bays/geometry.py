"""From a layout to its rectangles, and what they cost."""

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, kernel, violation
from floorshift_plugins.hall.tiling.instance import CENTRE_X, CENTRE_Y, HEIGHT, ROUNDING, WIDTH, Site, X, Y
from floorshift_plugins.hall.tiling.pricing import handling, moves_violation, moving, spacing_violation


@inlined
def place(site: Site, t: int, layout: Ints, box: Floats) -> float:
    """Fill a box with a tidy layout's rectangles. Returns their violation of shapes, floor and spacing.

    On a floor with slack a bay is widened, and left short, if its shapes need that.
    """
    count, end = box.shape[1], site.areas.shape[1]
    total = x = reach = 0.0
    first = 0
    for last in range(len(layout)):
        if layout[last] < end:
            continue
        area = width = 0.0
        for item in layout[first:last]:
            area += site.areas[t, item]
            if item < count and site.roomy[t]:
                width = max(width, site.thinnest[t, item])
        width, y = max(width, area / site.height), 0.0
        for item in layout[first:last]:
            height = site.areas[t, item] / width if width > 0 else 0.0
            if item < count:
                box[X, item], box[Y, item], box[WIDTH, item], box[HEIGHT, item] = x, y, width, height
                box[CENTRE_X, item], box[CENTRE_Y, item] = x + width / 2, y + height / 2
                thinnest, widest = site.thinnest[t, item], site.widest[t, item]
                if height > 0:
                    reach = x + width
                    if not thinnest <= width <= widest:
                        total += violation(max(thinnest / width, width / widest) - 1 - ROUNDING, 0.5)
            y += height
        x, first = x + width, last + 1
        if layout[last] == end:
            break
    return (
        total
        + violation(reach - site.width * (1 + ROUNDING), site.width / count)
        + spacing_violation(site, t, box)
    )


@kernel
def price_plan(site: Site, plan: Ints, boxes: Floats, books: Floats, sums: Floats) -> tuple[float, float]:
    """A plan's cost and violation. `boxes` and `books` are as in a `Version`, and are filled."""
    cost = broken = 0.0
    for t in range(len(plan)):
        books[1, t] = place(site, t, plan[t], boxes[t + 1])
        books[0, t] = handling(site, t, boxes[t + 1], sums)
        books[2, t] = moving(site, t, boxes[t], boxes[t + 1])
        cost, broken = cost + books[0, t] + books[2, t], broken + books[1, t]
    return cost, broken + moves_violation(site, boxes, books[2])


@kernel
def place_layouts(
    site: Site, t: int, layouts: Ints, boxes: Floats, penalty: float, costs: Floats, sums: Floats
) -> None:
    """Fill a box for each layout in period t and, unless `costs` is empty, its cost with any penalty."""
    for k in range(len(layouts)):
        box = boxes[min(k, len(boxes) - 1)]
        broken = place(site, t, layouts[k], box)
        if len(costs):
            costs[k] = handling(site, t, box, sums) + penalty * broken
