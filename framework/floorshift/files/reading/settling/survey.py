"""All the tables of a problem's files, and what they show when they are seen together."""

import attrs

from floorshift.files.reading.language.names import key_of, spelling_of
from floorshift.files.reading.language.routes import ARROWS, split_routes
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.options import Options
from floorshift.files.reading.schema import SIZES, Kind, Role
from floorshift.files.reading.settling.stated import Stated
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Table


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

    def gives(self, *roles: str) -> bool:
        """Whether a table of departments or of settings has a column of any of these roles."""
        return any(table.one(*roles) for table in self.of(Kind.DEPARTMENTS, Kind.SETTINGS))

    @property
    def has_sizes(self) -> bool:
        """Whether departments have areas or footprints."""
        return self.gives(*SIZES)

    @property
    def has_locations(self) -> bool:
        """Whether a floor of locations is given, other than by a drawing."""
        return bool(self.options.floor or self.of(Kind.DISTANCES, Kind.LOCATIONS) or self.gives("floor rows"))


def names_in(table: Table) -> dict[str, str]:
    """The names between which a table has flows, or would have, by their keys."""
    visits = len(table.all(Role.STEP)) > 2 and not table.one(Role.DEPARTMENT)
    headed = table.all(Role.DEPARTMENT) if table.is_chart else table.all(Role.STEP) if visits else []
    names = [column.heading for column in headed]
    for column in table.all(Role.FROM, Role.TO, Role.START, Role.END, Role.DEPARTMENT):
        names += map(spelling_of, dict.fromkeys(column.cells)) if column not in headed else ()
    routes = table.all(Role.ROUTE, Role.STOP) if table.kind is Kind.ROUTINGS else []
    texts = dict.fromkeys(text_of(cell) for column in routes for cell in column.cells)
    for stops in split_routes(texts, ARROWS[:1] if routes[1:] else ARROWS).values():
        names += stops
    return {key_of(name): name for name in dict.fromkeys(names) if name}
