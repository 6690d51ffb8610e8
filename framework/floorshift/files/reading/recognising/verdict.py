"""What a table is taken for, and why."""

import attrs

from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.kinds import Kind

FLOW_KINDS = (Kind.FLOWS, Kind.ROUTINGS, Kind.CLOSENESS)
STATED = "an option says so"


@attrs.frozen(eq=False)
class Verdict:
    """One that is not `sure` gives way to tables that are, or must prove itself."""

    kind: Kind
    table: Table
    why: str
    sure: bool = True
    is_guess: bool = False
    """Whether it rests on the table's shape alone."""
