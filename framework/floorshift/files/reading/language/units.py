"""Units of length, as they are written in a heading, in a title or after a number."""

import re
import unicodedata
from functools import lru_cache

from floorshift.files.reading.language.names import plain
from floorshift.layout.goods import METRES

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


@lru_cache(maxsize=2**14)
def unit_in(text: str, power: int) -> str | None:
    """The unit of length in "Width (mm)", or with the `power` 2 in "m²", or with -1 in "€/ft"."""
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z])|_", " ", text[:300])
    found = _BY_POWER[power].findall(unicodedata.normalize("NFKC", spaced).lower()) if power else []
    if not found:
        return None
    word = re.sub(r"^(sq\.?|square|кв\.?|平方) ?|\^?2$", "", found[-1])
    return next(
        (unit for unit in METRES if re.fullmatch(_SPELLINGS[unit], word)), "ft" if word == "sf" else "m"
    )


def multiple_in(heading: str) -> int:
    """1000 for "Demand (000s)" or "Cost (k€)", and otherwise 1."""
    return (
        1000
        if re.search(
            r"(?<![\d.,])'?000s?\b|\b(thousands|k ?(eur|usd|gbp)|teur)\b|\bk[€$£]|[€$£]k\b", heading.lower()
        )
        else 1
    )


def without_units(text: str) -> str:
    """Plain words, less what is in brackets and any unit at their end."""
    words = plain(re.sub(r"\(.*?\)|\[.*?\]", " ", text[:300]))
    return words if re.search(r" per \w+$", words) else _TRAILING.sub("", words)


def is_unit(text: str) -> bool:
    """Whether a cell only gives a unit, of any kind."""
    return bool(_ANY_UNIT.fullmatch(text))
