"""Build the keys of a problem file from tables whose kinds and columns are settled."""

from typing import Any

import numpy as np

from floorshift.files.reading.building import hall
from floorshift.files.reading.building.cells.locations import set_locations
from floorshift.files.reading.building.cells.places import Places
from floorshift.files.reading.building.copies import set_copies
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import read_drawing
from floorshift.files.reading.building.facts import Facts
from floorshift.files.reading.building.flows import Flows, scenarios_in
from floorshift.files.reading.building.goods import set_goods, set_pace
from floorshift.files.reading.building.rules import set_budgets, set_spacings
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.options import KEYS, Options
from floorshift.files.reading.schema import SIZES, Role
from floorshift.files.reading.settling.survey import Survey

_MOVE_COSTS = {"move_costs": Role.MOVE_COST, "move_costs_per_distance": Role.MOVE_COST_PER_DISTANCE}


def build(survey: Survey) -> tuple[dict[str, Any], Options]:
    """The keys, and the options that are still to be laid over them."""
    draft = Draft(survey)
    scenarios = scenarios_in(draft)
    flows = [Flows(own) for own, _ in scenarios.values()] or [Flows(draft)]
    with_flows = len(draft.departments)
    facts, settings = Facts(draft), Settings(draft)
    _close_departments(draft, with_flows)
    draft.keys["flows"] = np.concatenate([one.array(settings.number(Role.UNIT_COST)) for one in flows])
    weights = np.array([weight for _, weight in scenarios.values()] or [1.0])
    set_goods(draft, list(zip(flows, weights / (weights.sum() or 1), strict=True)))
    set_copies(draft, facts, with_flows)
    if scenarios:
        each = zip(scenarios.items(), np.split(draft.keys.pop("flows"), len(scenarios)), strict=True)
        draft.keys["scenarios"] = {
            name: {"flows": own, "weight": weight} for (name, (_, weight)), own in each
        }
    draft.keys |= {"departments": draft.departments.names, "periods": draft.periods}
    draft.keys |= {word: settings.spots[word].text for word in ("name", "risk") if word in settings.spots}
    _set_move_costs(draft, facts, settings)
    _set_floor(draft, facts, settings)
    set_pace(draft, settings)
    set_spacings(draft)
    set_budgets(draft, settings)
    draft.keys |= {name: settings.number(key.heading) for name, key in KEYS.items() if key.setting}
    facts.note_unasked()
    return draft.keys, draft.options


def _close_departments(draft: Draft, with_flows: int) -> None:
    draft.departments.closed = True
    if not draft.options.exact_names:
        draft.departments.check_newcomers(with_flows)
        for one, other in draft.departments.check_spellings():
            draft.notes.assumed("Assumed that these are different departments: {}.", f"{one} and {other}")


def _set_floor(draft: Draft, facts: Facts, settings: Settings) -> None:
    """Departments with sizes stand on an open floor, unless only a floor of locations is given."""
    sized, drawing = any(facts[role] for role in SIZES), read_drawing(draft)
    in_hall = sized and not draft.options.floor and hall.stated_sides(draft, settings)
    to_scale = drawing if drawing and drawing.is_to_scale else None
    if in_hall or to_scale or (sized and not drawing and not draft.has_locations):
        if drawing and not to_scale:
            draft.notes.skipped(f"the drawing at {drawing.table.address} (it is not to scale)")
        hall.set_hall(draft, facts, settings, to_scale)
        return
    for name in sorted(settings.spots.keys() & hall.SETTINGS):
        draft.notes.skipped(f"the {name} (it is for an open floor)")
    if sized and (grid := draft.options.floor):
        draft.notes.assumed(
            "Skipped the departments' sizes, since --floor gives cells that each hold one. "
            f"For a width by a height, give --floor-size {grid.rows}x{grid.columns}."
        )
    elif sized:
        draft.notes.assumed("Skipped the departments' sizes, since each takes one location (--floor-size).")
    elif "floor width" in settings.spots:
        draft.notes.skipped("the floor's width and height (no department has a size)")
    blocked = set_locations(draft, settings, drawing)
    Places(draft, drawing).set_keys(facts, settings, blocked)


def _set_move_costs(draft: Draft, facts: Facts, settings: Settings) -> None:
    names, given = draft.departments.names, False
    for key, role in _MOVE_COSTS.items():
        override, costs, usual = draft.options.keys.get(key), facts.numbers(role), settings.number(role)
        blank = np.isnan(costs)
        lacking = [names[i] for i in np.flatnonzero(blank.any(axis=0)) if i not in facts.gates]
        given |= override is not None or usual is not None or not blank.all()
        if override is not None and not blank.all():
            draft.notes.skipped(f"each department's {role} (an option sets it)")
        elif usual is None and lacking and not blank.all():
            draft.notes.assumed(f"Assumed a {role} of 0 where none is given: {{}}.", *lacking)
        costs[blank] = usual or 0
        draft.keys[key] = costs[0] if (costs == costs[0]).all() else costs
    if not given and draft.periods[1:]:
        draft.notes.assumed("Assumed that moves cost nothing, as no move cost is given (--move-cost).")
