"""The rules that hold on every kind of floor: spacing between departments, and limits on moves."""

import enum
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout import fields
from floorshift.layout.errors import InputError, RulesError
from floorshift.layout.fields import Floats
from floorshift.layout.pricing import Move, figure

TOLERANCE = 1e-12
"""The relative slack on a limit, so that 0.1 + 0.2 is within 0.3."""


@attrs.frozen
class Spacing:
    """Two departments, and the least (`apart`) or the most (`together`) distance between them."""

    departments: tuple[str, str]
    distance: float


def spacings(key: str, value: Any, departments: Collection[str]) -> tuple[Spacing, ...]:
    """The rules that a problem's `apart` or `together` describes."""
    return tuple(
        Spacing(pair, fields.number(f"{where}.distance", entry["distance"]))
        for where, pair, entry in checked_pairs(key, value, Spacing, departments)
    )


def checked_pairs(
    key: str, value: Any, kind: type[Any], departments: Collection[str]
) -> Iterator[tuple[str, tuple[str, str], Mapping[str, Any]]]:
    """For each entry in a list about pairs of departments: where it is, its pair, and its fields."""
    known = attrs.fields_dict(kind)
    for index, item in enumerate(fields.items(key, () if value is None else value)):
        where = f"{key}[{index}]"
        entry = fields.table(where, attrs.asdict(item) if isinstance(item, kind) else item, known, known)
        pair = fields.names(f"{where}.departments", entry["departments"])
        if len(pair) != 2:
            raise InputError(f'"{where}" names {len(pair)} departments. Give one rule for each pair.')
        first, second = (fields.member(where, word, departments, "department") for word in pair)
        yield where, (first, second), entry


class Measure(enum.Enum):
    """What a move adds to a total: 1, its cost, or its length."""

    COUNT = enum.auto()
    COST = enum.auto()
    DISTANCE = enum.auto()


@attrs.frozen(eq=False)
class Limit:
    """A rule on moves. Each move adds to one of several totals, and no total may pass its ceiling.

    The formula and every kernel know only this, and not the key that it came from.
    """

    measure: Measure
    total_of: NDArray[np.intp]
    """Periods × departments: the total to which each move is added."""
    ceilings: Floats
    """One for each total."""
    complaint: Callable[[int, float], str]
    """Words for a total, by its number, that has come to so much and passed its ceiling."""
    is_cumulative: bool = False
    """Whether each total takes in those before it."""

    def totals(self, moves: Sequence[Move], departments: Sequence[str]) -> Floats:
        """What these moves bring each total to."""
        totals = np.zeros(len(self.ceilings))
        numbers = {name: number for number, name in enumerate(departments)}
        for move in moves:
            amounts = {Measure.COUNT: 1, Measure.COST: move.cost, Measure.DISTANCE: move.distance}
            totals[self.total_of[move.period, numbers[move.department]]] += amounts[self.measure]
        return totals.cumsum() if self.is_cumulative else totals

    def in_all(self, totals: Floats) -> float:
        """What the moves come to together, from their totals. From the ceilings, all that they may."""
        return float(totals[-1] if self.is_cumulative else totals.sum())

    def complaints(self, totals: Floats) -> Iterator[str]:
        """Words for each of these totals that is too high."""
        return (self.complaint(k, totals[k]) for k in np.flatnonzero(totals > self.ceilings).tolist())

    def violation(self, totals: Floats) -> float:
        """At least 1 for each of these totals that is too high, and the more the higher it is."""
        excesses = totals - self.ceilings
        return float((1 + np.log1p(excesses[excesses > 0])).sum())


def limit_on_count(most: int, shape: tuple[int, ...]) -> Limit:
    """The rule `max_moves`, for so many periods × departments."""

    def complaint(_: int, made: float) -> str:
        return f"the plan makes {counted_moves(round(made))}, but may make only {most:,}."

    return Limit(Measure.COUNT, np.zeros(shape, np.intp), np.array([most], float), complaint)


@attrs.frozen(eq=False)
class Budgets:
    """The most that each period's moves may cost (infinite for no limit), and whether savings carry over."""

    amounts: Floats
    carry_over: bool = False

    @classmethod
    def checked(cls, amounts: Any, carry_over: bool, periods: int) -> "Budgets":
        """The budgets that a problem's `budgets` and `carry_over` describe. A null sets no limit."""
        given = fields.items("budgets", amounts)
        unlimited = [amount is None or (isinstance(amount, float) and amount == np.inf) for amount in given]
        finite = [0 if free else amount for free, amount in zip(unlimited, given, strict=True)]
        checked = fields.numbers("budgets", finite, {(periods,): "one per period"})
        return cls(np.where(unlimited, np.inf, checked), carry_over)

    def as_list(self) -> list[float | None]:
        """The amounts as a file holds them."""
        return [None if np.isinf(most) else most for most in self.amounts.tolist()]

    @property
    def ceilings(self) -> Floats:
        """The most that may be spent in each period or, with carry-over, by the end of each."""
        return (np.cumsum(self.amounts) if self.carry_over else self.amounts) * (1 + TOLERANCE)

    def limit(self, periods: Sequence[str], count: int) -> Limit:
        """The rule, for so many departments."""

        def complaint(t: int, spent: float) -> str:
            when = f"{'by the end of' if self.carry_over else 'in'} period {periods[t]}"
            return f"{when} moves cost {figure(spent)}, but the budget allows {figure(self.ceilings[t])}."

        by_period = np.indices((len(periods), count))[0]
        return Limit(Measure.COST, by_period, self.ceilings, complaint, is_cumulative=self.carry_over)


def check_forced_moves(forced: Sequence[str], max_moves: int | None) -> None:
    """Raise `RulesError` if these moves, which every plan makes, are too many. Each is a department."""
    if max_moves is not None and len(forced) > max_moves:
        raise RulesError(
            f"The rules are impossible: {fields.listing(dict.fromkeys(forced))} cannot stay put, which takes "
            f"{counted_moves(len(forced))} or more, but max_moves is {max_moves}. Raise it."
        )


def counted_moves(count: int) -> str:
    """As in "1 move" and "3 moves"."""
    return f"{count:,} move{'' if count == 1 else 's'}"
