"""From the results of arithmetic back to legal genes."""

import numpy as np

from floorshift import Genome


def within(values: Genome, low: Genome, high: Genome) -> Genome:
    """The nearest numbers between the bounds, and of their type."""
    if low.dtype.kind == "i":
        values = np.rint(values)
    return np.asarray(np.minimum(np.maximum(values, low), high), low.dtype)
