"""A plan as the kernels hold it, and the types of their arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.compiling import inlined, unsigned

Reals = NDArray[Any]
"""32-bit floats where the problem's numbers keep them exact, and otherwise 64-bit."""
Indices = NDArray[np.uint32]
"""Unsigned, which spares numba a check for negative indices on every use."""


class Draft(NamedTuple):
    """A plan being changed. Period t is row t + 1: row 0 is today, and the last row is never charged for."""

    department_at: Indices
    """(T + 2) × L."""
    location_of: Indices
    """(T + 2) × L."""
    gains: Reals
    """For each period, the gain table: what each department would cost at each location, if the others stayed
    put. It prices a swap in constant time, and only a swap that is made pays for an update. Each kind of
    tables arranges it in its own way."""


@inlined
def periods_of(draft: Draft) -> int:
    """T."""
    return len(draft.gains)


@inlined
def period_index(array: Any, t: int) -> Any:
    """The index of period t on an axis of length T′."""
    return unsigned(t * (len(array) > 1))
