"""Read where departments stand on an open floor, where they must or may stand, and where goods reach them."""

import re
from typing import Any

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.facts import Fact, Facts
from floorshift.files.reading.building.hall import fixtures
from floorshift.files.reading.building.hall.sizes import Rectangles, Sizes
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import as_flag, flag
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.schema import Role
from floorshift.files.reading.sheets import text_of
from floorshift.layout.fields import suggestion

_EDGES = {"left|west|w": (0, 0), "right|east|e": (0, 1), "top|north|n": (1, 0), "bottom|south|s": (1, 1)}
"""The axis that each word speaks of, and how far along it."""


def current(draft: Draft, facts: Facts, sizes: Sizes) -> Rectangles:
    """Today's rectangles. A gate's has no sides."""
    xs, ys, turns = (facts.numbers(role)[0] for role in (Role.X, Role.Y, Role.TURN))
    for fact in (fact for fact in facts[Role.TURN] if np.nan_to_num(turns[fact.department]) % 90):
        fact.ask("a turn is 0, 90, 180 or 270 degrees. Give one of those.")
    gates = facts.gates | {fact.department for fact in facts[Role.FIXED] if as_flag(fact.cell)}
    found = {}
    for fact in sorted([*facts[Role.X], *facts[Role.Y]], key=lambda fact: fact.department):
        at = fact.department
        box = _rectangle(sizes, at, xs[at], ys[at], turns[at], may_be_flat=at in gates)
        if not np.isnan([*box.values()]).any():
            found[draft.departments.names[at]] = box
        elif not np.isnan([xs[at], ys[at]]).all():
            fact.spot.ask("today's place needs X, Y, Width and Height. Give all, or none.")
    return found


def fixed(draft: Draft, facts: Facts, sizes: Sizes, current: Rectangles) -> Rectangles:
    """The gates, and those fixed by "yes" where they stand, or by x and y, and perhaps a turn."""
    names = draft.departments.names
    found = {names[at]: current[names[at]] for at in sorted(facts.gates) if names[at] in current}
    for fact in facts[Role.FIXED]:
        name, is_fixed = names[fact.department], as_flag(fact.cell)
        if len(numbers := _numbers(fact, draft)) in (2, 3):
            x, y, turn, *_ = *numbers, np.nan
            # These have no heading to name their unit, and so have that of their row's X or Width.
            beside = fact.spot.table.one(Role.X) or fact.spot.table.one(Role.WIDTH) or fact.spot.column
            scale = draft.values.lengths.factor(fact.spot._replace(column=beside), 1)
            found[name] = _rectangle(sizes, fact.department, x * scale, y * scale, turn, may_be_flat=True)
            if np.isnan([*found[name].values()]).any():
                fact.ask(f'"{name}" is fixed, and so needs a Width and a Length. Give them.')
        elif is_fixed is None:
            fact.ask(
                '"fixed" cannot apply as given: an open floor has no locations. Write "yes", with X and Y.'
            )
        elif is_fixed and name not in current:
            fact.ask(f'"{name}" is fixed, but nothing says where it stands. Give its X and Y.')
        elif is_fixed:
            found[name] = current[name]
    return found


def rules(draft: Draft, facts: Facts, settings: Settings) -> dict[str, Any]:
    """The keys `upright`, `allowed` and `points`."""
    names = draft.departments.names
    may_turn = dict.fromkeys(names, settings.flag(Role.MAY_TURN) is not False)
    may_turn |= {names[fact.department]: flag(fact.spot) for fact in facts[Role.MAY_TURN]}
    points: dict[str, dict[str, list[float]]] = {}
    for end, role in (("in", Role.DROP_OFF), ("out", Role.PICK_UP)):
        for fact in (fact for fact in facts[role] if plain(text_of(fact.cell))):
            if point := _point(fact, draft):
                points.setdefault(names[fact.department], {})[end] = point
    upright = [name for name in names if not may_turn[name]]
    return {"upright": upright, "allowed": _allowed(draft, facts), "points": points}


def _rectangle(sizes: Sizes, at: int, x: float, y: float, turn: float, may_be_flat: bool) -> dict[str, float]:
    """Sides that are a footprint turn with it. Those beside an area are as it stands."""
    sides = np.array([sizes.widths[0, at], sizes.lengths[0, at]])
    if not sizes.has_area[at]:
        sides = (np.nan_to_num(sides) if may_be_flat else sides)[:: -1 if turn % 180 == 90 else 1]
    box = {"x": float(x), "y": float(y), "width": float(sides[0]), "height": float(sides[1])}
    return box if np.isnan(turn) else box | {"turn": float(turn)}


def _allowed(draft: Draft, facts: Facts) -> dict[str, list[dict[str, float]]]:
    """With no list of zones, a column Zone is only a label."""
    zones = fixtures.zones(draft)
    allowed: dict[str, list[dict[str, float]]] = {}
    for fact in [*facts[Role.ALLOWED], *(facts[Role.ZONE] if zones else ())]:
        text = text_of(fact.cell)
        if key_of(text) not in zones and (
            as_flag(text) is False or plain(text) in ("any", "all", "anywhere")
        ):
            continue
        if not zones:
            fact.ask('"allowed" cannot apply as given: an open floor has no locations. Add a list of zones.')
        for name in [text] if key_of(text) in zones else re.split(r"[,;|\n/]|\bor\b", text):
            if key_of(name) not in zones:
                fact.ask(f'"{name.strip()}" is not a zone. {suggestion(key_of(name), zones)}')
            allowed.setdefault(draft.departments.names[fact.department], []).extend(zones[key_of(name)])
    return allowed


def _point(fact: Fact, draft: Draft) -> list[float] | None:
    """The middle of a side, a corner, or two fractions. The centre is no door in particular."""
    if len(numbers := _numbers(fact, draft)) == 2 and all(0 <= number <= 1 for number in numbers):
        return numbers
    point = [0.5, 0.5]
    for word in re.sub("^(north|south|[ns](?=[ew]$))", r"\1 ", plain(text_of(fact.cell))).split():
        if edge := next((edge for words, edge in _EDGES.items() if re.fullmatch(words, word)), None):
            point[edge[0]] = edge[1]
        elif word not in ("centre", "center", "middle", "any", "side"):
            fact.ask(
                f'"{text_of(fact.cell)}" is not a side. Give top, bottom, left, right or centre, or '
                'fractions of the width and the length, as in "0.25; 1".'
            )
    return None if point == [0.5, 0.5] else point


def _numbers(fact: Fact, draft: Draft) -> list[float]:
    """The numbers in a cell such as "12; 4" or "(0.25, 1)"."""
    text = text_of(fact.cell).strip("()[]")
    parts = [part.strip() for part in text.split(";" if ";" in text else ",")]
    if not parts[1:] or not all(map(is_number, parts)):
        return []
    # Between semicolons, a point or a comma can only be a decimal mark.
    plainly = (float(p.replace(",", ".")) if re.fullmatch(r"-?\d+[.,]\d+", p) else None for p in parts)
    return [
        number or draft.values.number(fact.spot._replace(part=part), signed=True) or 0
        for number, part in zip(plainly, parts, strict=True)
    ]
