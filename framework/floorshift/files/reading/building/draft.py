"""The problem as it takes shape."""

from collections.abc import Iterator
from typing import Any

from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.values import Values
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.question import Place, QuestionError
from floorshift.files.reading.schema import Kind
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.table import Record, Table
from floorshift.layout import InputError
from floorshift.layout.fields import suggestion
from floorshift.layout.limits import check_size


class Draft:
    """The settled tables, the names met so far, and the keys of the problem file."""

    def __init__(self, survey: Survey) -> None:
        self.tables, self.periods = survey.tables, survey.periods
        self.options, self.notes = survey.options, survey.notes
        self.has_locations = survey.has_locations
        self.values = Values(survey)
        self.aliases = survey.aliases
        self.departments = Roster("department", aliases=survey.aliases)
        self.locations = Roster("location")
        self.copies: dict[str, list[str]] = {}
        """The names that stand for a department of which there are several."""
        self.is_priced = True
        """If not, the costs in the rows of flows are left out, which leaves the loads."""
        self.keys: dict[str, Any] = {}
        self._numbers = {period_key(period): number for number, period in enumerate(self.periods)}

    def of(self, *kinds: Kind) -> list[Table]:
        """The tables of these kinds."""
        return [table for table in self.tables if table.kind in kinds]

    def records(self, *kinds: Kind) -> Iterator[Record]:
        """The rows of all the lists of these kinds."""
        return (Record(table, row) for table in self.of(*kinds) for row in range(len(table.rows)))

    def span(self, period: str | None, place: Place) -> slice:
        """The periods that a value is for: the one that is named at this place, or all."""
        if period is None:
            return slice(None)
        number = self._numbers.get(period_key(period))
        if number is None:
            advice = suggestion(period, self.periods)
            raise QuestionError(place, f'"{period}" is not a period that the flows cover. {advice}')
        return slice(number, number + 1)

    def check_fits(self, table: Table, size: int) -> None:
        """Refuse a problem that is past a limit, before its arrays are made."""
        try:
            check_size(len(self.periods), size)
        except InputError as error:
            raise InputError(f"{table.block.sheet.where()}: {error}") from None
