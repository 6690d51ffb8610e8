"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5 and $1,200 and 12 m, and their units."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from floorshift.files.reading.language.names import BLANK_MARKS, key_of, plain
from floorshift.files.reading.sheets import Cell
from floorshift.files.reading.words import first_match, is_typed, pattern

_BY_POWER = {
    2: pattern(r"(?<![^\W\d])(<area>)(?!\w)"),
    1: pattern(r"(?<![^\W\d])(?<!per )(?<!/)(<length>)(?![\w^])"),
    -1: pattern(r"(?:/ ?|\bper )(?:\w+[ -])?(<length>)(?![\w^])"),
}
SIMPLE = re.compile(r"[0-9]{1,15}(\.(?:[0-9]{1,2}|[0-9]{4,40}))?")
"""A number in which a point cannot part thousands. Most are such, so a long list gains by trying it first."""
_DRESSED = pattern(
    r"([-+]?) ?(<currency>)? ?(-?)([.,]?\d[\d.,' ]*?|-)(e[-+]?\d{1,3})? ?"
    r"(<currency>|<area>|<length>|kg|t|lbs?|pcs|units?|loads?|trips?|pallets?|%)?"
)
_GROUPED = r"(\d*|[1-9]\d{{0,2}}(([{0}' ])(\d\d\3)*\d{{3}})(\3\d{{3}})*)([{1}]\d*)?"
_FORMS = {".": re.compile(_GROUPED.format(",", ".")), ",": re.compile(_GROUPED.format(".", ","))}


class Numeral(NamedTuple):
    """A number's value if the decimal mark is a point, and if it is a comma. None where it cannot be."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""


@lru_cache(maxsize=2**16)
def numeral(text: str) -> Numeral | None:
    """The ways to read text as a number, or None if there are none."""
    if len(text) > 60:
        return None
    if simple := SIMPLE.fullmatch(text):
        return Numeral(float(text), None if simple[1] else float(text))
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-").replace("’", "'")
    # Accountants write a negative as (5) or 5-, and a round sum as 5,- or 5.-.
    text = re.sub(r"^\((.*)\)$|^(.*\d)-$", r"-\1\2", re.sub(r"(?<=\d)[.,]-$", "", text))
    if not (parts := _DRESSED.fullmatch(text)):
        return None
    sign, before, inner, digits, power, after = parts.groups("")
    unit, sign = before or after, "-" * ("-" in sign + inner)
    if digits == "-":
        return Numeral(0.0, 0.0, unit) if unit else None
    bare = {mark: sign + re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + power for mark in _FORMS}
    with_point, with_comma = (float(bare[m]) if _FORMS[m].fullmatch(digits) else None for m in _FORMS)
    return None if with_point is None and with_comma is None else Numeral(with_point, with_comma, unit)


def is_number(cell: Cell) -> bool:
    """Whether a cell can be read as a number."""
    return cell is not None and (isinstance(cell, float) or numeral(cell) is not None)


def is_value(cell: Cell) -> bool:
    """Whether a cell holds a number, or a size such as 5 x 3."""
    return is_number(cell) or bool(sides_in(cell))


def is_word(cell: Cell) -> bool:
    """Whether a cell holds text that is neither a number nor a mark for a blank."""
    return isinstance(cell, str) and cell not in BLANK_MARKS and numeral(cell) is None


def is_nothing(cell: Cell) -> bool:
    """Whether a cell holds what people put on a chart's diagonal: a blank, a dash, nought or infinity."""
    return cell is None or cell in BLANK_MARKS or cell == 0 or is_typed("nothing", cell)


def is_serial(cells: Sequence[Cell]) -> bool:
    """Whether cells count up from 0 or from 1."""
    counted = enumerate(cells, 0 if cells and key_of(cells[0]) == "0" else 1)
    return bool(cells) and all(key_of(cell).rstrip(")") == str(count) for count, cell in counted)


def are_counted(keys: Iterable[str]) -> bool:
    """Whether these would be serial if they were put in order."""
    return is_serial(sorted(keys, key=lambda key: (len(key), key)))


def sides_in(cell: Cell) -> list[str]:
    """The two numbers in a size such as "5,50 x 3,50 m", or none. A third is the height."""
    parts = re.split(r"\s*(?:[xX×*\u0445]|by)\s*", cell[:100]) if isinstance(cell, str) else []
    return parts[:2] if parts[1:] and all(map(numeral, parts)) else []


@lru_cache(maxsize=2**14)
def unit_in(text: str, power: int) -> str | None:
    """The unit of length in "Width (mm)", or with the `power` 2 in "m²", or with -1 in "€/ft"."""
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z])|_", " ", text[:300])
    found = _BY_POWER[power].findall(unicodedata.normalize("NFKC", spaced).lower()) if power else []
    words = (pattern(r"^<square>|\^?2$").sub("", word) for word in found[-1:])
    return next((first_match("units", word, "^({})$") or "m" for word in words), None)


def without_units(text: str) -> str:
    """Plain words, less what is in brackets and any unit at their end."""
    words = plain(re.sub(r"\(.*?\)|\[.*?\]", " ", text[:300]))
    return pattern("(?<! per)( in)? (<area>|<length>|eur|usd|gbp|kg)$").sub("", words)


def are_days(names: Iterable[str]) -> bool:
    """Whether these are dates, and not only the first or the last day of some months."""
    dates = [date for name in names for date in re.findall(r"^(\d{1,4})[-./](\d\d?)[-./](\d+)", name)]
    days = ([int(date[2 if len(date[0]) == 4 else at]) for date in dates] for at in (0, 1))
    return len(dates) > 2 and not any(set(some) == {1} or min(some) >= 28 for some in days)
