"""Flows, and the forecasts of them that one plan must serve."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.limits import check_size

RISKS = {"mean": "", "worst": " for the worst case", "regret": " for the greatest regret"}
"""What a search can minimise, with words to follow "the best found"."""


@attrs.frozen(eq=False)
class Scenario:
    """One forecast of the flows, and how likely it is beside the others."""

    flows: Floats
    weight: float = 1.0


def checked_flows(key: str, given: object) -> Floats:
    """Periods × departments × departments, from those or from the chart of one period."""
    flows = fields.numbers(key, given, signed=True)
    if flows.ndim == 2:
        flows = flows.reshape(1, *flows.shape)
    if flows.ndim != 3 or flows.shape[1] != flows.shape[2] or not flows.size:
        raise InputError(f'"{key}" holds {_shape(flows)} numbers. Give periods × departments × departments.')
    check_size(*flows.shape[:2])
    return flows


def checked_scenarios(given: Mapping[str, Any] | None) -> dict[str, Scenario]:
    """What a problem's `scenarios` describes."""
    found: dict[str, Scenario] = {}
    for word, value in fields.table("scenarios", {} if given is None else given).items():
        name = fields.name("scenarios", word)
        key = f"scenarios.{name}"
        value = attrs.asdict(value) if isinstance(value, Scenario) else value
        entry = fields.table(key, value, attrs.fields_dict(Scenario), required=["flows"])
        flows = checked_flows(f"{key}.flows", entry["flows"])
        for other, first in [*found.items()][:1]:
            if flows.shape != first.flows.shape:
                raise InputError(
                    f'"{key}.flows" holds {_shape(flows)} numbers, but "{other}" has {_shape(first.flows)}. '
                    "Give every scenario the same periods and departments."
                )
        weight = 1 if entry.get("weight") is None else entry["weight"]
        found[name] = Scenario(flows, fields.number(f"{key}.weight", weight, positive=True))
    return found


def weights_of(scenarios: Mapping[str, Scenario]) -> Floats:
    """Each scenario's share of all the weights."""
    weights = np.array([scenario.weight for scenario in scenarios.values()])
    return np.asarray(weights / weights.sum())


def mean_flows(scenarios: Mapping[str, Scenario]) -> Floats:
    """The weighted mean of their flows."""
    total = sum(scenario.weight * scenario.flows for scenario in scenarios.values())
    return checked_flows("scenarios", total / sum(scenario.weight for scenario in scenarios.values()))


def added_up(scenarios: Mapping[str, Scenario]) -> dict[str, Scenario]:
    """The scenarios with their periods added up into one."""
    return {name: attrs.evolve(one, flows=one.flows.sum(axis=0)) for name, one in scenarios.items()}


def _shape(flows: Floats) -> str:
    return " × ".join(map(str, flows.shape)) or "1"
