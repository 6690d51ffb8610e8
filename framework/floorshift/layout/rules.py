"""The rules that hold on every kind of floor: spacing between departments, and limits on moves."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from floorshift.layout import fields
from floorshift.layout.errors import InputError, RulesError
from floorshift.layout.fields import Floats
from floorshift.layout.pricing import figure

TOLERANCE = 1e-12
"""The relative slack on a limit, so that 0.1 + 0.2 is within 0.3."""


@attrs.frozen
class Spacing:
    """Two departments, and the least (`apart`) or the most (`together`) distance between them."""

    departments: tuple[str, str]
    distance: float


def spacings(key: str, value: Any, departments: Collection[str]) -> tuple[Spacing, ...]:
    """The rules that a problem's `apart` or `together` describes."""
    found = []
    for index, item in enumerate(fields.items(key, () if value is None else value)):
        where, keys = f"{key}[{index}]", attrs.fields_dict(Spacing)
        rule = fields.table(where, attrs.asdict(item) if isinstance(item, Spacing) else item, keys, keys)
        pair = fields.names(f"{where}.departments", rule["departments"])
        if len(pair) != 2:
            raise InputError(f'"{where}" names {len(pair)} departments. Give one rule for each pair.')
        first, second = (fields.member(where, word, departments, "department") for word in pair)
        found.append(Spacing((first, second), fields.number(f"{where}.distance", rule["distance"])))
    return tuple(found)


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

    def breach(self, moving: Sequence[float]) -> float:
        """0 if moves that cost so much keep the budgets, and else from 1 to 2 for each that they overrun."""
        spent = np.cumsum(moving) if self.carry_over else np.array(moving)
        over = spent > self.ceilings
        return float((2 - self.ceilings[over] / spent[over]).sum())

    def overruns(self, moving: Sequence[float], periods: Sequence[str]) -> Iterator[str]:
        """A sentence for each period in which moves that cost so much overrun."""
        spent = np.cumsum(np.array(moving, dtype=float)) if self.carry_over else moving
        words = "by the end of" if self.carry_over else "in"
        for period, amount, ceiling in zip(periods, spent, self.ceilings, strict=True):
            if amount > ceiling:
                yield (
                    f"budgets: {words} period {period} moves cost {figure(amount)}, "
                    f"but the budget allows {figure(ceiling)}."
                )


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
