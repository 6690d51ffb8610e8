"""The compiled code that parts share, and the means to write more.

It is provisional: a name that docs/plugins.md does not show is for the built-in parts, and may change.
"""

from floorshift.layout.cells.kernels.changes import Draft, boundary_change, fill_gains, period_change, swap
from floorshift.layout.cells.kernels.steepest import swap_in_table, swap_table
from floorshift.layout.cells.kernels.tables import Extras, Tables, links
from floorshift.layout.cells.kernels.violations import breach, budget_breach, spacing_change
from floorshift.layout.compiled.annealing_state import (
    ANY_RUN,
    BEST_RUN,
    BREACH,
    ONE_PERIOD,
    PENALTY,
    book,
    reprice,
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
from floorshift.layout.compiled.rng import LUCK, Stream, draw, new_stream, pick
from floorshift.layout.hall.rectangles import free_of
from floorshift.layout.hall.travel.aisles import Aisles
from floorshift.layout.walk import MOLTEN, Moves
from floorshift.system.clock import clock

__all__ = [
    "ANY_RUN",
    "BEST_RUN",
    "BLOCK",
    "BREACH",
    "LUCK",
    "MOLTEN",
    "ONE_PERIOD",
    "PENALTY",
    "Aisles",
    "Draft",
    "Extras",
    "Moves",
    "Stream",
    "Tables",
    "as_bits",
    "book",
    "boundary_change",
    "breach",
    "budget_breach",
    "clock",
    "draw",
    "fill_gains",
    "free_of",
    "greatest",
    "inlined",
    "kernel",
    "least",
    "least_lane",
    "links",
    "load_block",
    "lowest_bit",
    "new_stream",
    "padded_zeros",
    "period_change",
    "pick",
    "reprice",
    "signed",
    "spacing_change",
    "store",
    "swap",
    "swap_in_table",
    "swap_table",
    "unsigned",
    "where",
]
