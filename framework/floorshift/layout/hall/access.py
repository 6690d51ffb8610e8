"""The rule `access`: each flow has a way, and any two departments have one in at least one direction."""

from collections.abc import Iterator

import numpy as np

from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.faults import Fault


def cut_off(shop: Shop, trips: Floats) -> list[int]:
    """The few departments without which any two would have a way. Of two as bad, the fixed one is spared."""
    parted = np.isinf(trips) & np.isinf(trips.T)
    is_free = np.isnan(shop.fixed_rectangles[:, 0])
    counts, found = parted.sum(axis=1), []
    while counts.any():
        worst = int((2 * counts + is_free).argmax())
        found.append(worst)
        counts -= parted[worst]
        counts[worst], parted[:, worst] = 0, False
    return sorted(found)


def access_faults(shop: Shop, trips: Floats, sent: Floats) -> Iterator[Fault]:
    """A fault for each department that is cut off, and for each flow between the others that has no way."""
    if not (no_way := np.isinf(trips)).any():
        return
    lost = cut_off(shop, trips)
    for i in lost:
        others = (shop.departments[j] for j in np.flatnonzero(no_way[i] & no_way[:, i]))
        yield Fault("access", (i,), f" is cut off: no way leads between it and {listing(others, most=3)}.")
    no_way[lost] = no_way[:, lost] = False
    for i, j in np.argwhere(no_way & (sent != 0)):
        yield Fault("access", (i,), f' sends goods to "{shop.departments[j]}", but no way leads there.')
