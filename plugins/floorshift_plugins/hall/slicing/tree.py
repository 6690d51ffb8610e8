"""A slicing tree, and the rectangles that it gives.

A layout is the tree in postfix order, then the size of each blank, and then, if there are footprints, a 1 for
each department that is turned. A leaf is a department, or from n upwards a blank: a block of empty floor, so
many `GRAINS` of the slack. A cut puts the two subtrees before it `BESIDE` each other, or one `ABOVE` the
other. So a subtree is a stretch of the layout, and a node is its last place.

Each cut divides its cell by area. Where there is slack it then gives way, as far as it can, to a side that
would be too thin. A department whose cell is larger than it needs stands in the middle.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, signed, unsigned
from floorshift_plugins.hall.tiling.instance import (
    CENTRE_X,
    CENTRE_Y,
    HEIGHT,
    ROUNDING,
    WIDTH,
    Instance,
    X,
    Y,
)

BESIDE, ABOVE = -1, -2
GRAINS = 1024

AREA, CLAIM, LEAST_WIDTH, LEAST_HEIGHT = range(4, 8)
"""What a node holds after its cell's X, Y, WIDTH and HEIGHT: its departments' area, that area with the
blanks', and the sides below which one of them must be too thin."""

FIRST, PARENT, SEAT = range(3)
"""The rows of an index: where each node's stretch starts, each node's parent, and each leaf's node."""

Index = NDArray[np.uint32]

_STEEPNESS, _CURVE = 100.0, 10.0
"""A shape's violation is 1, and at first 1 more for each percent by which its cell is too thin. On a full
floor it then grows faster, or a walk would linger among plans that are cheap only for a few absurd shapes."""
_TINY = 1e-300


class Needs(NamedTuple):
    """What the leaves ask of their cells, beyond the areas."""

    least: Floats
    """T × n × 2: the least width and height, unturned."""
    rigid: NDArray[np.bool_]
    turnable: NDArray[np.bool_]
    """n: whether those are a footprint's sides, and whether it may be turned. Empty with no footprints."""
    slack: Floats
    """T: the area that the blanks share."""
    eras: Ints
    """T: a number that is the same for periods in which all of this and the areas are."""


class Trees(NamedTuple):
    """What is known of each period's tree. One more, the last, is scratch."""

    indexes: Index
    """(T + 1) × 3 × nodes."""
    nodes: Floats
    """(T + 1) × nodes × 8."""
    violations: Floats
    """(T + 1) × (n + 1): each department's violation of its shape, and their sum."""
    lists: Index
    """3 × (nodes + 1): scratch."""
    needs: Needs


def new_trees(needs: Needs, size: int) -> Trees:
    """Room for trees of so many nodes."""
    slots, count = len(needs.least) + 1, needs.least.shape[1]
    return Trees(
        np.zeros((slots, 3, size), np.uint32),
        np.zeros((slots, size, 8)),
        np.zeros((slots, count + 1)),
        np.zeros((3, size + 1), np.uint32),
        needs,
    )


@inlined
def read(layout: Ints, index: Index) -> None:
    """Fill a layout's index. The root is its own parent."""
    for node in range(index.shape[1]):
        index[PARENT, node] = node
        if layout[node] >= 0:
            index[FIRST, node] = index[SEAT, unsigned(layout[node])] = node
        else:
            right = unsigned(node - 1)
            left = unsigned(index[FIRST, right] - 1)
            index[FIRST, node], index[PARENT, left], index[PARENT, right] = index[FIRST, left], node, node


@inlined
def place(instance: Instance, trees: Trees, t: int, layout: Ints, box: Floats) -> float:
    """Make a layout period t's tree, and fill a box. Returns the violation of its shapes."""
    read(layout, trees.indexes[t])
    return lay_out(instance, trees, t, t, layout, trees.indexes.shape[2] - 1, box)


@inlined
def lay_out(
    instance: Instance, trees: Trees, t: int, slot: int, layout: Ints, top: int, box: Floats
) -> float:
    """Put the rectangles of one subtree in a box, working in a slot of `trees`. Returns their violation.

    Unless `top` is the root, the floor must be full, and the layout be that of slot t outside the subtree.
    """
    first, nodes, roomy = trees.indexes[slot, FIRST], trees.nodes[slot], instance.roomy[t]
    areas, thinnest, needs, size = instance.areas[t], instance.thinnest[t], trees.needs, len(first)
    whole, count = top == size - 1, len(areas)
    leaves, cuts = _sort(layout, 0 if whole else trees.indexes[t, FIRST, top], top, first, trees.lists)
    for side in range(4):
        nodes[top, side] = 0.0 if whole else trees.nodes[t, top, side]
    if whole:
        nodes[top, WIDTH] = instance.width - (0.0 if roomy else needs.slack[t] / instance.height)
        nodes[top, HEIGHT] = instance.height
    if roomy:
        _weigh(layout, areas, needs, t, leaves, nodes)
        _divide_with_slack(layout, cuts, first, nodes)
    else:
        _divide(layout, areas, leaves, cuts, first, nodes)

    outside, inside = trees.violations[t, count], 0.0
    for k in range(len(leaves)):
        node = leaves[k]
        i = unsigned(layout[node])
        if i < unsigned(count):
            outside -= trees.violations[t, i]
            if roomy:
                own = _stand(nodes, node, areas[i], len(needs.rigid) > 0 and needs.rigid[i], box, i)
            else:
                own = _fill(nodes, node, thinnest[i], box, i)
            trees.violations[slot, i] = own
            inside += own
    # Any real violation is at least 1, so anything less is rounding.
    trees.violations[slot, count] = inside if whole or outside < 0.5 else inside + outside
    return float(trees.violations[slot, count])


@inlined
def _sort(layout: Ints, low: int, top: int, first: Index, lists: Index) -> tuple[Index, Index]:
    """A stretch's leaves and its cuts, with `first` filled. Parting them saves many branches."""
    leaves = cuts = 0
    for offset in range(top + 1 - low):
        node = unsigned(low + offset)
        leaf = signed(layout[node] >= 0)
        # The third list is a stack of the subtrees' starts, on which only a leaf's entry stays.
        lists[0, unsigned(leaves)] = lists[1, unsigned(cuts)] = lists[2, unsigned(leaves - cuts)] = node
        leaves, cuts = leaves + leaf, cuts + 1 - leaf
        first[node] = lists[2, unsigned(leaves - cuts - 1)]
    return lists[0, :leaves], lists[1, :cuts]


@inlined
def _divide(layout: Ints, areas: Floats, leaves: Index, cuts: Index, first: Index, nodes: Floats) -> None:
    """Give each node of a subtree its cell, on a full floor."""
    for k in range(len(leaves)):
        i = unsigned(layout[leaves[k]])
        nodes[leaves[k], AREA] = areas[i] if i < unsigned(len(areas)) else 0.0
    for k in range(len(cuts)):
        left, right = _children(first, cuts[k])
        nodes[cuts[k], AREA] = nodes[left, AREA] + nodes[right, AREA]
    for k in range(len(cuts)):
        node = cuts[unsigned(len(cuts) - 1 - k)]
        left, right = _children(first, node)
        _cut(nodes, node, left, right, layout[node], nodes[left, AREA] / (nodes[node, AREA] + _TINY))


@inlined
def _weigh(layout: Ints, areas: Floats, needs: Needs, t: int, leaves: Index, nodes: Floats) -> None:
    """Enter what each leaf needs."""
    grain, least, turns = needs.slack[t] / GRAINS, needs.least[t], layout[len(layout) - len(needs.rigid) :]
    for k in range(len(leaves)):
        node = leaves[k]
        i = unsigned(layout[node])
        if i < unsigned(len(areas)):
            turn = turns[i] if len(turns) else 0
            area, claim, width, height = (
                areas[i],
                areas[i],
                least[i, unsigned(turn)],
                least[i, unsigned(1 - turn)],
            )
        else:
            area, claim, width, height = 0.0, grain * layout[unsigned(len(nodes) - len(areas)) + i], 0.0, 0.0
        nodes[node, AREA], nodes[node, CLAIM] = area, claim
        nodes[node, LEAST_WIDTH], nodes[node, LEAST_HEIGHT] = width, height


@inlined
def _divide_with_slack(layout: Ints, cuts: Index, first: Index, nodes: Floats) -> None:
    """Give every node its cell. No cell is left with less than its departments' area."""
    for k in range(len(cuts)):
        node = cuts[k]
        (left, right), axis = _children(first, node), BESIDE - layout[node]
        along, across = unsigned(LEAST_WIDTH + axis), unsigned(LEAST_HEIGHT - axis)
        nodes[node, AREA] = nodes[left, AREA] + nodes[right, AREA]
        nodes[node, CLAIM] = nodes[left, CLAIM] + nodes[right, CLAIM]
        nodes[node, along] = nodes[left, along] + nodes[right, along]
        nodes[node, across] = max(nodes[left, across], nodes[right, across])
    for k in range(len(cuts)):
        node = cuts[unsigned(len(cuts) - 1 - k)]
        (left, right), axis = _children(first, node), BESIDE - layout[node]
        along, breadth = unsigned(LEAST_WIDTH + axis), nodes[node, unsigned(HEIGHT - axis)]
        cell = nodes[node, WIDTH] * nodes[node, HEIGHT]
        taken = cell * (nodes[left, CLAIM] / (nodes[node, CLAIM] + _TINY))
        taken = min(max(taken, nodes[left, along] * breadth), cell - nodes[right, along] * breadth)
        taken = max(min(taken, cell - nodes[right, AREA]), nodes[left, AREA])
        _cut(nodes, node, left, right, layout[node], min(taken * (1 / (cell + _TINY)), 1.0))


@inlined
def _children(first: Index, node: int) -> tuple[int, int]:
    right = unsigned(node - 1)
    return unsigned(first[right] - 1), right


@inlined
def _cut(nodes: Floats, node: int, left: int, right: int, cut: int, share: float) -> None:
    """The axis is an index, because a branch on the kind of cut is often mispredicted."""
    start, length = unsigned(X + BESIDE - cut), unsigned(WIDTH + BESIDE - cut)
    other_start, breadth = unsigned(Y - BESIDE + cut), unsigned(HEIGHT - BESIDE + cut)
    edge, whole = nodes[node, start], nodes[node, length]
    nodes[left, other_start] = nodes[right, other_start] = nodes[node, other_start]
    nodes[left, breadth] = nodes[right, breadth] = nodes[node, breadth]
    nodes[left, start], nodes[right, start] = edge, edge + whole * share
    nodes[left, length], nodes[right, length] = whole * share, whole * (1 - share)


@inlined
def _fill(nodes: Floats, node: int, thinnest: float, box: Floats, i: int) -> float:
    """Give department i the whole of its cell. Returns the violation of its shape."""
    width, height = nodes[node, WIDTH], nodes[node, HEIGHT]
    _put(nodes, node, width, height, box, i)
    return _shape_violation(thinnest, min(width, height), _CURVE)


@inlined
def _stand(nodes: Floats, node: int, area: float, rigid: bool, box: Floats, i: int) -> float:
    """Put department i in its cell, as its footprint or else as square as fits. Returns the violation."""
    width, height = nodes[node, WIDTH], nodes[node, HEIGHT]
    own = _shape_violation(nodes[node, LEAST_WIDTH], width, 0.0) + _shape_violation(
        nodes[node, LEAST_HEIGHT], height, 0.0
    )
    if rigid:
        width, height = nodes[node, LEAST_WIDTH], nodes[node, LEAST_HEIGHT]
    elif width * height > area * (1 + ROUNDING):
        side = min(width, height, math.sqrt(area))
        width, height = (side, area / (side + _TINY)) if width < height else (area / (side + _TINY), side)
    _put(nodes, node, width, height, box, i)
    return own


@inlined
def _put(nodes: Floats, node: int, width: float, height: float, box: Floats, i: int) -> None:
    x, y = nodes[node, X] + nodes[node, WIDTH] / 2, nodes[node, Y] + nodes[node, HEIGHT] / 2
    box[CENTRE_X, i], box[CENTRE_Y, i], box[WIDTH, i], box[HEIGHT, i] = x, y, width, height
    box[X, i], box[Y, i] = x - width / 2, y - height / 2


@inlined
def _shape_violation(least: float, side: float, curve: float) -> float:
    if side >= least * (1 - ROUNDING):
        return 0.0
    excess = least / max(side, 1e-6 * least) - 1
    return 1 + _STEEPNESS * excess * (1 + curve * min(excess, 1.0))
