"""Find the departments near a rectangle without looking at the others.

The floor is cut into strips along each axis. For each strip there is a set of the departments that have begun
by then, and a set of those that have not yet ended, both as bits. Four of these sets meet in the few
departments that may touch a rectangle.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.kernels import inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.records import Record
from floorshift_plugins.hall.coordinates.site import Site

Span = tuple[int, int, int, int]
"""The first and last strip along x, and along y."""

_STRIPS = 128
_TO_A_SIDE = 6
NOWHERE = (_STRIPS, -1, _STRIPS, -1)

_DE_BRUIJN = 0x03F79D71B4CB0A89
_BIT_AT = np.argsort([(_DE_BRUIJN << bit) % 2**64 >> 58 for bit in range(64)])


class Strips(NamedTuple):
    """The sets of each period."""

    sets: NDArray[np.uint64]
    """T × words × sets: begun by each strip along x, then not ended by each, then the same along y."""
    across: float
    down: float
    """Strips to a unit of length."""


def new_strips(site: Site) -> Strips:
    """Empty strips."""
    periods, count = site.facts.shape
    extents = (site.rooms[edge].max(initial=site.side) for edge in ("right", "bottom"))
    # In bays, two may clash however far apart they stand.
    scales = (0.0 if site.max_bays else float(min(_STRIPS / far, _TO_A_SIDE / site.side)) for far in extents)
    return Strips(np.zeros((periods, (count + 63) // 64, 4 * _STRIPS), np.uint64), *scales)


@inlined
def span(strips: Strips, spot: Record, margin: float) -> Span:
    """The strips that a spot covers, with a margin."""
    return (
        _strip((spot.x - margin) * strips.across),
        _strip((spot.x + spot.width + margin) * strips.across),
        _strip((spot.y - margin) * strips.down),
        _strip((spot.y + spot.height + margin) * strips.down),
    )


@inlined
def _strip(position: float) -> int:
    return signed(min(max(position, 0.0), _STRIPS - 1.0))


@inlined
def shift(strips: Strips, t: int, i: int, old: Span, new: Span) -> None:
    """Record that department i has gone from one span to another."""
    sets, bit = strips.sets[unsigned(t), unsigned(i >> 6)], np.uint64(1) << np.uint64(i & 63)
    for edge in range(4):
        strip, first = min(old[edge], new[edge]), edge * _STRIPS + (edge & 1)
        while strip < max(old[edge], new[edge]):
            sets[unsigned(first + strip)] ^= bit
            strip += 1


@inlined
def near(strips: Strips, t: int, word: int, at: Span) -> Any:
    """The departments that share a strip with a span along both axes: those of one word, as bits."""
    sets = strips.sets[unsigned(t), unsigned(word)]
    across = sets[unsigned(at[1])] & sets[unsigned(_STRIPS + at[0])]
    return across & sets[unsigned(2 * _STRIPS + at[3])] & sets[unsigned(3 * _STRIPS + at[2])]


@inlined
def take(bits: Any, word: int) -> tuple[int, Any]:
    """The lowest department in a word, and the bits that are left."""
    rest = bits & (bits - np.uint64(1))
    return unsigned(64 * word + _BIT_AT[((bits ^ rest) * np.uint64(_DE_BRUIJN)) >> np.uint64(58)]), rest
