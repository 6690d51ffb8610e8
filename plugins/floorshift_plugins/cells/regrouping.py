"""Exchange whole clusters of departments.

Departments with heavy flows between them settle side by side early in a cooling. No swap can then shift one,
since it would tear the cluster apart. So a step here gives two clusters each other's places, and tidies each
by swaps before it is judged. Clusters of clusters change places as a kick, which such steps then tidy.
"""

import functools
import math
import weakref
from collections.abc import Iterator

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Floats, Ints, LayoutString
from floorshift.layout.kernels import (
    VARIATES,
    Stream,
    Swaps,
    draw,
    draw_threshold,
    inlined,
    kernel,
    make_swap,
    new_stream,
    pick,
    signed,
    swap_change,
)

_CONTRAST = 3
"""A cluster's members have so many times more flow with each other than with the nearest outside it."""
_SMALLEST = 3
_FEWEST = 4
_LEAST_INNER_SHARE = 0.5
"""It takes so many clusters, of so many departments, with this share of all the flow inside them."""
_KICK_SHARE = 0.7
_HOTTEST_QUANTILE = 0.15
_COOLING = (1, 0.5, 0.25, 0.12, 0.06, 0)
"""A round's temperatures, as shares of a low quantile of the rises that its steps would bring."""
_STEPS_PER_CLUSTER = 12
"""At one temperature."""
_MOST_PASSES = 4


class _Clusters:
    """Those of a problem. One may lie within another."""

    def __init__(self, flows: Floats) -> None:
        weights = np.abs(flows.sum(axis=0))
        np.fill_diagonal(weights, 0)
        found = sorted(_agglomerated(weights + weights.T), key=len)
        small = [members for members in found if len(members) <= math.sqrt(len(weights)) + 1]
        self.large = found[len(small) :]
        self.first = np.cumsum([0, *map(len, small)])
        self.members = np.array([i for members in small for i in members], np.int32)
        """A small cluster's members are those from `first[k]` up to `first[k + 1]`."""
        is_inner = np.zeros(weights.shape, bool)
        for members in small:
            is_inner[np.ix_(members, members)] = True
        self.matter = len(small) >= _FEWEST and weights[is_inner].sum() > _LEAST_INNER_SHARE * weights.sum()


def _agglomerated(affinity: Floats) -> Iterator[list[int]]:
    """The clusters that stand out under average linkage, which a chain of nearest neighbours finds."""
    np.fill_diagonal(affinity, -np.inf)
    members = {i: [i] for i in range(len(affinity))}
    cohesion = np.zeros(len(affinity))
    chain: list[int] = []
    while len(members) > 1:
        chain = chain or [next(iter(members))]
        last = affinity[chain[-1]]
        if len(chain) == 1 or last[chain[-2]] < last.max():
            chain.append(int(last.argmax()))
            continue
        i, j = pair = [chain.pop(), chain.pop()]
        for k in pair:
            if len(members[k]) >= _SMALLEST and cohesion[k] > _CONTRAST * affinity[i, j]:
                yield members[k]
        cohesion[i] = affinity[i, j]
        merged = np.average(affinity[pair], axis=0, weights=[len(members[k]) for k in pair])
        affinity[i] = affinity[:, i] = merged
        affinity[:, j] = -np.inf
        members[i] = members[i] + members.pop(j)


_KNOWN: "weakref.WeakKeyDictionary[floorshift.Problem, _Clusters]" = weakref.WeakKeyDictionary()


def _clusters_of(problem: floorshift.Problem) -> _Clusters:
    return _KNOWN.get(problem) or _KNOWN.setdefault(problem, _Clusters(problem.flows))


@floorshift.suits(LayoutString)
@attrs.frozen
class Regrouping:
    """Short coolings in which whole clusters of departments change places."""

    rounds: int = parameter(10, "The coolings in a call. The best is kept.", least=1, tune=(1, 40))

    def refusal(self, encoding: LayoutString) -> str | None:
        return None if _clusters_of(encoding.problem).matter else "its flows form no clusters. Use annealing."

    def __call__(self, plan: Genome, run: Run) -> Genome:
        clusters = _clusters_of(run.problem)
        encoding: LayoutString = run.encoding
        cooled = functools.partial(_cooled, clusters, run)
        for _ in range(self.rounds):
            if not run.expired:
                trial = encoding.alternate(_kicked(plan, clusters.large, run.rng), cooled)
                plan = run.score([plan, trial])[0].genome
        return plan


def _kicked(plan: Genome, large: list[list[int]], rng: np.random.Generator) -> Genome:
    """Often, the plan with two large clusters exchanged. Their members are listed cluster by cluster."""
    if len(large) < 2 or rng.random() > _KICK_SHARE:
        return plan
    one, other = (large[k] for k in rng.choice(len(large), 2, replace=False))
    names = np.arange(plan.shape[1], dtype=plan.dtype)
    for i, j in zip(one, other, strict=False):
        names[[i, j]] = names[[j, i]]
    return names[plan]


def _cooled(clusters: _Clusters, run: Run, encoding: LayoutString, plan: Genome) -> Genome:
    swaps, sizes = encoding.swaps(plan, gain_table=False), np.diff(clusters.first)
    made = np.empty((_MOST_PASSES * sizes.max() ** 2, 2), np.int64)
    rises = np.empty(_STEPS_PER_CLUSTER * len(sizes))
    take = functools.partial(_take_steps, swaps, clusters.first, clusters.members, made, rises, VARIATES)
    take(new_stream(run.rng), 0.0)
    uphill = rises[np.isfinite(rises) & (rises > 0)]
    hot = np.quantile(uphill, _HOTTEST_QUANTILE * run.rng.random()) if len(uphill) else 0.0
    for share in _COOLING:
        if not run.expired:
            take(new_stream(run.rng), share * hot)
            run.steps += len(rises)
    return swaps.plan


@kernel
def _take_steps(
    swaps: Swaps,
    first: Ints,
    members: Ints,
    made: Ints,
    rises: Floats,
    variates: Floats,
    stream: Stream,
    temperature: float,
) -> None:
    """Take a step for each of `rises`, and note there what it would add. `made` is scratch for its swaps."""
    periods, count = len(swaps.plan), len(first) - 1
    for step in range(len(rises)):
        bits, more_bits = draw(stream), draw(stream)
        # Clusters that are near in the list are alike in size, and often belong together.
        g = signed(pick(bits, 0, count))
        h = (g + signed(pick(bits, 1, 1 + signed(pick(bits, 2, count))))) % count
        one, other = members[first[g] : first[g + 1]], members[first[h] : first[h + 1]]
        location_of = swaps.draft.location_of[1 + signed(pick(more_bits, 0, periods))]
        x, y = signed(pick(more_bits, 1, len(one))), signed(pick(more_bits, 2, len(other)))
        rise, length = 0.0, min(len(one), len(other))
        for k in range(length):
            a, b = location_of[one[(x + k) % len(one)]], location_of[other[(y + k) % len(other)]]
            rise += swap_change(swaps, a, b, 0, periods)
            make_swap(swaps, a, b, 0, periods)
            made[k, 0], made[k, 1] = a, b
        for cluster in (one, other):
            change, length = _tidy(swaps, cluster, location_of, made, length)
            rise += change
        rises[step] = rise
        if rise > draw_threshold(temperature, variates, bits):
            for k in range(length - 1, -1, -1):
                make_swap(swaps, made[k, 0], made[k, 1], 0, periods)


@inlined
def _tidy(swaps: Swaps, cluster: Ints, location_of: Genome, made: Ints, length: int) -> tuple[float, int]:
    """Make the swaps within a cluster that pay, and list them. Returns their change, and the new length."""
    total = 0.0
    for _ in range(_MOST_PASSES):
        before = length
        for k in range(len(cluster)):
            for m in range(k):
                a, b = location_of[cluster[k]], location_of[cluster[m]]
                change = swap_change(swaps, a, b, 0, len(swaps.plan))
                if change < 0:
                    make_swap(swaps, a, b, 0, len(swaps.plan))
                    made[length, 0], made[length, 1] = a, b
                    length += 1
                    total += change
        if length == before:
            break
    return total, length
