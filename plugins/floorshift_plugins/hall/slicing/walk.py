"""The neighbourhood of slicing trees: swaps, grafts, turns and fresh cuts.

On a full floor only the subtree that changed is laid out again. A period that is the twin of one already
tried takes its rectangles, and only its flows are priced.
"""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import (
    BARRED,
    PENALTY,
    REFUSED,
    VARIATES,
    PenaltyControl,
    Rates,
    State,
    annealer,
    draw,
    draw_threshold,
    inlined,
    pick,
    signed,
)
from floorshift_plugins.hall.slicing.edits import NOTHING
from floorshift_plugins.hall.slicing.estimates import Partners, estimate_rise
from floorshift_plugins.hall.slicing.proposals import (
    ADVANCE,
    HOLD,
    KIND,
    POUR,
    TARGETING,
    Proposal,
    draw_leaves,
    edit,
    edit_table,
)
from floorshift_plugins.hall.slicing.tree import Trees, lay_out, place
from floorshift_plugins.hall.tiling.encoding import Tiling
from floorshift_plugins.hall.tiling.instance import CENTRE_X, Instance
from floorshift_plugins.hall.tiling.pricing import Version, handling, spacing_violation
from floorshift_plugins.hall.tiling.walk import (
    HOPELESS,
    TilingWalk,
    attempt,
    copy,
    copy_period,
    differ,
    draw_interval,
    period_rise,
)

_STRICT = PenaltyControl(Rates(1.1, 0.98), least_per_degree=0.3)
_LENIENT = PenaltyControl(Rates(1.1, 1 / 1.1), least_per_degree=0.01)
"""A walk spends a sixth of its time on violations, or half. Half does better where cuts can give way."""
_ADAPTING_INTERVAL = 4
"""In steps for each department."""
_STRIDE_WORK = 3_000_000
"""What takes a millisecond or two."""


class _TreeEdits(NamedTuple):
    trees: Trees
    partners: Partners
    table: Ints
    """The `edit_table`."""
    home: Ints
    """The layout that comes before the first period's."""
    scratch: Ints
    variates: Floats


class TreeWalk(TilingWalk):
    """`home` is today's tree, if the walk may borrow from that."""

    def __init__(
        self,
        encoding: Tiling,
        genome: Ints,
        rng: np.random.Generator,
        trees: Trees,
        partners: Partners,
        home: Ints | None,
    ) -> None:
        instance = encoding.instance
        periods, count = instance.areas.shape
        size = trees.indexes.shape[2]
        table = edit_table(
            blanks=size >= 2 * count,
            footprints=len(trees.needs.rigid) > 0,
            past=periods > 1 or home is not None,
            future=periods > 1,
        )
        # With no home, the first period borrows from itself, which changes nothing.
        home = np.zeros(0, np.int32) if home is None else home
        neighbourhood = _TreeEdits(trees, partners, table, home, np.zeros(size, np.int32), VARIATES)
        control = _LENIENT if instance.roomy.all() else _STRICT
        control = control._replace(interval=_ADAPTING_INTERVAL * count, most=encoding.ceiling)
        work = (instance.flows[0].size / 6 or instance.pairs.shape[1]) + 8 * size + 100
        super().__init__(
            encoding, genome, rng, _anneal, neighbourhood, control, count**2, _STRIDE_WORK / work
        )
        self._penalised_at = encoding.ceiling
        self.ledger[PENALTY] = _STRICT.least_per_degree * encoding.ceiling

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        if temperature:  # The right penalty weight is about in proportion to it.
            self.ledger[PENALTY] = min(self.ledger[PENALTY] / self._penalised_at * temperature, self._ceiling)
            self._penalised_at = temperature
        return super().take(steps, temperature, kind)


@inlined
def take_tree_edits(
    state: State,
    most: int,
    temperature: float,
    neighbourhood: _TreeEdits,
    instance: Instance,
    now: Version,
    trial: Version,
    sums: Floats,
    moves: int,
) -> int:
    """Take `most` steps."""
    trees, partners, table, home, scratch, variates = neighbourhood
    periods, count = instance.areas.shape
    penalty = state.ledger[PENALTY]
    for _ in range(most):
        bits = draw(state.stream)
        choice = table[pick(bits, 0, len(table))]
        anchor = signed(pick(bits, 1, periods))
        leaf, other = draw_leaves(
            instance, trees, anchor, now.plan[anchor], choice[TARGETING], draw(state.stream)
        )
        proposal = choice, leaf, other, draw(state.stream)
        threshold = draw_threshold(temperature, variates, bits)
        start, end, is_scan = 0, 1, False
        if periods > 1:
            start, end, is_scan = draw_interval(
                moves, choice[KIND] < HOLD, draw(state.stream), anchor, periods
            )
        # Blanks shift so easily that they would make any temperature seem hot.
        shows_heat = max(leaf, other) < count and choice[KIND] < POUR

        # Most edits are bad in every period, so the anchor is asked first. A fixed interval is lost with any.
        anchor_decides = is_scan or (periods == 1 and not instance.charged[0])
        box = now.boxes[anchor + 1]
        if (
            anchor_decides
            and estimate_rise(instance, partners, trees, anchor, box, proposal, penalty)
            > threshold + temperature
        ):
            state.outcomes[BARRED] += not shows_heat
            continue

        source = now.plan[start - 1] if start else home if len(home) else now.plan[0]
        if choice[KIND] == ADVANCE:
            source = now.plan[min(end, periods - 1)]
        for offset in range(end - start):
            t = anchor + offset - (end - start) * (anchor + offset >= end)
            if t != anchor and _are_twins(trees, now, t, anchor):
                copy_period(trial, anchor, trial, t)
            elif not _edit_period(instance, trees, now, trial, t, proposal, source, scratch):
                if t == anchor:
                    outcome = BARRED
                    break
                copy_period(now, t, trial, t)
            is_hopeless = (
                penalty * (trial.violations[t] - now.violations[t]) > threshold + HOPELESS * temperature
            )
            trial.handling[t] = np.inf if is_hopeless else handling(instance, t, trial.boxes[t + 1], sums)
            is_refused = period_rise(now, trial, t, penalty) >= threshold
            if is_refused if anchor_decides and t == anchor else is_hopeless and not is_scan:
                outcome = REFUSED if threshold <= trial.handling[t] - now.handling[t] < np.inf else BARRED
                break
        else:
            outcome, start, end = attempt(state, instance, now, trial, sums, start, end, is_scan, threshold)
            for t in range(start, end):
                box = now.boxes[t + 1]
                now.violations[t] = place(instance, trees, t, now.plan[t], box) + spacing_violation(
                    instance, t, box
                )
        state.outcomes[outcome if shows_heat else BARRED] += 1
    return most


_anneal = annealer(take_tree_edits)


@inlined
def _are_twins(trees: Trees, now: Version, t: int, other: int) -> bool:
    """Whether two periods have the same tree and the same needs, and so the same rectangles."""
    return bool(trees.needs.eras[t] == trees.needs.eras[other] and not differ(now.plan[t], now.plan[other]))


@inlined
def _edit_period(
    instance: Instance,
    trees: Trees,
    now: Version,
    trial: Version,
    t: int,
    proposal: Proposal,
    source: Ints,
    scratch: Ints,
) -> bool:
    """Give the trial's period t its layout, box and violation. Returns whether the edit changed it."""
    layout, box = trial.plan[t], trial.boxes[t + 1]
    copy(now.plan[t], layout)
    top = edit(trees, t, now.plan[t], layout, proposal, source, scratch)
    if top == NOTHING or not differ(layout, now.plan[t]):
        return False
    # Handling needs only the centres. Moves, `apart` and `adjacency` go by the edges.
    needs_edges = (
        instance.charged[t]
        or instance.charged[t + 1]
        or len(instance.spacing.partner) + len(instance.walls) > 0
    )
    for side in range(0 if needs_edges else CENTRE_X, len(box)):
        copy(now.boxes[t + 1, side], box[side])
    top = trees.indexes.shape[2] - 1 if instance.roomy[t] else top
    shapes = lay_out(instance, trees, t, len(now.plan), layout, top, box)
    trial.violations[t] = shapes + spacing_violation(instance, t, box)
    return True
