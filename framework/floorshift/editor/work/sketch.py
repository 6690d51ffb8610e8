"""A hall that is drawn on the page. Each thing is a row of a table, so the reader takes it as one more file.

A row is a dict of its `kind` and its cells, by the headings that the reader knows.
"""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from floorshift.editor.work.edits import Edit, Step
from floorshift.files.writing.input_book import Page, workbook
from floorshift.layout import InputError, fields

Row = dict[str, Any]

FILE, TITLE = "Drawn.xlsx", "Drawn hall"
FIRST_STOREY: Row = {"kind": "Storey", "Name": "Ground"}


class Kind(NamedTuple):
    """The sheet of such rows and the heading of their names there, their headings, and a new one's cells."""

    sheet: str
    names: str
    headings: Sequence[str]
    new: Mapping[str, Any] = {}


_BOX, _LINE = ("Width", "Length", "X", "Y"), ("From X", "From Y", "To X", "To Y")
_MACHINE = ("Move cost", "Clearance", "Drop-off", "Pick-up", "Zone", "Fixed")
KINDS = {
    "Floor": Kind("", "", ("Name", *_BOX, "Length unit", "Path width", "Move cost"), {"Length unit": "m"}),
    "Wall": Kind("Obstacles", "Obstacle", ("Name", *_BOX, "Passable", "Storey")),
    "Aisle": Kind("Aisles", "Aisle", ("Name", *_LINE, "Width", "One way", "Storey"), {"Width": 2}),
    "Zone": Kind("Zones", "Zone", ("Name", *_BOX, "Storey")),
    "Lift": Kind("Lifts", "Lift", ("Name", *_BOX, "Distance"), {"Distance": 10}),
    "Machine": Kind("Departments", "Department", ("Name", *_BOX, *_MACHINE, "Storey")),
    "Gate": Kind("Gates", "Gate", ("Name", "X", "Y", "Storey")),
    "Flow": Kind("Flows", "", ("From", "To", "Loads")),
    "Storey": Kind("", "", ("Name",)),
    "Picture": Kind("", "", (*_BOX, "Storey", "Digest")),
}
NAMING = {"From": ("Machine", "Gate"), "To": ("Machine", "Gate"), "Zone": ("Zone",), "Storey": ("Storey",)}
"""The headings under which a row names another, and the kinds that the other may be of."""
PLACES = ("X", "Y", *_LINE)
SIZES = ("Width", "Length", "Path width")
NUMBERS = (*PLACES, *SIZES, "Move cost", "Clearance", "Distance", "Loads")
NEEDED = (*_BOX, *_LINE, "Distance", "From", "To", "Loads")


def written(rows: Sequence[Row], old: Row, cells: Mapping[str, Any]) -> tuple[list[Row], Row]:
    """The rows with these cells written in the `old` one, which is added if it is not among them; and it."""
    kind = KINDS[old["kind"]]
    row = {**kind.new, **old, **{name: _cell(name, cells[name]) for name in kind.headings if name in cells}}
    for heading in (one for one in kind.headings if one in NEEDED and row.get(one) is None):
        raise InputError(f"{heading} is blank. Fill it in.")
    rows = [row if one is old else one for one in rows] + [row] * all(one is not old for one in rows)
    if rivals := next((kinds for kinds in NAMING.values() if row["kind"] in kinds), ()):
        taken = {one["Name"].casefold() for one in rows if one["kind"] in rivals and one is not row}
        unnamed = (f"{row['kind']} {number}" for number in itertools.count(1))
        row["Name"] = row.get("Name") or next(name for name in unnamed if name.casefold() not in taken)
        if row["Name"].casefold() in taken:
            raise InputError(f'There is a "{row["Name"]}" already. Choose another name.')
        rows = [one if one is row else one | dict.fromkeys(_naming(one, old), row["Name"]) for one in rows]
    if row["kind"] == "Floor":
        # Its top left corner is the origin, so all else shifts when that does.
        corner = {"X": row["X"], "Y": row["Y"]}
        rows = [one | {at: round(one[at] - corner[at[-1]], 9) for at in PLACES if at in one} for one in rows]
    return rows, row


def erased(rows: Sequence[Row], gone: Row) -> list[Row]:
    """The rows less one, and less its flows or what stands on it. Machines outlast their zone."""
    rows = [row for row in rows if row is not gone]
    if gone["kind"] == "Storey" and not any(row["kind"] == "Storey" for row in rows):
        raise InputError("A building needs one storey.")
    if gone["kind"] == "Zone":
        return [row | dict.fromkeys(_naming(row, gone)) for row in rows]
    while orphan := next((row for row in rows if _naming(row, gone)), None):
        rows = erased(rows, orphan)
    return rows


def following(step: Step, old: Row, new: Row) -> Step:
    """A step whose edits and pins follow a machine or a storey that gets a new name."""
    edits, names = [], {old.get("Name"): new["Name"]} if old["kind"] == "Machine" else {}
    for period, name, at in step.edits:
        if old["kind"] == "Storey" and isinstance(at, dict) and at.get("storey", "") == old.get("Name"):
            at = at | {"storey": new["Name"]}
        edits.append(Edit(period, names.get(name, name), at))
    return attrs.evolve(step, edits=(*edits,), pins=tuple(names.get(name, name) for name in step.pins))


def numbered(rows: Sequence[Row], *kinds: str) -> dict[int, Row]:
    """Those of these kinds, in this order, by their numbers among all."""
    return {number: row for kind in kinds for number, row in enumerate(rows) if row["kind"] == kind}


def as_workbook(rows: Sequence[Row]) -> bytes | None:
    """The tables, once there is a floor."""
    if not (floor := next((row for row in rows if row["kind"] == "Floor"), None)):
        return None
    storeys = [row["Name"] for row in rows if row["kind"] == "Storey"]
    settings = {"Floor width": floor["Width"], "Floor length": floor["Length"]}
    settings |= {heading: floor.get(heading) for heading in KINDS["Floor"].headings if heading not in _BOX}
    settings["Name"] = floor.get("Name") or TITLE
    settings["Storeys"] = ", ".join(storeys) if storeys[1:] else None
    pages = [Page("Settings", (), [("Setting", "Value"), *(one for one in settings.items() if one[1])])]
    for name, kind in KINDS.items():
        own = [row for row in rows if row["kind"] == name]
        used = [one for one in kind.headings if one == "Name" or any(row.get(one) is not None for row in own)]
        used = [one for one in used if one != "Storey" or storeys[1:]]
        if own and kind.sheet and (name != "Lift" or storeys[1:]):
            headings = [kind.names if one == "Name" else one for one in used]
            pages.append(Page(kind.sheet, (), [headings, *([row.get(one) for one in used] for row in own)]))
    return workbook(pages)


def _cell(heading: str, given: Any) -> str | float | None:
    """A blank is None."""
    if not str(given).strip():
        return None
    if heading not in NUMBERS:
        return " ".join(fields.name(heading, given).split())
    try:
        number = float(given)
    except (TypeError, ValueError):
        raise InputError(f'{heading} is "{given}". Give a number.') from None
    fields.number(heading, abs(number) if heading in PLACES else number, positive=heading in SIZES)
    return round(number, 9)


def _naming(row: Row, other: Row) -> list[str]:
    """The headings under which a row names another."""
    headings = (heading for heading, kinds in NAMING.items() if other["kind"] in kinds)
    return [heading for heading in headings if other.get("Name") and row.get(heading) == other["Name"]]
