"""The prices at which a walk may break the rules. Each rises while its rule is broken, and else sinks.

Two departments pay for an overlap by the sum of their pressures, times a factor for the pair. Pressures keep
the layout as a whole about as soft as is asked. A pair's factor parts two that are stuck in each other.
"""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.records import Record, Records, record
from floorshift_plugins.hall.coordinates.site import FIXED, Site
from floorshift_plugins.hall.coordinates.spots import clash, link_excess
from floorshift_plugins.hall.coordinates.strips import Strips, near, span, take

TERMS = record(f8="per_side softness growth least most overspending access per_move")
"""per_side: one over the side of a typical department, which is the unit of every excess.
softness: the overlap that a department may have before its pressure rises.
growth: how fast the factor of an overlapping pair rises.
least, most: the bounds on a pressure.
overspending: the price of a unit of breach of the rules on moves.
access: the price of a department that is cut off, or of a trip with no way.
per_move: a token price, so that even a free move is not made for nothing.
"""
BEARER = record(f8="pressure overlap")

_ADAPTING, _FORGETTING = 0.016, 0.19
_ACCESS_RISE, _ACCESS_FALL = 1.3, 0.997
"""So a walk is seldom cut off. While it is, every step has to be routed."""
_NOTICED = 0.09
"""The share of the softness from which one overlap counts against its pair."""
_FAR = 1e4
"""The most that a pair's factor can be, and the most that a rule can cost in pressures."""


class Tolls(NamedTuple):
    """n departments."""

    terms: Records
    """Only one."""
    bearers: Records
    """n: each department's pressure, and its overlaps at the last repricing."""
    pairs: Floats
    """n × n."""
    links: Floats
    """For each link, the price of a unit of excess."""


def new_tolls(site: Site, price: float) -> Tolls:
    """Tolls that all start at one price."""
    count = site.facts.shape[1]
    terms, bearers = np.zeros(1, TERMS), np.zeros(count, BEARER)
    terms["per_side"], terms["overspending"], bearers["pressure"] = 1 / site.side, price, price
    terms["access"] = price
    return Tolls(terms, bearers, np.ones((count, count)), np.full(len(site.links), price))


@inlined
def overlap(terms: Record, one: Record, other: Record) -> float:
    """The size of an overlap. A shallow one counts for little, so that unlike departments can swap."""
    across, down = clash(one, other)
    depth = min(across, down) * terms.per_side
    size = depth * (max(across, down) * terms.per_side + 0.15) * (0.37 + 1.8 * depth)
    return float(size if min(across, down) > min(one.slack, other.slack) else 0.0)


@inlined
def toll(tolls: Tolls, i: int, j: int) -> float:
    """The price of a unit of overlap between two departments."""
    return float((tolls.bearers[i].pressure + tolls.bearers[j].pressure) * tolls.pairs[i, j])


@inlined
def reprice(
    site: Site, spots: Records, strips: Strips, tolls: Tolls, overspent: float, cut_off: bool
) -> None:
    """Adjust the prices, and work out each spot's load afresh."""
    (periods, count), terms = site.facts.shape, tolls.terms[0]
    terms.overspending = _bounded(terms, terms.overspending * (1.1 if overspent else 0.97), _FAR)
    terms.access = _bounded(terms, terms.access * (_ACCESS_RISE if cut_off else _ACCESS_FALL), _FAR)
    for p in range(len(tolls.links)):
        tolls.links[p] = _bounded(terms, tolls.links[p] * 0.98, _FAR)
    for i in range(count):
        bearer = tolls.bearers[i]
        factor = 1 + _ADAPTING if bearer.overlap > terms.softness * periods else 1 - _ADAPTING
        bearer.pressure, bearer.overlap = _bounded(terms, bearer.pressure * factor, 1.0), 0.0
        for j in range(count):
            tolls.pairs[i, j] -= (tolls.pairs[i, j] - 1) * _FORGETTING

    # The first pass finds what is broken, and the second goes by the prices that this has raised.
    for turn in range(2 * periods):
        t, finding = turn % periods, turn < periods
        for i in range(count):
            here, facts = spots[t + 1, i], site.facts[t, i]
            here.load, at = 0.0, span(strips, here, here.gap)
            for word in range(strips.sets.shape[1] if facts.kind > FIXED else 0):
                found = near(strips, t, word, at)
                while found:
                    j, found = take(found, word)
                    size = overlap(terms, here, spots[t + 1, j]) * (signed(j) != i)
                    here.load += size * toll(tolls, unsigned(i), j)
                    tolls.bearers[i].overlap += size * finding
                    if finding & (size > terms.softness * _NOTICED):
                        tolls.pairs[i, j] = min(tolls.pairs[i, j] * (1 + terms.growth / periods), _FAR)
            for p in range(facts.first_link, facts.last_link if finding and facts.kind else 0):
                link = site.links[p]
                if site.facts[t, link.other].kind and link_excess(
                    site.metric, link, here, spots[t + 1, link.other]
                ):
                    tolls.links[p] *= 1.07


@inlined
def _bounded(terms: Record, price: float, times: float) -> float:
    return float(min(max(price, terms.least), terms.most * times))
