"""Tell quickly whether footprints fit on a bare floor. A yes is a proof, and a no is not."""

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles

_EFFORT = 1_000
"""The footprints that may be placed, over all tries."""


def can_pack(sides: Floats, width: float, height: float) -> bool:
    """Put each footprint, roughly the largest first, in the corner of the free space that suits it best."""
    areas, slack = sides.prod(axis=1), rectangles.PRECISION * max(width, height)
    if areas.sum() > width * height * (1 + rectangles.PRECISION):
        return False
    # By Steinberg's theorem, rectangles this small always fit if they cover at most half of the floor.
    if 2 * areas.sum() <= width * height and 2 * sides.max() <= min(width, height):
        return True
    rng = np.random.default_rng(0)
    for attempt in range(max(_EFFORT // len(sides), 2)):
        weights = (areas, sides.max(axis=1))[attempt % 2] * rng.lognormal(0, 0.4 * (attempt > 1), len(sides))
        spaces = np.array([[0, 0, width, height]], float)
        for size in sides[np.argsort(-weights, kind="stable")]:
            turns = np.array([size, size[::-1]])
            spare = (spaces[:, None, 2:] - turns).min(axis=2)
            if not (fits := spare >= -slack).any():
                break
            scores = spare if attempt < 4 else rng.random(spare.shape) + spare / size.min()
            space, turn = np.unravel_index(np.where(fits, scores, np.inf).argmin(), spare.shape)
            spaces = rectangles.free_of(spaces, np.array([[*spaces[space, :2], *turns[turn]]]), slack)
        else:
            return True
    return False
