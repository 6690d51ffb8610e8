"""The compiled code that parts share, and the means to write more.

It is provisional: a name that docs/plugins.md does not show is for the built-in parts, and may change.
"""

# ruff: noqa: F401
from floorshift.layout.adjacency import as_arrays
from floorshift.layout.cells.kernels.changes import boundary_change, period_change, swap
from floorshift.layout.cells.kernels.draft import Draft, Extras
from floorshift.layout.cells.kernels.steepest import swap_in_table, swap_table
from floorshift.layout.cells.kernels.swaps import Swaps, make_swap, swap_change
from floorshift.layout.cells.kernels.tables import Tables
from floorshift.layout.compiled.annealer import (
    ANY_INTERVAL,
    BARRED,
    BEST_INTERVAL,
    COST,
    DOWNHILL,
    NOW,
    PENALTY,
    REFUSED,
    STEPS_TO_ADAPTING,
    TRIED,
    UPHILL,
    VIOLATION,
    PenaltyControl,
    Rates,
    State,
    accept,
    adapted,
    annealer,
    draw_threshold,
    is_taken,
    metropolis,
    new_ledger,
    new_state,
)
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.intervals import best_interval
from floorshift.layout.compiled.lanes import (
    BLOCK,
    as_bits,
    greatest,
    lane_sum,
    least,
    least_lane,
    load_block,
    lowest_bit,
    magnitude,
    padded_zeros,
    store,
    where,
)
from floorshift.layout.compiled.rng import VARIATES, Stream, draw, new_stream, pick
from floorshift.layout.compiled.violations import (
    CARRIED,
    CEILING,
    DRIFT,
    FLAT,
    PER_DISTANCE,
    Limits,
    SpacingLists,
    add_move,
    build_limits,
    limits_change,
    limits_violation,
    reset_trial,
    spacing_excess,
    spacing_lists,
    violation,
)
from floorshift.layout.hall.rectangles import common, covered_area, free_of
from floorshift.layout.hall.travel.aisles import Aisles
from floorshift.layout.hall.travel.free_floor import DIAGONALS
from floorshift.layout.hall.travel.interface import OUTWARD
from floorshift.layout.pairing import mean_over_periods
from floorshift.layout.verified import verified
from floorshift.layout.walk import MOLTEN, UNSETTLED_SHARE, Aside, Share, StepKind, geometric, paced
from floorshift.system.clock import clock

__all__ = [name for name in dir() if not name.startswith("_")]
