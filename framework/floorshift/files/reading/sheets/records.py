"""Lay out as sheets the tables in a JSON file that is not a problem file."""

from collections.abc import Iterator
from typing import Any

from floorshift.files.reading.sheets.sheet import Allowance, Cell, Sheet, tidy
from floorshift.files.reading.sheets.source import Source


def sheets(source: Source) -> list[Sheet]:
    """A sheet for each list of records, list of rows or object of objects, named after its key."""
    allowance = Allowance(source.name)
    return [
        Sheet(source.name, _text(name), rows, notes=source.notes)
        for name, rows in _tables("", source.json, allowance)
    ]


def _tables(name: str, value: Any, allowance: Allowance) -> Iterator[tuple[str, list[list[Cell]]]]:
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        yield name, _under_keys(name, value, allowance)
    elif isinstance(value, list) and value and all(isinstance(item, list) for item in value):
        if all(item and isinstance(item[0], list) for item in value):
            for number, chart in enumerate(value, 1):
                yield from _tables(f"{name} period {number}".strip(), chart, allowance)
        else:
            allowance.take(name, len(value), max(map(len, value)))
            yield name, [[_cell(item) for item in row] for row in value]
    elif isinstance(value, list) and value:
        allowance.take(name, len(value), 1)
        yield name, [[_cell(item)] for item in value]
    elif isinstance(value, dict) and value and all(map(_is_row_of_numbers, value.values())):
        everyone = dict.fromkeys(value)
        rows = [{"": key} | (everyone | row if row.keys() & everyone else row) for key, row in value.items()]
        yield name, _under_keys(name, rows, allowance)
    elif isinstance(value, dict):
        plain = {key: item for key, item in value.items() if not isinstance(item, list | dict)}
        if plain:
            yield name, [[_cell(key), _cell(item)] for key, item in plain.items()]
        for key, item in value.items():
            yield from _tables(f"{name} {key}".strip(), item, allowance)


def _is_row_of_numbers(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(item, int | float | None) for item in value.values())


def _under_keys(name: str, records: list[dict[str, Any]], allowance: Allowance) -> list[list[Cell]]:
    records = [dict(_flattened(record)) for record in records]
    keys = dict.fromkeys(key for record in records for key in record)
    allowance.take(name, len(records) + 1, len(keys))
    return [[_cell(key) for key in keys], *([_cell(record.get(key)) for key in keys] for record in records)]


def _flattened(record: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """`{"demand": {"2027": 5}}` is a column "demand 2027"."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key} {inner}", item) for inner, item in _flattened(value))
        else:
            yield key, value


def _cell(value: Any) -> Cell:
    if isinstance(value, list):
        value = "; ".join(map(str, value))
    return tidy(_text(value) if isinstance(value, str) else value)


def _text(text: str) -> str:
    """JSON can spell half a surrogate pair, which no terminal or file would take."""
    return text if text.isascii() else text.encode(errors="replace").decode()
