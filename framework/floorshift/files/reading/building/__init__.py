"""Build the keys of a problem file from tables whose kinds and columns are settled."""

from typing import Any

import numpy as np

from floorshift.files.reading.building import hall
from floorshift.files.reading.building.copies import set_copies
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import read_drawing
from floorshift.files.reading.building.flows import flows_of
from floorshift.files.reading.building.goods import set_goods, set_pace, unit_costs
from floorshift.files.reading.building.locations import set_locations
from floorshift.files.reading.building.values import flag
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.options import KEYS, Options
from floorshift.files.reading.schema import SIZES, Kind, Role, role_of
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.table import Spot
from floorshift.files.reading.words import is_typed

_MOVE_COSTS = {"move_costs": Role.MOVE_COST, "move_costs_per_distance": Role.MOVE_COST_PER_DISTANCE}
_RULES = {"min": Role.APART, "far": Role.APART, "max": Role.TOGETHER, "near": Role.TOGETHER}


def build(survey: Survey) -> tuple[dict[str, Any], Options]:
    """The keys, and the options that are still to be laid over them."""
    draft = Draft(survey)
    _set_flows(draft)
    draft.keys |= {"departments": draft.departments.names, "periods": draft.periods}
    draft.keys |= {word: draft.settings[word].text for word in ("name", "risk") if word in draft.settings}
    draft.keys |= {name: draft.setting(key.heading) for name, key in KEYS.items() if key.setting}
    _set_move_costs(draft)
    _set_floor(draft)
    set_pace(draft)
    _set_spacings(draft)
    _set_budgets(draft)
    draft.note_unused()
    return draft.keys, draft.options


def _set_flows(draft: Draft) -> None:
    """The flows name the first departments, and can be added up once the lists have named the rest."""
    forecasts = flows_of(draft)
    with_flows = len(draft.departments)
    draft.read_facts()
    draft.departments.close(draft.notes, draft.options.exact_names)
    draft.keys["flows"] = np.concatenate([flows.array() for flows in forecasts])
    draft.keys["unit_costs"] = unit_costs(draft, forecasts)
    set_goods(draft, forecasts, set_copies(draft, with_flows))
    if forecasts[1:]:
        each = zip(forecasts, np.split(draft.keys.pop("flows"), len(forecasts)), strict=True)
        draft.keys["scenarios"] = {one.name: {"flows": flows, "weight": one.weight} for one, flows in each}


def _set_move_costs(draft: Draft) -> None:
    names, is_given = draft.departments.names, False
    for key, role in _MOVE_COSTS.items():
        costs = draft.numbers(role, or_setting=True)
        blank = np.isnan(costs)
        is_given |= key in draft.options.keys or not blank.all()
        lacking = [names[at] for at in np.flatnonzero(blank.any(axis=0)) if at not in draft.gates]
        if key in draft.options.keys and not blank.all():
            draft.notes.skipped(f"each department's {role} (an option sets it)")
        elif lacking and not blank.all():
            draft.notes.assumed(f"Assumed a {role} of 0 where none is given: {{}}.", *lacking)
        costs[blank] = 0
        draft.keys[key] = costs[0] if (costs == costs[0]).all() else costs
    if not is_given and draft.periods[1:]:
        draft.notes.assumed("Assumed that moves cost nothing, as no move cost is given (--move-cost).")


def _set_floor(draft: Draft) -> None:
    """Departments with sizes stand on an open floor, unless only a floor of locations is given."""
    is_sized, drawing = any(draft.facts(role) for role in SIZES), read_drawing(draft)
    has_walls = is_sized and not draft.options.floor and hall.stated_sides(draft)
    to_scale = drawing if drawing and drawing.is_to_scale else None
    if has_walls or to_scale or (is_sized and not drawing and not draft.survey.has_locations):
        if drawing and not to_scale:
            draft.notes.skipped(f"the drawing at {drawing.table.address} (it is not to scale)")
        hall.set_hall(draft, to_scale)
        return
    if is_sized:
        draft.notes.assumed("Skipped the departments' sizes, since each takes one location (--floor-size).")
    set_locations(draft, drawing)


def _set_budgets(draft: Draft) -> None:
    given: dict[int, float | None] = {}
    carries = {draft.flag(Role.CARRY_OVER)} - {None}
    for spot in (spot for spot in draft.spots(Role.CARRY_OVER, Kind.BUDGETS) if spot.text):
        carries.add(flag(spot))
        if len(carries) > 1:
            spot.ask("money carries over in every period or in none. Choose one.")
    for spot in draft.spots(Role.BUDGET, Kind.BUDGETS):
        if spot.period is None:
            spot.column.table.ask('no column here is headed "Period". Add one.')
        amount = None if is_typed("unlimited", spot.cell) else draft.values.number(spot)
        if given.setdefault(draft.span_of(spot).start, amount) != amount:
            spot.ask(f"{spot.period} has two budgets. Keep one.", spot.column.table.needless())
    budgets = [given.get(period, draft.setting(Role.BUDGET)) for period in range(len(draft.periods))]
    if any(budget is not None for budget in budgets):
        draft.keys |= {"budgets": budgets, "carry_over": True in carries}
        if free := [name for name, budget in zip(draft.periods, budgets, strict=True) if budget is None]:
            draft.notes.assumed("Assumed no limit on moves in {}, for want of a budget.", *free)
        if not carries and "carry_over" not in draft.options.keys and budgets[1:]:
            draft.notes.assumed("Assumed that unspent budget does not carry over (--carry-over).")


def _set_spacings(draft: Draft) -> None:
    """Set the keys `apart`, `together` and `adjacency`. A rule on a kind holds for each of its copies."""
    kinds = {key_of(name): copies for name, copies in draft.copies.items()}
    for row in draft.spots(Role.FROM, Kind.RULES, Kind.APART, Kind.TOGETHER, Kind.ADJACENCY):
        ends = row, row.beside(Role.TO)
        first, second = (kinds.get(key_of(end.cell)) or [draft.departments.name(end)] for end in ends)
        pairs = [[one, other] for one in first for other in second if first != second or one < other]
        if not pairs:
            ends[1].ask(f'this rule is between "{first[0]}" and itself. Name two departments.')
        for key, terms in _terms(row, draft).items():
            draft.keys.setdefault(key, []).extend({"departments": pair} | terms for pair in pairs)


def _terms(row: Spot, draft: Draft) -> dict[str, dict[str, float]]:
    """A row's cost, or its distances, each under its own heading or beside the word for its rule."""
    if row.column.table.kind is Kind.ADJACENCY:
        return {"adjacency": {"cost": draft.values.required(row.beside(Role.ADJACENCY_COST), signed=True)}}
    limits = {str(key): draft.values.number(row.beside(key)) for key in (Role.APART, Role.TOGETHER)}
    if set(limits.values()) == {None}:
        distance, rule = draft.values.required(row.beside(Role.DISTANCE)), row.beside(Role.RULE)
        if (key := str(_RULES.get(plain(rule.text)) or role_of(rule.text))) not in limits:
            rule.ask(f'"{rule.text}" is not a rule. Write "apart" or "together".')
        limits[key] = distance
    return {key: {"distance": limit} for key, limit in limits.items() if limit is not None}
