"""The problem as it takes shape, with what the tables say of each department and of all."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.values import Values, flag
from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.numerals import is_number, sides_in
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.notes import label
from floorshift.files.reading.question import Place, QuestionError
from floorshift.files.reading.schema import FACTS, HALL_FACTS, POWERS, SETTINGS, Kind, Role
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.table import Spot, Table, without
from floorshift.files.reading.words import WORDS, first_match
from floorshift.layout import InputError
from floorshift.layout.fields import Floats, suggestion
from floorshift.layout.limits import check_size


class Fact(NamedTuple):
    """A cell about a department, for one period or for all."""

    department: int
    periods: slice
    spot: Spot

    def ask(self, message: str) -> NoReturn:
        """Stop at this cell, which leaving out its column would get past."""
        self.spot.ask(message, without(self.spot.column))


class Draft:
    """The settled tables, the names met so far, and the keys of the problem file."""

    def __init__(self, survey: Survey) -> None:
        self.survey, self.tables, self.periods = survey, survey.tables, survey.periods
        self.options, self.notes, self.values = survey.options, survey.notes, Values(survey)
        self.departments, self.locations = Roster("department", aliases=survey.aliases), Roster("location")
        self.keys: dict[str, Any] = {}
        self.copies: dict[str, list[str]] = {}
        """The names that stand for a department of which there are several."""
        self.listed, self.gates = set[int](), set[int]()
        """The departments that have a row in any list, and in that of gates."""
        self.is_priced = True
        """If not, the costs in the rows of flows are left out, which leaves the loads."""
        self.settings: dict[str, Spot] = {}
        for spot in (spot for name in SETTINGS for spot in self.spots(name, Kind.SETTINGS)):
            if (other := self.settings.setdefault(str(spot.column.role), spot)).cell != spot.cell:
                spot.ask(f"the {spot.column.role} is also set at {other.place}. Keep one.")
        self._facts: dict[str | None, list[Fact]] = defaultdict(list)
        self._used: set[str] = {"name", "risk", "unit", "metric", "blocked", "storeys"}
        self._period_numbers = {period_key(period): number for number, period in enumerate(self.periods)}

    def of(self, *kinds: Kind) -> list[Table]:
        """The tables of these kinds."""
        return [table for table in self.tables if table.kind in kinds]

    def spots(self, role: str, *kinds: Kind) -> Iterator[Spot]:
        """The cells of a role in all the lists of these kinds. Each leads to the rest of its row."""
        return (spot for table in self.of(*kinds) for column in table.all(role) for spot in column.spots())

    def span(self, period: str | None, place: Place) -> slice:
        """The periods that a value is for: the one that is named at this place, or all."""
        if period is None:
            return slice(None)
        if (number := self._period_numbers.get(period_key(period))) is None:
            advice = suggestion(period, self.periods)
            raise QuestionError(place, f'"{period}" is not a period that the flows cover. {advice}')
        return slice(number, number + 1)

    def span_of(self, spot: Spot) -> slice:
        """The periods that a cell is for."""
        table = spot.column.table
        is_by_row = table.one(Role.PERIOD) and not spot.column.period
        place = spot.beside(Role.PERIOD).place if is_by_row else table.place(spot.column)
        return self.span(spot.period, place)

    def check_fits(self, table: Table, size: int) -> None:
        """Refuse a problem that is past a limit, before its arrays are made."""
        try:
            check_size(len(self.periods), size)
        except InputError as error:
            raise InputError(f"{table.block.sheet.where()}: {error}") from None

    def setting(self, name: str) -> float | None:
        """A setting that is a number."""
        self._used.add(name)
        return self.values.number(self.settings[name]) if name in self.settings else None

    def flag(self, name: str) -> bool | None:
        """A setting that is yes or no."""
        self._used.add(name)
        return flag(self.settings[name]) if name in self.settings else None

    def sides(self, both: str, first: str, second: str) -> tuple[float, float] | None:
        """Two settings, given together as "40 x 25" or each by itself. A cell that is square needs one."""
        self._used.add(both)
        if spot := self.settings.get(both):
            parts = [spot.text] * 2 if both == "cell size" and is_number(spot.cell) else sides_in(spot.cell)
            if not parts:
                spot.ask(f'"{spot.text}" is not a size. Give two numbers, such as 40 x 25.')
            width, height = (self.values.required(spot._replace(part=part)) for part in parts)
            return width, height
        one, other = self.setting(first), self.setting(second)
        if (one is None) != (other is None):
            given, missing = (first, second) if other is None else (second, first)
            self.settings[given].ask(f"the {given} is set, but not the {missing}. Add it.")
        return None if one is None or other is None else (one, other)

    def metric(self) -> str | None:
        """The setting for how distances are measured."""
        if not (spot := self.settings.get("metric")):
            return None
        text = f'"{spot.text}" is not a metric. {suggestion(spot.text, WORDS["metrics"])}'
        return first_match("metrics", plain(spot.text), "^({})$") or spot.ask(text)

    def read_facts(self) -> None:
        """Number the departments in the lists of them and of gates, and file each cell under its role."""
        for table in self.of(Kind.DEPARTMENTS) + self.of(Kind.GATES):
            members = self.departments.numbers(table[Role.DEPARTMENT])[0].tolist()
            self.departments.declare(members, table)
            self.listed.update(members)
            self.gates.update(members if table.kind is Kind.GATES else ())
            for column in table.all(*FACTS, *HALL_FACTS, Role.X, Role.Y, Role.STOREY):
                for spot in (spot for spot in column.spots() if spot.cell is not None):
                    for role, part in _meanings(spot).items():
                        fact = Fact(members[spot.row], self.span_of(spot), spot._replace(part=part))
                        self._facts[role].append(fact)

    def facts(self, role: Role) -> list[Fact]:
        """What the lists of departments have in the columns of a role."""
        self._used.add(role)
        return self._facts[role]

    def described(self) -> set[int]:
        """The departments of which anything is said."""
        return {fact.department for facts in self._facts.values() for fact in facts}

    def numbers(self, role: Role, or_setting: bool = False) -> Floats:
        """Periods × departments. Where nothing is given it has NaN, or else the setting of the same name."""
        array = np.full((len(self.periods), len(self.departments)), np.nan)
        for at, periods, spot in self.facts(role):
            value = self.values.number(spot, role in (Role.X, Role.Y, Role.TURN), POWERS.get(role, 0))
            before = array[periods, at]
            if value is not None and (before[~np.isnan(before)] != value).any():
                text = f'"{self.departments.names[at]}" has another {role} elsewhere. Keep one.'
                spot.ask(text, spot.column.table.needless())
            before[:] = before if value is None else value
        usual = self.setting(role) if or_setting else None
        return array if usual is None else np.nan_to_num(array, nan=usual)

    def renumber(self, originals: Sequence[int]) -> None:
        """Give each department the facts of the one that it is a copy of."""
        copies = defaultdict(list)
        for copy, original in enumerate(originals):
            copies[original].append(copy)
        self.gates = {copy for gate in self.gates for copy in copies[gate]}
        for facts in self._facts.values():
            facts[:] = [fact._replace(department=copy) for fact in facts for copy in copies[fact.department]]

    def note_unused(self) -> None:
        """Note the columns and the settings that mean nothing on this floor."""
        spots = [fact.spot for role, facts in self._facts.items() if role not in self._used for fact in facts]
        spots += (spot for name, spot in self.settings.items() if name not in self._used)
        for column in dict.fromkeys(spot.column for spot in spots):
            self.notes.skipped(f"{column.label} of {label(column.table.block.sheet)}")


def _meanings(spot: Spot) -> dict[str | None, str]:
    """The roles for which a cell speaks, each with its text if that is not the cell's own."""
    if spot.column.role is Role.MOVABLE:
        return {} if flag(spot) else {Role.FIXED: "yes"}
    sides = sides_in(spot.cell) if spot.column.role is Role.AREA else []
    return dict(zip((Role.WIDTH, Role.LENGTH), sides, strict=False)) or {spot.column.role: ""}
