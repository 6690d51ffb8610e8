"""Find the departments near a rectangle without looking at the others.

The floor is cut into strips along each axis. For each strip there is a set of the departments that have begun
by then, and a set of those that have not yet ended, both as bits. Four of these sets meet in the few
departments that may touch a rectangle.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats
from floorshift.layout.kernels import inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.site import HEIGHT, WIDTH, Site, X, Y
from floorshift_plugins.hall.coordinates.spots import GAP

Strips = NDArray[np.uint64]
"""(Begun along x, not ended along x, and the same along y) × strips × words."""
Span = tuple[int, int, int, int]
"""The first and last strip along x, and along y."""

_STRIPS = 128
NOWHERE = (_STRIPS, -1, _STRIPS, -1)

_DE_BRUIJN = 0x03F79D71B4CB0A89
_BIT_AT = np.argsort([(_DE_BRUIJN << bit) % 2**64 >> 58 for bit in range(64)])


def new_strips(periods: int, count: int) -> Strips:
    """Empty strips for each period."""
    return np.zeros((periods, 4, _STRIPS, (count + 63) // 64), np.uint64)


@inlined
def span(site: Site, spot: Floats, margin: float) -> Span:
    """The strips that a spot covers, with its clearance and a margin."""
    margin += spot[GAP]
    across, down, last = _STRIPS / site.width, _STRIPS / site.height, _STRIPS - 1.0
    return (
        signed(min(max((spot[X] - margin) * across, 0.0), last)),
        signed(min(max((spot[X] + spot[WIDTH] + margin) * across, 0.0), last)),
        signed(min(max((spot[Y] - margin) * down, 0.0), last)),
        signed(min(max((spot[Y] + spot[HEIGHT] + margin) * down, 0.0), last)),
    )


@inlined
def shift(strips: Strips, i: int, old: Span, new: Span) -> None:
    """Record that department i has gone from one span to another."""
    word, bit = unsigned(i >> 6), np.uint64(1) << np.uint64(i & 63)
    for edge in range(4):
        for strip in range(min(old[edge], new[edge]), max(old[edge], new[edge])):
            strips[edge, unsigned(strip + edge % 2), word] ^= bit


@inlined
def near(strips: Strips, at: Span, word: int) -> Any:
    """The departments that share a strip with a span along both axes: those of one word, as bits."""
    across = strips[0, unsigned(at[1]), word] & strips[1, unsigned(at[0]), word]
    return across & strips[2, unsigned(at[3]), word] & strips[3, unsigned(at[2]), word]


@inlined
def take(bits: Any, word: int) -> tuple[int, Any]:
    """The lowest department in a word, and the bits that are left."""
    rest = bits & (bits - np.uint64(1))
    return 64 * word + _BIT_AT[((bits ^ rest) * np.uint64(_DE_BRUIJN)) >> np.uint64(58)], rest
