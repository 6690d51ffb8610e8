"""Lay out as sheets the tables in JSON, or in text that spells them out in brackets as programs do."""

import ast
import json
import re
import warnings
from collections.abc import Iterator
from typing import Any

from floorshift.files.reading.sheets.sheet import Allowance, Cell, Sheet, text_of, tidy
from floorshift.files.reading.sheets.source import Source
from floorshift.files.reading.words import WORDS, first_match

Record = dict[str, Any]
Tables = Iterator[tuple[str, list[list[Any]]]]
"""Each with the keys that lead to it, and its rows."""

_OPENING = re.compile(r"(?m)(?:^|;)[ \t]*(?:(\w+)[ \t]*(?::=|=|<-)\s*(?:[\w.]+\()?|\A\s*)(?=[\[{])")
_MOST_LETTERS = 2_000_000


def sheets(source: Source, value: Any) -> list[Sheet]:
    """A sheet for each table, at any depth."""
    allowance, found = Allowance(source.name), []
    for keys, rows in _tables("", value, allowance):
        cells = [[item if type(item) is float else _cell(item) for item in row] for row in rows]
        found.append(Sheet(source.name, text_of(tidy(keys)), cells, notes=source.notes))
    return found


def _cell(value: Any) -> Cell:
    return tidy("; ".join(map(str, value)) if isinstance(value, list) else value)


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _are(kind: type, items: Any) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, kind) for item in items)


def _tables(name: str, value: Any, allowance: Allowance) -> Tables:
    is_periods = _are(dict, value) and all(map(_is_chart, value))
    if is_periods or (_are(list, value) and all(_are(list, item) for item in value)):
        for number, chart in enumerate(value, 1):
            yield from _tables(f"{name} period {number}", chart, allowance)
    elif _are(dict, value):
        yield from _from_records(name, value, allowance)
    elif isinstance(value, list) and value:
        rows = [item if isinstance(item, list) else [item] for item in value]
        allowance.spend(name, len(rows) * max(map(len, rows)), len(rows))
        yield name, [[*row[0], *row[1:]] if row and isinstance(row[0], list) else row for row in rows]
    elif isinstance(value, dict) and value:
        yield from _from_object(name, value, allowance)


def _from_object(name: str, entries: Record, allowance: Allowance) -> Tables:
    values = list(entries.values())
    if entries.keys() == {"columns", "index", "data"} and _are(list, values) and _are(list, entries["data"]):
        rows = zip([None, *entries["index"]], [entries["columns"], *entries["data"]], strict=False)
        yield from _tables(name, [[label, *row] for label, row in rows], allowance)  # As pandas splits it.
    elif pairs := _pairs_in(entries) or _partners_in(entries):
        yield from _from_records(name, pairs, allowance)
    elif _are_records(values):
        everyone = dict.fromkeys(entries if _is_chart(entries) else ())
        yield from _from_records(name, [{"": key} | everyone | entries[key] for key in entries], allowance)
    else:
        yield from _tables(name, [[*entry] for entry in entries.items() if _is_plain(entry[1])], allowance)
        # Lists that run parallel are columns, as pandas writes them. Many short ones are rows.
        flat = {key: item for key, item in entries.items() if isinstance(item, list) and not _is_table(item)}
        size = max((len(item) for item in flat.values() if flat == entries or _are(str, item)), default=0)
        lines = [[key, *item] for key, item in flat.items() if len(item) == size]
        lines = lines if lines[1:] else []
        parallel = [*map(list, zip(*lines, strict=True))] if size > len(lines) or flat != entries else lines
        yield from _tables(name, parallel, allowance)
        for key in (key for key in entries if key not in [line[0] for line in lines]):
            yield from _tables(f"{name} {key}", entries[key], allowance)


def _is_table(value: Any) -> bool:
    return _are(list, value) or _are(dict, value) or _is_chart(value)


def _is_chart(value: Any) -> bool:
    """Whether an object has pairs for keys, or its keys come again within its values."""
    if not isinstance(value, dict):
        return False
    inner = {key for row in value.values() for key in row} if _are(dict, [*value.values()]) else set()
    return 2 * len(inner & value.keys()) >= max(len(inner), 2) or bool(_pairs_in(value))


def _are_records(rows: list[Any]) -> bool:
    """Whether each entry of an object has only numbers, or tells the same things of its key."""
    if not _are(dict, rows) or any(map(_is_chart, rows[:20])):
        return False
    shared = set(rows[0]).intersection(*rows)
    is_flat = any(len(rows) > len(shared) + 1 or not isinstance(rows[0][key], dict) for key in shared)
    are_numbers = all(isinstance(item, int | float | None) for row in rows for item in row.values())
    return are_numbers or (len(rows) > 1 and is_flat)


def _fields(value: Any) -> Record:
    return value if isinstance(value, dict) else {"value": value}


def _pairs_in(entries: Record) -> list[Record]:
    """The records of an object whose keys are pairs, such as "Saw,Drill" or "('Saw', 'Drill')"."""
    for at, joint in enumerate(WORDS["files"]["joints"] if entries else ()):
        if len(re.split(joint, next(iter(entries)).strip())) == 2:
            bare = (key[1:-1] if key[:1] + key[-1:] in ("()", "[]") else key for key in entries)
            ends = [[end.strip(" '\"") for end in re.split(joint, key.strip())] for key in bare]
            if all(len(pair) == 2 and all(pair) for pair in ends):
                firsts, seconds = map(set, zip(*ends, strict=True))
                is_meant = at < 2 or 4 * len(firsts & seconds) >= len(firsts | seconds)
                pairs = zip(ends, entries.values(), strict=True) if is_meant else ()
                return [{"from": one, "to": other} | _fields(value) for (one, other), value in pairs]
    return []


def _partners_in(entries: Record) -> list[Record]:
    """The records of an object that lists, for each of its keys, some of the others and more about each."""
    records: list[Record] = []
    for key, items in entries.items():
        if isinstance(items, dict) and all(isinstance(item, dict) for item in items.values()):
            items = [*map(list, items.items())]
        if _are(list, items) and all(len(item) == 2 for item in items):
            items = [{"to": other} | _fields(value) for other, value in items]
        if items and not _are(dict, items):
            return []
        records += ({"from": key} | item for item in items or ())
    partners = {str(other) for record in records for other in [*record.values()][1:2]}
    return records if 2 * len(partners & entries.keys()) >= max(len(partners), 2) else []


def _from_records(name: str, records: list[Record], allowance: Allowance) -> Tables:
    """A list under its keys. A field that holds tables, or numbers for other records, is laid out apart."""
    labels = [_label(record) for record in records]
    for key in dict.fromkeys(key for record in records[:100] for key in record if not _is_plain(record[key])):
        inner = dict(zip(labels, (record.get(key) or {} for record in records), strict=True))
        if len(inner) == len(records) and (_partners_in(inner) or _is_chart(inner)):
            yield from _tables(f"{name} {key}", inner, allowance)
        elif any(map(_is_table, inner.values())):
            yield from _within_each(name, key, records, allowance)
        else:
            continue
        records = [{other: item for other, item in record.items() if other != key} for record in records]
    records = [dict(_flattened(one)) if {list, dict} & {*map(type, one.values())} else one for one in records]
    keys = list(dict.fromkeys(key for record in records for key in record))
    allowance.spend(name, len(records) * len(keys), len(records))
    yield name, [keys, *(list(map(record.get, keys)) for record in records)]


def _label(record: Record) -> str:
    """A record's year, or else its first plain value."""
    plain = [str(item) for item in record.values() if _is_plain(item)]
    return next((text for text in plain if re.fullmatch(r"20\d\d", text)), "".join(plain[:1]))


def _within_each(name: str, key: str, records: list[Record], allowance: Allowance) -> Tables:
    """The steps of each product join its own fields, in one list. Any other table stands under its label."""
    if first_match("lists", key.lower()) == "steps" and all(_are(dict, one.get(key)) for one in records):
        own = [{other: item for other, item in record.items() if not _is_table(item)} for record in records]
        steps = [fields | step for fields, record in zip(own, records, strict=True) for step in record[key]]
        yield from _from_records(f"{name} {key}", steps, allowance)
        for record in records:
            record.clear()
    for number, record in enumerate(records, 1):
        yield from _tables(f"{name} {_label(record) or number} {key}", record.get(key), allowance)


def _flattened(record: Record) -> Iterator[tuple[str, Any]]:
    """`{"demand": {"2027": 5}}` is a column "demand 2027". A list of two may be a size, a point or a pair."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key} {inner}", item) for inner, item in _flattened(value))
        elif isinstance(value, list) and len(value) == 2 and first_match("lists", key.lower()) != "steps":
            held = first_match("lists", key.lower())
            yield from zip((held or f"{key} 1,{key} 2").split(","), value, strict=False)
        else:
            yield key, value


def literals_in(text: str) -> Record | None:
    """Each name with its value, as JSON would give it. None unless these are most of the text."""
    found, end, length = Record(), 0, 0
    for opening in _OPENING.finditer(text) if not text[_MOST_LETTERS:] and re.search(r"[\[{]", text) else ():
        if opening.start() < end:
            continue
        depth, brackets = 0, re.compile(r"[\[\]{}]").finditer(text, opening.end())
        end = next((one.end() for one in brackets if not (depth := depth + (1 if one[0] in "[{" else -1))), 0)
        if not end or (opening[1] or "") in found:
            return None
        try:
            found[opening[1] or ""] = _literal(text[opening.end() : end])
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return None
        length += end - opening.start()
    return found if 2 * length > len(text) else None


def _literal(text: str) -> Any:
    if not re.fullmatch(r"[-+\d.eE\s,;|\[\]{}]+", text):
        with warnings.catch_warnings(action="ignore"):  # JSON has no tuples for keys, so they are quoted.
            return json.loads(json.dumps(ast.literal_eval(re.sub(r"(\([^()]*\))\s*:", r'"""\1""":', text))))
    # Rows end at inner brackets, or at the semicolons of Matlab and the bars of MiniZinc.
    lines = re.split(r"[\]}]" if re.search(r"[\[{]", text[1:]) else r"[;|]", text)
    rows = [list(map(float, words)) for line in lines if (words := re.findall(r"[-+\d.eE]+", line))]
    if rows and re.match(r"([\[{]\s*){3}", text):
        return [rows[start : start + len(rows[0])] for start in range(0, len(rows), len(rows[0]))]
    return rows[0] if len(rows) == 1 else rows
