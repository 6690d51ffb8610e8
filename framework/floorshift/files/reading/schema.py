"""The tables that a planner may give, and their columns. words.toml has the words that name each."""

import re
from collections.abc import Collection
from enum import StrEnum
from functools import lru_cache
from typing import Self

from floorshift.files.reading.language.names import is_total, plain, speaks_of
from floorshift.files.reading.language.numerals import unit_in, without_units
from floorshift.files.reading.language.periods import without_period
from floorshift.files.reading.options import KEYS
from floorshift.files.reading.words import WORDS, first_match, pattern

_CAPTIONS = [(kind, pattern(rf"\b({words})\b")) for kind, words in WORDS["captions"].items()]
_RATING = re.compile(r"([AEIOUX])(?:[ /-]*\(?\d[\d, ]*\)?)?", re.IGNORECASE)


class Role(StrEnum):
    """What a column is for. The value is what --column takes."""

    FROM, TO = "from", "to"
    AMOUNT, DISTANCE, RATING = "amount", "distance", "rating"
    LOAD_SIZE, UNIT_COST, FACTOR = "load size", "unit cost", "factor"
    PERIOD, YEAR = "period", "year"
    SCENARIO, PROBABILITY, VERSION = "scenario", "probability", "version"
    PRODUCT, ORDER = "product", "order"
    ROUTE, STOP, STEP, START, END = "route", "stop", "step", "start", "end"
    DEPARTMENT, LOCATION, OBSTACLE, GATE, NAME = "department", "location", "obstacle", "gate", "name"
    MOVE_COST, MOVE_COST_PER_DISTANCE = "move cost", "move cost per distance"
    COST, PLACEMENT_COST, ADJACENCY_COST = "cost", "placement cost", "adjacency cost"
    CURRENT, FIXED, MOVABLE, ALLOWED, BLOCKED = "current", "fixed", "movable", "allowed", "blocked"
    X, Y, WIDTH, LENGTH, AREA = "x", "y", "width", "length", "area"
    COUNT, COPY_OF = "count", "copy of"
    MAX_ASPECT, MIN_SIDE, MAY_TURN, TURN = "max aspect", "min side", "may turn", "turn"
    CLEARANCE, ZONE, DROP_OFF, PICK_UP = "clearance", "zone", "drop off", "pick up"
    FROM_X, FROM_Y, TO_X, TO_Y = "from x", "from y", "to x", "to y"
    PASSABLE, ONE_WAY, STOREY, LIFT = "passable", "one way", "storey", "lift"
    BUDGET, CARRY_OVER = "budget", "carry over"
    RULE, APART, TOGETHER = "rule", "apart", "together"
    SETTING, SKIP = "setting", "skip"

    @property
    def heading(self) -> str:
        """How a table that Floorshift writes heads it."""
        hyphened = self.replace(" ", "-") if self in (Role.DROP_OFF, Role.PICK_UP) else self
        return hyphened.title() if self in LINE else hyphened.capitalize()


PAIR = (Role.FROM, Role.TO)
BOX = (Role.X, Role.Y, Role.WIDTH, Role.LENGTH)
LINE = (Role.FROM_X, Role.FROM_Y, Role.TO_X, Role.TO_Y)
SIZES = (Role.AREA, Role.WIDTH, Role.LENGTH)
_PLACING = (Role.CURRENT, Role.FIXED, Role.MOVABLE, Role.ALLOWED)
_MOVING = (Role.MOVE_COST, Role.MOVE_COST_PER_DISTANCE)
FACTS = (*_MOVING, *_PLACING, *SIZES, Role.MAX_ASPECT, Role.COUNT, Role.COPY_OF)
"""What makes a list one of departments."""
HALL_FACTS = (Role.MIN_SIDE, Role.MAY_TURN, Role.TURN, Role.CLEARANCE, Role.ZONE, Role.DROP_OFF, Role.PICK_UP)
"""Further facts, for an open floor. Other lists have such headings too."""
WEIGHTS = (Role.LOAD_SIZE, Role.UNIT_COST, Role.FACTOR)
"""What turns an amount into a cost per unit of distance."""
_ROUTING = (Role.ROUTE, Role.STOP, Role.STEP, Role.DEPARTMENT, Role.START, Role.END)
_GOODS = (*WEIGHTS, Role.PERIOD, Role.PRODUCT, Role.ORDER, Role.VERSION, Role.SCENARIO, Role.PROBABILITY)


class Kind(StrEnum):
    """What a table is. The value is what --table takes."""

    needs: tuple[Role, ...]
    """The columns that a list of this kind cannot do without. Routings have several forms."""
    roles: tuple[Role, ...]
    """All the columns that are read."""

    def __new__(cls, value: str, needs: tuple[Role, ...] = (), others: tuple[Role, ...] = ()) -> Self:
        kind = str.__new__(cls, value)
        kind._value_, kind.needs, kind.roles = value, needs, tuple(dict.fromkeys(needs + others))
        return kind

    FLOWS = "flows", (*PAIR, Role.AMOUNT), _GOODS
    ROUTINGS = "routings", (), (*_ROUTING, Role.AMOUNT, *_GOODS)
    DEMAND = "demand", (Role.PRODUCT,), (Role.AMOUNT, *_GOODS)
    UNIT_COSTS = "unit costs", (*PAIR, Role.UNIT_COST), (Role.PERIOD,)
    CLOSENESS = "closeness", (*PAIR, Role.RATING), (Role.PERIOD,)
    WEIGHTS = "weights", (Role.RATING, Role.AMOUNT)
    DISTANCES = "distances", (*PAIR, Role.DISTANCE), (Role.PERIOD,)
    LOCATIONS = "locations", (Role.LOCATION,), (Role.X, Role.Y, Role.BLOCKED)
    DEPARTMENTS = (
        "departments",
        (Role.DEPARTMENT,),
        (Role.NAME, *FACTS, *BOX, Role.STOREY, *HALL_FACTS, Role.PERIOD),
    )
    PLACEMENT_COSTS = "placement costs", (Role.DEPARTMENT, Role.LOCATION, Role.PLACEMENT_COST), (Role.PERIOD,)
    BUDGETS = "budgets", (Role.BUDGET,), (Role.PERIOD, Role.CARRY_OVER)
    RULES = "rules", PAIR, (Role.RULE, Role.DISTANCE, Role.APART, Role.TOGETHER)
    APART = "apart", (*PAIR, Role.APART)
    TOGETHER = "together", (*PAIR, Role.TOGETHER)
    ADJACENCY = "adjacency", (*PAIR, Role.ADJACENCY_COST)
    OBSTACLES = "obstacles", BOX, (Role.NAME, Role.PASSABLE, Role.STOREY)
    ZONES = "zones", (Role.NAME, *BOX), (Role.STOREY,)
    AISLES = "aisles", (), (Role.NAME, *LINE, *BOX, Role.ONE_WAY, Role.STOREY)
    GATES = "gates", (Role.DEPARTMENT, Role.X, Role.Y), (Role.STOREY,)
    LIFTS = "lifts", (*BOX, Role.DISTANCE), (Role.NAME,)
    FLOOR, BLOCKED, SETTINGS, SKIP = "floor", "blocked", "settings", "skip"


FLOW_KINDS = (Kind.FLOWS, Kind.ROUTINGS, Kind.CLOSENESS)
AMOUNT_KINDS = (Kind.FLOWS, Kind.ROUTINGS, Kind.DEMAND)
CHART_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS, Kind.CLOSENESS, Kind.PLACEMENT_COSTS)
FIXTURE_KINDS = (Kind.OBSTACLES, Kind.ZONES, Kind.AISLES, Kind.GATES, Kind.LIFTS)


SETTINGS: dict[str, list[str]] = {key.heading: [key.setting, ""] for key in KEYS.values() if key.setting}
SETTINGS |= WORDS["settings"]
"""The single values, and their words."""
POWERS: dict[str | None, int] = {role: int(n) for n, roles in WORDS["powers"].items() for role in roles}
"""The power of a length in the values of a column or a setting."""


def _words(heading: str) -> str:
    words = without_units(without_period(heading))
    # "Move cost (€/m)" is not "Move cost (€)".
    return f"{words} per distance" if unit_in(heading, -1) and speaks_of("move cost", words) else words


@lru_cache(maxsize=2**14)
def role_of(heading: str) -> Role | None:
    """The role that a heading names, leaving aside any period and any unit in it."""
    if unit_in(heading, 2) and not re.search(r"^\d|/|\bper\b", without_period(heading).strip()):
        return Role.AREA
    texts = _words(heading), plain(without_period(heading))
    found = filter(None, (first_match("roles", text, "^({})$") for text in texts))
    return next(map(Role, found), Role.SKIP if is_total(heading) else None)


@lru_cache(maxsize=2**14)
def setting_of(label: str, among_settings: bool = False) -> str | None:
    """The setting that a label names."""
    texts = [text for text in (_words(label), plain(label)) if text]
    ways = {name: pattern("|".join(words[: 1 + among_settings])) for name, words in SETTINGS.items()}
    return next((name for text in texts for name in ways if ways[name].fullmatch(text)), None)


def kind_of(roles: Collection[str | None]) -> Kind | None:
    """The kind of list that has columns of these roles."""
    has, listed = set(roles), list(roles)
    if listed.count(Role.STOP) > 1 or (listed.count(Role.STEP) > 2 and Role.DEPARTMENT not in has):
        return Kind.ROUTINGS
    has |= {"fact"} if has & {*FACTS, *HALL_FACTS} else set()
    return next((Kind(k) for k, every, some in WORDS["signs"] if has >= {*every} and has & {*some}), None)


@lru_cache(maxsize=2**12)
def kinds_in(title: str) -> tuple[Kind, ...]:
    """The kinds that a title, a sheet's name or a file's name speaks of. What is in brackets counts last."""
    for part in (re.sub(r"[(\[:].*", "", title), title):
        text = re.sub(r"(?<=[a-z])(?=\d)|matrix(?<=\wmatrix)", " ", plain(part))
        if kinds := [Kind(kind) for kind, words in _CAPTIONS if words.search(text)]:
            # "Cost per load and distance" and "Minimum distances" hold the words of later kinds.
            return tuple(kinds if kinds[0] in (Kind.DISTANCES, Kind.CLOSENESS) else kinds[:1])
    return ()


def is_idle(*captions: str) -> bool:
    """Whether any of these briefly names what has no bearing on a layout, as "Trips per hour" does not."""
    short = (re.sub(r"(\bper |/ ?)\w+", "", text) for text in captions if len(text.split()) < 6)
    return any(speaks_of("idle", text) and not speaks_of("goods", text) for text in short)


def rating_of(cell: object) -> str | None:
    """The letter of a closeness rating, which may be followed by the codes of its reasons."""
    found = _RATING.fullmatch(cell) if isinstance(cell, str) else None
    return found[1].upper() if found else None
