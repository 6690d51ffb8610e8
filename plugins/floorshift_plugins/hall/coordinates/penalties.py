"""The penalty weights on free coordinates, where each rule has its own. All adapt as the annealer's does.

Two departments pay for an overlap by the sum of their weights, times a factor for the pair. The weights keep
the layout as a whole about as soft as is asked. A pair's factor parts two that are stuck in each other.
"""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import Rates, adapted, inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.records import Record, Records, filled, record
from floorshift_plugins.hall.coordinates.site import FIXED, Site
from floorshift_plugins.hall.coordinates.spots import clash, link_excess
from floorshift_plugins.hall.coordinates.strips import Strips, near, span, take

_COMMON = record(f8="multiplier per_side softness pair_increase least most limits access per_move")
"""multiplier: what all penalties are multiplied by.
per_side: one over the side of a typical department, which is the unit of every excess.
softness: the overlap that a department may have before its weight rises.
pair_increase: by what share the factor of a pair rises, if they overlap in every period.
least, most: the bounds on a department's weight.
limits: the weight of a violation of the limits on moves.
access: that of a department that is cut off, or of a trip with no way.
per_move: a token cost, so that even a free move is not made for nothing.
"""

_DEPARTMENT_RATES = Rates(1.016, 0.984)
_LIMIT_RATES = Rates(1.1, 0.97)
_LINK_RATES = Rates(1.07, 0.98)
_ACCESS_RATES = Rates(1.3, 0.997)
"""So a walk is seldom cut off. While it is, every step has to be routed."""
_PAIR_DECREASE = 0.81
"""The share of a pair's factor above 1 that is left after each adjustment."""
_NOTICED = 0.09
"""The share of the softness from which one overlap counts against its pair."""
_MOST_FACTOR = 1e4
"""The most that a pair's factor can be, and the most that a rule can weigh beside a department."""

_LEAST_LENGTH = 0.15
"""What is added to the length of an overlap, in sides, so that two corners do not overlap for nothing."""
_SHALLOW_SLOPE = 0.37
_DEEPENING = 1.8
"""An overlap's size is its area times the first, plus the second for each side of its depth."""


class Penalties(NamedTuple):
    """n departments."""

    common: Records
    """Only one."""
    weights: Floats
    """n: each department's weight on its overlaps."""
    overlaps: Floats
    """n: their size at the last adjustment."""
    pairs: Floats
    """n × n factors."""
    links: Floats
    """For each link, the weight of a unit of excess."""


def new_penalties(site: Site, weight: float) -> Penalties:
    """Penalties that all start at one weight."""
    count = site.facts.shape[1]
    return Penalties(
        common=filled(_COMMON, 1, per_side=1 / site.side, limits=weight, access=weight),
        weights=np.full(count, weight),
        overlaps=np.zeros(count),
        pairs=np.ones((count, count)),
        links=np.full(len(site.links), weight),
    )


@inlined
def overlap(common: Record, one: Record, other: Record) -> float:
    """The size of an overlap. A shallow one counts for little, so that unlike departments can swap."""
    across, down = clash(one, other)
    depth = min(across, down) * common.per_side
    length = max(across, down) * common.per_side + _LEAST_LENGTH
    size = depth * length * (_SHALLOW_SLOPE + _DEEPENING * depth)
    return float(size if min(across, down) > min(one.slack, other.slack) else 0.0)


@inlined
def overlap_weight(penalties: Penalties, i: int, j: int) -> float:
    """The weight of a unit of overlap between two departments."""
    return float((penalties.weights[i] + penalties.weights[j]) * penalties.pairs[i, j])


@inlined
def adapt(
    site: Site, spots: Records, strips: Strips, penalties: Penalties, is_over_limit: bool, is_cut_off: bool
) -> None:
    """Adjust every weight, and work out each spot's load afresh."""
    periods, count = site.facts.shape
    _, weights, overlaps, pairs, links = penalties
    common = penalties.common[0]
    least, most = common.least, common.most * _MOST_FACTOR
    common.limits = adapted(common.limits, is_over_limit, _LIMIT_RATES, least, most)
    common.access = adapted(common.access, is_cut_off, _ACCESS_RATES, least, most)
    for i in range(count):
        is_too_soft = overlaps[i] > common.softness * periods
        weights[i] = adapted(weights[i], is_too_soft, _DEPARTMENT_RATES, least, common.most)
        overlaps[i] = 0.0
        for j in range(count):
            pairs[i, j] = 1 + (pairs[i, j] - 1) * _PAIR_DECREASE
        for p in range(site.facts[0, i].first_link, site.facts[0, i].last_link):
            link = site.links[p]
            links[p] = adapted(links[p], False, _LINK_RATES, least, most)
            for t in range(periods):
                is_binding = site.facts[t, i].kind and site.facts[t, link.other].kind
                if is_binding and link_excess(site, link, spots[t + 1, i], spots[t + 1, link.other]):
                    links[p] = adapted(links[p], True, _LINK_RATES, least, most)

    # The first pass raises the factors of the pairs that overlap, and the second has the loads that follow.
    pair_rates = Rates(1 + common.pair_increase / periods, 1.0)
    for turn in range(2 * periods):
        t, is_first_pass = turn % periods, turn < periods
        for i in range(count):
            here = spots[t + 1, i]
            here.load = 0.0
            at = span(strips, here, here.gap)
            for word in range(strips.sets.shape[1] if site.facts[t, i].kind > FIXED else 0):
                found = near(strips, t, word, at)
                while found:
                    j, found = take(found, word)
                    size = overlap(common, here, spots[t + 1, j]) * (signed(j) != i)
                    here.load += size * overlap_weight(penalties, unsigned(i), j)
                    overlaps[i] += size * is_first_pass
                    if is_first_pass & (size > common.softness * _NOTICED):
                        pairs[i, j] = adapted(pairs[i, j], True, pair_rates, 1.0, _MOST_FACTOR)
