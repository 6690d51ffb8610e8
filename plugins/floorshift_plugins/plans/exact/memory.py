"""The memory that a proof needs, known before it is taken, and shared by all the islands of a process."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator

from floorshift.layout import PlanEncoding

MOST = 2e9
_BATCH, _LABELS = 50e6, 300e6
"""The bytes for the layouts in hand, and for the many ways to reach each that a rule on moves makes."""

_ledger = threading.Lock()
_taken = 0


def needed(encoding: PlanEncoding) -> float:
    """At least the bytes for every layout, its costs and bounds in each period, and the bound's tables."""
    each = 4.4 * encoding.layout_width + 8 * (4 * len(encoding.problem.periods) + 12)
    working = _BATCH + _LABELS * bool(encoding.problem.move_rules)
    return encoding.layout_count * each + encoding.move_bound_bytes + working


@contextlib.contextmanager
def reserved(size: float, late: Callable[[], bool]) -> Iterator[bool]:
    """Wait until so many bytes are free, and hold them. It gives False if it grew too late first."""
    global _taken
    while True:
        with _ledger:
            granted = _taken + size <= MOST
            _taken += int(size) * granted
        if granted or late():
            break
        time.sleep(0.01)
    try:
        yield granted
    finally:
        with _ledger:
            _taken -= int(size) * granted
