"""The problem as it takes shape."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.values import Values
from floorshift.files.reading.finding import Stated, Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.periods import Key, period_key
from floorshift.files.reading.ledger import Ledger
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.options import Options
from floorshift.files.reading.recognising import Verdict
from floorshift.layout.fields import suggestion


class Draft:
    """The tables still to be read, the names met so far, and the keys of the problem file."""

    def __init__(
        self, verdicts: Sequence[Verdict], options: Options, stated: Stated, ledger: Ledger, notes: Notes
    ) -> None:
        self.options, self.stated, self.ledger, self.notes = options, stated, ledger, notes
        self.values = Values(options, notes)
        self.departments = Roster("department")
        self.locations = Roster("location")
        self.copies: dict[str, list[str]] = {}
        """The names that stand for a department of which there are several."""
        self.periods: list[str] = []
        self.keys: dict[str, Any] = {}
        self.used: list[Verdict] = []
        self.verdicts: list[Verdict] = []
        self._verdicts: dict[Kind, list[Verdict]] = defaultdict(list)
        for verdict in verdicts:
            self.add(verdict)

    def add(self, verdict: Verdict) -> None:
        """Offer a table to be read."""
        self.verdicts.append(verdict)
        self._verdicts[verdict.kind].append(verdict)
        if verdict.sure:
            self.ledger.claim(verdict.table)

    def accept(self, verdicts: Sequence[Verdict]) -> None:
        """Count as read these tables, which have proved themselves."""
        self.used += verdicts
        for verdict in verdicts:
            self.ledger.claim(verdict.table)

    def recast(self, verdict: Verdict, kind: Kind, why: str) -> Verdict:
        """Withdraw a table that has turned out to be of another kind, and return it as that."""
        self.verdicts.remove(verdict)
        self._verdicts[verdict.kind].remove(verdict)
        return Verdict(kind, verdict.table, why)

    def offered(self, *kinds: Kind, sure: bool = True) -> list[Verdict]:
        """The tables of these kinds."""
        return [verdict for kind in kinds for verdict in self._verdicts[kind] if verdict.sure == sure]

    def take(self, *kinds: Kind) -> list[Table]:
        """The tables of these kinds, which now count as read."""
        verdicts = self.offered(*kinds)
        self.used += verdicts
        return [verdict.table for verdict in verdicts]

    def period_numbers(self) -> dict[Key, int]:
        """The number of each period, by its key."""
        return {period_key(period): number for number, period in enumerate(self.periods)}

    def span(
        self, period: str | None, table: Table, row: int | None = None, column: int | None = None
    ) -> slice:
        """The periods that a value is for: the one named at this cell, or all."""
        if period is None:
            return slice(None)
        number = self.periods.index(period) if period in self.periods else None
        number = self.period_numbers().get(period_key(period)) if number is None else number
        if number is None:
            advice = suggestion(period, self.periods)
            table.refuse(f'"{period}" is not a period that the flows cover. {advice}', row, column)
        return slice(number, number + 1)
