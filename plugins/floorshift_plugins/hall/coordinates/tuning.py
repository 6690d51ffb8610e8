"""The settings of a walk, in units of the flows and sizes, so that they suit every floor."""

from collections.abc import Mapping

import attrs

from floorshift_plugins.hall.coordinates import steps


@attrs.frozen(kw_only=True)
class MetricTuning:
    """The settings that depend on the metric, and on whether there are moves."""

    shares: Mapping[int, int]
    """How often each kind of step is tried."""
    grain: float
    """Long slides are multiples of this share of a path, and so keep gaps that just fit a vehicle."""
    cost_scale: float
    """What it costs to put a department one place wrong, as a multiple of its flows times its side."""
    softness: float
    """The overlap that each department may have at a temperature of one cost scale."""
    least_weight: float
    """The least penalty weight of a department, in cost scales."""
    pair_increase: float
    """The share by which the weight of two that overlap rises at each adjustment."""
    firming: float
    """An attempt to settle takes this share of the steps of the cooling."""
    chill: float
    """It ends at this share of the cooling's last temperature."""
    soft_share: float
    """A cooling that must hurry takes this share of what is left of the run. The rest is for settling."""
    longest: float
    """The most of a timed run that a cooling is drawn out to, beyond its steps."""
    cold: float
    mild: float
    """The temperatures, in cost scales, that stand for the last heat, and for a reannealing's warmest."""
    brevity: float
    """A cooling that starts from no more than that takes this share of its steps."""


BLOCKS = MetricTuning(
    shares={
        steps.SLIDE: 60,
        steps.TWIST: 18,
        steps.JUMP: 5,
        steps.ALIGN: 20,
        steps.BESIDE: 70,
        steps.INSERT: 15,
        steps.TOW: 16,
        steps.VISIT: 60,
        steps.TOUCH: 30,
        steps.SWAP: 30,
        steps.TRADE: 15,
        steps.MIRROR: 15,
        steps.STACK: 7,
    },
    grain=0.0,
    cost_scale=1.0,
    softness=0.32,
    least_weight=0.23,
    pair_increase=0.1,
    firming=0.3,
    chill=1.0,
    soft_share=0.62,
    longest=1.0,
    cold=0.03,
    mild=0.64,
    brevity=1.0,
)

ONE_LAYOUT = attrs.evolve(
    BLOCKS, softness=0.7, least_weight=0.06, pair_increase=0.25, cold=0.012, mild=0.27, brevity=0.2
)
"""With no moves to weigh, overlaps can be slight in weight, and those that last grow heavy fast. So light
departments find their places while heavy ones are still pressed together, over many short reannealings."""

ALONG_AISLES = attrs.evolve(
    BLOCKS, cost_scale=1.6, softness=0.09, least_weight=1.3, firming=0.2, chill=0.12, soft_share=0.78
)
"""Overlaps weigh more, or they come to hold ways open, and cannot be removed without closing those.
The linear programme cannot change a way's doors, so the last steps are colder."""

OVER_THE_FLOOR = attrs.evolve(
    ALONG_AISLES,
    shares={
        **BLOCKS.shares,
        steps.SLIDE: 25,
        steps.BESIDE: 45,
        steps.INSERT: 55,
        steps.VISIT: 80,
        steps.STACK: 2,
    },
    grain=0.25,
    longest=0.5,
    mild=0.4,
    brevity=0.4,
)
"""Nearly every slide must be routed, and routes over the free floor are slow to find. So there are fewer.
Once the outline has set, many short and mild reannealings gain more than a longer cooling."""

HOMING_SHARES = {steps.HOME: 30, steps.OUST: 10}
"""The steps that need a place to go back to."""
CLIMBING_SHARES = {steps.CLIMB: 10}
"""Partners gather on a storey while it is hot, and one by one they could never leave it."""
