"""A first population for floors on which machines stand in rows, as they do on both sides of an aisle."""

from collections.abc import Iterator

import attrs

import floorshift
from floorshift import Genome, Run, parameter
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.rows.lines import rows_of
from floorshift_plugins.hall.rows.walk import RowSketch
from floorshift_plugins.hall.sketches import beyond_sketches, sketched


@floorshift.suits(FreeCoordinates)
@attrs.frozen
class InRows:
    """Annealed orders of the machines along their aisle, each finished by linear programming."""

    size: int = parameter(12, "The most members.", least=1, tune=(1, 24))
    share: float = parameter(0.6, "The share of a timed run to spend.", least=0.01, most=1, tune=(0.1, 0.9))

    def refusal(self, encoding: FreeCoordinates) -> str | None:
        if reason := beyond_sketches(encoding.problem):
            return reason
        if rows_of(encoding.problem, encoding.site) is None:
            return "it needs one two-way aisle, or narrow zones, along which all can stand. Use annealed."
        return None

    def __call__(self, run: Run) -> Iterator[Genome]:
        rows = rows_of(run.problem, run.encoding.site)
        assert rows
        return sketched(run, lambda: RowSketch(rows, run.rng), self.size, self.share)
