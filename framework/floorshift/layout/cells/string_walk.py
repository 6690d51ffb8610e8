"""Annealing on the layout string."""

from typing import Protocol

import numpy as np

from floorshift.layout.cells.kernels import metropolis
from floorshift.layout.cells.kernels.gains import Draft
from floorshift.layout.cells.kernels.tables import Extras, Indices, Tables
from floorshift.layout.compiled.chance import LUCK, new_stream
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.walk import Walk


class Priced(Protocol):
    """What a walk needs of the layout string."""

    tables: Tables
    extras: Extras | None
    ceiling: float

    @property
    def freedom(self) -> tuple[Indices, Indices]: ...
    def draft(self, genome: Ints) -> Draft: ...
    def appraise(self, genome: Ints) -> tuple[float, float, Floats]: ...


class StringWalk(Walk):
    """Swaps of two locations. No step puts a department where it is not permitted.

    Spacing rules and limits on moves may be broken on the way, at a price that rises until they hold again.
    """

    def __init__(self, encoding: Priced, genome: Ints, rng: np.random.Generator) -> None:
        periods, size = genome.shape
        draft, (movers, places) = encoding.draft(genome), encoding.freedom
        cost, breach, spending = encoding.appraise(genome)
        work = min(periods, metropolis.SCAN) + 2 + size * encoding.tables.reach.shape[2] / 200
        sweep = max(int(len(movers) * len(places) / 2 * max(periods / metropolis.SCAN, 1)), 1)
        stride = max(int(100_000 / work), 16)
        super().__init__(draft.department_at[1:-1], cost, breach, sweep, stride, encoding.ceiling)
        spent = np.tile(np.append(spending, 0.0), (2, 1))
        made = np.zeros(2)
        if encoding.extras and len(encoding.extras.counted):
            made[:] = ((draft.location_of[1:] != draft.location_of[:-1]) * encoding.extras.counted).sum()
        notes = metropolis.Notes(self.ledger, self.best_genome, spent, made, new_stream(rng))
        self._arrays = (
            encoding.tables,
            encoding.extras,
            draft,
            metropolis.Picker(movers, places, LUCK),
            notes,
        )
        self._stuck = not len(movers)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        return (0, 0) if self._stuck else metropolis.anneal(*self._arrays, kind, steps, temperature)
