"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5 and $1,200 and 12 m."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from floorshift.files.reading.language.units import AREA, LENGTH
from floorshift.files.reading.sheets import Cell, text_of

BLANK_MARKS = frozenset(["-", "--", "---", "–", "—", "−", ".", "x", "X", "×", "/", "\\", "*"])
"""What people put in a cell that has nothing to say."""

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
    return any(
        all(count in (numeral(text_of(cell).rstrip(".)")) or ()) for count, cell in enumerate(cells, first))
        for first in (0, 1)
    )


def are_counted(keys: Iterable[str]) -> bool:
    """Whether these would be serial if they were put in order."""
    return is_serial(sorted(keys, key=lambda key: (len(key), key)))


def sides_in(cell: Cell) -> list[str]:
    """The two numbers in a size such as "5,50 x 3,50 m", or none. A third is the height."""
    parts = [part.strip() for part in _TIMES.split(cell[:100], 2)] if isinstance(cell, str) else []
    return parts[:2] if parts[1:] and all(map(numeral, parts)) else []
