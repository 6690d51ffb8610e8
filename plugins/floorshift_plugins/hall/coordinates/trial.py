"""What a step would change: a few departments, each with a new spot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.kernels import inlined, unsigned
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.spots import SPOT

MOST = 24
"""The most departments that a step changes."""


class Trial(NamedTuple):
    """The first few of `who` are the departments that change."""

    spots: Records
    """One for each of `who`, and last the outline of them all."""
    who: NDArray[np.int64]
    slot_of: NDArray[np.int16]
    """For each department, its place in `who`, or -1."""


def new_trial(count: int) -> Trial:
    """A trial that changes none of so many departments."""
    return Trial(np.zeros(MOST + 1, SPOT), np.zeros(MOST, np.int64), np.full(count, -1, np.int16))


def whole_trial(layout: Records, present: NDArray[np.bool_]) -> Trial:
    """The trial that puts every department that is present on the floor."""
    who = np.flatnonzero(present)
    return Trial(layout[who], who, np.where(present, np.cumsum(present) - 1, -1).astype(np.int16))


@inlined
def spot_of(trial: Trial, layout: Records, i: int) -> Record:
    """Where a department would stand."""
    slot = trial.slot_of[unsigned(i)]
    return layout[unsigned(i)] if slot < 0 else trial.spots[unsigned(slot)]


@inlined
def enlist(trial: Trial, changed: int, i: int, spot: Record, most: int) -> int:
    """Add a department as it stands, if it is new and the trial has under `most`. Returns their number."""
    known = changed >= most
    for k in range(changed):
        known |= trial.who[k] == i
    if known:
        return changed
    trial.who[unsigned(changed)], trial.spots[unsigned(changed)] = i, spot
    return changed + 1
