"""Which edit to try next. Edits drawn blindly are nearly all hopeless, so most are aimed."""

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, pick, signed, unsigned
from floorshift_plugins.hall.slicing import edits
from floorshift_plugins.hall.slicing.tree import (
    ABOVE,
    AREA,
    BESIDE,
    FIRST,
    GRAINS,
    PARENT,
    SEAT,
    Index,
    Trees,
)
from floorshift_plugins.hall.tiling.site import HEIGHT, WIDTH, Site, X, Y

KIND, AIM, LEVELS, OTHER_LEVELS = range(4)
"""The columns of a menu: an edit, how it finds two leaves, and how far above each is the subtree to take."""

SWAP, GRAFT, TURN, RECUT, POUR, HOLD, ADVANCE = range(7)
"""POUR moves slack from one blank to another. The last two are no edits: a run of periods takes the layout of
the period before it, or after it."""

ITSELF, ANY, ALIKE, PARTNER, NEIGHBOUR, PARTNERS_NEIGHBOUR, BLANK = range(7)
"""The aims. ALIKE is in area, a PARTNER has a flow with the first leaf, and BLANK starts from a blank."""

MATCHING = -1
"""In place of a number of levels: up to the subtree that is nearest in area to the first."""

_ALWAYS = {
    (SWAP, ALIKE, 0, 0): 4,
    (SWAP, NEIGHBOUR, 0, 0): 3,
    (SWAP, ANY, 0, 0): 1,
    (SWAP, PARTNERS_NEIGHBOUR, 0, 0): 2,
    (SWAP, ANY, 1, MATCHING): 2,
    (SWAP, NEIGHBOUR, 1, MATCHING): 1,
    (SWAP, ANY, 2, MATCHING): 1,
    (GRAFT, NEIGHBOUR, 0, 0): 3,
    (GRAFT, NEIGHBOUR, 0, 1): 2,
    (GRAFT, NEIGHBOUR, 0, 2): 1,
    (GRAFT, NEIGHBOUR, 1, 1): 1,
    (GRAFT, PARTNER, 0, 0): 2,
    (GRAFT, PARTNER, 0, 1): 1,
    (GRAFT, ITSELF, 0, 2): 1,
    (GRAFT, ITSELF, 0, 3): 1,
    (GRAFT, ITSELF, 1, 3): 1,
    (TURN, ITSELF, 1, 0): 2,
    (TURN, ITSELF, 2, 0): 1,
    (TURN, ITSELF, 3, 0): 1,
    (TURN, ITSELF, 5, 0): 1,
    (RECUT, ITSELF, 2, 0): 2,
    (RECUT, ITSELF, 3, 0): 2,
    (RECUT, ITSELF, 4, 0): 1,
    (RECUT, ITSELF, 6, 0): 1,
}
_WITH_BLANKS = {(POUR, BLANK, 0, 0): 4, (GRAFT, BLANK, 0, 1): 1, (GRAFT, BLANK, 0, 3): 1}
_WITH_PERIODS = {(HOLD, ITSELF, 0, 0): 1, (ADVANCE, ITSELF, 0, 0): 1}


def menu_for(blanks: int, periods: int) -> Ints:
    """The edits to draw from, each as many times as it deserves."""
    weights = _ALWAYS | (_WITH_BLANKS if blanks else {}) | (_WITH_PERIODS if periods > 1 else {})
    return np.repeat(np.array([*weights], np.int32), [*weights.values()], axis=0)


@inlined
def aim(site: Site, trees: Trees, t: int, layout: Ints, how: int, bits: int) -> tuple[int, int]:
    """Two leaves for an edit."""
    count, leaves = site.by_area.shape[1], (trees.indexes.shape[2] + 1) // 2
    leaf = other = signed(pick(bits, 0, leaves))
    if how == ANY:
        other = signed(pick(bits, 1, leaves))
    elif how == BLANK:
        leaf, other = count + signed(pick(bits, 0, leaves - count)), signed(pick(bits, 1, leaves))
    elif how == ALIKE:
        rank, step = signed(pick(bits, 0, count)), 1 + signed(pick(bits, 1, 3 + count // 8))
        leaf, other = site.by_area[t, rank], site.by_area[t, min(rank + step, count - 1)]
    elif how in (PARTNER, PARTNERS_NEIGHBOUR) and site.pairs.shape[1]:
        pair, end = pick(bits, 0, site.pairs.shape[1]), signed(pick(bits, 1, 2))
        leaf, other = signed(site.pairs[t, pair, end]), signed(site.pairs[t, pair, 1 - end])
    if how in (NEIGHBOUR, PARTNERS_NEIGHBOUR):
        other = _touching(layout, trees.indexes[t], trees.nodes[t], other, bits)
    return leaf, other


@inlined
def _touching(layout: Ints, index: Index, nodes: Floats, leaf: int, bits: int) -> int:
    """The leaf just beyond a random point on the edge of a leaf's cell. At a wall it is that leaf."""
    node, side = unsigned(index[SEAT, unsigned(leaf)]), pick(bits, 2, 4)
    u, v = pick(bits, 3, 1024) / 1024, 1.001 if side & 1 else -0.001
    u, v = (u, v) if side & 2 else (v, u)
    x, y = nodes[node, X] + u * nodes[node, WIDTH], nodes[node, Y] + v * nodes[node, HEIGHT]
    node = unsigned(index.shape[1] - 1)
    while layout[node] < 0:
        right = node - unsigned(1)
        past = x >= nodes[right, X] if layout[node] == BESIDE else y >= nodes[right, Y]
        node = right if past else unsigned(index[FIRST, right] - 1)
    return signed(layout[node])


@inlined
def edit(
    trees: Trees,
    t: int,
    layout: Ints,
    target: Ints,
    choice: Ints,
    leaf: int,
    other: int,
    bits: int,
    scratch: Ints,
) -> int:
    """Make the edit that a row of the menu describes, in the manner of `edits`."""
    index, nodes = trees.indexes[t], trees.nodes[t]
    kind, size = choice[KIND], index.shape[1]
    one, two = edits.above(index, leaf, choice[LEVELS]), edits.above(index, other, choice[OTHER_LEVELS])
    if kind == SWAP:
        # A parent is the nearer in area if what is wanted is over the geometric mean of it and its child.
        wanted = nodes[one, AREA] ** 2 if choice[OTHER_LEVELS] == MATCHING else 0.0
        while two < size - 1 and nodes[two, AREA] * nodes[index[PARENT, two], AREA] < wanted:
            two = signed(index[PARENT, two])
        return edits.swap(layout, index, target, one, two)
    cut = ABOVE if pick(bits, 0, 2) else BESIDE
    if kind == GRAFT:
        return edits.graft(layout, index, target, one, two, cut, pick(bits, 1, 2) == 0)
    if kind == TURN:
        return edits.turn(layout, index, target, one, 1 + signed(pick(bits, 1, 7)), scratch)
    if kind == RECUT:
        axis, seat = BESIDE - cut, index[SEAT, unsigned(leaf)]
        line = nodes[seat, axis] + nodes[seat, axis + 2] * pick(bits, 1, 2)
        return edits.recut(layout, index, nodes, target, one, cut, line, scratch)
    blanks = len(layout) - size
    giver, taker = size + signed(pick(bits, 0, blanks)), size + signed(pick(bits, 1, blanks))
    amount = min(layout[giver], 1 + signed(pick(bits, 2, GRAINS >> signed(pick(bits, 3, 6)))))
    target[giver] -= amount
    target[taker] += amount
    return signed(size - 1)
