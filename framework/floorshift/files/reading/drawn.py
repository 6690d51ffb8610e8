"""Add what a CAD drawing holds to the other tables. Their names say which of its texts are departments."""

import math
import re
from collections.abc import Sequence
from functools import cache

from floorshift.files.dxf.layers import Doubt
from floorshift.files.dxf.plot import Plot
from floorshift.files.dxf.tables import Cells, Tables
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

_ALIKE = 0.03
"""The share by which a drawn side may differ from the listed one, which then holds."""
_LEAST, _LONGEST = 0.15, 1500
"""In metres: a length that is meant, and a building."""
_DRAWN = (Role.DEPARTMENT, Role.X, Role.Y, Role.WIDTH, Role.LENGTH, Role.TURN)
"""A list may not contradict a drawing in these. In all else, it overrides a block's attributes."""


def add_drawing(source: Source, survey: Survey) -> None:
    """Add its tables, which are settled already."""
    names, options, file = _Names(survey), survey.options, source.name
    model = source.model
    used = {figure.layer.lower(): figure.layer for figure in model.figures}
    for name in (name for name in options.layer.keys() - options.saved if name.lower() not in used):
        advice = suggestion(name, used.values())
        raise InputError(f'{option("layer")} names "{name}", which {file} does not use. {advice}')
    try:
        plot = Plot(model, options.layer, cache(names.find), names.wanted, options.unit)
        tables = Tables(plot).rows
    except Doubt as doubt:
        answers = (Answer(when, {"layer": dict(kinds)}) for when, kinds in doubt.answers.items())
        raise QuestionError(file, str(doubt), *answers) from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    for sentence in filter(plot.notes.get, plot.notes):
        survey.notes.assumed(sentence, *plot.notes[sentence])
    (settings,) = tables.pop(Kind.SETTINGS)
    settings = {name: value for name, value in settings.items() if "floor" in name or not survey.gives(name)}
    _add(survey, file, Kind.SETTINGS, [settings], plot.unit)
    drawn = tables[Kind.DEPARTMENTS] + tables[Kind.GATES]
    there = [cells[Role.DEPARTMENT] for cells in drawn]
    _list_copies(survey, names, there)
    lists = Draft(survey)
    lists.read_facts()
    _check_units(file, plot, lists)
    _check_all_there(file, names, there, lists, plot.layers.hidden)
    _yield_to_lists(tables[Kind.DEPARTMENTS], lists)
    for kind, rows in tables.items():
        _add(survey, file, Kind(kind), rows, plot.unit)


class _Names:
    """The departments that the other files name, as a draughtsman may have spelt them."""

    def __init__(self, survey: Survey) -> None:
        lists = survey.of(Kind.DEPARTMENTS, Kind.GATES)
        listed = (spelling_of(cell) for table in lists for cell in table[Role.DEPARTMENT].cells)
        spellings = (*listed, *survey.aliases.values(), *survey.names.values())
        meant = {name: survey.aliases.get(key_of(name), name) for name in spellings} | survey.aliases
        self._exact = {key_of(text): name for text, name in meant.items()}
        self._loose = {_letters(text): name for text, name in meant.items() if _letters(text)}
        self.wanted = [self._exact[key] for key in survey.names]

    def find(self, text: str) -> str | None:
        """The department, or the numbered copy of one, that is named by a text, a part of it or its code."""
        parts = [
            text,
            *text.splitlines(),
            *re.split(r"\n| [-–/] |[:;,()]", text),
            *re.findall(r"^\S+\d\b", text),
        ]
        kinds = (without_number(part.strip()) for part in parts)
        copies = (
            f"{self.whole(kind)} {number}" for kind, number in kinds if 0 < number < 100 and self.whole(kind)
        )
        return next(filter(None, map(self.whole, parts)), None) or next(copies, None)

    def whole(self, text: str) -> str | None:
        """The department that the whole of a text names."""
        return self._exact.get(key_of(text)) or self._loose.get(_letters(text))


def _letters(text: str) -> str:
    """The name "CNC_LATHE" is "CNC lathe", but the number 1.5 is not 15."""
    return plain(text).replace(" ", "") if re.search(r"[^\W\d]", text) else ""


class _Origin(Place):
    """A layer and an entity, which stand where a sheet's name would."""

    def __str__(self) -> str:
        return f"{self.file}, {self.sheet}"


class _Drawn(Block):
    def place(self, row: int, column: int) -> Place:
        return _Origin(self.sheet.file, self.sheet.origins[row], row, column)


def _add(survey: Survey, file: str, kind: Kind, rows: Sequence[Cells], unit: str | None) -> None:
    filled = (word for cells in rows for word, cell in cells.items() if tidy(cell) is not None)
    if not (words := [word for word in dict.fromkeys(filled) if word != "origin"]):
        return
    lines = [[tidy(cells.get(word)) for word in words] for cells in rows]
    sheet = Sheet(file, "", lines, origins=[cells["origin"] for cells in rows])
    table = Table(_Drawn(sheet, file, range(len(rows)), range(len(words))), None, range(len(rows)))
    for at, word in enumerate(words):
        heading = f"{word} ({unit})" if unit and word in POWERS else word
        table.add(at, heading, (line[at] for line in lines), Role(word) if word in [*Role] else word)
    survey.tables.append(table.take_for(kind, "it is drawn"))
    survey.notes.sheets = [*survey.notes.sheets, sheet]


def _list_copies(survey: Survey, names: _Names, drawn: Sequence[str]) -> None:
    """A list's row for a kind of machine is for each copy that is drawn, and for any more that it counts."""
    for table in survey.of(Kind.DEPARTMENTS):
        key, counts = table[Role.DEPARTMENT], table[Role.COUNT].cells
        rows: list[tuple[int, Cell]] = []
        for row, cell in enumerate(key.cells):
            kind, count = names.whole(spelling_of(cell)), key_of(counts[row])
            copies = [one for one in drawn if without_number(one)[0] == kind and kind not in drawn]
            if copies and count.isdigit():
                copies += (f"{kind} {number + 1}" for number in range(len(copies), int(count)))
                counts[row] = None
            rows += [(row, copy) for copy in copies] or [(row, cell)]
        table.rows = [table.rows[row] for row, _ in rows]
        for column in table.columns:
            column.cells = [name if column is key else column.cells[row] for row, name in rows]


def _check_units(file: str, plot: Plot, lists: Draft) -> None:
    """Lengths that name no unit are in the drawing's, which is absurd for metres beside millimetres."""
    values, options = lists.values, lists.options
    metres = METRES[values.unit] if values.unit else 1 / plot.metre
    if values.unit and not plot.unit and plot.side * metres > _LONGEST:
        answers = (Answer(f"its unit is {unit}", {"unit": unit}) for unit in ("mm", "in", "cm"))
        raise QuestionError(file, f"this names no unit, and is too large to be in {values.unit}.", *answers)
    if metres > _LEAST:
        return
    unit = {None: "the drawing's unit", "in": "inches"}.get(values.unit, values.unit)
    lists.notes.assumed(f"Lengths are in {unit}, in options and costs too, unless they name another unit.")
    for name, value in {"path_width": options.path_width, "speed": options.keys.get("speed")}.items():
        if value and value * metres < _LEAST * (10 if name == "speed" else 1):
            answer = Answer(f"{value:g} is in metres", {name: value / metres})
            raise QuestionError(file, f"{option(name)} is in {unit}, and so is very small.", answer)
    columns = (c for table in lists.survey.read for c in table.columns if c.role not in (Role.X, Role.Y))
    for column in (c for c in columns if POWERS.get(c.role, 0) > 0 and not values.usual):
        for spot in (spot for spot in column.spots() if re.fullmatch(r"[\d.,]+", spot.text)):
            if 0 < (values.number(spot) or 0) ** (1 / POWERS[column.role]) * metres < _LEAST:
                values.ask_unit(spot, f"this names no unit, and is very small if it is in {unit}.")
    rates = {
        "unit_cost": options.unit_cost,
        "move_cost_per_distance": options.keys.get("move_costs_per_distance"),
    }
    if values.unit and not options.unit and (rates := {name: rate for name, rate in rates.items() if rate}):
        stated, usual = {"unit": values.unit}, "ft" if values.unit == "in" else "m"
        scaled = {name: float(f"{(rate or 0) * metres / METRES[usual]:.12g}") for name, rate in rates.items()}
        ways = Answer(f"it is per {usual}", scaled | stated), Answer(f"it is per {values.unit}", stated)
        raise QuestionError(file, f"this is in {unit}, and {option(min(rates))} names no length.", *ways)


def _check_all_there(file: str, names: _Names, drawn: Sequence[str], lists: Draft, hidden: set[str]) -> None:
    sized = {fact.department for role in (Role.WIDTH, Role.AREA, Role.X) for fact in lists.facts(role)}
    kinds = {key_of(fact.spot.cell) for fact in lists.facts(Role.COPY_OF)}
    kinds |= {key_of(one) for name in drawn for one in (name, without_number(name)[0])}
    if missing := [
        n for n in names.wanted if key_of(n) not in kinds and lists.departments.find(n) not in sized
    ]:
        advice = suggestion(missing[0], [name for name in drawn if not names.find(name)])
        hints = [advice] * ("Did" in advice) + [f"Frozen or off: {listing(sorted(hidden))}."] * bool(hidden)
        raise InputError(
            f"{file}: no block or outline is named {listing(missing)}. Put each name in its outline, say "
            f"what the layers hold with {option('layer')}, or list the sizes. {' '.join(hints)}".strip()
        )


def _yield_to_lists(drawn: Sequence[Cells], lists: Draft) -> None:
    """A footprint that is listed holds, if it is about as drawn. It is turned where it is drawn crosswise."""
    widths, lengths = (lists.numbers(role)[0] for role in (Role.WIDTH, Role.LENGTH))
    listed = {(role, fact.department) for role in Role if role not in _DRAWN for fact in lists.facts(role)}
    for cells in drawn:
        if (at := lists.departments.find(cells[Role.DEPARTMENT])) is None:
            continue
        cells |= {role: None for role in cells if (role, at) in listed}
        for degrees, sides in ((0, (widths[at], lengths[at])), (90, (lengths[at], widths[at]))):
            pairs = zip(sides, (cells[Role.WIDTH], cells[Role.LENGTH]), strict=True)
            if all(math.isclose(*pair, rel_tol=_ALIKE) for pair in pairs):
                turn = None if cells[Role.X] is None else ((cells[Role.TURN] or 0) + degrees) % 360
                cells |= {Role.WIDTH: None, Role.LENGTH: None, Role.TURN: turn}
                break
