"""Routes along the aisles. A spur is the straight from a door to the first centre line, if it is clear."""

from floorshift.layout.kernels import (
    BLOCK,
    TRIED,
    as_bits,
    greatest,
    inlined,
    least_lane,
    load_block,
    lowest_bit,
    signed,
    unsigned,
    where,
)
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.routing.router import (
    ALONG,
    FAR,
    FREE,
    IN,
    LEFT,
    LEG,
    OUT,
    PIECE,
    RIGHT,
    SPUR,
    SPUR_LENGTH,
    SPUR_ROWS,
    Router,
    Table,
    X,
)


@inlined
def find_spurs(router: Router, nodes: Table, door: int, is_gate: bool) -> bool:
    """Set a door's spurs: straight out, or else to each side if it is given. Returns if they changed."""
    i, side = router.owner[door], door % 4
    may_turn_aside = router.given[i, 1 * (door >= router.doors[i, IN] + router.sides)] and not is_gate
    changed = False
    for attempt in range(3):
        towards = (side, (side + 1) % 4, (side + 3) % 4)[attempt]
        piece, along, length = _cast(router, nodes, door, towards, router.half * is_gate)
        if attempt == 0 and piece < 0 and may_turn_aside:
            continue
        if piece >= 0 and _is_on_a_one_way_strip(router, nodes, door, towards, length):
            piece = -1
        changed |= _set_spur(nodes, door, attempt // 2, piece, along, length)
        if attempt == 0:
            return _set_spur(nodes, door, 1, -1, 0.0, 0.0) or changed
    return changed


@inlined
def along_aisles(router: Router, t: int, journey: Record) -> float:
    """The length of a trip by its best two spurs, or `FAR` if it has no way."""
    nodes, best = router.nodes[TRIED, t], FAR
    exits, entries = router.doors[journey.origin, OUT], router.doors[journey.destination, IN]
    leaving, arriving = _open_spurs(nodes, exits), _open_spurs(nodes, entries)
    while leaving:
        a, row_a = _spur_at(exits, leaving)
        leaving, others = leaving & (leaving - 1), arriving
        while others:
            b, row_b = _spur_at(entries, others)
            others &= others - 1
            here, there = signed(nodes[row_a + PIECE, a]), signed(nodes[row_b + PIECE, b])
            driven = _between(router, here, nodes[row_a + ALONG, a], there, nodes[row_b + ALONG, b])
            best = min(best, nodes[row_a + SPUR_LENGTH, a] + driven + nodes[row_b + SPUR_LENGTH, b])
    return float(best)


@inlined
def count_cut_off(router: Router, t: int, facts: Records) -> int:
    """How many departments lack a spur at either end, and how many have no way to or from an earlier one."""
    nodes, doors, count = router.nodes[TRIED, t], router.doors, 0
    for i in range(len(facts)):
        if facts[i].kind:
            lost = not (_open_spurs(nodes, doors[i, IN]) and _open_spurs(nodes, doors[i, OUT]))
            for j in range(i if len(router.network.related) and not lost else 0):
                lost |= facts[j].kind > 0 and _are_parted(router, nodes, doors[i, OUT], doors[j, IN])
            count += lost
    return count


@inlined
def _are_parted(router: Router, nodes: Table, doors: int, other_doors: int) -> bool:
    own, all_others = _open_spurs(nodes, doors), _open_spurs(nodes, other_doors)
    while own:
        a, row_a = _spur_at(doors, own)
        own, others = own & (own - 1), all_others
        while others:
            b, row_b = _spur_at(other_doors, others)
            others &= others - 1
            if router.network.related[signed(nodes[row_a + PIECE, a]), signed(nodes[row_b + PIECE, b])]:
                return False
    return all_others != 0


@inlined
def _open_spurs(nodes: Table, doors: int) -> int:
    """The spurs of the four doors from this one on, as bits."""
    bits = 0
    for spur in range(8):
        bits |= (
            nodes[SPUR + spur // 4 * SPUR_ROWS + SPUR_LENGTH, unsigned(doors + spur % 4)] < FAR / 2
        ) << spur
    return bits


@inlined
def _spur_at(doors: int, bits: int) -> tuple[int, int]:
    """The door and the first row of the lowest of these spurs."""
    spur = lowest_bit(bits)
    return doors + spur % 4, SPUR + spur // 4 * SPUR_ROWS


@inlined
def _set_spur(nodes: Table, door: int, spur: int, piece: int, along: float, length: float) -> bool:
    row = SPUR + spur * SPUR_ROWS
    had = nodes[row + PIECE, door], nodes[row + ALONG, door], nodes[row + SPUR_LENGTH, door]
    nodes[row + PIECE, door], nodes[row + ALONG, door] = piece, along
    nodes[row + SPUR_LENGTH, door] = nodes[LEG, door] + length if piece >= 0 else FAR
    return bool(had != (nodes[row + PIECE, door], nodes[row + ALONG, door], nodes[row + SPUR_LENGTH, door]))


@inlined
def _cast(router: Router, nodes: Table, door: int, towards: int, behind: float) -> tuple[int, float, float]:
    """The first piece that a ray meets from so far behind a door's node, how far along it, and how far off.

    The piece is -1 if there is none, or if the vehicle cannot get there.
    """
    edges, slack, axis, sign = router.network.edges, router.slack, towards % 2, 1 if towards >= RIGHT else -1
    start, level = nodes[X + axis, door], nodes[X + 1 - axis, door]
    reach = sign * (nodes[towards, door] - start) if nodes[FREE, door] else -slack
    piece, nearest = -1, reach + slack / 2
    for first in range(0, edges.shape[1], BLOCK):
        near = (load_block(edges, ((towards + 2) % 4, first)) - start) * sign
        far = (load_block(edges, (towards, first)) - start) * sign
        low, high = load_block(edges, (1 - axis, first)), load_block(edges, (RIGHT + 1 - axis, first))
        met = (low <= level + 2 * slack) & (level - 2 * slack <= high) & (-behind - slack <= far)
        distances = where(met, greatest(near, -behind), FAR)
        if as_bits(distances < nearest):
            nearest = least_lane(distances)
            piece = first + lowest_bit(as_bits(distances == nearest))
    if piece < 0:
        return -1, 0.0, 0.0
    along = start + sign * nearest - edges[LEFT + axis, piece] + level - edges[LEFT + 1 - axis, piece]
    return piece, float(along), float(nearest)


@inlined
def _is_on_a_one_way_strip(router: Router, nodes: Table, door: int, towards: int, length: float) -> bool:
    """Whether a spur runs along one. It would serve only one way, and the search does without it."""
    axis, found = towards % 2, False
    start, level = nodes[X + axis, door], nodes[X + 1 - axis, door]
    end = start + max(length, 0.0) * (1 if towards >= RIGHT else -1)
    for strip in router.network.one_way:
        shared = min(max(start, end), strip[2]) - max(min(start, end), strip[1])
        found |= (strip[0] == axis) & (shared > router.slack) & (abs(level - strip[3]) < strip[4])
    return found


@inlined
def _between(router: Router, here: int, start: float, there: int, end: float) -> float:
    """The way along the aisles from so far along one piece to so far along another."""
    lengths, slack = router.network.lengths, router.slack
    a, b = router.network.pieces[unsigned(here)], router.network.pieces[unsigned(there)]
    to_first, to_last = _stretch(start, a.back, slack), _stretch(a.length - start, a.onward, slack)
    by_first = min(to_first + lengths[a.first, b.first], to_last + lengths[a.last, b.first])
    by_last = min(to_first + lengths[a.first, b.last], to_last + lengths[a.last, b.last])
    by_ends = min(
        by_first + _stretch(end, b.onward, slack), by_last + _stretch(b.length - end, b.back, slack)
    )
    # Two doors face to face would be a lap apart if one stood a hair upstream. No plan is to rest on that.
    is_open = (a.onward & a.back) | (abs(end - start) >= router.leeway) & (
        a.onward if end > start else a.back
    )
    direct = abs(end - start) if is_open else FAR
    return float(min(by_ends, direct if here == there else FAR))


@inlined
def _stretch(length: float, is_open: bool, slack: float) -> float:
    return length if is_open or length <= slack else FAR
