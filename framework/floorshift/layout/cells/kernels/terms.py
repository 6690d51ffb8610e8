"""Annealing steps on a cost with a researcher's own terms, which are looked up in tables."""

from typing import NamedTuple

from floorshift.layout.cells.kernels.changes import Draft, boundary_change, period_change, swap
from floorshift.layout.cells.kernels.sparse import slab
from floorshift.layout.cells.kernels.tables import Extras, Indices, Tables
from floorshift.layout.cells.kernels.violations import spacing_change
from floorshift.layout.compiled.annealing_state import ONE_PERIOD, PENALTY, book, reprice
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.rng import Stream, draw, pick
from floorshift.layout.fields import Floats


class Terms(NamedTuple):
    """For n departments. A table that is not used has no periods."""

    places: Floats
    """T × n × L."""
    pairs: Floats
    """T × n × n × distinct distances."""
    rank: Indices
    """T′ × L × L: which of the distinct distances lies between two locations."""


@kernel
def anneal(
    tables: Tables,
    extras: Extras | None,
    terms: Terms,
    draft: Draft,
    movers: Indices,
    places: Indices,
    luck: Floats,
    ledger: Floats,
    best: Indices,
    stream: Stream,
    kind: int,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    """Swap two locations over random runs of periods. Returns how many rises it took and refused."""
    climbs, refusals, length = 0, 0, len(best)
    for step in range(steps):
        bits = draw(stream)
        anchor = signed(pick(bits, 0, length))
        a = draft.location_of[unsigned(anchor + 1), movers[pick(bits, 1, len(movers))]]
        b = places[pick(bits, 2, len(places))]
        if a == b:
            continue
        other = anchor if kind == ONE_PERIOD else signed(pick(draw(stream), 0, length))
        start, end = min(anchor, other), max(anchor, other) + 1
        change = boundary_change(tables, extras, draft, start, a, b)[0]
        change += boundary_change(tables, extras, draft, end, a, b)[1]
        breach = 0.0
        for t in range(start, end):
            change += period_change(tables, extras, draft, t, a, b) + _change(terms, draft, t, a, b)
            change += boundary_change(tables, extras, draft, t, a, b)[2] if t > start else 0.0
            breach += spacing_change(extras, draft, t, a, b)
        reprice(ledger, step, temperature)
        if change + ledger[PENALTY] * breach < temperature * luck[pick(bits, 3, len(luck))]:
            for t in range(start, end):
                swap(tables, draft, unsigned(t), a, b)
            if book(ledger, change, breach):
                for t in range(length):
                    for location in range(best.shape[1]):
                        best[t, location] = draft.department_at[t + 1, location]
            climbs += change > 0
        elif breach <= 0 and change < 1e300:
            refusals += 1
    return climbs, refusals


@inlined
def _change(terms: Terms, draft: Draft, t: int, a: int, b: int) -> float:
    """The change in the terms if locations a and b swapped in period t."""
    change, count = 0.0, terms.places.shape[1]
    pairs, rank, s = terms.pairs, terms.rank, slab(terms.rank, t)
    for here, there in ((a, b), (b, a)):
        i = draft.department_at[t + 1, here]
        if i < count and len(terms.places):
            change += terms.places[t, i, there] - terms.places[t, i, here]
        if i < count and len(pairs):
            for j in range(count):
                at = draft.location_of[t + 1, j]
                if at == there:  # The other of the two adds the way back.
                    change += pairs[t, i, j, rank[s, there, here]] - pairs[t, i, j, rank[s, here, there]]
                elif at != here:
                    change += pairs[t, i, j, rank[s, there, at]] - pairs[t, i, j, rank[s, here, at]]
                    change += pairs[t, j, i, rank[s, at, there]] - pairs[t, j, i, rank[s, at, here]]
    return change
