"""Changes to one tree.

Each reads a layout and its index, and writes to a target that starts as a copy. It returns the node under
which all that changed lies, or `NOTHING` if the edit makes no sense in this tree.
"""

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, kernel, signed, unsigned
from floorshift_plugins.hall.slicing.tree import ABOVE, BESIDE, FIRST, PARENT, SEAT, Index, read

NOTHING = -1


@inlined
def above(index: Index, leaf: int, levels: int) -> int:
    """The node so many levels above a leaf. Edits are named so, to mean much the same in every period."""
    node = index[SEAT, unsigned(leaf)]
    for _ in range(levels):
        node = index[PARENT, node]
    return signed(node)


@inlined
def swap(layout: Ints, index: Index, target: Ints, one: int, other: int) -> int:
    """Two subtrees trade places."""
    early, late = min(one, other), max(one, other)
    start, middle = signed(index[FIRST, unsigned(early)]), signed(index[FIRST, unsigned(late)])
    if middle <= early:
        return NOTHING
    at = _append(layout, middle, late + 1, target, start)
    at = _append(layout, early + 1, middle, target, at)
    _append(layout, start, early + 1, target, at)
    return _over_both(index, early, late)


@inlined
def graft(layout: Ints, index: Index, target: Ints, branch: int, host: int, cut: int, leading: bool) -> int:
    """A subtree leaves its place to its sibling, and is cut from the start or the end of another's cell."""
    start, parent = signed(index[FIRST, unsigned(branch)]), signed(index[PARENT, unsigned(branch)])
    if start <= host <= branch or parent == branch:
        return NOTHING
    top = _over_both(index, min(parent, host), max(parent, host))
    at = low = signed(index[FIRST, unsigned(top)])
    entry = signed(index[FIRST, unsigned(host)]) if leading else host + 1
    for place in range(low, top + 2):
        if place == entry:
            at = _append(layout, start, branch + 1, target, at)
        if place == host + 1:
            target[unsigned(at)], at = cut, at + 1
        if place <= top and place != parent and not start <= place <= branch:
            target[unsigned(at)], at = layout[unsigned(place)], at + 1
    return top


@inlined
def turn(layout: Ints, index: Index, target: Ints, top: int, way: int, ends: Ints) -> int:
    """A subtree is mirrored in x, in y and in its diagonal, by the three bits of `way`. `ends` is scratch."""
    ends[top] = top
    for node in range(top, signed(index[FIRST, top]) - 1, -1):
        item, end = layout[unsigned(node)], signed(ends[unsigned(node)])
        target[unsigned(end)] = BESIDE + ABOVE - item if item < 0 and way & 4 else item
        if item < 0:
            early, late = signed(index[FIRST, unsigned(node - 1)]) - 1, node - 1
            if way >> (BESIDE - item) & 1:
                early, late = late, early
            ends[unsigned(late)] = end - 1
            ends[unsigned(early)] = end - 2 - (late - index[FIRST, unsigned(late)])
    return top


@inlined
def recut(
    layout: Ints, index: Index, nodes: Floats, target: Ints, top: int, cut: int, line: float, sides: Ints
) -> int:
    """A subtree is first cut along a line, and each side keeps the old cuts between its own leaves.

    Where cuts nearly line up, this gives a very different tree with much the same rectangles. `sides` is
    scratch, with a bit for each side of the line on which a node has a leaf.
    """
    low, axis = signed(index[FIRST, top]), unsigned(BESIDE - cut)
    for place in range(low, top + 1):
        node = unsigned(place)
        if layout[node] >= 0:
            sides[node] = 1 if nodes[node, axis] + nodes[node, axis + unsigned(2)] / 2 < line else 2
        else:
            right = unsigned(place - 1)
            one, other = sides[unsigned(index[FIRST, right] - 1)] & 3, sides[right] & 3
            # The higher two bits are for the sides on which the cut still parts something.
            sides[node] = one | other | (one & other) << 2
    if sides[top] & 3 != 3:
        return NOTHING
    at = low
    for side in range(2):
        for place in range(low, top + 1):
            item = layout[unsigned(place)]
            target[unsigned(at)] = item
            at += sides[unsigned(place)] >> (side + 2 * (item < 0)) & 1
    target[top] = cut
    return top


@inlined
def borrow(layout: Ints, index: Index, target: Ints, leaf: int, top: int, source: Ints, theirs: Index) -> int:
    """The departments round a leaf stand as in another layout, whose index is `theirs`.

    They are the least subtree, from `top` upwards, whose leaves make a different subtree there.
    """
    root, match = index.shape[1] - 1, signed(theirs[SEAT, unsigned(leaf)])
    while top < root:
        low = signed(index[FIRST, top])
        while match - theirs[FIRST, match] < top - low:
            match = signed(theirs[PARENT, match])
        start = signed(theirs[FIRST, match])
        alike, same = match - start == top - low, True
        for offset in range(top + 1 - low if alike else 0):
            item = layout[low + offset]
            alike &= item < 0 or start <= theirs[SEAT, item] <= match
            same &= item == source[start + offset]
        if alike and not same:
            _append(source, start, match + 1, target, low)
            return top
        top = signed(index[PARENT, top])
    _append(source, 0, len(source), target, 0)
    return signed(root)


@kernel
def mirror(images: Ints, index: Index, scratch: Ints) -> None:
    """Of four copies of some layouts, mirror the second in x, the third in y, and the last in both."""
    for k in range(images.shape[1]):
        read(images[0, k], index)
        for way in range(1, 4):
            turn(images[0, k], index, images[way, k], index.shape[1] - 1, way, scratch)


@inlined
def _over_both(index: Index, early: int, late: int) -> int:
    node = unsigned(late)
    while index[FIRST, node] > early:
        node = unsigned(index[PARENT, node])
    return signed(node)


@inlined
def _append(layout: Ints, start: int, stop: int, target: Ints, at: int) -> int:
    for offset in range(stop - start):
        target[unsigned(at + offset)] = layout[unsigned(start + offset)]
    return at + stop - start
