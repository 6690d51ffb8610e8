"""Which edit to try next. Edits drawn blindly are nearly all hopeless, so most are aimed."""

import functools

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
    read,
)
from floorshift_plugins.hall.tiling.instance import HEIGHT, WIDTH, Instance, X, Y

KIND, TARGETING, LEVELS, OTHER_LEVELS = range(4)
"""The columns of an edit table: an edit, how it finds two leaves, and how far above each its subtree is."""

SWAP, GRAFT, TURN, RECUT, POUR, HOLD, ADVANCE = range(7)
"""POUR moves slack from one blank to another. By the last two, a run of periods borrows a subtree from the
period before it, or after it."""

ITSELF, ANY, ALIKE, PARTNER, NEIGHBOUR, PARTNERS_NEIGHBOUR, BLANK = range(7)
"""How to find the second leaf. ALIKE is in area, and a PARTNER has a flow. BLANK starts from a blank."""

MATCHING = -1
"""In place of a number of levels: up to the subtree that is nearest in area to the first."""
_ROOT = 64

Proposal = tuple[Ints, int, int, int]
"""A row of an edit table, the two leaves, and random bits for the rest. It can be tried in any period."""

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
_WITH_FOOTPRINTS = {(TURN, ITSELF, 0, 0): 4}
_WITH_A_PAST = {(HOLD, ITSELF, 1, 0): 2, (HOLD, ITSELF, _ROOT, 0): 1}
_WITH_A_FUTURE = {(ADVANCE, ITSELF, 1, 0): 2, (ADVANCE, ITSELF, _ROOT, 0): 1}


@functools.cache
def edit_table(*, blanks: bool, footprints: bool, past: bool, future: bool) -> Ints:
    """The edits to draw from, each as many times as it deserves."""
    extras = (
        (_WITH_BLANKS, blanks),
        (_WITH_FOOTPRINTS, footprints),
        (_WITH_A_PAST, past),
        (_WITH_A_FUTURE, future),
    )
    weights = _ALWAYS | {row: weight for rows, wanted in extras if wanted for row, weight in rows.items()}
    return np.repeat(np.array([*weights], np.int32), [*weights.values()], axis=0)


@inlined
def draw_leaves(
    instance: Instance, trees: Trees, t: int, layout: Ints, how: int, bits: int
) -> tuple[int, int]:
    """Two leaves for an edit."""
    count, leaves = instance.by_area.shape[1], (trees.indexes.shape[2] + 1) // 2
    leaf = other = signed(pick(bits, 0, leaves))
    if how == ANY:
        other = signed(pick(bits, 1, leaves))
    elif how == BLANK:
        leaf, other = count + signed(pick(bits, 0, leaves - count)), signed(pick(bits, 1, leaves))
    elif how == ALIKE:
        rank, step = signed(pick(bits, 0, count)), 1 + signed(pick(bits, 1, 3 + count // 8))
        leaf, other = instance.by_area[t, rank], instance.by_area[t, min(rank + step, count - 1)]
    elif how in (PARTNER, PARTNERS_NEIGHBOUR) and instance.pairs.shape[1]:
        pair, end = pick(bits, 0, instance.pairs.shape[1]), signed(pick(bits, 1, 2))
        leaf, other = signed(instance.pairs[t, pair, end]), signed(instance.pairs[t, pair, 1 - end])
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
def cut_and_side(bits: int) -> tuple[int, bool]:
    """The cut that an edit makes, and whether it is at the start of the cell."""
    return ABOVE if pick(bits, 0, 2) else BESIDE, pick(bits, 1, 2) == 0


@inlined
def edit(
    trees: Trees, t: int, layout: Ints, target: Ints, proposal: Proposal, source: Ints, scratch: Ints
) -> int:
    """Make an edit in period t, in the manner of `edits`. `source` is the layout to borrow from."""
    index, nodes, (choice, leaf, other, bits) = trees.indexes[t], trees.nodes[t], proposal
    kind, root, (cut, leading) = choice[KIND], index.shape[1] - 1, cut_and_side(bits)
    one, two = edits.above(index, leaf, choice[LEVELS]), edits.above(index, other, choice[OTHER_LEVELS])
    if kind == SWAP:
        # A parent is the nearer in area if what is wanted is over the geometric mean of it and its child.
        wanted = nodes[one, AREA] ** 2 if choice[OTHER_LEVELS] == MATCHING else 0.0
        while two < root and nodes[two, AREA] * nodes[index[PARENT, two], AREA] < wanted:
            two = signed(index[PARENT, two])
        if len(trees.needs.rigid) and _is_wide(nodes, one) != _is_wide(nodes, two) and choice[LEVELS] == 0:
            _turn_footprints(trees, t, layout, target, one)
            _turn_footprints(trees, t, layout, target, two)
        return edits.swap(layout, index, target, one, two)
    if kind == GRAFT:
        if choice[LEVELS] == 0 and pick(bits, 2, 2):
            _turn_footprints(trees, t, layout, target, one)
        return edits.graft(layout, index, target, one, two, cut, leading)
    if kind == TURN:
        way = 1 + signed(pick(bits, 1, 7))
        if way & 4:
            _turn_footprints(trees, t, layout, target, one)
        return edits.turn(layout, index, target, one, way, scratch)
    if kind == RECUT:
        axis, seat = BESIDE - cut, index[SEAT, unsigned(leaf)]
        line = nodes[seat, axis] + (0.0 if leading else nodes[seat, axis + 2])
        return edits.recut(layout, index, nodes, target, one, cut, line, scratch)
    if kind == POUR:
        _pour(target[root + 1 : len(target) - len(trees.needs.rigid)], bits)
        return signed(root)
    read(source, trees.indexes[-1])
    return edits.borrow(layout, index, target, leaf, one, source, trees.indexes[-1])


@inlined
def _pour(sizes: Ints, bits: int) -> None:
    """Small amounts are as likely as large ones."""
    giver, taker = pick(bits, 0, len(sizes)), pick(bits, 1, len(sizes))
    amount = min(sizes[giver], 1 + signed(pick(bits, 2, GRAINS >> signed(pick(bits, 3, 6)))))
    sizes[giver] -= amount
    sizes[taker] += amount


@inlined
def _is_wide(nodes: Floats, node: int) -> bool:
    return bool(nodes[node, WIDTH] > nodes[node, HEIGHT])


@inlined
def _turn_footprints(trees: Trees, t: int, layout: Ints, target: Ints, top: int) -> None:
    """Turn each in a subtree that may be turned."""
    turns = target[len(target) - len(trees.needs.rigid) :]
    for node in range(trees.indexes[t, FIRST, top], top + 1 if len(turns) else 0):
        if 0 <= layout[node] < len(turns):
            turns[layout[node]] ^= trees.needs.turnable[layout[node]]
