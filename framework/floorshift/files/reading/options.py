"""The options of `read`. Each is also a flag of the commands: `move_cost` is --move-cost."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from floorshift.layout import Grid, InputError, fields
from floorshift.layout.hall.building import HALL_METRICS
from floorshift.layout.limits import MAX_LOCATIONS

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


_CHECKS: dict[str, Callable[[str, Any], object]] = {
    "floor": lambda key, value: grid_of(value),
    "cell_size": _sides,
    "metric": lambda key, value: fields.member(key, value, HALL_METRICS, "metric"),
    "path_width": lambda key, value: fields.number(key, value, positive=True),
    "move_cost": fields.number,
    "move_cost_per_distance": fields.number,
    "max_moves": lambda key, value: fields.count(key, value, positive=False),
    "floor_size": _sides,
    "max_bays": fields.count,
    "max_aspect": fields.number,
    "periods": _periods,
    "tables": _assignments,
    "columns": _assignments,
    "rows": _assignments,
    "closeness": _weights,
    "decimal": _decimal,
    "separator": _separator,
    "encoding": fields.name,
    "floor_corner": fields.name,
}


@attrs.frozen(kw_only=True)
class Options:
    """What the files leave out or leave open. docs/formats.md describes each option."""

    floor: Grid | None = None
    cell_size: tuple[float, float] | None = None
    metric: str | None = None
    path_width: float | None = None
    move_cost: float | None = None
    move_cost_per_distance: float | None = None
    carry_over: bool | None = None
    max_moves: int | None = None
    floor_size: tuple[float, float] | None = None
    max_bays: int | None = None
    max_aspect: float | None = None
    reshape: bool | None = None
    periods: Sequence[str] = ()
    tables: Mapping[str, str] = attrs.Factory(dict)
    columns: Mapping[str, str] = attrs.Factory(dict)
    rows: Mapping[str, str] = attrs.Factory(dict)
    closeness: Mapping[str, float] = attrs.Factory(dict)
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    floor_corner: str | None = None
    add_flows: bool = False
    count_once: bool = False
    fill_down: bool = False
    short_rows: bool = False
    exact_names: bool = False

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Options":
        """The options, from any of the forms in which they may be given. None leaves one unset."""
        known = attrs.fields_dict(cls)
        for key in given.keys() - known.keys():
            raise TypeError(f'read() has no option "{key}". {fields.suggestion(key, known)}')
        values: dict[str, Any] = {
            key: _CHECKS[key](key, value) if key in _CHECKS else bool(value)
            for key, value in given.items()
            if value is not None
        }
        return cls(**values)
