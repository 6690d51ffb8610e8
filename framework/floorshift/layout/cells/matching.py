"""Give each department a location of its own from those that it is permitted."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Ints


def match(
    permitted: NDArray[np.bool_], location_of: Ints | None = None, order: Iterable[int] | None = None
) -> tuple[Ints, list[int]]:
    """Complete a placement (-1 for the unplaced) by shortest augmenting paths, trying locations in `order`.

    Returns it with an empty list or, if that cannot be done, with departments that between them are
    permitted fewer locations than they number.
    """
    departments, locations = permitted.shape
    preference = np.arange(locations) if order is None else np.fromiter(order, int)
    location_of = np.full(departments, -1, np.int32) if location_of is None else location_of.copy()
    department_at = np.full(locations, -1)
    department_at[location_of[location_of >= 0]] = np.flatnonzero(location_of >= 0)
    for newcomer in np.flatnonzero(location_of < 0).tolist():
        reached_by = np.full(locations, -1)
        crowd = [newcomer]
        for department in crowd:
            options = preference[(permitted[department] & (reached_by < 0))[preference]]
            reached_by[options] = department
            if len(vacant := options[department_at[options] < 0]):
                break
            crowd += department_at[options].tolist()
        else:
            return location_of, sorted(crowd)
        location = vacant[0]
        while location >= 0:
            mover = department_at[location] = reached_by[location]
            location_of[mover], location = location, location_of[mover]
    return location_of, []
