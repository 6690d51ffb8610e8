"""From a layout in bays to its rectangles."""

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, violation
from floorshift_plugins.hall.tiling.instance import (
    CENTRE_X,
    CENTRE_Y,
    HEIGHT,
    ROUNDING,
    WIDTH,
    Instance,
    X,
    Y,
)


@inlined
def place(instance: Instance, _: None, t: int, layout: Ints, box: Floats) -> float:
    """Fill a box from a tidy layout. Returns its violation of the shapes and of the far wall.

    On a floor with slack a bay is widened, and left short, if its shapes need that.
    """
    count, end = box.shape[1], instance.areas.shape[1]
    total = x = reach = 0.0
    first = 0
    for last in range(len(layout)):
        if layout[last] < end:
            continue
        area = width = 0.0
        for item in layout[first:last]:
            area += instance.areas[t, item]
            if item < count and instance.roomy[t]:
                width = max(width, instance.thinnest[t, item])
        width, y = max(width, area / instance.height), 0.0
        for item in layout[first:last]:
            height = instance.areas[t, item] / width if width > 0 else 0.0
            if item < count:
                box[X, item], box[Y, item], box[WIDTH, item], box[HEIGHT, item] = x, y, width, height
                box[CENTRE_X, item], box[CENTRE_Y, item] = x + width / 2, y + height / 2
                thinnest, widest = instance.thinnest[t, item], instance.widest[t, item]
                if height > 0:
                    reach = x + width
                    if not thinnest <= width <= widest:
                        total += violation(max(thinnest / width, width / widest) - 1 - ROUNDING, 0.5)
            y += height
        x, first = x + width, last + 1
        if layout[last] == end:
            break
    return total + violation(reach - instance.width * (1 + ROUNDING), instance.width / count)
