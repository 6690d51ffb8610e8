"""The gain table arranged by location, so that one location's swaps with many others are priced at once.

A period's **board** has a column for each location, which holds all that is known of the department there.
So a swap is priced from numbers that lie side by side, and one that is made exchanges two columns.

| Rows | What a column holds |
|---|---|
| `OWN`, `RENT` | the department's handling cost, and its standing cost, where it is |
| `MOVE`, `RATE`, `COUNTED` | for a move into this period: the flat cost, that per distance, and its count |
| one for each term | its gains, as in `Tables` |
| one for each department, and as many again with one-way distances | their flows |
| one for each location, if there are standing costs | its standing cost there |
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.sparse import slab
from floorshift.layout.cells.kernels.tables import Extras, Indices, Reals, Tables
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.lanes import WIDE, add_to, load_wide, padded, padded_zeros
from floorshift.layout.compiled.rng import LUCK
from floorshift.layout.fields import Floats

OWN, RENT, MOVE, RATE, COUNTED, TERMS = range(6)
_ROW_BYTES, _ALL_BYTES = 600, 20_000_000
"""With longer rows, exchanging two columns takes all that is saved. Each walk has boards of its own."""


class Boards(NamedTuple):
    """What the boards of a problem's plans share. W is L, rounded up to whole blocks of `WIDE`."""

    flows: Reals
    reach: Reals
    terms_of: Indices
    term_bounds: Indices
    """These four are those of `Tables`."""
    span: Reals
    """T′ × L × W: the distance there and back."""
    toward: Reals
    """1 or 2 × T′ × L × W: how far each location is from the terms of each, for each part of the flows."""
    marked: Indices
    """Blocks × most: the rows of the terms that a block's locations have."""
    marks: Reals
    """Blocks × most × `WIDE`: 1 at the locations that have that term."""
    traits: Reals
    """T × `TERMS` × L: by department, what the first rows hold."""
    standing: Reals
    """T′ × L × W, or empty: roughly, all that a department costs at a location, whatever the others do."""
    luck: Reals
    most_toll: float
    """A higher toll on moves would drown all other costs in rounding."""
    move_costs: Floats
    charges_moves: bool


def build_boards(tables: Tables, extras: Extras | None, today: Indices) -> Boards | None:
    """The problem's `Boards`, unless they would be large, or moves are priced by a table.

    Nor do they pay for one period, where a swap is priced quickly anyway.
    """
    periods, size = tables.flows.shape[1:3]
    small = size * tables.flows.itemsize <= _ROW_BYTES and tables.flows.nbytes <= _ALL_BYTES
    if periods == 1 or not small or (extras and extras.move_table.size):
        return None
    traits, standing = np.zeros((periods, TERMS, size)), np.zeros((0, size, size))
    traits[:, MOVE] = tables.move_costs[:-1]
    if extras:
        standing = _standing(extras, today, periods)
        traits[1:, RATE] = extras.move_rates[1:-1] if len(extras.move_rates) else 0
        traits[:, COUNTED] = extras.counted[:-1] if len(extras.counted) else 0
    largest = max(np.abs(traits).max(), standing[np.isfinite(standing)].max(initial=0))
    real = tables.flows.dtype if largest < 2**22 else np.dtype(np.float64)
    toward = tables.reach[:, :, tables.terms_of].transpose(3, 0, 1, 2)
    return Boards(
        tables.flows.astype(real, copy=False),
        tables.reach.astype(real, copy=False),
        tables.terms_of,
        tables.term_bounds,
        padded(tables.span, real, WIDE),
        padded(toward if len(tables.flows) > 1 else toward.sum(axis=0, keepdims=True), real, WIDE),
        *_marks(tables.terms_of, real),
        traits.astype(real),
        padded(standing, real, WIDE),
        LUCK.astype(real),
        2.0**24 if real == np.float32 else np.inf,
        tables.move_costs,
        tables.charges_moves,
    )


def _standing(extras: Extras, today: Indices, periods: int) -> Floats:
    """The fares from today's places count too. A forbidden place costs infinitely much."""
    size = len(today)
    standing = extras.standing.copy() if len(extras.standing) else np.zeros((1, size, size))
    if extras.move_rates[:1].any():
        standing = standing + np.zeros((periods, 1, 1))
        standing[0] += extras.move_rates[0, :, None] * extras.distances[0, np.argsort(today)]
    standing -= standing.min(axis=2, keepdims=True)
    if len(extras.forbidden):
        standing[:, extras.forbidden] = np.inf
    return standing if standing.any() else standing[:0]


def _marks(terms_of: Indices, real: np.dtype[Any]) -> tuple[Indices, Reals]:
    blocks = np.split(terms_of, range(WIDE, len(terms_of), WIDE))
    most = max(len(np.unique(block)) for block in blocks)
    marked, marks = (
        np.full((len(blocks), most), TERMS, np.uint32),
        padded_zeros((len(blocks), most, WIDE), real),
    )
    for number, block in enumerate(blocks):
        terms = np.unique(block)
        marked[number, : len(terms)] += terms
        marks[number, : len(terms), : len(block)] = (block == terms[:, None, None]).any(axis=2)
    return marked, marks


def boards_of(boards: Boards, department_at: Indices, location_of: Indices) -> Reals:
    """T × rows × W: the boards of a plan, which is given as in a `Draft`."""
    periods, size = boards.flows.shape[1:3]
    rows = TERMS + boards.reach.shape[2] + size * (len(boards.flows) + bool(len(boards.standing)))
    board = padded_zeros((periods, rows, size), boards.reach.dtype, WIDE)
    _fill(boards, department_at, location_of, board)
    return board


@kernel
def _fill(boards: Boards, department_at: Indices, location_of: Indices, board: Reals) -> None:
    size = len(boards.terms_of)
    for t in range(len(board)):
        s = slab(boards.reach, t)
        for a in range(size):
            i = department_at[t + 1, a]
            for row in range(TERMS):
                board[t, row, a] = boards.traits[t, row, i]
            for part in range(len(boards.flows)):
                for j in range(size):
                    board[t, flow_row(boards, part, j), a] = boards.flows[part, t, j, i]
            for b in range(size if len(boards.standing) else 0):
                board[t, standing_row(boards, b), a] = boards.standing[slab(boards.standing, t), i, b]
        for part in range(len(boards.flows)):
            for block in range(0, size, WIDE):
                for j in range(size):
                    pull = load_wide(board, (t, flow_row(boards, part, j), block))
                    for term in range(boards.term_bounds[part], boards.term_bounds[part + 1]):
                        reach = boards.reach[s, location_of[t + 1, j], term]
                        add_to(board, (t, TERMS + term, block), reach * pull)
        for a in range(size):
            _settle(boards, board, unsigned(t), unsigned(a))


@inlined
def flow_row(boards: Boards, part: int, i: int) -> int:
    """The row of a department's flows."""
    return unsigned(TERMS + boards.reach.shape[2] + part * len(boards.terms_of) + signed(i))


@inlined
def standing_row(boards: Boards, a: int) -> int:
    """The row of the standing costs at a location."""
    return flow_row(boards, len(boards.flows), a)


@inlined
def _gain(boards: Boards, board: Reals, t: int, a: int, b: int) -> Any:
    """The handling cost of the department at a, if it were at b."""
    terms_of = boards.terms_of
    return board[t, unsigned(TERMS + terms_of[b, 0]), a] + board[t, unsigned(TERMS + terms_of[b, 1]), a]


@inlined
def _settle(boards: Boards, board: Reals, t: int, a: int) -> None:
    board[t, OWN, a] = _gain(boards, board, t, a, a)
    if len(boards.standing):
        board[t, RENT, a] = board[t, standing_row(boards, a), a]


@inlined
def handling_change(boards: Boards, draft: Any, t: int, a: int, b: int, i: int, j: int) -> Any:
    """The change in period t's handling cost if department i, at a, and department j, at b, swapped."""
    board = draft.gains
    for_i = _gain(boards, board, t, a, b) - board[t, OWN, a]
    for_j = _gain(boards, board, t, b, a) - board[t, OWN, b]
    # Each took the other to stay put, and so to end up at no distance.
    return for_i + for_j + board[t, flow_row(boards, 0, i), b] * boards.span[slab(boards.span, t), a, b]


@inlined
def update(boards: Boards, draft: Any, t: int, a: int, b: int, i: int, j: int) -> None:
    """Bring a board up to date after that swap."""
    board, reach, toward, s = draft.gains, boards.reach, boards.toward, slab(boards.reach, t)
    for part in range(len(boards.flows)):
        of_i, of_j = flow_row(boards, part, i), flow_row(boards, part, j)
        for block in range(0, board.shape[2], WIDE):
            pull = load_wide(board, (t, of_i, block)) - load_wide(board, (t, of_j, block))
            shifts = load_wide(toward, (part, s, b, block)) - load_wide(toward, (part, s, a, block))
            add_to(board, (t, OWN, block), shifts * pull)
            for term in range(boards.term_bounds[part], boards.term_bounds[part + 1]):
                shift = reach[s, b, unsigned(term)] - reach[s, a, unsigned(term)]
                add_to(board, (t, TERMS + term, block), shift * pull)
    for row in range(unsigned(MOVE), unsigned(board.shape[1])):
        board[t, row, a], board[t, row, b] = board[t, row, b], board[t, row, a]
    _settle(boards, board, t, a)
    _settle(boards, board, t, b)
