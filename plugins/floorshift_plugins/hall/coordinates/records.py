"""Arrays of named fields. A kernel passes a record as one pointer, and so compiles and runs the faster."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Record = Any
"""One item, whose fields are its attributes."""
Records = NDArray[Any]


def record(**kinds: str) -> np.dtype[Any]:
    """The type that has, for each of NumPy's codes, the fields named beside it."""
    fields = [(name, code) for code, names in kinds.items() for name in names.split()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def filled(kind: np.dtype[Any], shape: int | tuple[int, ...], /, **fields: Any) -> Records:
    """Records with these values, and zeros in their other fields."""
    records = np.zeros(shape, kind)
    for name, values in fields.items():
        records[name] = values
    return records
