"""The compiled code that parts share, and the means to write more.

It is provisional: a name that docs/plugins.md does not show is for the built-in parts, and may change.
"""

from floorshift.layout.cells.kernels.changes import boundary_change, period_change, swap
from floorshift.layout.cells.kernels.draft import Draft
from floorshift.layout.cells.kernels.extras import Extras
from floorshift.layout.cells.kernels.steepest import swap_in_table, swap_table
from floorshift.layout.cells.kernels.tables import Tables, fill_gains
from floorshift.layout.cells.kernels.violations import spacing_change
from floorshift.layout.cells.terms import spacing_lists
from floorshift.layout.compiled.annealer import (
    ANY_RUN,
    BEST_RUN,
    ONE_PERIOD,
    PENALTY,
    PENALTY_INTERVAL,
    VIOLATION,
    adapt_penalty,
    budget_violation,
    record_step,
    violation,
)
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.lanes import (
    BLOCK,
    as_bits,
    greatest,
    least,
    least_lane,
    load_block,
    lowest_bit,
    padded_zeros,
    store,
    where,
)
from floorshift.layout.compiled.rng import VARIATES, Stream, draw, new_stream, pick
from floorshift.layout.hall.rectangles import free_of
from floorshift.layout.hall.travel.aisles import Aisles
from floorshift.layout.pairing import mean_over_periods
from floorshift.layout.verified import verified
from floorshift.layout.walk import MOLTEN, Moves
from floorshift.system.clock import clock

__all__ = [
    "ANY_RUN",
    "BEST_RUN",
    "BLOCK",
    "MOLTEN",
    "ONE_PERIOD",
    "PENALTY",
    "PENALTY_INTERVAL",
    "VARIATES",
    "VIOLATION",
    "Aisles",
    "Draft",
    "Extras",
    "Moves",
    "Stream",
    "Tables",
    "adapt_penalty",
    "as_bits",
    "boundary_change",
    "budget_violation",
    "clock",
    "draw",
    "fill_gains",
    "free_of",
    "greatest",
    "inlined",
    "kernel",
    "least",
    "least_lane",
    "load_block",
    "lowest_bit",
    "mean_over_periods",
    "new_stream",
    "padded_zeros",
    "period_change",
    "pick",
    "record_step",
    "signed",
    "spacing_change",
    "spacing_lists",
    "store",
    "swap",
    "swap_in_table",
    "swap_table",
    "unsigned",
    "verified",
    "violation",
    "where",
]
