"""Stop at a table that would be left unread, though it may be a period's flows or the distances."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Table
from floorshift.files.reading.finding.views import on_file
from floorshift.files.reading.language.kinds import Kind, is_idle
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.language.periods import is_default_name, period_in
from floorshift.files.reading.recognising import FLOW_KINDS
from floorshift.files.reading.recognising.evidence import GLANCE, square_of


def check_leftovers(draft: Draft, size: int) -> None:
    """`size` is the number of departments that have flows."""
    flows = [verdict.table for verdict in draft.used if verdict.kind in FLOW_KINDS]
    for verdict in (verdict for verdict in draft.verdicts if not verdict.sure and verdict not in draft.used):
        table, kinds = verdict.table, [Kind.FLOWS]
        unread = draft.ledger.unread(table.sheet)
        cells = (unread.get(on_file(table.sheet, *place)) for place in table.places())
        if not any(islice((1 for cell in cells if is_number(cell)), max(size - 2, 2), None)):
            continue
        if sibling := _sibling(table, flows):
            reason = f'is named like "{sibling}"'
        elif verdict.kind is Kind.FLOWS and _pairs_them(table, size) and not is_idle(*table.captions[:-1]):
            reason = "has numbers between as many places as there are departments"
            kinds.insert(0 if _is_full(table) else 1, Kind.DISTANCES)
        else:
            continue
        table.ask(
            f"this table {reason}, but nothing says what it holds.",
            *(Way(f"it holds {kind}", table.calling(kind)) for kind in kinds),
            table.needless(),
        )


def _sibling(table: Table, flows: Sequence[Table]) -> str | None:
    """The title or the sheet of some flows, if only a number or a period tells this table's from it."""
    for other in flows:
        for own, theirs in [*zip(table.titles[:1], other.titles, strict=False), (table.home, other.home)]:
            if own != theirs and _stem(own) == _stem(theirs) and not is_default_name(own):
                return theirs
    return None


def _stem(caption: str) -> str:
    return key_of(re.sub(r"\d+", "", caption.replace(period_in(caption) or "0", "")))


def _pairs_them(table: Table, size: int) -> bool:
    """Whether a table is as large as a chart of the departments, and has nothing on its diagonal."""
    square = np.nan_to_num(square_of(table))
    return len(square) == min(size, GLANCE) and bool(np.mean(square.diagonal() != 0) < 0.5)


def _is_full(table: Table) -> bool:
    square = np.nan_to_num(square_of(table))
    return bool(np.count_nonzero(square + square.T) >= square.size - len(square))
