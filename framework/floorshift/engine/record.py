"""What a part did in a run."""

from collections.abc import Iterable

import attrs


@attrs.define
class Record:
    """One part's work. A child counts for every part that had a hand in it."""

    slot: str
    part: str
    calls: int = 0
    seconds: float = 0.0
    accepted: int = 0
    """Children that entered the population."""
    bests: int = 0
    """Children that were the best yet."""
    steps: int = 0
    """Small changes tried, if the part counts them."""


def combined(islands: Iterable[Iterable[Record]]) -> tuple[Record, ...]:
    """The records of several islands added up. A part that is twice in one slot keeps two records."""
    totals: dict[tuple[str, str, int], Record] = {}
    for records in islands:
        seen: list[tuple[str, str]] = []
        for record in records:
            name = (record.slot, record.part)
            total = totals.setdefault((*name, seen.count(name)), Record(*name))
            seen.append(name)
            for count in ("calls", "seconds", "accepted", "bests", "steps"):
                setattr(total, count, getattr(total, count) + getattr(record, count))
    return tuple(totals.values())
