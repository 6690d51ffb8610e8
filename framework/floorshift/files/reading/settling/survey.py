"""All the tables of a problem's files, and what they show when they are seen together."""

import attrs

from floorshift.files.reading.language.names import ARROWS, key_of, spelling_of, split_routes, without_number
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.options import Options
from floorshift.files.reading.schema import SIZES, Kind, Role
from floorshift.files.reading.settling.stated import Stated
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Column, Table


@attrs.define
class Survey:
    """What settling has come to so far. Building starts from its tables, periods and aliases."""

    options: Options
    stated: Stated
    notes: Notes
    tables: list[Table] = attrs.Factory(list)
    names: dict[str, str] = attrs.Factory(dict)
    """The departments that have flows, by their keys, in the order in which they come."""
    aliases: dict[str, str] = attrs.Factory(dict)
    """The name that each code or number stands for, by its key."""
    periods: list[str] = attrs.Factory(list)

    def of(self, *kinds: Kind | None) -> list[Table]:
        """The tables of these kinds."""
        return [table for table in self.tables if table.kind in kinds]

    def replace(self, table: Table, other: Table) -> None:
        """Put another view of a table in its place."""
        self.tables[self.tables.index(table)] = other

    def gives(self, *roles: str) -> bool:
        """Whether a table of departments or of settings has a column of any of these roles."""
        return any(table.one(*roles) for table in self.of(Kind.DEPARTMENTS, Kind.SETTINGS))

    def named_in(self, column: Column) -> set[str]:
        """The keys of the departments that a column names, or names a numbered copy of."""
        return {key if key in self.names else without_number(key)[0] for key in column.keys} & {*self.names}

    @property
    def read(self) -> list[Table]:
        """The tables that are of use."""
        return [table for table in self.tables if table.is_read]

    @property
    def has_locations(self) -> bool:
        """Whether a floor of locations is given, other than by a drawing."""
        return bool(self.options.floor or self.of(Kind.DISTANCES, Kind.LOCATIONS) or self.gives("floor rows"))

    @property
    def is_open(self) -> bool:
        """Whether departments have sizes, and stand on an open floor."""
        return self.gives(*SIZES) and not self.has_locations


def stops_in(table: Table) -> dict[str, list[str]]:
    """The stops in each text of the columns that hold routes, or parts of them."""
    routes, ends = table.all(Role.ROUTE, Role.STOP), table.all(Role.START, Role.END)
    texts = [dict.fromkeys(text_of(cell) for one in some for cell in one.cells) for some in (ends, routes)]
    return split_routes(texts[0], []) | split_routes(texts[1], ARROWS[:1] if routes[1:] else ARROWS)


def names_in(table: Table) -> dict[str, str]:
    """The names between which a table has flows, or would have, by their keys."""
    are_visits = table.all(Role.STEP)[2:] and not table.one(Role.DEPARTMENT)
    headed = table.all(Role.DEPARTMENT) if table.is_chart else table.all(Role.STEP) if are_visits else []
    names = [column.heading for column in headed]
    for column in table.all(Role.FROM, Role.TO, *[Role.DEPARTMENT] * (not table.is_chart)):
        names += map(spelling_of, dict.fromkeys(column.cells))
    names += (stop for stops in stops_in(table).values() for stop in stops if table.kind is Kind.ROUTINGS)
    return {key_of(name): name for name in dict.fromkeys(names) if name}
