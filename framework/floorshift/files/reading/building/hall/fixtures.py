"""Read the lists of obstacles, zones and aisles."""

from collections.abc import Iterator
from typing import Any

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.tables.columns import Columns
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of, spelling_of
from floorshift.files.reading.language.roles import Role
from floorshift.layout.hall.rectangles import SIDES

_BOX = (Role.X, Role.Y, Role.WIDTH, Role.LENGTH)
_LINE = (Role.FROM_X, Role.FROM_Y, Role.TO_X, Role.TO_Y)


def obstacles(draft: Draft) -> list[dict[str, Any]]:
    """Each one's rectangle and name, and whether trips may cross it."""
    found = []
    for table in draft.take(Kind.OBSTACLES):
        columns = Columns(table, draft)
        column = columns.one(Role.PASSABLE)
        for row, name, box in _rows(columns, _BOX, draft):
            passable = column is not None and draft.values.flag(table, row, column)
            found.append(dict(zip(SIDES, box, strict=True)) | {"name": name, "passable": passable})
    return found


def zones(draft: Draft) -> dict[str, list[dict[str, float]]]:
    """The rectangles of each zone, by the key of its name."""
    found: dict[str, list[dict[str, float]]] = {}
    for table in draft.take(Kind.ZONES):
        for _, name, box in _rows(Columns(table, draft), _BOX, draft):
            found.setdefault(key_of(name), []).append(dict(zip(SIDES, box, strict=True)))
    return found


def aisles(draft: Draft) -> list[dict[str, Any]]:
    """Each one's centre line and width. One given as a rectangle runs along its longer side."""
    found, strips = [], []
    for table in draft.take(Kind.AISLES):
        columns, is_line = Columns(table, draft), Role.X not in table.roles
        width, one_way = columns.one(Role.WIDTH), columns.one(Role.ONE_WAY)
        for row, name, (x, y, across, down) in _rows(columns, _LINE if is_line else _BOX, draft):
            aisle = {"name": name, "one_way": one_way is not None and draft.values.flag(table, row, one_way)}
            if is_line and (x == across) == (y == down):
                table.refuse(
                    "an aisle runs along x or along y. Give a row for each stretch between bends.", row
                )
            if is_line:
                wide = 0 if width is None else draft.values.number(table, row, width) or 0
                found.append(aisle | {"from": [x, y], "to": [across, down], "width": wide})
            else:
                half = min(across, down) / 2
                dx, dy = (0, half) if across >= down else (half, 0)
                line = {"from": [x + dx, y + dy], "to": [x + across - dx, y + down - dy], "width": 2 * half}
                strips.append(aisle | line)
    for aisle in strips:
        _join(aisle, strips)
    return found + strips


def _join(aisle: dict[str, Any], others: list[dict[str, Any]]) -> None:
    """Rectangles end at each other's edges, but aisles meet only at their centre lines."""
    along = int(aisle["from"][0] == aisle["to"][0])
    for other in (other for other in others if other["from"][along] == other["to"][along]):
        centre, (low, high) = other["from"][along], (other[end][1 - along] for end in ("from", "to"))
        if low <= aisle["from"][1 - along] <= high:
            for end, outer in (("from", min), ("to", max)):
                if abs(aisle[end][along] - centre) <= other["width"] / 2 + 1e-9:
                    aisle[end][along] = outer(aisle[end][along], centre)


def _rows(columns: Columns, roles: tuple[Role, ...], draft: Draft) -> Iterator[tuple[int, str, list[float]]]:
    """Each row with its name, and its numbers in the columns of these roles."""
    table = columns.table
    names = columns.all(Role.OBSTACLE, Role.ZONE, Role.NAME)[:1]
    places = {role: columns.needed(role) for role in roles}
    for row in columns.rows(*(heading.column for heading in names)):
        numbers = {
            r: draft.values.required(table, row, at, r, signed=r not in _BOX[2:]) for r, at in places.items()
        }
        for side in (side for side in _BOX[2:] if numbers.get(side) == 0):
            table.refuse(f"the {side} is 0. Give a number above 0.", row, places[side])
        yield row, "".join(spelling_of(table.sheet.cell(row, h.column)) for h in names), [*numbers.values()]
