"""The options of `read`. Each is also a flag of the commands: `move_cost` is --move-cost.

An option that stands for one key of a problem is declared with that key. The rest are declared here.
"""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from floorshift.files.reading import answers
from floorshift.files.reading.question import joined
from floorshift.layout import Grid, HallProblem, InputError, Problem, fields
from floorshift.layout.goods import METRES
from floorshift.layout.hall.building import HALL_METRICS
from floorshift.layout.keys import Option
from floorshift.layout.limits import MAX_LOCATIONS

KEYS = {**HallProblem._keys, **Problem._keys}
"""The keys of both kinds of floor, by name."""

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def flag_for(name: str) -> str:
    """The flag of an option."""
    return "--" + {"tables": "table", "columns": "column", "rows": "row"}.get(name, name).replace("_", "-")


def option(name: str, value: str = "") -> str:
    """How a message names an option, for users of the commands and of Python alike."""
    shown = f' "{value}"' if " " in value or value in (",", ".") else f" {value}".rstrip()
    return f"{flag_for(name)}{shown} ({name}= in Python)"


def _pair(key: str, value: object, form: str) -> tuple[float, float]:
    """Two numbers above zero, from "3x4" or (3, 4). `form` says what they are."""
    parts: Any = re.split(r"[xX×*]|by", value) if isinstance(value, str) else value
    try:
        first, second = (float(part) for part in parts)
    except (TypeError, ValueError):
        raise InputError(f'"{key}" is {value!r}. Give {form}.') from None
    return fields.number(key, first, positive=True), fields.number(key, second, positive=True)


def grid_of(value: object) -> Grid:
    """The grid that the option `floor` gives."""
    if not isinstance(value, Grid | Mapping):
        rows, columns = _pair("floor", value, "rows by columns, such as 3x4")
        value = {"rows": rows, "columns": columns}
    grid = Grid.checked(value)
    if (size := grid.rows * grid.columns) > MAX_LOCATIONS:
        raise InputError(
            f"{option('floor', f'{grid.rows}x{grid.columns}')} has {size:,} locations, past the limit of "
            f"{MAX_LOCATIONS:,}. Give rows by columns of cells that each hold a department."
        )
    return grid


def _sides(key: str, value: Any) -> tuple[float, float]:
    square = key == "cell_size" and re.fullmatch(r"[\d.]+", str(value))
    return _pair(key, (value, value) if square else value, "width by height, such as 40x25")


def _assignments(key: str, value: Any) -> dict[str, Any]:
    """A mapping, from one or from texts of the form NAME=VALUE."""
    if isinstance(value, Mapping):
        return {str(name): item for name, item in value.items()}
    found = {}
    for text in [value] if isinstance(value, str) else fields.items(key, value):
        name, equals, item = str(text).rpartition("=")
        if not equals:
            raise InputError(f'"{key}" has "{text}". Give NAME=VALUE.')
        found[name.strip()] = item.strip()
    return found


def _weights(key: str, value: Any) -> dict[str, float]:
    weights = {}
    for letter, weight in _assignments(key, value.split(",") if isinstance(value, str) else value).items():
        if isinstance(weight, str) and re.fullmatch(r"[-+]?\d+(\.\d+)?", weight):
            weight = float(weight)
        rating = fields.member(key, letter.upper(), tuple("AEIOUX"), "closeness rating")
        weights[rating] = float(fields.numbers(f"{key}.{rating}", weight, {(): "a number"}, signed=True))
    return weights


def _periods(key: str, value: Any) -> tuple[str, ...]:
    return fields.names(key, [name.strip() for name in value.split(",")] if isinstance(value, str) else value)


def _separator(key: str, value: Any) -> str:
    separator = _SEPARATOR_NAMES.get(str(value).lower(), str(value))
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f'"{key}" is {value!r}. Give one character, "tab" or "space".')
    return separator


def _decimal(key: str, value: Any) -> str:
    return fields.member(key, {"point": ".", "comma": ","}.get(value, value), (".", ","), "decimal mark")


def _option(kind: Any, metavar: str | None, panel: str, text: str, default: Any = None, **more: Any) -> Any:
    return attrs.field(default=default, metadata={Option: Option(kind, metavar, panel, text, **more)})


def _switch(text: str) -> Any:
    return _option(bool, None, "Reading", text, default=False)


def _statements(metavar: str, text: str) -> Any:
    return _option(list[str], metavar, "Reading", text, default=attrs.Factory(dict), check=_assignments)


@attrs.frozen(kw_only=True)
class Options:
    """What the files leave out or leave open."""

    keys: Mapping[str, Any] = attrs.Factory(dict)
    """The values that override keys of the problem, by the key's name."""

    saved: frozenset[str] = frozenset()
    """The tables, columns and rows that only a file of answers names, and that these files may lack."""
    floor: Grid | None = _option(
        str,
        "ROWSxCOLUMNS",
        "Floor",
        "A floor of equal cells, such as 3x4.",
        check=lambda key, value: grid_of(value),
        label="Floor of cells",
        hint="rows x columns",
    )
    cell_size: tuple[float, float] | None = _option(
        str, "WIDTHxHEIGHT", "Floor", "The size of a cell, such as 12x10.", check=_sides
    )
    floor_size: tuple[float, float] | None = _option(
        str,
        "WIDTHxHEIGHT",
        "Floor",
        "The floor for departments with areas, such as 40x25.",
        check=_sides,
        label="Open floor",
        hint="width x height",
    )
    metric: str | None = _option(
        str,
        "NAME",
        "Floor",
        "How distance is measured: rectilinear, euclidean, paths or aisles.",
        check=lambda key, value: fields.member(key, value, HALL_METRICS, "metric"),
        label="Trips go by",
        hint="paths, aisles, rectilinear",
    )
    path_width: float | None = _option(
        float,
        "WIDTH",
        "Floor",
        "The width that a vehicle needs between the machines.",
        check=lambda key, value: fields.number(key, value, positive=True),
        label="Path width",
    )
    max_bays: int | None = _option(int, "N", "Floor", "The most bays on an open floor.", check=fields.count)
    reshape: bool | None = _option(bool, None, "Floor", "Keep only the area of a width and a length.")

    periods: Sequence[str] = _option(
        str, "A,B,...", "Reading", "The periods, in order.", default=(), check=_periods
    )
    tables: Mapping[str, str] = _statements(
        "NAME=KIND", "What a sheet, file, table or block (B2:G7) is, or NAME=skip."
    )
    columns: Mapping[str, str] = _statements(
        "NAME=ROLE", "What a column is, by its heading or letter, or NAME=skip."
    )
    rows: Mapping[str, str] = _statements("NAME=ROLE", "What a row is, by its label or number, or NAME=skip.")
    layer: Mapping[str, str] = _statements(
        "NAME=KIND",
        "What a drawing's layer holds: floor, obstacles, departments, aisles, zones, gates or skip.",
    )
    only: Mapping[str, str] = _statements(
        "NAME=VALUES",
        "Read only the rows with these values in a column, or each one's first or last version.",
    )
    answers: str | None = _option(
        str,
        "FILE",
        "Reading",
        "Options that `read --save-answers` kept.",
        check=lambda _, path: os.fspath(path),
    )
    unit: str | None = _option(
        str,
        "NAME",
        "Reading",
        "The unit of the lengths that name none: mm, cm, m, in, ft or yd.",
        check=lambda key, value: fields.member(key, value, METRES, "unit of length"),
    )
    by_step: str | None = _option(
        str,
        "TRIP",
        "Reading",
        "Which trip a step's own quantity or load size is for: leaving or arriving.",
        check=lambda key, value: fields.member(key, value, ("leaving", "arriving"), "trip"),
    )
    closeness: Mapping[str, float] = _option(
        str,
        "A=4,E=3,...",
        "Reading",
        "The weights of closeness ratings.",
        default=attrs.Factory(dict),
        check=_weights,
    )
    unit_cost: float | None = _option(
        float,
        "COST",
        "Reading",
        "What a load costs for each unit of distance.",
        label="Cost of a load per distance",
    )
    decimal: str | None = _option(
        str, "MARK", "Reading", "The decimal mark in text: point or comma.", check=_decimal
    )
    separator: str | None = _option(
        str, "MARK", "Reading", "What divides cells in text: a character, tab or space.", check=_separator
    )
    encoding: str | None = _option(str, "NAME", "Reading", "The encoding of text, such as cp1250.")
    floor_corner: str | None = _option(
        str, "CELL", "Reading", "The sheet's cell at the top left of the floor drawn."
    )
    add_flows: bool = _switch("Add up flow tables that cover the same period.")
    count_once: bool = _switch("Count each pair in a symmetric flow chart once, not both ways.")
    fill_down: bool = _switch("A blank name or period in a list repeats the one above.")
    short_rows: bool = _switch("Rows of text that stop early end in blanks.")
    skip_unmatched: bool = _switch("Leave out the products that have no route or no demand.")
    exact_names: bool = _switch("Names that are nearly alike are different departments.")

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Options":
        """The options, from any of the forms in which they may be given. None leaves one unset."""
        for name in given.keys() - OPTIONS.keys():
            raise TypeError(f'read() has no option "{name}". {fields.suggestion(name, OPTIONS)}')
        values: dict[str, Any] = {
            name: OPTIONS[name].checked(name, value) for name, value in given.items() if value is not None
        }
        if path := values.get("answers"):
            values = _over_saved(path, values)
        keys = {key.name: values.pop(name) for name, key in _KEY_OF.items() if name in values}
        return cls(keys=keys, **values)


def as_keywords(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are given, with each list of NAME=VALUE as a dict, so that answers can join it."""
    return {
        name: _assignments(name, value) if OPTIONS[name].kind == list[str] else value
        for name, value in given.items()
        if value is not None
    }


def _over_saved(path: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The options in a file of answers, with these laid over them."""
    given = answers.load(path, OPTIONS.keys() - {"answers"})
    try:
        saved = {name: OPTIONS[name].checked(name, value) for name, value in given.items()}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    named = {name for value in saved.values() if isinstance(value, dict) for name in value}
    return joined(saved, values) | {"saved": frozenset(named)}


_KEY_OF = {key.option.name: key for key in KEYS.values() if key.option}

OPTIONS: dict[str, Option] = {
    **{field.name: field.metadata[Option] for field in attrs.fields(Options) if field.metadata},
    **{key.option.name: key.option for key in KEYS.values() if key.option},
}
"""Every option, by its keyword."""

SWITCHES = {field.name for field in attrs.fields(Options) if field.default is False}
"""Those that are off unless they are given. Any other yes or no can override the files either way."""
