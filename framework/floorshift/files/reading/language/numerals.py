"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5 and $1,200 and 12 m, and their units."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from floorshift.files.reading.language.names import BLANK_MARKS, key_of, plain
from floorshift.files.reading.sheets import Cell, text_of

_SPELLINGS = {
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "m": r"m|м|米|met(?:er|re)s?",
    "km": r"km",
    "in": r"inch(?:es)?|in(?= ?(?:[)\]2]|$))",
    "ft": r"ft|feet|foot",
    "yd": r"yds?|yards?",
}
LENGTH = "|".join(_SPELLINGS.values())
AREA = rf"(?:sq\.?|square|кв\.?|平方) ?(?:{LENGTH})|(?:{LENGTH})\^?2|qm|mq|sf"

_BY_POWER = {
    2: re.compile(rf"(?<![^\W\d])({AREA})(?!\w)"),
    1: re.compile(rf"(?<![^\W\d])(?<!per )(?<!/)({LENGTH})(?![\w^])"),
    -1: re.compile(rf"(?:/ ?|\bper )(?:\w+[ -])?({LENGTH})(?![\w^])"),
}
_TRAILING = re.compile(rf"( in)? ({AREA}|{LENGTH}|eur|usd|gbp|kg)$")
_ANY_UNIT = re.compile(
    rf"[(\[]\D*2?[)\]]|[-$€£#%]|(in |per )?({AREA}|{LENGTH}|m²|kg|eur|usd|pcs|units?|loads|trips|pallets)"
    r"( ?(/|per ) ?\w+)?",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"(?<![\d.,])'?000s?\b|\b(thousands|k ?(eur|usd|gbp)|teur)\b|\bk[€$£]|[€$£]k\b")

_NOTHING = re.compile(r"[-+]?(0+([.,]0*)?|inf(inity)?|∞)|nan|n/a|null|none", re.IGNORECASE)
_TIMES = re.compile(r"[xX×*\u0445]|by")

SIMPLE = re.compile(r"[0-9]{1,15}(\.(?:[0-9]{1,2}|[0-9]{4,40}))?")
"""A number in which a point cannot part thousands. Most are such, so a long list gains by trying it first."""
_CURRENCY = r"[$€£¥₹]|us\$|r\$|usd|eur|gbp|chf|kr|zł"
_UNIT = rf"{AREA}|{LENGTH}|kg|t|lbs?|pcs|units?|loads?|trips?|pallets?|%"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>-?)"
    rf"(?P<digits>[.,]?\d[\d.,' ]*?|-)(?P<power>e[-+]?\d{{1,3}})? ?(?P<after>{_CURRENCY}|{_UNIT})?"
)
_FORMS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}((?P<gap>[{group}' ])(\d\d(?P=gap))*\d{{3}})((?P=gap)\d{{3}})*)([{mark}]\d*)?"
    )
    for mark, group in ((".", ","), (",", "."))
}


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
    parts = _DRESSED.fullmatch(text)
    if not parts:
        return None
    unit = parts["before"] or parts["after"] or ""
    if parts["digits"] == "-":
        return Numeral(0.0, 0.0, unit) if unit else None
    sign = "-" if "-" in parts["sign"] + parts["inner"] else ""
    with_point, with_comma = (
        float(sign + re.sub(rf"[^\d{mark}]", "", parts["digits"]).replace(",", ".") + (parts["power"] or ""))
        if form.fullmatch(parts["digits"])
        else None
        for mark, form in _FORMS.items()
    )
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
    return cell is None or cell in BLANK_MARKS or bool(_NOTHING.fullmatch(text_of(cell)))


def is_serial(cells: Sequence[Cell]) -> bool:
    """Whether cells count up from 0 or from 1."""
    keys = (key_of(cell).rstrip(")") for cell in cells)
    counts = itertools.count(0 if cells and key_of(cells[0]) == "0" else 1)
    return bool(cells) and all(key == str(count) for key, count in zip(keys, counts, strict=False))


def are_counted(keys: Iterable[str]) -> bool:
    """Whether these would be serial if they were put in order."""
    return is_serial(sorted(keys, key=lambda key: (len(key), key)))


def sides_in(cell: Cell) -> list[str]:
    """The two numbers in a size such as "5,50 x 3,50 m", or none. A third is the height."""
    parts = [part.strip() for part in _TIMES.split(cell[:100], 2)] if isinstance(cell, str) else []
    return parts[:2] if parts[1:] and all(map(numeral, parts)) else []


@lru_cache(maxsize=2**14)
def unit_in(text: str, power: int) -> str | None:
    """The unit of length in "Width (mm)", or with the `power` 2 in "m²", or with -1 in "€/ft"."""
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z])|_", " ", text[:300])
    found = _BY_POWER[power].findall(unicodedata.normalize("NFKC", spaced).lower()) if power else []
    if not found:
        return None
    word = re.sub(r"^(sq\.?|square|кв\.?|平方) ?|\^?2$", "", found[-1])
    spelt = (unit for unit, words in _SPELLINGS.items() if re.fullmatch(words, word))
    return next(spelt, "ft" if word == "sf" else "m")


def multiple_in(heading: str) -> int:
    """1000 for "Demand (000s)" or "Cost (k€)", and otherwise 1."""
    return 1000 if _THOUSANDS.search(heading.lower()) else 1


def without_units(text: str) -> str:
    """Plain words, less what is in brackets and any unit at their end."""
    words = plain(re.sub(r"\(.*?\)|\[.*?\]", " ", text[:300]))
    return words if re.search(r" per \w+$", words) else _TRAILING.sub("", words)


def is_unit(text: str) -> bool:
    """Whether a cell only gives a unit, of any kind."""
    return bool(_ANY_UNIT.fullmatch(text))
