"""Name the locations: a grid, points with coordinates, or a chart of distances."""

from typing import Any

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing
from floorshift.files.reading.building.pairs import matrices, mirror, one_sided, pairs_in
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import flag
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.notes import assumed_floor
from floorshift.files.reading.schema import FLOW_KINDS, Kind, Role
from floorshift.layout import Grid
from floorshift.layout.fields import Floats
from floorshift.layout.generator import squarest_grid


def set_locations(draft: Draft, settings: Settings, drawing: Drawing | None) -> list[str]:
    """Name the draft's locations and set the keys of its floor. Return the locations that are blocked."""
    grid, measured = _grid(draft, settings, drawing), draft.of(Kind.DISTANCES)
    plotted = [table for table in draft.of(Kind.LOCATIONS) if table.one(Role.X)]
    if grid is None and not measured and not plotted:
        grid = squarest_grid(len(draft.departments))
        draft.notes.assumed(assumed_floor(grid))
    if grid:
        draft.check_fits(drawing.table if drawing else draft.of(*FLOW_KINDS)[0], grid.rows * grid.columns)
        draft.locations = Roster("location", grid.locations)
        draft.keys["floor"] = _scaled(grid, settings)
        # Distances may go with a grid if they are between its cells. Coordinates never do.
        strange = [t for t in measured if draft.locations.find(t.all(Role.FROM)[0].cells[0]) is None]
        for table in plotted + strange:
            other = f"drawn at {drawing.table.address}" if drawing else "given as rows by columns"
            table.ask(
                f"these locations are not the cells of the floor {other}. Keep one floor.", table.needless()
            )
    coordinates, blocked = _listed(draft)
    if measured:
        draft.keys["distances"] = _distances(draft)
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
        if not all(side >= 1 and side.is_integer() for side in sides):
            spot = settings.spots.get("floor size") or settings.spots["floor rows"]
            spot.ask("a floor of cells has whole numbers of rows and columns. Give those.")
        grid = Grid(int(sides[0]), int(sides[1]))
        draft.notes.assumed(f"Took the floor to be {grid.rows} rows by {grid.columns} columns of cells.")
    if drawing and grid and (grid.rows < drawing.rows or grid.columns < drawing.columns):
        drawing.table.ask(
            f"the floor drawn here is {drawing.rows} × {drawing.columns} cells, which does not fit in "
            f"{grid.rows} × {grid.columns}. Give a floor at least as large, or none."
        )
    return grid or (drawing and Grid(drawing.rows, drawing.columns))


def _scaled(grid: Grid, settings: Settings) -> dict[str, Any]:
    floor = attrs.asdict(grid)
    if sides := settings.sides("cell size", "cell width", "cell height"):
        floor["cell_width"], floor["cell_height"] = sides
    return floor | {"metric": settings.metric() or grid.metric}


def _listed(draft: Draft) -> tuple[dict[int, list[float]], list[str]]:
    """The coordinates in the lists of locations, and the locations that they block."""
    coordinates: dict[int, list[float]] = {}
    blocked = []
    for record in draft.records(Kind.LOCATIONS):
        name, axes = record.at(Role.LOCATION), (Role.X, Role.Y) if record.table.one(Role.X) else ()
        location = draft.locations.at(name)
        draft.locations.declare([location], record.table)
        point = [draft.values.required(record.at(axis), signed=True) for axis in axes]
        if point and coordinates.setdefault(location, point) != point:
            name.ask(f'"{name.text}" comes twice. Keep one.')
        if flag(record.at(Role.BLOCKED)):
            blocked.append(draft.locations.names[location])
    return coordinates, blocked


def _distances(draft: Draft) -> Floats:
    tables, rosters = draft.of(Kind.DISTANCES), (draft.locations,) * 2
    distances = matrices(pairs_in(Kind.DISTANCES, draft, rosters), draft, rosters, "distance")
    if not draft.options.exact_names:
        draft.locations.check_spellings()
    # Nothing travels between two gates that both head only a row, or two docks that head only a column.
    names, ends = draft.locations.names, one_sided(tables)
    is_end = np.array([key_of(name) in ends for name in names])
    unneeded = np.eye(len(names), dtype=bool) | np.outer(is_end, is_end)
    for matrix in distances:
        if mirror(matrix):
            draft.notes.assumed("Assumed that a distance given one way holds both ways.")
        for i, j in np.argwhere(np.isnan(matrix) & ~unneeded)[:1]:
            tables[0].ask(f'the distance between "{names[i]}" and "{names[j]}" is missing. Fill it in.')
        np.nan_to_num(matrix, copy=False)
    return distances[0] if len(distances) == 1 else distances
