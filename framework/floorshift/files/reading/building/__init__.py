"""Build the keys of a problem file from tables whose kinds are known."""

import numpy as np

from floorshift.files.reading.building import hall
from floorshift.files.reading.building.cells import floor
from floorshift.files.reading.building.cells.places import Places
from floorshift.files.reading.building.departments.copies import settle_copies
from floorshift.files.reading.building.departments.facts import Facts
from floorshift.files.reading.building.departments.vectors import read_vectors
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing, read_drawing
from floorshift.files.reading.building.flows import Flows
from floorshift.files.reading.building.leftovers import check_leftovers
from floorshift.files.reading.building.rules import settle_budgets, settle_spacings
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.options import KEYS
from floorshift.layout import InputError

__all__ = ["Draft", "build"]


def build(draft: Draft) -> None:
    """Set the draft's keys."""
    flows = Flows(draft)
    with_flows = len(draft.departments)
    facts = Facts(draft)
    read_vectors(draft, flows)
    facts.read()
    _close_departments(draft, with_flows)
    settings = Settings(draft)
    draft.keys["flows"] = flows.array(settings.number(Role.UNIT_COST))
    settle_copies(draft, facts, with_flows)
    draft.keys |= {"departments": draft.departments.names, "periods": draft.periods}
    if name := settings.text("name"):
        draft.keys["name"] = name
    _settle_move_costs(draft, facts, settings)
    _settle_ground(draft, facts, settings, flows)
    settle_spacings(draft)
    settle_budgets(draft, settings)
    draft.keys |= {name: settings.number(key.heading) for name, key in KEYS.items() if key.setting}
    check_leftovers(draft, with_flows)
    facts.note_unasked()


def _close_departments(draft: Draft, with_flows: int) -> None:
    departments = draft.departments
    departments.closed = True
    if not draft.options.exact_names:
        departments.check_newcomers(with_flows)
        for one, other in departments.check_spellings():
            draft.notes.assumed("Assumed that these are different departments: {}.", f"{one} and {other}")


def _settle_ground(draft: Draft, facts: Facts, settings: Settings, flows: Flows) -> None:
    """Departments with sizes stand on an open floor, unless only a floor of locations is given."""
    sized = any(facts[role] for role in hall.SIZES)
    in_hall = bool(sized and not draft.options.floor and hall.stated_sides(draft, settings))
    drawing = _drawing(draft, is_needed=not in_hall)
    to_scale = drawing if drawing and drawing.is_to_scale else None
    if in_hall or to_scale or (sized and not drawing and not floor.is_given(draft, settings)):
        hall.settle_hall(draft, facts, settings, to_scale)
        return
    for name in settings.places.keys() & hall.SETTINGS:
        draft.notes.skipped(f"the {name} (it is for an open floor)")
    if sized and (grid := draft.options.floor):
        draft.notes.assumed(
            "Skipped the departments' sizes, since --floor gives cells that each hold one. "
            f"For a width by a height, give --floor-size {grid.rows}x{grid.columns}."
        )
    elif sized:
        draft.notes.assumed("Skipped the departments' sizes, since each takes one location (--floor-size).")
    elif "floor width" in settings.places:
        draft.notes.skipped("the floor's width and height (no department has a size)")
    blocked = floor.settle_floor(draft, settings, drawing)
    Places(draft, drawing).settle(facts, settings, blocked, flows.tables)


def _drawing(draft: Draft, is_needed: bool) -> Drawing | None:
    """Beside sizes and a floor's sides, a drawing that is not to scale, or not in order, is only a sketch."""
    try:
        drawing = read_drawing(draft)
    except InputError as error:
        if is_needed:
            raise
        draft.notes.assumed("Left out the drawing: {}", str(error).partition("\n")[0])
        return None
    if drawing and (is_needed or drawing.is_to_scale):
        draft.accept([drawing.verdict])
        return drawing
    return None


def _settle_move_costs(draft: Draft, facts: Facts, settings: Settings) -> None:
    names, given = draft.departments.names, False
    for key, role in (
        ("move_costs", Role.MOVE_COST),
        ("move_costs_per_distance", Role.MOVE_COST_PER_DISTANCE),
    ):
        override = draft.options.keys.get(key)
        costs, usual = facts.numbers(role), settings.number(role)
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
