"""From rectangles back to a layout, for plans that users bring."""

import itertools
from collections.abc import Iterator

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift_plugins.hall.tiling.instance import Instance

_MOST_TRIES = 5_000


def trace(instance: Instance, t: int, rectangles: Floats, size: int) -> Ints:
    """The layout that gives these rectangles (n × 4, NaN for the absent) or else the nearest."""
    count, end = len(rectangles), instance.areas.shape[1]
    present = np.flatnonzero(~np.isnan(rectangles[:, 0]) & (instance.areas[t, :count] > 0)).tolist()
    bays = bays_of(rectangles, present, size - end)

    # What stands before each stretch of empty floor, and how much blank it takes.
    pieces: list[tuple[list[int], float]] = []
    walls, edge = iter(range(end + 1, 2 * size)), 0.0
    for bay in bays:
        x, _, width, _ = rectangles[bay[0]]
        wall = [next(walls)] if pieces else []
        if x - edge > instance.tolerances[0]:
            pieces.append((wall, (x - edge) * instance.height))
            wall = [next(walls)]
        y = 0.0
        for i in bay:
            pieces.append((wall, (rectangles[i, 1] - y) * width))
            wall, y = [i], rectangles[i, 1::2].sum()
        widened = abs(width - instance.thinnest[t, bay].max()) <= instance.tolerances[0]
        pieces.append((wall, 0.0 if widened else (instance.height - y) * width))
        edge = x + width

    slack = instance.tolerances[0] * max(instance.width, instance.height)
    blanks = dict(enumerate(instance.areas[t, count:].tolist(), count))
    # Two blanks may differ by less than typed figures do, so an exact fit comes first.
    searches = (_fillings([area for _, area in pieces], blanks, share * slack) for share in (1e-5, 1))
    attempts = (found for search in searches for found in itertools.islice(search, _MOST_TRIES))
    filling = next((found for found in attempts if found is not None), None)
    layout = [
        item for (items, _), used in zip(pieces, filling or [], strict=False) for item in (*items, *used)
    ]
    if filling is None or max(layout, default=0) >= size:
        layout = [item for wall, bay in enumerate(bays, end) for item in (wall, *bay)][1:]
    absent = [i for i in range(count) if i not in present]
    unused = sorted(set(range(end + 1, size)).union(blanks).difference(layout))
    # The absent go in a bay that is there anyway, where they take no room.
    return np.array([*layout, *absent, end, *unused], np.int32)


def bays_of(rectangles: Floats, present: list[int], most: int) -> list[list[int]]:
    """These departments in at most so many bays, from left to right, and each from the top."""
    centres = rectangles[:, :2] + rectangles[:, 2:] / 2
    bays: list[list[int]] = []
    for i in sorted(present, key=lambda i: centres[i, 0]):
        if not bays or (centres[i, 0] > rectangles[bays[-1][0], ::2].sum() and len(bays) < most):
            bays.append([])
        bays[-1].append(i)
    return [sorted(bay, key=lambda i: centres[i, 1]) for bay in bays]


def _fillings(
    gaps: list[float], blanks: dict[int, float], slack: float
) -> Iterator[list[tuple[int, ...]] | None]:
    """Ways to make up each gap from blanks of its own, with a None for each dead end."""
    at = next((index for index, gap in enumerate(gaps) if gap > slack), None)
    if at is None:
        yield [()] * len(gaps)
        return
    for number in range(1, len(blanks) + 1):
        for used in itertools.combinations(blanks, number):
            if abs(sum(blanks[blank] for blank in used) - gaps[at]) <= slack:
                others = {blank: area for blank, area in blanks.items() if blank not in used}
                for rest in _fillings(gaps[at + 1 :], others, slack):
                    yield None if rest is None else [*[()] * at, used, *rest]
    yield None
