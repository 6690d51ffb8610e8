"""Settle the locations: a grid, points with coordinates, or a chart of distances."""

from typing import Any

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.tables.charts import one_sided
from floorshift.files.reading.building.tables.columns import Columns
from floorshift.files.reading.building.tables.matrices import matrices, mirror, pairs_in
from floorshift.files.reading.building.tables.shape import check_fits
from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.notes import assumed_floor
from floorshift.layout import Grid
from floorshift.layout.fields import Floats
from floorshift.layout.generator import squarest_grid


def is_given(draft: Draft, settings: Settings) -> bool:
    """Whether the files or the options give locations, other than by a drawing."""
    tables = draft.offered(Kind.DISTANCES, Kind.LOCATIONS)
    return bool(draft.options.floor or tables or "floor rows" in settings.places)


def settle_floor(draft: Draft, settings: Settings, drawing: Drawing | None) -> list[str]:
    """Name the draft's locations and set the keys of its floor. Return the locations that are blocked."""
    grid = _grid(draft, settings, drawing)
    measured = draft.take(Kind.DISTANCES)
    listed = draft.take(Kind.LOCATIONS)
    plotted = any(heading.role is Role.X for table in listed for heading in table.headings)
    if grid is None and not measured and not plotted:
        grid = squarest_grid(len(draft.departments))
        draft.notes.assumed(assumed_floor(grid))
    if grid:
        check_fits(
            drawing.table if drawing else draft.used[0].table, len(draft.periods), grid.rows * grid.columns
        )
        draft.locations = Roster("location", grid.locations)
        draft.locations.closed = True
        draft.keys["floor"] = _scaled(grid, settings)
        _check_one_floor(measured, listed if plotted else [], draft, drawing)
    coordinates, blocked = _read_locations(listed, draft)
    if measured:
        draft.keys["distances"] = _distances(measured, draft)
    draft.locations.closed = True
    if not grid:
        draft.keys["locations"] = draft.locations.names
        if len(coordinates) == len(draft.locations):
            draft.keys["coordinates"] = [coordinates[at] for at in range(len(coordinates))]
        if not measured:
            draft.keys["metric"] = settings.metric()
    return [*(drawing.blocked if drawing else ()), *blocked]


def _grid(draft: Draft, settings: Settings, drawing: Drawing | None) -> Grid | None:
    grid = draft.options.floor
    if grid is None and (sides := settings.sides("floor size", "floor rows", "floor columns")):
        table, row, column = settings.places.get("floor size") or settings.places["floor rows"]
        if not all(side >= 1 and side.is_integer() for side in sides):
            table.refuse("a floor of cells has whole numbers of rows and columns. Give those.", row, column)
        grid = Grid(int(sides[0]), int(sides[1]))
        draft.notes.assumed(f"Took the floor to be {grid.rows} rows by {grid.columns} columns of cells.")
    if drawing and grid and (grid.rows < drawing.rows or grid.columns < drawing.columns):
        drawing.table.refuse(
            f"the floor drawn here is {drawing.rows} × {drawing.columns} cells, which does not fit in "
            f"{grid.rows} × {grid.columns}. Give a floor at least as large, or none."
        )
    return grid or (drawing and Grid(drawing.rows, drawing.columns))


def _scaled(grid: Grid, settings: Settings) -> dict[str, Any]:
    floor = attrs.asdict(grid)
    if sides := settings.sides("cell size", "cell width", "cell height"):
        floor["cell_width"], floor["cell_height"] = sides
    return floor | {"metric": settings.metric() or grid.metric}


def _check_one_floor(
    measured: list[Table], plotted: list[Table], draft: Draft, drawing: Drawing | None
) -> None:
    """Distances may go with a grid if they are between its cells. Coordinates never do."""
    for table in [*measured, *plotted]:
        names = [cell for _, cell in table.cells(table.rows[0])]
        if table in plotted or all(draft.locations.find(name) is None for name in names):
            other = f"drawn at {drawing.table.address}" if drawing else "given as rows by columns"
            table.ask(
                f"these locations are not the cells of the floor {other}. Keep one floor.", table.needless()
            )


def _read_locations(tables: list[Table], draft: Draft) -> tuple[dict[int, list[float]], list[str]]:
    coordinates: dict[int, list[float]] = {}
    blocked = []
    for table in tables:
        columns = Columns(table, draft)
        found = columns.all(Role.LOCATION, Role.DEPARTMENT, Role.NAME)
        name = (found or (table.names and table.headings) or columns.refuse_missing(Role.LOCATION))[0]
        names = {} if found else dict(zip(table.rows, table.names, strict=True))
        axes = [] if columns.one(Role.X) is None else [columns.needed(Role.X), columns.needed(Role.Y)]
        closed = columns.one(Role.BLOCKED)
        members = []
        for row in columns.rows(None if names else name.column):
            cell = names.get(row) or table.sheet.cell(row, name.column)
            members.append(location := draft.locations.number(cell, table, row, name.column))
            point = [draft.values.required(table, row, axis, "coordinate", signed=True) for axis in axes]
            if point and coordinates.setdefault(location, point) != point:
                table.refuse(f'"{draft.locations.names[location]}" comes twice. Keep one.', row, name.column)
            if closed is not None and draft.values.flag(table, row, closed):
                blocked.append(draft.locations.names[location])
        draft.locations.declare(members)
    return coordinates, blocked


def _distances(tables: list[Table], draft: Draft) -> Floats:
    rosters = draft.locations, draft.locations
    found = pairs_in(tables, draft, rosters, [Role.DISTANCE, Role.AMOUNT])
    if not found:
        tables[0].refuse("this table has no distances, only totals. Fill in its rows.")
    if not draft.options.exact_names:
        draft.locations.check_spellings()
    distances = matrices(found, draft, rosters, "distance")
    names = draft.locations.names
    # Nothing travels between two gates that both head only a row, or two docks that head only a column.
    ends = {key for table in tables if table.form is Form.CHART for key in one_sided(table)}
    is_end = np.array([key_of(name) in ends for name in names])
    unneeded = np.eye(len(names), dtype=bool) | np.outer(is_end, is_end)
    for matrix in distances:
        if mirror(matrix):
            draft.notes.assumed("Assumed that a distance given one way holds both ways.")
        for i, j in np.argwhere(np.isnan(matrix) & ~unneeded)[:1]:
            tables[0].refuse(f'the distance between "{names[i]}" and "{names[j]}" is missing. Fill it in.')
        np.nan_to_num(matrix, copy=False)
    return distances[0] if len(distances) == 1 else distances
