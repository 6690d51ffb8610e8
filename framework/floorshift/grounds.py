"""What may be claimed for a plan. The editor, the page, the workbook, the terminal and JSON quote this."""

import math
from typing import Any, NamedTuple

import attrs

from floorshift.drawing.costs import difference
from floorshift.drawing.wording import counted
from floorshift.layout.fields import listing
from floorshift.layout.pricing import figure
from floorshift.layout.scenarios import RISKS

_NEAR_ENOUGH = 0.1
"""A bound that is further below the cost than this share shows little but its own weakness."""
MEASURES = {"mean": "cost", "worst": "worst case", "regret": "greatest regret"}
"""What plans are compared by, for each `risk`."""


class Rival(NamedTuple):
    """A plan that is known to be better. Its objective is its cost, unless the problem has another `risk`."""

    objective: float
    cost: float
    moves: int


@attrs.frozen(kw_only=True)
class Grounds:
    """Whether a plan was searched for, for how long, under which limits, and what was proved."""

    cost: float
    seconds: float | None
    """None if no search backs the plan, as when it was made by hand or the files have changed since."""
    stopped_early: bool
    proved: bool
    lower_bound: float | None
    max_moves: int | None
    pins: tuple[str, ...]
    scope: str
    """Any words of the floor's own on which layouts count."""
    risk: str
    """What was minimised over the scenarios."""
    rival: Rival | None
    """The cheapest that keeps these limits or, failing that, the cheapest with more moves."""

    @property
    def searched(self) -> bool:
        """Whether any search backs the plan."""
        return self.seconds is not None

    @property
    def is_beaten(self) -> bool:
        """Whether a cheaper plan is known within the same limits."""
        return self.rival is not None and (self.max_moves is None or self.rival.moves <= self.max_moves)

    @property
    def limits(self) -> str:
        """Words to follow any claim that holds only for some plans. They begin with a space."""
        return limits_in_words(self.scope, self.pins, self.max_moves)

    @property
    def verdict(self) -> str:
        """As in "proved optimal among plans with at most 3 moves"."""
        if self.is_beaten:
            return f"not the {'cheapest' if self.risk == 'mean' else 'best'} plan known{RISKS[self.risk]}"
        if not self.searched:
            return "not backed by a search"
        return f"{'proved optimal' if self.proved else 'the best found'}{RISKS[self.risk]}{self.limits}"

    @property
    def sentence(self) -> str:
        """All that is known of how good the plan is."""
        claim = self.verdict[0].upper() + self.verdict[1:]
        if self.seconds is not None and not (self.proved or self.is_beaten):
            lasted = f"{self.seconds:.2g} s" if self.seconds < 10 else f"{self.seconds:,.0f} s"
            claim += "," * bool(self.limits)
            claim += f" in a search {'that was stopped after' if self.stopped_early else 'of'} {lasted}"
        return " ".join(filter(None, [f"{claim}.", self.still_to_be_had]))

    @property
    def still_to_be_had(self) -> str:
        """What a cheaper plan is known to cost, or else what the lower bound says, if that is near enough."""
        if self.rival:
            has = "costs" if self.risk == "mean" else f"has a {MEASURES[self.risk]} of"
            return f"A plan with {counted(self.rival.moves, 'move')} {has} {figure(self.rival.objective)}."
        if self.proved or self.lower_bound is None:
            return ""
        bound = self.lower_bound
        plan = "such plan" if self.limits else "plan"
        if not (gap := difference(self.cost, bound)):
            return f"No {plan} can cost less."
        if not 0 < gap <= _NEAR_ENOUGH * self.cost:
            return ""
        # Both figures are rounded the way that keeps the sentence true.
        digits = 2 if bound >= 1 else 2 - math.floor(math.log10(bound))
        least = bound if isinstance(bound, int) else math.floor(bound * 10**digits) / 10**digits
        share = math.ceil(1000 * gap / self.cost) / 10
        return f"No {plan} can cost less than {figure(least)}, so at most {share:g}% more could be saved."

    def as_dict(self) -> dict[str, Any]:
        """What a result file has under "grounds"."""
        return {
            "searched": self.searched,
            "max_moves": self.max_moves,
            "pins": list(self.pins),
            "cheaper": self.rival and self.rival._asdict(),
            "sentence": self.sentence,
        }


def limits_in_words(scope: str, pins: tuple[str, ...], max_moves: int | None) -> str:
    """As in " among plans with at most 3 moves", or nothing where a claim holds for all plans."""
    limits = []
    if max_moves is not None:
        limits.append(f"at most {counted(max_moves, 'move')}" if max_moves else "no moves")
    if pins:
        limits.append(f"{listing(pins)} pinned")
    return f" {scope or 'among plans'} with {' and '.join(limits)}" if limits else f" {scope}".rstrip()
