"""What every layout problem has, whatever its floor is like."""

import abc
import hashlib
import inspect
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.limits import check_size
from floorshift.layout.pricing import Pricing, figure
from floorshift.layout.rules import TOLERANCE, Budgets, Spacing, spacings

PROBLEM_FORMAT = 1

Plan = list[list[Any]]
"""A plan as people and files hold it: one list per period, in the form that the kind of problem sets."""

SpacingRules = Sequence[Spacing | Mapping[str, Any]]


class Plant(abc.ABC):
    """Departments, their flows in each period, the cost of moving them, and the rules between them.

    Arrays are read-only and have their full shape, however briefly they were given: `flows` is periods ×
    departments × departments, and both kinds of move cost are periods × departments.
    """

    notes: tuple[str, ...] = ()
    """What the reader of the files read, skipped and assumed."""

    def __init__(
        self,
        *,
        flows: ArrayLike,
        departments: Sequence[str] | None,
        periods: Sequence[str] | None,
        name: str,
        move_costs: ArrayLike,
        move_costs_per_distance: ArrayLike,
        apart: SpacingRules,
        together: SpacingRules,
        budgets: Sequence[float | None] | None,
        carry_over: bool,
    ) -> None:
        self.name = fields.name("name", name) if name else ""
        self.flows = _flows(flows)
        period_count, count, _ = self.flows.shape
        self.departments = _labels("departments", departments, count)
        self.periods = _labels("periods", periods, period_count)
        self.move_costs = fields.per_department("move_costs", move_costs, period_count, count)
        self.move_costs_per_distance = fields.per_department(
            "move_costs_per_distance", move_costs_per_distance, period_count, count
        )
        self.apart = spacings("apart", apart, self.departments)
        self.together = spacings("together", together, self.departments)
        self.budgets = Budgets.checked(budgets, carry_over, period_count)

    @abc.abstractmethod
    def price(self, plan: Sequence[Sequence[Any]]) -> Pricing:
        """Price a plan by the plain formula, and name each rule that it breaks."""

    @abc.abstractmethod
    def check_rules(self) -> None:
        """Raise `RulesError`, naming the clash, if it is plain without a search that no plan can exist."""

    @property
    @abc.abstractmethod
    def current_layout(self) -> list[Any] | None:
        """Today's layout in the form of one period of a plan, if `current` places every department."""

    @property
    def rules(self) -> tuple[str, ...]:
        """The keys of the rules in force."""
        return tuple(key for key in ("apart", "together", "budgets") if getattr(self, key))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The problem that a problem file's keys describe."""
        version = fields.table("the problem", data).get("format", PROBLEM_FORMAT)
        if fields.count("format", version) > PROBLEM_FORMAT:
            raise InputError(
                f"This problem is in format {version}, which is newer than this Floorshift reads "
                f"({PROBLEM_FORMAT}). Upgrade Floorshift."
            )
        parameters = inspect.signature(cls).parameters
        required = [key for key, parameter in parameters.items() if parameter.default is parameter.empty]
        fields.table("the problem", data, ["format", *parameters], required)
        given = {key: value for key, value in data.items() if value is not None or key in required}
        given.pop("format", None)
        return cls(**given)

    def as_dict(self) -> dict[str, Any]:
        """The keys of this problem's file."""
        data: dict[str, Any] = {
            "format": PROBLEM_FORMAT,
            "name": self.name,
            "departments": list(self.departments),
            "periods": list(self.periods),
            "flows": fields.compact(self.flows),
        }
        for key in ("move_costs", "move_costs_per_distance"):
            if getattr(self, key).any():
                data[key] = fields.compact(getattr(self, key))
        for key in ("apart", "together"):
            if rules := getattr(self, key):
                data[key] = [attrs.asdict(rule) | {"departments": [*rule.departments]} for rule in rules]
        if self.budgets:
            data["budgets"] = [None if np.isinf(most) else most for most in self.budgets.amounts.tolist()]
            data["carry_over"] = self.budgets.carry_over
        return data

    def replace(self, **changes: Any) -> Self:
        """A copy with these keys changed. None takes a key away."""
        return self.from_dict(self.as_dict() | changes)

    def fingerprint(self) -> str:
        """A digest that changes with anything but the problem's name."""
        return hashlib.sha256(json.dumps(self.as_dict() | {"name": ""}, sort_keys=True).encode()).hexdigest()

    def __repr__(self) -> str:
        size = f"{len(self.departments)} departments, {len(self.periods)} periods"
        return f"<{type(self).__name__} {self.name!r}: {size}>"

    def _periods_of(self, plan: object) -> list[Sequence[Any]]:
        """A plan's layouts, once it is known to have one for each period."""
        layouts = fields.items("plan", plan)
        if len(layouts) != len(self.periods):
            raise InputError(
                f"The plan has {len(layouts)} periods and the problem has {len(self.periods)}. "
                "Give one layout for each period."
            )
        return [fields.items(f"plan[{index}]", layout) for index, layout in enumerate(layouts)]

    def _broken_spacings_and_budgets(self, distances: Floats, moving: Sequence[float]) -> Iterator[str]:
        """`distances` is periods × departments × departments, with NaN for a department that is absent."""
        for key, rules in (("apart", self.apart), ("together", self.together)):
            for rule in rules:
                i, j = map(self.departments.index, rule.departments)
                if key == "apart":
                    gaps, limit = np.minimum(distances[:, i, j], distances[:, j, i]), "at least"
                    wrong = gaps < rule.distance * (1 - TOLERANCE)
                else:
                    gaps, limit = np.maximum(distances[:, i, j], distances[:, j, i]), "at most"
                    wrong = gaps > rule.distance * (1 + TOLERANCE)
                for period in np.flatnonzero(wrong):
                    yield (
                        f"{key}: in period {self.periods[period]} {fields.listing(rule.departments)} are "
                        f"{figure(gaps[period])} apart, but must be {limit} {figure(rule.distance)}."
                    )
        if self.budgets:
            yield from self.budgets.overruns(moving, self.periods)


def _flows(value: ArrayLike) -> Floats:
    flows = fields.numbers("flows", value, signed=True)
    if flows.ndim == 2:
        flows = flows.reshape(1, *flows.shape)
    if flows.ndim != 3 or flows.shape[1] != flows.shape[2] or not flows.size:
        given = " × ".join(map(str, flows.shape)) or "1"
        raise InputError(f'"flows" holds {given} numbers. Give periods × departments × departments.')
    check_size(*flows.shape[:2])
    return flows


def _labels(key: str, value: Sequence[str] | None, count: int) -> tuple[str, ...]:
    labels = fields.names(key, range(1, count + 1) if value is None else value)
    if len(labels) != count:
        raise InputError(f'"{key}" has {len(labels)} names, but "flows" covers {count}. Make them agree.')
    return labels
