"""The aisles' centre lines, cut into pieces wherever they meet."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.hall.rectangles import Indices, Mask, sealed
from floorshift.layout.limits import MAX_JUNCTIONS

NEAR = 1e-6
"""Coordinates of aisles that differ by no more than this are the same."""


class Pieces(NamedTuple):
    """Stretches of centre line that have no node within them."""

    nodes: Floats
    """V × (x, y)."""
    ends: Indices
    """Pieces × 2 nodes, the first left of or above the second."""
    open: Mask
    """Pieces × 2: whether goods may go from the first node to the second, and whether back."""


class Network:
    """`lines` is lines × (from, to) × (x, y). `low` and `high` are their ends in the order of x and y."""

    def __init__(self, lines: Floats, one_way: Mask, widths: Floats) -> None:
        self.widths = widths
        lines = np.stack([_snapped(lines[..., axis]) for axis in (0, 1)], axis=-1)
        self.low: Floats = sealed(lines.min(axis=1))
        self.high: Floats = sealed(lines.max(axis=1))
        forward = (lines[:, 0] == self.low).all(axis=1)
        self.open: Mask = sealed(np.column_stack([forward | ~one_way, ~forward | ~one_way]))
        """Lines × 2: whether goods may go from `low` to `high`, and whether back."""
        first, last = np.maximum(self.low[:, None], self.low), np.minimum(self.high[:, None], self.high)
        meet = (first <= last).all(axis=2)
        self.junctions: Floats = sealed(np.unique(np.vstack([first[meet], last[meet]]), axis=0))
        """Where lines end or meet."""
        if len(self.junctions) > MAX_JUNCTIONS:
            raise InputError(
                f"The aisles have {len(self.junctions):,} ends and junctions, which is past the limit of "
                f"{MAX_JUNCTIONS:,}. Give only the main aisles."
            )

    def cut(self, stops: Floats) -> tuple[Pieces, Indices]:
        """The lines cut at their junctions and at these places on them, and the node of each place."""
        nodes, node_of = np.unique(np.vstack([stops, self.junctions]), axis=0, return_inverse=True)
        is_open: dict[tuple[int, int], tuple[bool, bool]] = {}
        for low, high, (onward, back) in zip(self.low, self.high, self.open.tolist(), strict=True):
            on_line = np.flatnonzero(((nodes >= low) & (nodes <= high)).all(axis=1))
            for piece in pairwise(on_line.tolist()):
                # Lines may lie on one another.
                also_onward, also_back = is_open.get(piece, (False, False))
                is_open[piece] = onward or also_onward, back or also_back
        pieces = Pieces(nodes, np.array(list(is_open), np.intp), np.array(list(is_open.values())))
        return pieces, node_of.ravel()[: len(stops)]

    def first_met(self, starts: Floats, directions: Floats, slack: float) -> Floats:
        """Where a ray from each start, along x or y, first meets a line. NaN if it meets none."""
        nearest = np.clip(starts[:, None], self.low, self.high)
        offsets = nearest - starts[:, None]
        ahead = (offsets * directions[:, None]).sum(axis=2)
        aside = np.abs(offsets * directions[:, None, ::-1]).sum(axis=2)
        ahead[(ahead < -slack) | (aside > slack)] = np.inf
        met = nearest[np.arange(len(starts)), ahead.argmin(axis=1)]
        return np.where(np.isfinite(ahead.min(axis=1, keepdims=True)), met, np.nan)

    def is_against(self, starts: Floats, ends: Floats, slack: float) -> Mask:
        """Whether each straight runs up the strip of a one-way aisle, beside its centre line."""
        axes = (self.high - self.low).argmax(axis=1)
        along, across = (np.arange(len(axes)), axes), (np.arange(len(axes)), 1 - axes)
        first, last = (np.clip(at[:, axes], self.low[along], self.high[along]) for at in (starts, ends))
        in_strip = np.abs(starts[:, 1 - axes] - self.low[across]) < self.widths / 2
        barred = ((last - first > slack) & ~self.open[:, 0]) | ((first - last > slack) & ~self.open[:, 1])
        return np.asarray((in_strip & barred).any(axis=1))


def _snapped(values: Floats) -> Floats:
    """The values with those that are nearly equal made equal, so that 0.1 + 0.2 meets 0.3."""
    known = np.unique(values)
    kept = known[np.diff(known, prepend=-np.inf) > NEAR]
    return np.asarray(kept[kept.searchsorted(values, side="right") - 1])
