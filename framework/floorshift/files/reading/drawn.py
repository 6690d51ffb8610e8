"""Add what a CAD drawing holds to the other tables. Their names say which of its texts are departments."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from floorshift.files.dxf.layers import Doubt
from floorshift.files.dxf.tables import Plot
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.language.names import key_of, plain, spelling_of, without_number
from floorshift.files.reading.options import option
from floorshift.files.reading.question import Answer, Place, QuestionError
from floorshift.files.reading.schema import POWERS, Kind, Role
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell, Sheet, Source
from floorshift.files.reading.sheets.sheet import tidy
from floorshift.files.reading.table import Block, Table
from floorshift.layout import InputError
from floorshift.layout.fields import listing, suggestion
from floorshift.layout.goods import METRES

Rows = Sequence[tuple[str, dict[str, Any]]]

_ALIKE = 0.03
"""The share by which a drawn side may differ from the listed one, which then holds."""
_LEAST, _LONGEST = 0.15, 1500
"""In metres: a length that is meant, and a building."""
_FOR_LISTS = (
    Role.CLEARANCE,
    Role.DROP_OFF,
    Role.PICK_UP,
    Role.ZONE,
    Role.FIXED,
    Role.MOVE_COST,
    Role.MAY_TURN,
)
"""What a block may say, but a list of departments overrides."""


def add_drawing(source: Source, survey: Survey) -> None:
    """Add its tables, which are settled already."""
    names, options = _Names(survey), survey.options
    try:
        plot = Plot(source.model, options.layer, cache(names.find), names.wanted, options.unit)
    except Doubt as doubt:
        answers = (Answer(when, {"layer": dict(kinds)}) for when, kinds in doubt.answers.items())
        raise QuestionError(source.name, str(doubt), *answers) from None
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    layers = {layer.lower(): layer for layer in plot.layers.kinds}
    for name in (name for name in options.layer.keys() - options.saved if name.lower() not in layers):
        advice = suggestion(name, layers.values())
        raise InputError(f'{option("layer")} names "{name}", which {source.name} does not use. {advice}')
    for sentence, subjects in plot.notes.items():
        if subjects or "{}" not in sentence:
            survey.notes.assumed(sentence, *subjects)
    (origin, settings), *_ = plot.rows.pop("settings")
    settings = {name: value for name, value in settings.items() if "floor" in name or not survey.gives(name)}
    _add(survey, source.name, Kind.SETTINGS, [(origin, settings)], plot.unit)
    drawn = [cells for kind in ("departments", "gates") for _, cells in plot.rows[kind]]
    _list_copies(survey, names, [cells["department"] for cells in drawn])
    draft = Draft(survey)
    draft.read_facts()
    _check_units(source.name, plot, draft)
    _check_all_there(source.name, names, drawn, draft)
    _yield_to_lists(drawn, draft)
    for kind, rows in plot.rows.items():
        _add(survey, source.name, Kind(kind), rows, plot.unit)


class _Names:
    """The departments that the other files name, as a draughtsman may have spelt them."""

    def __init__(self, survey: Survey) -> None:
        lists = survey.of(Kind.DEPARTMENTS, Kind.GATES)
        listed = (spelling_of(cell) for table in lists for cell in table.all(Role.DEPARTMENT)[0].cells)
        spellings = {name: name for name in (*listed, *survey.aliases.values(), *survey.names.values())}
        meant = {text: survey.aliases.get(key_of(text), name) for text, name in spellings.items()}
        meant |= survey.aliases
        self._exact = {key_of(text): name for text, name in meant.items()}
        self._loose = {plain(text).replace(" ", ""): name for text, name in meant.items() if plain(text)}
        self.wanted = [self._exact[key] for key in survey.names]

    def find(self, text: str) -> str | None:
        """The department, or the numbered copy of one, that is named by a text, a line of it or its code."""
        parts = [
            text,
            *text.splitlines(),
            *re.split(r"\n| [-–/] |[:;,(]", text),
            *re.findall(r"^\S+\d\b", text),
        ]
        if name := next(filter(None, map(self.whole, parts)), None):
            return name
        kinds = (without_number(part.strip()) for part in parts)
        copies = (
            f"{name} {n}"
            for kind, n in kinds
            if 0 < n < 100 and (name := self.whole(kind)) and kind.isdigit() is False
        )
        return next(copies, None)

    def whole(self, text: str) -> str | None:
        """The department that the whole of a text names."""
        is_number = not re.search(r"[^\W\d]", text)
        return self._exact.get(key_of(text)) or (
            None if is_number else self._loose.get(plain(text).replace(" ", ""))
        )


class _Origin(Place):
    """A layer and an entity, which stand where a sheet's name would."""

    def __str__(self) -> str:
        return f"{self.file}, {self.sheet}"


class _Drawn(Block):
    def place(self, row: int, column: int) -> Place:
        return _Origin(self.sheet.file, self.sheet.origins[row], row, column)


def _add(survey: Survey, file: str, kind: Kind, rows: Rows, unit: str | None) -> None:
    roles = [
        *dict.fromkeys(role for _, cells in rows for role, cell in cells.items() if tidy(cell) is not None)
    ]
    if not roles:
        return
    lines = [[tidy(cells.get(role)) for role in roles] for _, cells in rows]
    sheet = Sheet(file, "", lines, origins=[origin for origin, _ in rows])
    table = Table(_Drawn(sheet, file, range(len(rows)), range(len(roles))), None, range(len(rows)))
    for at, word in enumerate(roles):
        role = Role(word) if word in [*Role] else word
        heading = f"{word} ({unit})" if unit and role in POWERS else word
        table.add(at, heading, (line[at] for line in lines), role)
    survey.tables.append(table.take_for(kind, "it is drawn"))
    survey.notes.sheets = [*survey.notes.sheets, sheet]


def _list_copies(survey: Survey, names: _Names, drawn: Sequence[str]) -> None:
    """A list's row for a kind of machine is for each copy that is drawn, and for any more that it counts."""
    for table in survey.of(Kind.DEPARTMENTS):
        key, count = table.all(Role.DEPARTMENT)[0], table.one(Role.COUNT)
        rows: list[tuple[int, Cell]] = []
        for row, name in enumerate(names.whole(spelling_of(cell)) or "" for cell in key.cells):
            copies = [one for one in drawn if without_number(one)[0] == name and name not in drawn]
            counted = key_of(count.cells[row]) if count else ""
            if (copies or name in drawn) and count and counted.isdigit():
                more = range(len(copies or [name]) + 1, int(counted) + 1)
                copies += (f"{name} {number}" for number in more if copies)
                count.cells[row] = None if copies else count.cells[row]
            rows += [(row, copy) for copy in copies] or [(row, key.cells[row])]
        table.keep([row for row, _ in rows])
        key.cells = [name for _, name in rows]


def _check_units(file: str, plot: Plot, draft: Draft) -> None:
    """Lengths that name no unit are in the drawing's, which is absurd for metres beside millimetres."""
    lengths, options = draft.values, draft.options
    if not lengths.unit:
        return
    metres = METRES[lengths.unit]
    if not plot.unit and plot.side * metres > _LONGEST:
        answers = (Answer(f"it is in {unit}", {"unit": unit}) for unit in ("mm", "in", "cm"))
        raise QuestionError(file, f"this names no unit, and is too large to be in {lengths.unit}.", *answers)
    if options.path_width and options.path_width * metres < _LEAST:
        answer = Answer(f"it is {options.path_width:g} m", {"path_width": options.path_width / metres})
        raise QuestionError(file, f"this is in {lengths.unit}, and so is {option('path_width')}.", answer)
    if metres < _LEAST:
        draft.notes.assumed(f"Lengths are in {lengths.unit}, as the drawing is: in options, too.")
    columns = (column for table in draft.survey.read for column in table.columns)
    for column in () if lengths.usual else columns:
        if (power := POWERS.get(column.role, 0)) > 0 and column.role not in (Role.X, Role.Y):
            for spot in (spot for spot in column.spots() if re.fullmatch(r"[\d.,]+", spot.text)):
                if 0 < (draft.values.number(spot) or 0) ** (1 / power) * metres < _LEAST > metres:
                    lengths.ask_unit(
                        spot,
                        f"this names no unit, and is very small if it is in {lengths.unit}, as {file} is.",
                    )


def _check_all_there(file: str, names: _Names, drawn: Sequence[Mapping[str, Any]], draft: Draft) -> None:
    there = [cells["department"] for cells in drawn]
    sized = draft.gates | {
        fact.department for role in (Role.WIDTH, Role.AREA, Role.X) for fact in draft.facts(role)
    }
    kinds = {key_of(fact.spot.cell) for fact in draft.facts(Role.COPY_OF)}
    kinds |= {key_of(one) for name in there for one in (name, without_number(name)[0])}
    if missing := [
        n for n in names.wanted if key_of(n) not in kinds and draft.departments.find(n) not in sized
    ]:
        advice = suggestion(missing[0], [name for name in there if not names.find(name)])
        raise InputError(
            f"{file}: no block or outline is named {listing(missing)}. {f'{advice} ' * ('Did' in advice)}"
            f"Put each name in its outline, name the departments' layer with {option('layer')}, or give "
            "their sizes in a table."
        )


def _yield_to_lists(drawn: Sequence[dict[str, Any]], draft: Draft) -> None:
    """A footprint that is listed holds, if it is about as drawn. It is turned where it is drawn crosswise."""
    widths, lengths = (draft.numbers(role)[0] for role in (Role.WIDTH, Role.LENGTH))
    listed = {(role, fact.department) for role in _FOR_LISTS for fact in draft.facts(role)}
    for cells in drawn:
        at = draft.departments.find(cells["department"])
        if at is None or "width" not in cells:
            continue
        cells |= {role: None for role in _FOR_LISTS if (role, at) in listed}
        for quarters, sides in enumerate([(widths[at], lengths[at]), (lengths[at], widths[at])]):
            pairs = zip(sides, (cells["width"], cells["length"]), strict=True)
            if all(math.isclose(*pair, rel_tol=_ALIKE) for pair in pairs):
                turn = ((cells["turn"] or 0) + 90) % 360 if quarters else cells["turn"]
                cells |= {"width": None, "length": None, "turn": None if cells["x"] is None else turn}
                break
