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
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.recognising import FLOW_KINDS
from floorshift.files.reading.recognising.evidence import GLANCE, square_of


def check_leftovers(draft: Draft, size: int) -> None:
    """`size` is the number of departments that have flows."""
    flows = [verdict.table for verdict in draft.used if verdict.kind in FLOW_KINDS]
    for verdict in (verdict for verdict in draft.verdicts if not verdict.sure and verdict not in draft.used):
        table, kinds = verdict.table, [Kind.FLOWS]
        unread = draft.ledger.unread(table.sheet)
        cells = (unread.get(on_file(table.sheet, *place)) for place in table.places())
        is_stray = any(_continues(table, other, draft) for other in flows)
        if not is_stray and not any(islice((1 for cell in cells if is_number(cell)), max(size - 2, 2), None)):
            continue
        if is_stray:
            reason = "has rows like those of the list of flows above it"
        elif sibling := _sibling(table, flows, size):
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


def _continues(table: Table, flows: Table, draft: Draft) -> bool:
    """Whether loose cells under a list of flows have departments in its columns for them, and a number."""
    if table.home != flows.home or table.top < flows.top or draft.departments.are_numbered:
        return False
    ends = [heading.column for heading in flows.headings if heading.role in (Role.FROM, Role.TO)]
    row = dict(table.cells(table.rows[-1]))
    known = [draft.departments.find(row.get(at)) is not None for at in ends]
    return bool(known) and all(known) and any(is_number(row[at]) for at in row if at not in ends)


def _sibling(table: Table, flows: Sequence[Table], size: int) -> str | None:
    """The title or the sheet of some flows, if only a number or a period tells this table's from it."""
    # Programs number sheets in every language, so a mere number counts only beside the size of a chart.
    is_chart = all(size - 1 <= lines <= size + 2 for lines in (len(table.rows), table.right - table.left))
    for other in flows:
        for own, theirs in [*zip(table.titles[:1], other.titles, strict=False), (table.home, other.home)]:
            is_dated = period_in(own) or (is_chart and not is_default_name(own))
            if own != theirs and _stem(own) == _stem(theirs) and is_dated:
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
