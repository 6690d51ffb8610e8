"""Read a floor of locations: a grid, points or distances, and where departments do, must or may stand."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft, Fact
from floorshift.files.reading.building.drawing import Drawing
from floorshift.files.reading.building.pairs import both_ways, matrices, one_sided, pairs_in
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.values import as_flag, flag
from floorshift.files.reading.language.names import BLANK_MARKS, key_of, speaks_of
from floorshift.files.reading.notes import assumed_floor
from floorshift.files.reading.question import Answer, QuestionError
from floorshift.files.reading.schema import FLOW_KINDS, Kind, Role
from floorshift.files.reading.settling.lists import table_from
from floorshift.files.reading.table import Spot
from floorshift.layout import Grid
from floorshift.layout.cells.grid import cell_name
from floorshift.layout.generator import squarest_grid


def set_locations(draft: Draft, drawing: Drawing | None) -> None:
    """Set the keys of a problem on locations."""
    has_grid, points = _set_grid(draft, drawing), _points(draft)
    if draft.of(Kind.DISTANCES):
        _set_distances(draft)
    draft.locations.close(draft.notes, draft.options.exact_names)
    if not has_grid:
        names = draft.keys["locations"] = draft.locations.names
        draft.keys["coordinates"] = [points[name] for name in names] if len(points) == len(names) else None
        draft.keys["metric"] = None if draft.of(Kind.DISTANCES) else draft.metric()
    _Places(draft, drawing).set_keys()


def _set_grid(draft: Draft, drawing: Drawing | None) -> bool:
    """Set the key `floor`, unless only points or distances are given."""
    grid, measured = draft.options.floor, draft.of(Kind.DISTANCES)
    plotted = [table for table in draft.of(Kind.LOCATIONS) if table.one(Role.X)]
    if not grid and (sides := draft.sides("floor size", "floor rows", "floor columns")):
        if not all(side >= 1 and side.is_integer() for side in sides):
            spot = draft.settings.get("floor size") or draft.settings["floor rows"]
            spot.ask("a floor of cells has whole numbers of rows and columns. Give those.")
        grid = Grid(int(sides[0]), int(sides[1]))
        draft.notes.assumed(f"Took the floor to be {grid.rows} rows by {grid.columns} columns of cells.")
    if drawing and grid and (grid.rows < drawing.rows or grid.columns < drawing.columns):
        text = f"the floor drawn here is {drawing.rows} × {drawing.columns} cells, which does not fit in"
        drawing.refuse((0, 0), f"{text} {grid.rows} × {grid.columns}. Give a larger floor, or none.")
    if not (grid := grid or (drawing and Grid(drawing.rows, drawing.columns))):
        if measured or plotted:
            return False
        grid = squarest_grid(len(draft.departments))
        draft.notes.assumed(assumed_floor(grid))
    draft.check_fits(drawing.table if drawing else draft.of(*FLOW_KINDS)[0], grid.rows * grid.columns)
    draft.locations = Roster("location", grid.locations)
    floor = draft.keys["floor"] = attrs.asdict(grid) | {"metric": draft.metric() or grid.metric}
    if sides := draft.sides("cell size", "cell width", "cell height"):
        floor["cell_width"], floor["cell_height"] = sides
    # Distances may go with a grid if they are between its cells. Coordinates never do.
    for table in plotted + [table for table in measured if table[Role.FROM].cells[0] not in draft.locations]:
        other = f"drawn at {drawing.table.address}" if drawing else "given as rows by columns"
        table.ask(f"these locations are not the cells of the floor {other}. Keep one floor.")
    return True


def _points(draft: Draft) -> dict[str, list[float]]:
    """Name the locations that are listed, and return any coordinates."""
    points: dict[str, list[float]] = {}
    for spot in draft.spots(Role.LOCATION, Kind.LOCATIONS):
        draft.locations.declare([draft.locations.number(spot.cell, spot.place)], spot.column)
        if spot.column.table.one(Role.X):
            point = [draft.values.required(spot.beside(axis), signed=True) for axis in (Role.X, Role.Y)]
            if points.setdefault(draft.locations.name(spot), point) != point:
                spot.ask(f'"{spot.text}" comes twice. Keep one.')
    return points


def _set_distances(draft: Draft) -> None:
    tables, distances = draft.of(Kind.DISTANCES), both_ways(Kind.DISTANCES, draft, "distance")
    draft.locations.close(draft.notes, draft.options.exact_names)
    # Nothing travels between two gates that both head only a row, or two docks that head only a column.
    names, ends = draft.locations.names, one_sided(*tables)
    is_end = np.array([key_of(name) in ends for name in names])
    is_needed = ~np.eye(len(names), dtype=bool) & ~np.outer(is_end, is_end)
    for _, i, j in np.argwhere(np.isnan(distances) & is_needed):
        tables[0].ask(f'the distance between "{names[i]}" and "{names[j]}" is missing. Fill it in.')
    np.nan_to_num(distances, copy=False)
    draft.keys["distances"] = distances[0] if len(distances) == 1 else distances


class _Places:
    """Sets the keys `current`, `fixed`, `allowed`, `blocked` and `placement_costs`."""

    def __init__(self, draft: Draft, drawing: Drawing | None) -> None:
        self._draft, self._drawing, self._names = draft, drawing, draft.departments.names
        drawn = drawing.taken if drawing else {}
        self._current = {self._names[at]: cell_name(*squares[0]) for at, squares in drawn.items()}
        self._fixed: dict[str, str] = {}
        self._named: set[str] = set()

    def set_keys(self) -> None:
        draft, names, current, allowed = self._draft, self._names, self._current, dict[str, list[str]]()
        for fact in draft.facts(Role.CURRENT):
            for place in self._assign(current, fact, self._locations(fact.spot), "stands today at"):
                for other in {name for name in current if current[name] == place} - {names[fact.department]}:
                    fact.ask(f'"{other}" also stands at {place}. Give each a location of its own.')
        if "floor" not in draft.keys:
            self._place_namesakes()
        # Among noughts, a 1 is a yes, even where a location has that name.
        are_ticks = "0" not in draft.locations and any(f.spot.text == "0" for f in draft.facts(Role.FIXED))
        for fact in draft.facts(Role.FIXED):
            self._assign(self._fixed, fact, self._fixed_at(fact, are_ticks), "is fixed at")
        for fact in draft.facts(Role.ALLOWED):
            if places := self._locations(fact.spot):
                allowed.setdefault(self._names[fact.department], []).extend(places)
        for key, places_of in (("current", current), ("fixed", self._fixed)):
            draft.keys[key] = {name: places_of[name] for name in self._names if name in places_of}
        draft.keys |= {"allowed": allowed, "blocked": list(self._blocked())}
        if found := pairs_in(Kind.PLACEMENT_COSTS, draft, partial(draft.values.numbers, signed=True)):
            costs = np.nan_to_num(matrices(found, draft, "placement cost"))
            draft.keys["placement_costs"] = costs[0] if len(costs) == 1 else costs
            self._named.update(draft.locations.names[at] for pairs in found for at in set(pairs.destinations))
        if self._drawing and not self._drawing.corner_is_sure:
            self._check_corner(self._drawing)
        if current and (missing := [name for name in self._names if name not in current]):
            draft.notes.assumed("Assumed that the first move is free for {}, with no place today.", *missing)

    def _blocked(self) -> Iterator[str]:
        draft = self._draft
        yield from (cell_name(*square) for square in (self._drawing.walls if self._drawing else ()))
        ticked = filter(flag, draft.spots(Role.BLOCKED, Kind.LOCATIONS))
        yield from (draft.locations.name(spot.beside(Role.LOCATION)) for spot in ticked)
        # Headings and reasons may stand among the locations.
        blocks = (table_from(table.block, None, table.block.rows, {}) for table in draft.of(Kind.BLOCKED))
        listed = (spot for table in blocks for column in table.columns for spot in column.spots())
        spots = [spot for spot in listed if spot.cell in draft.locations or re.search(r"\d", spot.text)]
        for spot in [*draft.spots(Role.BLOCKED, Kind.SETTINGS), *spots]:
            yield from self._locations(spot)

    def _locations(self, spot: Spot) -> list[str]:
        """The locations in a cell: one, a list such as "A1, B2", or a range such as "A1:B3"."""
        locations, text, found = self._draft.locations, spot.text, list[int]()
        if spot.period and self._draft.periods[1:]:
            Fact(0, slice(None), spot).ask("a rule on locations holds in every period. Give it once.")
        parts = [text] if text in locations else text.split()
        if not all(part in locations for part in parts):
            is_free = text in BLANK_MARKS or speaks_of("anywhere", text)
            parts = [] if is_free else re.split(r"[,;|\n/]|\bor\b|\band\b", text)
        for part in filter(str.strip, parts):
            match [locations.find(end) for end in re.split(r"[-:–]|\.\.", part)]:
                case [int(first), int(last)] if part not in locations:
                    width = self._draft.keys.get("floor", {}).get("columns", 1)
                    ends = zip(divmod(first, width), divmod(last, width), strict=True)
                    squares = product(*(range(min(both), max(both) + 1) for both in ends))
                    found += (row * width + column for row, column in squares)
                case _:
                    found.append(locations.number(part, spot.place))
        self._named.update(names := [locations.names[at] for at in found])
        return names

    def _fixed_at(self, fact: Fact, are_ticks: bool) -> list[str]:
        """A location, or "yes" for where the department stands today."""
        name, is_fixed = self._names[fact.department], as_flag(fact.spot.cell)
        if is_fixed is None or (fact.spot.cell in self._draft.locations and not are_ticks):
            return self._locations(fact.spot)
        if is_fixed and name not in self._current:
            fact.ask(f'"{name}" is fixed, but nothing says where it stands. Write its location here.')
        return [self._current[name]] if is_fixed else []

    def _assign(self, known: dict[str, str], fact: Fact, places: list[str], verb: str) -> list[str]:
        for place in places:
            if (other := known.setdefault(name := self._names[fact.department], place)) != place:
                fact.ask(f'"{name}" {verb} both {other} and {place}. Keep one.')
        return places

    def _place_namesakes(self) -> None:
        """Locations named after every department are today's layout. After only some, they are gates."""
        draft = self._draft
        found = {name: draft.locations.find(name) for name in self._names if not key_of(name).isdecimal()}
        namesakes = {name: draft.locations.names[at] for name, at in found.items() if at is not None}
        # Letters label things in order, as numbers do, and tell nothing of where they stand.
        if all(len(name) == 1 for name in namesakes):
            return
        if len(namesakes) == len(self._names):
            if not self._current:
                draft.notes.assumed("Assumed that each department stands today at the location of its name.")
                self._current |= namesakes
            gates = one_sided(*draft.of(Kind.DISTANCES)) & one_sided(*draft.of(Kind.FLOWS))
            namesakes = {name: place for name, place in namesakes.items() if key_of(name) in gates}
        for name, place in namesakes.items():
            if self._current.get(name, place) == place:
                self._fixed[name] = place
                draft.notes.assumed("Fixed {}, each at the location of the same name.", place)

    def _check_corner(self, drawing: Drawing) -> None:
        """Where a drawing starts away from A1, "B2" could be the floor's cell or the sheet's."""
        (top, left), corner = drawing.corner, cell_name(*drawing.corner)
        on_sheet = {cell_name(top + r, left + c) for r in range(drawing.rows) for c in range(drawing.columns)}
        if self._named and self._named <= on_sheet:
            raise QuestionError(
                drawing.table.block.place(top, left),
                f"the floor starts at {corner}, so {min(self._named)} may be the sheet's or the floor's.",
                Answer("cells count from the drawing's top left", {"floor_corner": corner}),
                Answer("they are the sheet's", {"floor_corner": "A1"}),
            )
        self._draft.notes.assumed(f"Named the floor's cells from its top left: the sheet's {corner} is A1.")
