"""The order in which a plan's moves can be made, so that no department finds its new place taken."""

import enum
import heapq
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from floorshift.layout import Move, Place, Plan, Plant
from floorshift.layout.floor import gaps_between

_TOUCHING = 1e-9
"""Two places that overlap by no more than this share of the floor only touch."""

Waits = list[set[int]]
"""For each department that moves, the others that stand on its new place."""


class Action(enum.StrEnum):
    """What is done with a department as a period begins."""

    CLEAR = "Clear away"
    PARK = "Park"
    MOVE = "Move"
    UNPARK = "Move from parking"
    OPEN = "Set up"


class Step(NamedTuple):
    """One thing to do. A department that closes or opens has no `move`."""

    action: Action
    department: str
    move: Move | None = None

    @property
    def words(self) -> str:
        """As in "park Saw"."""
        is_plain = self.action in (Action.MOVE, Action.UNPARK)
        return self.department if is_plain else f"{self.action.lower()} {self.department}"


def steps_of(problem: Plant, plan: Plan, moves: Sequence[Move]) -> Iterator[list[Step]]:
    """For each period: clear away what closes, make the moves, and set up what opens."""
    before, floor = problem.current_places, problem.drawn_floor
    slack = _TOUCHING * max(floor.width, floor.height)
    for period, after in enumerate(map(problem.places, plan)):
        own = [move for move in moves if move.period == period]
        waits = _waits([move.department for move in own], before, after, slack)
        steps = [Step(Action.CLEAR, name) for name in before if name not in after]
        steps += (Step(action, own[i].department, own[i]) for action, i in _in_order(waits))
        # What today's layout leaves out is taken to be there already, if it is fixed or if that is all.
        stays = {name for name, place in after.items() if not period and (place.fixed or not before)}
        yield steps + [Step(Action.OPEN, name) for name in after if name not in before and name not in stays]
        before = after


def _waits(
    names: Sequence[str], before: Mapping[str, Place], after: Mapping[str, Place], slack: float
) -> Waits:
    if any(place.site for place in after.values()):
        holders = {before[name].site: i for i, name in enumerate(names) if name in before}
        sites = (after[name].site for name in names)
        return [{holders[site]} - {i} if site in holders else set() for i, site in enumerate(sites)]
    known = [i for i, name in enumerate(names) if name in before]
    gaps = gaps_between([after[name].box for name in names], [before[names[i]].box for i in known])
    overlaps = gaps.max(axis=-1) < -slack
    return [{known[k] for k in np.flatnonzero(row)} - {i} for i, row in enumerate(overlaps)]


def _to_park(waits: Waits) -> set[int]:
    """Few departments without which none waits in a circle: a feedback vertex set.

    Each in turn is bypassed, so that those who waited for it wait for what it did. One that has come to wait
    for itself must be parked. Bypassing one with a single link either way loses nothing (Levy and Low, 1988),
    so those go first, and then whichever adds the fewest links.
    """
    ahead = [set(others) for others in waits]
    behind = _waiting_for(waits)

    def rank(i: int) -> tuple[int, int]:
        return -1 if i in ahead[i] else max(len(ahead[i]) - 1, 0) * max(len(behind[i]) - 1, 0), i

    queue, done, parked = sorted(map(rank, range(len(waits)))), set[int](), set[int]()
    while queue:
        i = (entry := heapq.heappop(queue))[1]
        if i in done or entry != rank(i):
            continue
        done.add(i)
        if i in ahead[i]:
            parked.add(i)
        for links, others in ((ahead, behind), (behind, ahead)):
            for other in others[i] - {i}:
                links[other].remove(i)
                links[other] |= set() if i in parked else links[i]
        for other in ahead[i] | behind[i]:
            heapq.heappush(queue, rank(other))
    return parked


def _in_order(waits: Waits) -> Iterator[tuple[Action, int]]:
    """Each goes as soon as its place is free. One is parked only when nothing else can move."""
    to_park, parked, behind = _to_park(waits), set[int](), _waiting_for(waits)
    ready = [i for i, others in enumerate(waits) if not others][::-1]
    while ready or to_park:
        if ready:
            i = ready.pop()
            yield Action.UNPARK if i in parked else Action.MOVE, i
        else:
            i = min(to_park, key=lambda one: (len(waits[one]), one))
            to_park.remove(i)
            parked.add(i)
            yield Action.PARK, i
        for other in sorted(behind[i]):
            waits[other].remove(i)
            if not waits[other]:
                ready.append(other)
        behind[i].clear()


def _waiting_for(waits: Waits) -> Waits:
    behind: Waits = [set() for _ in waits]
    for i, others in enumerate(waits):
        for other in others:
            behind[other].add(i)
    return behind
