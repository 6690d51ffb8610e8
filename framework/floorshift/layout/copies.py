"""Interchangeable departments, and the cheapest way to share the flows among them."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats

Indices = NDArray[np.intp]

_MOST_LOTS = 120
"""Up to so many lots, an assignment problem is solved sooner than a linear programme."""
_TIE_BREAK = 1e-12
"""The share of the longest trip by which pairing in order, first with first, is preferred."""
_LONGEST = 1e6
"""The longest trip in a linear programme, whose solver has an absolute tolerance."""


def checked_copies(value: Any, departments: Collection[str]) -> dict[str, tuple[str, ...]]:
    """The departments of each kind that a problem's `copies` describes."""
    copies: dict[str, tuple[str, ...]] = {}
    kind_of: dict[str, str] = {}
    for key, listed in fields.table("copies", {} if value is None else value).items():
        kind = fields.name("copies", key)
        copies[kind] = fields.names(f"copies.{kind}", listed)
        for department in copies[kind]:
            fields.member(f"copies.{kind}", department, departments, "department")
            if (other := kind_of.setdefault(department, kind)) != kind:
                raise InputError(
                    f'"copies" has "{department}" under both "{other}" and "{kind}". Keep it in one kind.'
                )
    return copies


def kind_numbers(copies: Mapping[str, Sequence[str]], departments: Sequence[str]) -> Indices:
    """The number of each department's kind. One that is no copy is a kind of its own."""
    first_of = {department: listed[0] for listed in copies.values() for department in listed}
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(first_of.get(d, d), len(numbers)) for d in departments], np.intp)


def paired(flows: Floats, kind_of: Indices, distances: Floats) -> Floats:
    """One period's flows as they are sent over these distances: NaN for the absent, infinite with no way.

    All that passes from one kind to another is shared equally among the copies that are present. Flows
    within a kind stay as given. So does a negative total, which is a wish to stand apart and makes no trip.
    """
    sent = flows.copy()
    present = ~np.isnan(distances.diagonal())
    totals = shared_totals(flows, kind_of, present)
    sent[(totals > 0)[np.ix_(kind_of, kind_of)]] = 0
    for amounts, senders, receivers in transports(totals, kind_of, present):
        pairs = senders[:, :, None], receivers[:, None, :]
        lots = cheapest_lots(distances[pairs])
        sent[pairs] = amounts[:, None, None] * lots / lots[0].sum()
    return sent


def shared_totals(flows: Floats, kind_of: Indices, present: NDArray[np.bool_] | None = None) -> Floats:
    """Kinds × kinds: the flow that copies share, and 0 where flows stay as given."""
    count = int(kind_of.max()) + 1
    blocks = kind_of[:, None] * count + kind_of
    totals = np.bincount(blocks.ravel(), flows.ravel(), count * count).reshape(count, count)
    has_copies = np.bincount(kind_of) > 1
    is_open = np.bincount(kind_of, present) > 0
    shared = np.logical_or.outer(has_copies, has_copies) & np.outer(is_open, is_open)
    np.fill_diagonal(shared, False)
    return np.where(shared, np.maximum(totals, 0), 0.0)


def add_up(flows: Floats, kind_of: Indices) -> bool:
    """Whether the periods' flows are paired as their sum is. They are not if a total changes its sign."""
    if len(set(kind_of.tolist())) == len(kind_of):
        return True
    shared = np.array([shared_totals(chart, kind_of) > 0 for chart in flows])
    mixed = (shared.any(axis=0) & ~shared)[:, kind_of[:, None], kind_of]
    return not flows[mixed].any()


def without_choice(flows: Floats, kind_of: Indices) -> Floats:
    """One period's flows as they are sent in any layout, with 0 where both ends have a choice of copies."""
    sizes, blocks = np.bincount(kind_of), np.ix_(kind_of, kind_of)
    shares = shared_totals(flows, kind_of) / np.outer(sizes, sizes)
    has_choice = np.minimum.outer(sizes, sizes) > 1
    return np.where(shares[blocks] > 0, (shares * ~has_choice)[blocks], flows)


def lot_sizes(flows: Floats, kind_of: Indices) -> Floats:
    """Kinds × kinds: the amount of which every paired flow is a multiple, with all departments present."""
    sizes = np.bincount(kind_of)
    return np.asarray(shared_totals(flows, kind_of) / np.lcm.outer(sizes, sizes))


def transports(
    totals: Floats, kind_of: Indices, present: NDArray[np.bool_]
) -> Iterator[tuple[Floats, Indices, Indices]]:
    """The transportation problems, in batches of one shape: each one's amount, senders and receivers."""
    by_kind = np.flatnonzero(present)[np.argsort(kind_of[present], kind="stable")]
    sizes = np.bincount(kind_of[present], minlength=len(totals))
    starts = np.cumsum(sizes) - sizes
    sources, targets = np.nonzero(totals)
    for sending, receiving in set(zip(sizes[sources].tolist(), sizes[targets].tolist(), strict=True)):
        alike = (sizes[sources] == sending) & (sizes[targets] == receiving)
        senders = by_kind[starts[sources[alike], None] + np.arange(sending)]
        receivers = by_kind[starts[targets[alike], None] + np.arange(receiving)]
        yield totals[sources[alike], targets[alike]], senders, receivers


def cheapest_lots(lengths: Floats) -> Floats:
    """For problems × senders × receivers lengths, how many equal lots each pair carries at least cost.

    The number of lots is the least that both senders and receivers can share equally. As few as can be
    go where the length is not finite.
    """
    _, sending, receiving = lengths.shape
    if 1 in (sending, receiving):
        return np.ones(lengths.shape)
    lots = math.lcm(sending, receiving)
    has_way = np.isfinite(lengths)
    longest = lengths.max(axis=(1, 2), where=has_way, initial=0, keepdims=True)
    costs = np.where(has_way, lengths / np.where(longest > 0, longest, 1), lots + 1)
    costs += _TIE_BREAK * np.subtract.outer(np.linspace(0, 1, sending), np.linspace(0, 1, receiving)) ** 2
    if lots <= _MOST_LOTS:
        return _by_assignment(costs, lots)
    return np.array([_by_linear_programme(one, lots) for one in costs])


def _by_assignment(costs: Floats, lots: int) -> Floats:
    from scipy.optimize import linear_sum_assignment

    count, sending, receiving = costs.shape
    sender = np.arange(lots) * sending // lots
    receiver = np.arange(lots) * receiving // lots
    chosen = np.array([linear_sum_assignment(one)[1] for one in costs[:, sender[:, None], receiver]])
    carried = np.zeros(costs.shape)
    np.add.at(carried, (np.arange(count)[:, None], sender, receiver[chosen]), 1)
    return carried


def _by_linear_programme(costs: Floats, lots: int) -> Floats:
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    sending, receiving = costs.shape
    pair = np.arange(costs.size)
    sender, receiver = np.divmod(pair, receiving)
    sums = coo_array((np.ones(2 * costs.size), (np.r_[sender, sending + receiver], np.r_[pair, pair])))
    shares = np.repeat([lots // sending, lots // receiving], costs.shape)
    # The simplex method ends at a vertex, where every pair carries whole lots.
    solved = linprog(costs.ravel() * _LONGEST, A_eq=sums, b_eq=shares, method="highs-ds")
    return np.asarray(np.rint(solved.x).reshape(costs.shape) + 0.0)
