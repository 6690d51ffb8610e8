"""Read the lists of obstacles, zones and aisles."""

from typing import Any

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.values import flag
from floorshift.files.reading.language.names import key_of, spelling_of
from floorshift.files.reading.schema import BOX, LINE, Kind, Role
from floorshift.files.reading.table import Record
from floorshift.layout.hall.rectangles import SIDES


def obstacles(draft: Draft) -> list[dict[str, Any]]:
    """Each one's rectangle and name, and whether trips may cross it."""
    return [
        _box(record, draft) | {"name": _name(record), "passable": flag(record.at(Role.PASSABLE))}
        for record in draft.records(Kind.OBSTACLES)
    ]


def zones(draft: Draft) -> dict[str, list[dict[str, float]]]:
    """The rectangles of each zone, by the key of its name."""
    found: dict[str, list[dict[str, float]]] = {}
    for record in draft.records(Kind.ZONES):
        found.setdefault(key_of(_name(record)), []).append(_box(record, draft))
    return found


def aisles(draft: Draft) -> list[dict[str, Any]]:
    """Each one's centre line and width. One given as a rectangle runs along its longer side."""
    lines, strips = [], []
    for record in draft.records(Kind.AISLES):
        aisle = {"name": _name(record), "one_way": flag(record.at(Role.ONE_WAY))}
        if record.table.one(Role.FROM_X):
            x, y, to_x, to_y = (draft.values.required(record.at(role), signed=True) for role in LINE)
            if (x == to_x) == (y == to_y):
                record.at(Role.FROM_X).ask(
                    "an aisle runs along x or along y. Give a row for each stretch between bends."
                )
            width = draft.values.number(record.at(Role.WIDTH)) or 0
            lines.append(aisle | {"from": [x, y], "to": [to_x, to_y], "width": width})
        else:
            x, y, across, down = _box(record, draft).values()
            half = min(across, down) / 2
            dx, dy = (0, half) if across >= down else (half, 0)
            strips.append(
                aisle | {"from": [x + dx, y + dy], "to": [x + across - dx, y + down - dy], "width": 2 * half}
            )
    for aisle in strips:
        _join(aisle, strips)
    return lines + strips


def _join(aisle: dict[str, Any], others: list[dict[str, Any]]) -> None:
    """Rectangles end at each other's edges, but aisles meet only at their centre lines."""
    along = int(aisle["from"][0] == aisle["to"][0])
    for other in (other for other in others if other["from"][along] == other["to"][along]):
        centre, (low, high) = other["from"][along], (other[end][1 - along] for end in ("from", "to"))
        if low <= aisle["from"][1 - along] <= high:
            for end, outer in (("from", min), ("to", max)):
                if abs(aisle[end][along] - centre) <= other["width"] / 2 + 1e-9:
                    aisle[end][along] = outer(aisle[end][along], centre)


def _name(record: Record) -> str:
    return spelling_of(record.at(Role.NAME).cell)


def _box(record: Record, draft: Draft) -> dict[str, Any]:
    numbers = [draft.values.required(record.at(role), signed=role in (Role.X, Role.Y)) for role in BOX]
    for role in (role for role, number in zip(BOX[2:], numbers[2:], strict=True) if not number):
        record.at(role).ask(f"the {role} is 0. Give a number above 0.")
    return dict(zip(SIDES, numbers, strict=True))
