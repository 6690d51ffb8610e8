"""The options of `read`. Each is also a flag of the commands: `move_cost` is --move-cost.

An option that stands for one key of a problem is declared with that key. The rest are declared here.
"""

import os
import re
import tomllib
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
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


def _sides(key: str, value: Any, form: str = "width by height, such as 40x25") -> tuple[float, float]:
    """Two numbers above zero, from "3x4" or (3, 4). A cell that is square needs only one."""
    is_square = key == "cell_size" and re.fullmatch(r"[\d.]+", str(value))
    parts = [value] * 2 if is_square else re.split(r"[xX×*]|by", value) if isinstance(value, str) else value
    try:
        first, second = map(float, parts)
    except (TypeError, ValueError):
        raise InputError(f'"{key}" is {value!r}. Give {form}.') from None
    return fields.number(key, first, positive=True), fields.number(key, second, positive=True)


def grid_of(value: object) -> Grid:
    """The grid that the option `floor` gives."""
    if not isinstance(value, Grid | Mapping):
        rows, columns = _sides("floor", value, "rows by columns, such as 3x4")
        value = {"rows": rows, "columns": columns}
    grid = Grid.checked(value)
    if (size := grid.rows * grid.columns) > MAX_LOCATIONS:
        limit = f"{option('floor')} has {size:,} locations, past the limit of {MAX_LOCATIONS:,}"
        raise InputError(f"{limit}. Give rows by columns of cells that each hold a department.")
    return grid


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


def _one_of(known: Collection[str], what: str, **spellings: str) -> Callable[[str, Any], str]:
    return lambda key, value: fields.member(key, spellings.get(str(value), value), known, what)


def _option(kind: Any, check: Callable[[str, Any], object] | None = None, default: Any = None) -> Any:
    return attrs.field(default=default, metadata={"kind": kind, "check": check})


@attrs.frozen(kw_only=True)
class Options:
    """What the files leave out or leave open. options.toml describes each."""

    keys: Mapping[str, Any] = attrs.Factory(dict)
    """The values that override keys of the problem, by the key's name."""
    saved: frozenset[str] = frozenset()
    """The tables, columns and rows that only a file of answers names, and that these files may lack."""

    floor: Grid | None = _option(str, lambda _, value: grid_of(value))
    cell_size: tuple[float, float] | None = _option(str, _sides)
    floor_size: tuple[float, float] | None = _option(str, _sides)
    metric: str | None = _option(str, _one_of(HALL_METRICS, "metric"))
    path_width: float | None = _option(float, partial(fields.number, positive=True))
    max_bays: int | None = _option(int, fields.count)
    reshape: bool | None = _option(bool)
    periods: Sequence[str] = _option(str, _periods, ())
    tables: Mapping[str, str] = _option(list[str], _assignments, {})
    columns: Mapping[str, str] = _option(list[str], _assignments, {})
    rows: Mapping[str, str] = _option(list[str], _assignments, {})
    layer: Mapping[str, str] = _option(list[str], _assignments, {})
    only: Mapping[str, str] = _option(list[str], _assignments, {})
    answers: str | None = _option(str, lambda _, path: os.fspath(path))
    unit: str | None = _option(str, _one_of(METRES, "unit of length"))
    by_step: str | None = _option(str, _one_of(("leaving", "arriving"), "trip"))
    closeness: Mapping[str, float] = _option(str, _weights, {})
    unit_cost: float | None = _option(float)
    decimal: str | None = _option(str, _one_of((".", ","), "decimal mark", point=".", comma=","))
    separator: str | None = _option(str, _separator)
    encoding: str | None = _option(str)
    floor_corner: str | None = _option(str)
    add_flows: bool = _option(bool, default=False)
    count_once: bool = _option(bool, default=False)
    fill_down: bool = _option(bool, default=False)
    short_rows: bool = _option(bool, default=False)
    skip_unmatched: bool = _option(bool, default=False)
    exact_names: bool = _option(bool, default=False)

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Options":
        """The options, from any of the forms in which they may be given. None leaves one unset."""
        for name in given.keys() - OPTIONS.keys():
            raise TypeError(f'read() has no option "{name}". {fields.suggestion(name, OPTIONS)}')
        values: Any = {key: OPTIONS[key].checked(key, one) for key, one in given.items() if one is not None}
        if path := values.get("answers"):
            values = _over_saved(path, values)
        keys = {key.name: values.pop(name) for name, key in _KEY_OF.items() if name in values}
        return cls(keys=keys, **values)


def as_keywords(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are given, with each list of NAME=VALUE as a dict, so that answers can join it."""
    pairs = ((name, value) for name, value in given.items() if value is not None)
    return {name: _assignments(name, one) if OPTIONS[name].kind == list[str] else one for name, one in pairs}


def _over_saved(path: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The options in a file of answers, with these laid over them."""
    given = answers.load(path, OPTIONS.keys() - {"answers"})
    try:
        saved = {name: OPTIONS[name].checked(name, value) for name, value in given.items()}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    named = {name for value in saved.values() if isinstance(value, dict) for name in value}
    return joined(saved, values) | {"saved": frozenset(named)}


_HELP = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_PLAINEST = {"metavar": None, "panel": "Reading"}
_KEY_OF = {key.option.name: key for key in KEYS.values() if key.option}

OPTIONS: dict[str, Option] = {
    **{
        f.name: Option(**f.metadata, **_PLAINEST | _HELP[f.name]) for f in attrs.fields(Options) if f.metadata
    },
    **{key.option.name: key.option for key in KEYS.values() if key.option},
}
"""Every option, by its keyword."""

SWITCHES = {field.name for field in attrs.fields(Options) if field.default is False}
"""Those that are off unless they are given. Any other yes or no can override the files either way."""
