"""Lay out as sheets the tables in a JSON file that is not a problem file."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from floorshift.files.reading.sheets.sheet import Allowance, Cell, Sheet, text_of, tidy
from floorshift.files.reading.sheets.source import Source
from floorshift.layout.limits import MAX_PERIODS

Record = dict[str, Any]
Tables = Iterator[tuple[str, list[list[Cell]]]]

_JOINTS = (r"[-=]+>|→", ",", r"[|;]", r"\sto\s|_to_", r"\s-\s|--|__", ":", "/", "-", "_", r"\s")
"""What may stand between the two names of a key. Names may hold the later ones."""
_SIZE, _POINT = re.compile("size|dim|footprint", re.IGNORECASE), re.compile("pos|coord|xy", re.IGNORECASE)
_SERIES = re.compile("rout|ruta|gamme|plan|seq|path|step|op|flow|allow|permit|possib|eligib", re.IGNORECASE)


def sheets(source: Source, value: Any) -> list[Sheet]:
    """A sheet for each table, at any depth, named after the keys that lead to it."""
    allowance = Allowance(source.name)
    tables = _tables("", value, allowance)
    return [Sheet(source.name, text_of(tidy(name)), rows, notes=source.notes) for name, rows in tables]


def _tables(name: str, value: Any, allowance: Allowance) -> Tables:
    if isinstance(value, list) and value:
        yield from _from_list(name, value, allowance)
    elif isinstance(value, dict) and value:
        yield from _from_object(name, value, allowance)


def _from_list(name: str, items: list[Any], allowance: Allowance) -> Tables:
    if all(isinstance(item, dict) for item in items):
        few = items if len(items) <= MAX_PERIODS else [{}]
        if all(map(_is_table, few)):
            for number, item in enumerate(items, 1):
                yield from _tables(f"{name} period {number}".strip(), item, allowance)
        elif all(_holds_a_table(item) and (len(item) < 4 or _year(item)) for item in few):
            for number, item in enumerate(items, 1):
                label = next((str(one) for one in item.values() if not isinstance(one, list | dict)), number)
                yield from _tables(f"{name} {_year(item) or label}".strip(), item, allowance)
        else:
            yield from _from_records(name, items, allowance)
    elif all(_is_row(item) and item and all(map(_is_row, item)) for item in items):
        for number, chart in enumerate(items, 1):
            yield from _tables(f"{name} period {number}".strip(), chart, allowance)
    else:
        rows = [item if _is_row(item) else [item] for item in items]
        rows = [[*row[0], *row[1:]] if row and _is_row(row[0]) else row for row in rows]
        allowance.take(name, len(rows), max(map(len, rows)))
        yield name, [[_cell(item) for item in row] for row in rows]


def _from_object(name: str, entries: Record, allowance: Allowance) -> Tables:
    values = list(entries.values())
    if entries.keys() == {"columns", "index", "data"} and all(map(_is_row, values)):  # As pandas splits it.
        rows = (
            [label, *row]
            for label, row in zip(entries["index"], entries["data"], strict=False)
            if _is_row(row)
        )
        yield from _from_list(name, [[None, *entries["columns"]], *rows], allowance)
    elif ends := _pairs_in(list(entries)):
        fields = (value if isinstance(value, dict) else {"value": value} for value in values)
        records = [{"from": a, "to": b} | rest for (a, b), rest in zip(ends, fields, strict=True)]
        yield from _from_records(name, records, allowance)
    elif _is_table(entries) and all(isinstance(item, dict) for row in values for item in row.values()):
        records = [{"from": a, "to": b} | rest for a, row in entries.items() for b, rest in row.items()]
        yield from _from_records(name, records, allowance)
    elif _are_records(entries):
        everyone = dict.fromkeys(entries)
        is_chart = any(row.keys() & everyone for row in values)
        records = [{"": key} | (everyone | row if is_chart else row) for key, row in entries.items()]
        yield from _from_records(name, records, allowance)
    elif values[1:] and all(map(_are_partners, values)) and _partners_in(values) & entries.keys():
        yield from _from_partners(name, entries, allowance)
    elif values[1:] and all(
        _is_row(row) and len(row) == len(values[0]) and not _holds_a_table({"": row}) for row in values
    ):
        # Few long lists are columns, as pandas writes them. Many short ones are rows.
        lines = [[key, *row] for key, row in entries.items()]
        columns = [list(column) for column in zip(*lines, strict=True)]
        yield from _from_list(name, columns if len(values[0]) > len(values) else lines, allowance)
    else:
        if plain := [[key, item] for key, item in entries.items() if not isinstance(item, list | dict)]:
            yield from _from_list(name, plain, allowance)
        # Lists that run parallel to a list of names are its columns.
        flat = {k: v for k, v in entries.items() if _is_row(v) and v and not _holds_a_table({"": v})}
        names: list[Any] = max((v for v in flat.values() if isinstance(v[0], str)), key=len, default=[])
        columns_of = {
            k: v
            for k, v in flat.items()
            if len(v) == len(names) and (v is names or not isinstance(v[0], str))
        }
        columns_of = columns_of if len(columns_of) > 1 else {}
        yield from _tables(f"{name} {', '.join(columns_of)}".strip(), columns_of, allowance)
        for key, item in entries.items():
            yield from _tables(f"{name} {key}".strip(), None if key in columns_of else item, allowance)


def _are_partners(items: Any) -> bool:
    """Whether this is a list of records or of pairs, each of which might name another department."""
    return _is_row(items) and all(
        item and (isinstance(item, dict) or (_is_row(item) and len(item) == 2)) for item in items
    )


def _partners_in(lists: Iterable[list[Any]]) -> set[str]:
    return {
        str(next(iter(item.values() if isinstance(item, dict) else item)))
        for items in lists
        for item in items
    }


def _from_partners(name: str, lists: Record, allowance: Allowance) -> Tables:
    records = [
        {"from": key} | (item if isinstance(item, dict) else {"to": item[0], "value": item[1]})
        for key, items in lists.items()
        for item in items
    ]
    yield from _from_records(name, records, allowance)


def _is_row(value: Any) -> bool:
    return isinstance(value, list)


def _year(record: Record) -> str:
    years = (re.fullmatch(r"20\d\d", str(item)) for item in record.values() if isinstance(item, int | str))
    return next((year[0] for year in years if year), "")


def _is_table(value: Any) -> bool:
    """Whether an object has pairs for keys, or is a chart: its keys come again within its values."""
    if not isinstance(value, dict):
        return False
    if all(isinstance(row, dict) for row in value.values()):
        inner = {key for row in value.values() for key in row}
        if 2 * len(inner & value.keys()) > max(len(inner), 2) - 1:
            return True
    return bool(_pairs_in(list(value)))


def _holds_a_table(record: Record) -> bool:
    lists = (value for value in record.values() if isinstance(value, list) and value)
    return any(isinstance(items[0], list | dict) for items in lists) or any(map(_is_table, record.values()))


def _are_records(entries: Record) -> bool:
    """Whether each entry tells the same things of its key, or has numbers for the other keys."""
    rows = list(entries.values())
    if not all(isinstance(row, dict) for row in rows) or any(map(_is_table, rows[:20])):
        return False
    if all(isinstance(item, int | float | None) for row in rows for item in row.values()):
        return True
    shared = set(rows[0]).intersection(*rows)
    is_flat = any(len(rows) > len(shared) + 1 or not isinstance(rows[0][key], dict) for key in shared)
    return len(rows) > 1 and is_flat and not any(map(_holds_a_table, rows))


def _pairs_in(keys: list[str]) -> list[list[str]]:
    """The two names in each key, if the keys are pairs such as "Saw,Drill" or "('Saw', 'Drill')"."""
    for joint in _JOINTS if keys else ():
        if len(re.split(joint, keys[0].strip())) == 2:
            bare = (key[1:-1] if key[:1] + key[-1:] in ("()", "[]") else key for key in keys)
            ends = [[end.strip(" '\"") for end in re.split(joint, key.strip())] for key in bare]
            if all(len(pair) == 2 and all(pair) for pair in ends):
                firsts, seconds = map(set, zip(*ends, strict=True))
                return (
                    ends if joint in _JOINTS[:2] or 4 * len(firsts & seconds) >= len(firsts | seconds) else []
                )
    return []


def _from_records(name: str, records: list[Record], allowance: Allowance) -> Tables:
    """A list under its keys. A field that has a number for other records is a chart of its own."""
    names = [str(next(iter(record.values()), "")) for record in records]
    nested = {key for record in records[:100] for key, item in record.items() if isinstance(item, dict)}
    for key in sorted(nested):
        chart = {one: record.get(key) or {} for one, record in zip(names, records, strict=True)}
        if len(chart) == len(records) and all(
            isinstance(row, dict) and row.keys() <= chart.keys() for row in chart.values()
        ):
            yield from _from_object(f"{name} {key}".strip(), chart, allowance)
            records = [{other: item for other, item in record.items() if other != key} for record in records]
    for key in [key for key, item in records[0].items() if _are_partners(item)]:
        lists_of = {one: record.get(key) or [] for one, record in zip(names, records, strict=True)}
        if all(map(_are_partners, lists_of.values())) and set() < _partners_in(lists_of.values()) <= {*names}:
            yield from _from_partners(f"{name} {key}".strip(), lists_of, allowance)
            records = [{other: item for other, item in record.items() if other != key} for record in records]
    lists = {key for key, item in records[0].items() if _is_row(item) and not _SERIES.search(key)}
    twos = {key for key in lists if all(_is_row(r.get(key)) and len(r[key]) == 2 for r in records)}
    records = [
        dict(_flattened(record, twos)) if twos or dict in map(type, record.values()) else record
        for record in records
    ]
    keys = dict.fromkeys(key for record in records for key in record)
    allowance.take(name, len(records) + 1, len(keys))
    yield (
        name,
        [[_cell(key) for key in keys], *([_cell(record.get(key)) for key in keys] for record in records)],
    )


def _flattened(record: Record, twos: set[str]) -> Iterator[tuple[str, Any]]:
    """`{"demand": {"2027": 5}}` is a column "demand 2027". `twos` hold a size, a point or a pair."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key} {inner}", item) for inner, item in _flattened(value, set()))
        elif key in twos:
            known = ("width", "length") if _SIZE.search(key) else ("x", "y") if _POINT.search(key) else ()
            yield from zip(known or (f"{key} 1", f"{key} 2"), value, strict=True)
        else:
            yield key, value


def _cell(value: Any) -> Cell:
    if type(value) is float:
        return value
    if isinstance(value, list):
        value = "; ".join(map(str, value))
    return tidy(value)
