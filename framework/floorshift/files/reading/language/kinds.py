"""The kinds of table, and the titles and headings that tell them apart."""

import re
from collections.abc import Collection
from enum import StrEnum
from functools import lru_cache

from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, HALL_FACTS, Role


class Kind(StrEnum):
    """The values are what --table takes."""

    FLOWS = "flows"
    ROUTINGS = "routings"
    DEMAND = "demand"
    UNIT_COSTS = "unit costs"
    CLOSENESS = "closeness"
    WEIGHTS = "weights"
    DISTANCES = "distances"
    LOCATIONS = "locations"
    DEPARTMENTS = "departments"
    PLACEMENT_COSTS = "placement costs"
    BUDGETS = "budgets"
    RULES = "rules"
    APART = "apart"
    TOGETHER = "together"
    FLOOR = "floor"
    BLOCKED = "blocked"
    OBSTACLES = "obstacles"
    ZONES = "zones"
    AISLES = "aisles"
    GATES = "gates"
    SETTINGS = "settings"
    SKIP = "skip"


CHART_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS, Kind.CLOSENESS, Kind.PLACEMENT_COSTS)
FIXTURE_KINDS = (Kind.OBSTACLES, Kind.ZONES, Kind.AISLES, Kind.GATES)

_TITLES = {
    Kind.PLACEMENT_COSTS: r"placement|(installation|location|site) costs?|rents?",
    Kind.UNIT_COSTS: r"(unit|handling|transport) (costs?|rates?)|costs? (per|matrix|chart)|^costs?$",
    Kind.APART: r"apart|separations?|min(imum)? distances?",
    Kind.TOGETHER: r"together|max(imum)? distances?",
    Kind.DISTANCES: r"distances?|dist|travel times?|entfernung(en)?|distanz(en)?|distancias?",
    Kind.CLOSENESS: r"closeness|relationships?|rel",
    Kind.FLOWS: r"flows?|trips|loads|pallets|volumes?|traffic|(material)?fluss|flux|flujos?",
    Kind.BUDGETS: r"budgets?",
    Kind.BLOCKED: r"^blocked( cells| locations)?$",
    Kind.DEPARTMENTS: r"^(departments?|machines)$",
    Kind.SETTINGS: r"settings|parameters|options",
    Kind.FLOOR: r"^((the|today s|todays|current|existing|present|shop|plant|factory) )*"
    r"(floor ?(plan)?|layout|hall|grid)( (today|now|plan|map|drawing|as is|\d+))*$",
    Kind.OBSTACLES: r"(obstacles?|obstructions?|pillars|columns)$",
    Kind.ZONES: r"zones$",
    Kind.AISLES: r"(aisles|corridors)$",
    Kind.GATES: r"(gates|doors)$",
}
_PATTERNS = {kind: re.compile(rf"\b({words})\b") for kind, words in _TITLES.items()}
_IDLE = re.compile(
    r"\b(scratch\w*|calc(ulation)?|working|check|temp|old|note|staff|headcount|people|employee|worker|hour"
    r"|shift|phone|rank|average|mean|share|percent(age)?|utili[sz]ation|power)(s|ing)?(\b|\d)"
)
_RATING = re.compile(r"([AEIOUX])(?:[ /-]*\(?\d[\d, ]*\)?)?", re.IGNORECASE)


@lru_cache(maxsize=2**12)
def kinds_in(title: str) -> tuple[Kind, ...]:
    """The kinds that a title, a sheet's name or a file's name speaks of. What is in brackets counts last."""
    for text in (re.sub(r"[(\[:].*", "", title), title):
        words = re.sub(r"(?<=[a-z])(?=\d)|matrix(?<=\wmatrix)", " ", plain(text))
        kinds = tuple(kind for kind, pattern in _PATTERNS.items() if pattern.search(words))
        if kinds:
            # "Cost per load and distance" and "Minimum distances" hold the words of lesser kinds.
            return kinds[:1] if kinds[0] not in (Kind.DISTANCES, Kind.CLOSENESS) else kinds
    return ()


def is_idle(*captions: str) -> bool:
    """Whether any of these has a word for what has no bearing on a layout."""
    return any(_IDLE.search(plain(caption)) for caption in captions)


def rating_of(cell: object) -> str | None:
    """The letter of a closeness rating, which may be followed by the codes of its reasons."""
    found = _RATING.fullmatch(cell) if isinstance(cell, str) else None
    return found[1].upper() if found else None


def kind_of_list(roles: Collection[Role | None], by_period: bool) -> Kind | None:
    """The kind of list that has columns of these roles. `by_period` says whether periods head columns."""
    has = set(roles)
    if {Role.FROM, Role.TO} <= has:
        return _kind_of_pairs(has, by_period)
    if (
        Role.ROUTE in has
        or list(roles).count(Role.STOP) > 1
        or (list(roles).count(Role.STEP) > 2 and Role.DEPARTMENT not in has)
    ):
        return Kind.ROUTINGS
    if {Role.DEPARTMENT, Role.LOCATION} <= has and has & {Role.PLACEMENT_COST, Role.COST}:
        return Kind.PLACEMENT_COSTS
    if Role.DEPARTMENT in has and has & DEPARTMENT_FACTS:
        return Kind.DEPARTMENTS
    if has & {Role.LOCATION, Role.NAME, Role.DEPARTMENT} and (has >= {Role.X, Role.Y} or Role.BLOCKED in has):
        sized = Role.LOCATION not in has and has & DEPARTMENT_FACTS
        return Kind.DEPARTMENTS if sized else Kind.LOCATIONS
    if Role.PRODUCT in has and Role.DEPARTMENT in has and (has & {Role.STEP, Role.AMOUNT} or by_period):
        return Kind.ROUTINGS
    if Role.PRODUCT in has and (Role.AMOUNT in has or by_period):
        return Kind.DEMAND
    if has >= {Role.DEPARTMENT, Role.LOCATION}:
        return Kind.DEPARTMENTS
    if fixture := _kind_of_fixtures(has):
        return fixture
    if Role.DEPARTMENT in has and (by_period or has & HALL_FACTS):
        return Kind.DEPARTMENTS
    if Role.NAME in has and has & DEPARTMENT_FACTS:
        return Kind.DEPARTMENTS
    if Role.BUDGET in has and (Role.PERIOD in has or by_period):
        return Kind.BUDGETS
    if {Role.RATING, Role.AMOUNT} <= has:
        return Kind.WEIGHTS
    return Kind.SETTINGS if {Role.SETTING, Role.AMOUNT} <= has else None


def _kind_of_fixtures(has: set[Role | None]) -> Kind | None:
    if has >= {Role.FROM_X, Role.TO_X}:
        return Kind.AISLES
    kinds = {Role.OBSTACLE: Kind.OBSTACLES, Role.GATE: Kind.GATES, Role.ZONE: Kind.ZONES}
    is_placed = has >= {Role.X, Role.Y} and Role.DEPARTMENT not in has
    return next((kind for role, kind in kinds.items() if is_placed and role in has), None)


def _kind_of_pairs(has: set[Role | None], by_period: bool) -> Kind:
    if has & {Role.RULE, Role.APART, Role.TOGETHER} and Role.AMOUNT not in has:
        return Kind.RULES
    if Role.RATING in has:
        return Kind.CLOSENESS
    if Role.AMOUNT in has or (by_period and None in has):
        return Kind.FLOWS
    if has & {Role.UNIT_COST, Role.COST}:
        return Kind.UNIT_COSTS
    return Kind.DISTANCES if Role.DISTANCE in has else Kind.FLOWS
