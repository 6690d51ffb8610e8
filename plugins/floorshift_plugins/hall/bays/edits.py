"""Changes to one layout. Each is named by departments, not places, so it means the same in every period.

A tidy layout has its bays, none of them empty, then the end mark, the blanks not in use, and the spare walls.
"""

from floorshift.layout import Ints
from floorshift.layout.kernels import inlined, kernel

SWAP, BEFORE, AFTER, SPLIT, MERGE, REVERSE, FLIP, TRADE, PARK = range(9)


@inlined
def tidy(source: Ints, target: Ints, count: int, end: int) -> None:
    """Write any permutation's tidy form to `target`."""
    length, wall, parked, pending, used = 0, end + 1, False, False, 0
    for item in source:
        if item == end:
            parked = True
        elif item > end:
            pending = length > 0
        elif item < count or not parked:
            if pending:
                target[length], length, wall, pending = wall, length + 1, wall + 1, False
            target[length], length = item, length + 1
            if item >= count:
                used |= 1 << (item - count)
    target[length] = end
    for blank in range(count, end):
        if not used >> (blank - count) & 1:
            length += 1
            target[length] = blank
    for spare in range(wall, len(target)):
        length += 1
        target[length] = spare


@inlined
def edit(layout: Ints, kind: int, item: int, partner: int, count: int, end: int) -> None:
    """Change a tidy layout in place. `item` is a department or a blank, and `partner` a department."""
    here = there = mark = 0
    for place in range(len(layout)):
        here = place if layout[place] == item else here
        there = place if layout[place] == partner else there
        mark = place if layout[place] == end else mark
    last = len(layout) - 1
    low, high = min(here, there), max(here, there)
    if kind in (BEFORE, AFTER):
        _shift(layout, here, there + (kind == AFTER) - (here < there))
    elif kind == PARK:
        if item >= count:
            _shift(layout, here, last)
    elif kind == SPLIT:
        if layout[last] > end:
            _shift(layout, last, there + 1)
    elif kind == MERGE:
        _, wall = _bay(layout, there, end)
        if wall < mark:
            _shift(layout, wall, last)
    elif kind == FLIP:
        start, stop = _bay(layout, there, end)
        _reverse(layout, start, stop)
    elif here > mark:
        return
    elif kind == SWAP:
        layout[here], layout[there] = partner, item
    elif kind == REVERSE:
        _reverse(layout, low, high + 1)
    else:
        first, first_stop = _bay(layout, low, end)
        second, last_stop = _bay(layout, high, end)
        if first < second:
            # Reversing the whole, and then its three pieces, trades the outer two.
            middle, right = first + last_stop - second, last_stop - first_stop + first
            _reverse(layout, first, last_stop)
            _reverse(layout, first, middle)
            _reverse(layout, middle, right)
            _reverse(layout, right, last_stop)


@inlined
def _bay(layout: Ints, place: int, end: int) -> tuple[int, int]:
    """Where the bay around a place starts and stops."""
    start = stop = place
    while start > 0 and layout[start - 1] < end:
        start -= 1
    while layout[stop] < end:
        stop += 1
    return start, stop


@inlined
def _shift(layout: Ints, origin: int, destination: int) -> None:
    item, step = layout[origin], 1 if destination > origin else -1
    for place in range(origin, destination, step):
        layout[place] = layout[place + step]
    layout[destination] = item


@inlined
def _reverse(layout: Ints, start: int, stop: int) -> None:
    for offset in range((stop - start) // 2):
        low, high = start + offset, stop - 1 - offset
        layout[low], layout[high] = layout[high], layout[low]


@kernel
def mirror(layouts: Ints, images: Ints, count: int, end: int, scratch: Ints) -> None:
    """Fill `images` with the layouts tidied and then, if it has room, with their three mirror images."""
    for k in range(len(layouts)):
        tidy(layouts[k], images[0, k], count, end)
        for image in range(1, len(images)):
            mark = 0
            for place in range(len(scratch)):
                scratch[place] = images[0, k, place]
                mark = place if scratch[place] == end else mark
            if image & 1:
                _reverse(scratch, 0, mark)
            start = 0
            while image & 2 and start < mark:
                _, stop = _bay(scratch, start, end)
                _reverse(scratch, start, stop)
                start = stop + 1
            tidy(scratch, images[image, k], count, end)
