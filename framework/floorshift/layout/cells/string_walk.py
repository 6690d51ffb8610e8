"""Annealing on the layout string."""

from typing import Protocol

import numpy as np

from floorshift.layout.cells.kernels import metropolis
from floorshift.layout.cells.kernels.gains import Draft
from floorshift.layout.cells.kernels.tables import Extras, Indices, Tables
from floorshift.layout.cells.kernels.ties import Ties
from floorshift.layout.compiled.chance import LUCK, new_stream
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.walk import Walk


class Priced(Protocol):
    """What a walk needs of the layout string."""

    _ties: Ties
    extras: Extras | None
    ceiling: float

    @property
    def tables(self) -> Tables: ...
    @property
    def freedom(self) -> tuple[Indices, Indices]: ...
    @property
    def _near(self) -> Indices | None: ...
    def draft(self, genome: Ints, tables: Tables | Ties) -> Draft: ...
    def appraise(self, genome: Ints) -> tuple[float, float, Floats]: ...


class StringWalk(Walk):
    """Swaps of two locations. No step puts a department where it is not permitted.

    Spacing rules and limits on moves may be broken on the way, at a price that rises until they hold again.
    """

    def __init__(self, encoding: Priced, genome: Ints, rng: np.random.Generator) -> None:
        periods, size = genome.shape
        near, (movers, places) = encoding._near, encoding.freedom
        tables = encoding.tables if near is None else encoding._ties
        draft = encoding.draft(genome, tables)
        cost, breach, spending = encoding.appraise(genome)
        scan, choices = min(periods, metropolis.SCAN), len(places) / 2
        if near is None:
            work = scan + 2 + size * draft.gains.shape[1] / 200
        else:
            partners = len(encoding._ties.partner) / size
            work, choices = scan * (1 + partners / 2) + 2, min(choices, 4 * (partners + 1))
        sweep = max(int(len(movers) * choices * max(periods / metropolis.SCAN, 1)), 1)
        stride = max(int(100_000 / work), 16)
        super().__init__(draft.department_at[1:-1], cost, breach, sweep, stride, encoding.ceiling)
        spent = np.tile(np.append(spending, 0.0), (2, 1))
        made = np.zeros(2)
        if encoding.extras and len(encoding.extras.counted):
            made[:] = ((draft.location_of[1:] != draft.location_of[:-1]) * encoding.extras.counted).sum()
        notes = metropolis.Notes(self.ledger, self.best_genome, spent, made, new_stream(rng))
        self._arrays = (
            tables,
            encoding.extras,
            draft,
            metropolis.Picker(movers, places, np.zeros((0, 0), np.uint32) if near is None else near, LUCK),
            notes,
        )
        self._stuck = not len(movers)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        return (0, 0) if self._stuck else metropolis.anneal(*self._arrays, kind, steps, temperature)
