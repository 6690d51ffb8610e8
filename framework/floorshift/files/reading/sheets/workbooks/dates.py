"""A spreadsheet keeps a date as a count of days, and only its format tells it from a number."""

import re
from datetime import datetime, timedelta

from floorshift.files.reading.sheets.sheet import Cell, tidy

BUILT_IN = frozenset([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)])
"""The numbered formats of dates and times, with those of East Asia and Thailand (ECMA-376, 18.8.30)."""

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|(?<=s)[.,]0+|(?<=s\])[.,]0+|standard')


def shows_a_date(number_format: str) -> bool:
    """Whether a format is one for dates or times. `0.0 "m"` is not."""
    code = _LITERAL.sub("", number_format.lower()).partition(";")[0]
    return bool(re.search("[dmyhs]", code)) and not re.search("[0#?]", code)


def from_days(days: float, from_1904: bool) -> Cell:
    """The date or the time of day, or the number itself if no date has it."""
    if not 0 <= days < 2_900_000:
        return days
    # The calendar from 1900 has a 29 February that never was.
    origin = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (days < 60))
    moment = origin + timedelta(seconds=round(days * 86_400))
    return tidy(moment.time() if days < 1 else moment)


def from_iso(text: str) -> Cell:
    """A date that is written out, in the form that `from_days` gives."""
    try:
        return tidy(datetime.fromisoformat(text.strip()).replace(microsecond=0, tzinfo=None))
    except ValueError:
        return tidy(text)
