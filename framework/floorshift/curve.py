"""What `tradeoff` returns: the cheapest plan for each number of moves, or the front against a term."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from floorshift.drawing.costs import difference
from floorshift.drawing.wording import counted, whole_percent
from floorshift.grounds import MEASURES, limits_in_words
from floorshift.layout import InputError, Plan
from floorshift.layout.pricing import figure
from floorshift.result import Result, moves_of, was_searched

_MOST_OF_IT = 0.8
STOPPED_EARLY = "The search was stopped early, so fewer moves may save more than this shows."


class Step(NamedTuple):
    """One point, as a row of a table. The saving and its share are against the first point."""

    moves: int
    cost: float
    saving: float
    share: float
    who: str
    """The departments that it moves, as in "Saw, Weld (2 times)"."""


@attrs.frozen(eq=False)
class Tradeoff:
    """The cheapest plan found for each number of moves that gains anything."""

    points: tuple[Result, ...]
    """From the fewest moves up, each cheaper than the one before."""
    optimal: bool = False
    """True only when it is proved that no plan is cheaper than a point without making more moves."""
    caveat: str = ""
    """Why the points say less than a whole search would."""

    @property
    def saving(self) -> float:
        """What the last point saves against the first."""
        return self.points[0].objective - self.points[-1].objective

    def share(self, point: Result) -> float:
        """How much of the saving a point has, from 0 to 1."""
        return (self.points[0].objective - point.objective) / self.saving if self.saving else 0.0

    @property
    def steps(self) -> list[Step]:
        """A row for each point."""
        first, steps = self.points[0].objective, []
        for point in self.points:
            counts = Counter(move.department for move in point.pricing.moves)
            who = ", ".join(name + f" ({count} times)" * (count > 1) for name, count in counts.items())
            steps.append(
                Step(moves_of(point), point.objective, first - point.objective, self.share(point), who)
            )
        return steps

    @property
    def knee(self) -> Result:
        """The first point with 80% of the saving. Where only the last has that, the one before it."""
        between = self.points[1:-1] or self.points[-1:]
        return next((point for point in between if self.share(point) >= _MOST_OF_IT - 1e-9), between[-1])

    @property
    def sentence(self) -> str:
        """As in "3 of the 11 moves give 80% of the saving."."""
        fewest, some, most = map(moves_of, (self.points[0], self.knee, self.points[-1]))
        if not self.saving:
            if not fewest:
                return f"No move {'pays' if self.optimal else 'was found to pay'}."
            if self.optimal:
                return f"The {self._binding} take {counted(fewest, 'move')}, and no further move pays."
            return f"No plan was found with fewer than {counted(fewest, 'move')}, and none cheaper with more."
        if some == most:
            fewer = "fewer save nothing" if self.optimal else "none was found with fewer"
            return f"The saving of {figure(self.saving)} takes {counted(most, 'move')}, and {fewer}."
        verb = "gives" if some == 1 else "give"
        return f"{some:,} of the {most:,} moves {verb} {whole_percent(self.share(self.knee))} of the saving."

    @property
    def standing(self) -> str:
        """What the saving is measured from, and how far the points are known to be the best."""
        first, last = self.points[0], self.points[-1]
        if moves := moves_of(first):
            known = f"that the {self._binding} allow" if self.optimal else "found"
            basis = f"the fewest moves {known} ({moves:,})"
        elif first.problem.current_layout is not None:
            basis = "keeping today’s layout"
        else:
            basis = f"the best layout {'' if first.optimal else 'found '}that never moves"
        limits = limits_in_words(last.problem.scope, last.pins.departments if last.pins else (), None)
        verdict = f"{'proved optimal' if self.optimal else 'the best found'}{limits}"
        return f"Savings are against {basis}. Each {self.heading.lower()} is {verdict}. {self.caveat}".strip()

    @property
    def heading(self) -> str:
        """For a column of what the points are compared by."""
        return MEASURES[self.points[0].problem.risk].capitalize()

    @property
    def _binding(self) -> str:
        return "rules and pins" if self.points[0].pins else "rules"

    def within(self, moves: int) -> Result:
        """The cheapest point that makes at most so many moves."""
        if not (fitting := [point for point in self.points if moves_of(point) <= moves]):
            meets = "meets" if self.optimal else "was found to meet"
            raise InputError(
                f"No plan with at most {moves:,} moves {meets} the rules. "
                f"Allow {moves_of(self.points[0]):,} or more."
            )
        return fitting[-1]

    def as_dict(self) -> dict[str, Any]:
        """The keys that `floorshift tradeoff --json` prints."""
        points = [{"moves": moves_of(one), "cost": one.cost, "plan": one.plan} for one in self.points]
        for point, one in zip(points, self.points, strict=True):
            point |= {"objective": one.objective, "scenarios": one.scenarios} if one.scenarios else {}
        return {
            "points": points,
            "sentence": self.sentence,
            "standing": self.standing,
            "optimal": self.optimal,
        }

    def __repr__(self) -> str:
        return f"<Tradeoff of {counted(len(self.points), 'point')}: {self.sentence}>"


@attrs.frozen
class Compromise:
    """A plan, its cost without the term, and the term."""

    cost: float
    extra_cost: float
    plan: Plan = attrs.field(repr=False)


@attrs.frozen
class Compromises:
    """The front of the cost against a term."""

    points: tuple[Compromise, ...]
    """From the cheapest on, each with less of the term than the one before."""

    def as_dict(self) -> dict[str, Any]:
        """The points, as JSON can hold them."""
        return attrs.asdict(self)


def undominated(results: Iterable[Result]) -> tuple[Result, ...]:
    """From the fewest moves up, those that are cheaper than any with fewer. Of equals, the best backed."""
    kept: list[Result] = []
    for result in sorted(
        results, key=lambda r: (moves_of(r), r.objective, not r.optimal, not was_searched(r))
    ):
        if not kept or difference(kept[-1].objective, result.objective) > 0:
            kept.append(result)
    return tuple(kept)
