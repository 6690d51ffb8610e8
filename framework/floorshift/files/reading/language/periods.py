"""Periods as people name them: 2027, FY27, Q1 2027, Period 3, March, 2027-03-01."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from floorshift.files.reading.language.names import key_of, plain

Key = tuple[tuple[int, ...], str]
"""A period's numbers, the largest unit first, and any other words in its name."""

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBER = {name[:end]: at for at, name in enumerate(_MONTHS.split(), 1) for end in (None, 3, 4)}
_YEAR_WORDS = ("fy", "cy", "y", "yr", "year", "jahr", "annee", "ano")
_PERIOD_WORDS = ("p", "t", "period", "periode", "periodo", "phase")
_UNIT_WORDS = (*_YEAR_WORDS, *_PERIOD_WORDS, "q", "qtr", "quarter", "h", "month", "w", "wk", "week")
_YEAR = r"(?:[fc]y ?)?(?:19|20|21)\d\d(?:[-/]\d\d?(?:-\d\d)?|[-/]20\d\d)?"
_PART = (
    rf"(?:\d\d?[-./]){{1,2}}20\d\d|{_YEAR}|(?<!per )(?<![a-z]/)(?:{'|'.join(_UNIT_WORDS)})[ _-]?\d{{1,4}}"
    rf"|(?:{'|'.join(_MONTH_NUMBER)})(?:[-' ]\d\d)?(?![ _](?:be|turn|rotate)\b)"
)
_PERIOD = re.compile(rf"(?<![^\W_])(?:{_PART})(?:[ _/-]{{0,3}}(?:{_PART}))*(?![^\W_])", re.IGNORECASE)
_STAMP = re.compile(r"\b(export|print|creat|updat|generat|sav|revis|prepar)(ed|ion)?\b.*", re.IGNORECASE)
_DATE = re.compile(r"(\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d)")


@lru_cache(maxsize=2**14)
def period_in(text: str) -> str | None:
    """The part of a title or a heading that names a period. The date of an export is none."""
    text = _STAMP.sub("", re.sub(r"(?<=[a-z]{3})(?=20\d\d)", " ", text[:300]))
    return " ".join(_PERIOD.findall(text)) or None


def is_period(text: str) -> bool:
    """Whether the text names a period and nothing else."""
    return period_in(text) == text


def without_period(text: str) -> str:
    """The rest of a title or a heading."""
    for part in (period_in(text) or "").split():
        text = text.replace(part, " ", 1)
    return text


@lru_cache(maxsize=2**14)
def period_key(name: str) -> Key:
    """What a period is known by: "Q1 2027" is "2027-Q1", and "Period 2" is "2"."""
    tokens = re.findall(r"\d{1,9}|[^\d ]+", plain(key_of(name).removesuffix("t00:00:00")))
    years, months, others, words = list[int](), list[int](), list[int](), list[str]()
    for before, token in pairwise(["", *tokens]):
        if token in _MONTH_NUMBER:
            months.append(_MONTH_NUMBER[token])
        elif token.isdecimal():
            (years if len(token) == 4 or before in _YEAR_WORDS else others).append(int(token))
            if before in ("fy", "cy") and len(token) == 2:
                years[-1] += 2000
        elif token not in _UNIT_WORDS:
            words.append(token)
    if not years and others and len(months + others) > 1 and len(tokens[-1]) == 2 and not words:
        years.append(2000 + others.pop())
    numbers = (*years, *months, *others)
    return numbers, " ".join(words) if numbers else key_of(name)


def natural_order(names: Sequence[str]) -> list[str] | None:
    """The periods from first to last, or None if their names do not tell."""
    keys = {name: period_key(name) for name in names}
    if not all(numbers for numbers, _ in keys.values()) or len({words for _, words in keys.values()}) > 1:
        return None
    if any(map(_DATE.fullmatch, names)):
        orders = set(date_orders(names).values())
        return list(orders.pop()) if len(orders) == 1 else None
    # Without years, November, December, January is in order as it stands.
    steps = {(a[0][-1], b[0][-1]) for a, b in pairwise(keys.values()) if b[0][-1] != a[0][-1] + 1}
    yearless = all(len(keys[name][0]) == 1 and re.match(r"[qw]|[a-z]+$", name.lower()) for name in names)
    if yearless and steps <= {(12, 1), (4, 1), (52, 1), (53, 1)}:
        return list(names)
    return sorted(names, key=keys.__getitem__)


def date_orders(names: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Dates in order if the "day" comes first, and if the "month" does, where that can be."""
    dates = [date for name in names if (date := _DATE.fullmatch(name))]
    return {
        first: tuple(date[0] for date in sorted(dates, key=lambda d: (int(d[4]), int(d[month]), int(d[day]))))
        for first, day, month in (("day", 1, 3), ("month", 3, 1))
        if len(dates) == len(names) and all(int(d[month]) <= 12 and (day == 1 or d[2] != ".") for d in dates)
    }
