"""The tables that a planner may give, their columns, and the words that name each.

The words are patterns for `plain` text: lower case, with no accents or punctuation.
"""

import re
from collections.abc import Collection
from enum import StrEnum
from functools import lru_cache
from typing import Self

from floorshift.files.reading.language.names import is_total, plain
from floorshift.files.reading.language.periods import without_period
from floorshift.files.reading.language.units import LENGTH, unit_in, without_units
from floorshift.files.reading.options import KEYS

_DEPARTMENT = (
    r"(department|dept|dep|machine|work ?(center|centre|ctr|station|cell)|station|facility|resource|activity"
    r"|abteilung|maschine|arbeitsplatz|departement|atelier|departamento|maquina)s?"
)
_PLACE = r"(location|loc|position|place|cell|bay|site|slot|standort|emplacement|ubicacion)s?"
_LABEL = r"( (name|id|no|nr|num|number|code))?"
_END = rf"( ({_DEPARTMENT}|{_PLACE}|area|node|process|operation|zone|room|wc))?{_LABEL}"
_MOVE = r"(move|moving|relocation|rearrangement|shifting|relayout)"
_MOVE_COST = rf"(fixed )?(({_MOVE}|shift) costs?|costs? (to|of|per) (a )?(move|moving|relocate|relocation))"
_PER_LENGTH = rf"(unit )?(of )?(distance|cell|length|{LENGTH})"
_OF_A_BOX = r"((current|today|size|dimensions|footprint|position) )?"
_SIZE = r"(size|dim|dimensions?|footprint)"
_GOODS = r"(unit|load|trip|pallet|piece|item|part)s?"
_CARRIER = r"(load|trip|pallet|container|bin|tote|cart|trolley|stillage|rack|move|transfer batch)"
_RATE = (
    r"((annual|yearly|monthly|weekly|daily|total|material|number of|no of|planned|forecast|order|average) )*"
)
LOADS = r"flows?|loads?|trips|pallets|moves|frequency|containers|totes|bins|journeys|transports|traffic"
"""Amounts that count what travels, and not the pieces in it."""
_PIECES = (
    r"amounts?|quantity|qty|volumes?|units|pieces|pcs|boxes|demand|forecast|count|tonnes|tons|weight|value"
    r"|score|menge|fluss|anzahl|bedarf|quantite|flux|flujo|cantidad|demanda"
)
FLOOR = r"(floor|hall|building|plant|facility)"


class Role(StrEnum):
    """What a column is for. The value is what --column takes. A heading has the first role that fits it."""

    words: str
    power: int
    """1 for a length, 2 for an area, and -1 for a cost per length."""

    def __new__(cls, value: str, words: str = "", power: int = 0) -> Self:
        role = str.__new__(cls, value)
        role._value_, role.words, role.power = value, words, power
        return role

    FROM = (
        "from",
        rf"(from|source|src|origin|sending|von|de|desde|origen|origine){_END}|{_DEPARTMENT} (from|1|a|i)"
        rf"|first {_DEPARTMENT}",
    )
    TO = (
        "to",
        rf"(to|dest|dst|destination|target|sink|nach|vers|hasta|hacia|destino){_END}"
        rf"|{_DEPARTMENT} (to|2|b|j)|(second|other|receiving) {_DEPARTMENT}",
    )
    PERIOD = (
        "period",
        r"((fiscal|planning|time) )?(period|year|yr|fy|quarter|month|week|phase|date|jahr|annee|ano|periode"
        rf"|periodo){_LABEL}",
    )
    YEAR = "year"
    SCENARIO = (
        "scenario",
        rf"(scenario|szenario|case|outlook|status|state|active|plant|uom|uo m|unit){_LABEL}",
    )
    PROBABILITY = "probability", r"scenario (weight|probability)|probability"
    VERSION = (
        "version",
        rf"((route|routing|production) )?(version|ver|revision|rev|variant|alt|alternat(e|ive)){_LABEL}"
        r"|alt(ernate|ernative)? (route|routing)|(valid|effective) (from|date)",
    )
    MOVE_COST_PER_DISTANCE = "move cost per distance", rf"{_MOVE_COST} (per )?{_PER_LENGTH}( moved)?", -1
    MOVE_COST = "move cost", rf"{_MOVE_COST}|{_MOVE}|umzugskosten"
    PLACEMENT_COST = "placement cost", r"(placement|installation|location|site|standing) costs?|rent"
    ADJACENCY_COST = "adjacency cost", r"(adjacency|wall) costs?"
    UNIT_COST = (
        "unit cost",
        r"(unit|handling|transport|unit handling) (costs?|rate)( per .*)?|cost factor"
        rf"|(costs?|rate) (per )?({_GOODS}|{_PER_LENGTH})( .*)?",
        -1,
    )
    COST = "cost", r"costs?|kosten|cout|costo|coste"
    LOAD_SIZE = (
        "load size",
        rf"({_GOODS}|qty|quantity|pcs) (per {_CARRIER}|{_CARRIER})|unit load"
        rf"|{_CARRIER} (size|qty|quantity|capacity)",
    )
    FACTOR = "factor"
    AMOUNT = (
        "amount",
        rf"{_RATE}({LOADS}|{_PIECES})( (per|a) (year|yr|annum|quarter|month|week|wk|day|shift|hour|period)"
        r"| (year|yr|month|week|wk|day|shift|volume|amount|qty|quantity|moved|p a))?",
    )
    APART = "apart", r"(keep )?apart|at least( apart)?|min(imum)? (distance|gap|separation)|separation", 1
    TOGETHER = "together", r"(keep )?together|at most( apart)?|max(imum)? (distance|gap)|within", 1
    DISTANCE = "distance", r"(travel )?(distances?|dist)|met(er|re)s|feet|entfernung|distanz|distancia", 1
    RATING = "rating", r"(closeness|relationship|rel)( (rating|code))?|rating"
    PRODUCT = (
        "product",
        r"(product|part|item|sku|article|job|material|family|produkt|teil|produit|producto)s?"
        rf"( family)?{_LABEL}",
    )
    ORDER = (
        "order",
        rf"((work|works|production|shop) order|wo|case id){_LABEL}|order (id|no|nr|num|number)",
    )
    ROUTE = (
        "route",
        rf"(({_DEPARTMENT}|process|production|operations?|product|part) )?(route|routing|sequence|path)s?"
        r"|process flow|operations|steps|arbeitsplan|gamme|ruta",
    )
    STOP = "stop", r"(step|op|operation|stop|stage|process) ?\d+"
    STEP = (
        "step",
        rf"(step|op|oper|operation|seq|order|stage|vorgang)( seq(uence)?)?{_LABEL}|sequence (no|number)",
    )
    START = "start", r"(start|begin|first|entry)s?( (at|point|stop|station))?"
    END = "end", r"(end|finish|last|exit|final)s?( (at|point|stop|station))?"
    CURRENT = (
        "current",
        rf"(current|currently|today|todays|today s|present|existing|initial|now)( ({_PLACE}|at|layout))?"
        rf"|{_PLACE} (today|now)",
    )
    FIXED = "fixed", rf"(is )?(fixed|pinned|locked|immovable|monument)( (at|to|in))?( {_PLACE})?"
    MOVABLE = "movable", r"(is )?(move?able|relocatable)|(can|may) (be )?moved?"
    ALLOWED = "allowed", rf"(allowed|permitted|possible|eligible)( (at|in))?( {_PLACE})?"
    BLOCKED = "blocked", rf"(is )?(blocked|unavailable|unusable)( {_PLACE})?"
    DEPARTMENT = "department", _DEPARTMENT + _LABEL
    LOCATION = "location", _PLACE + _LABEL
    NAME = "name", r"names?|ids?|(s|sr|sl|serial|row) no|no|nr|number|code|label|aisle"
    X = "x", rf"(?!{_SIZE}){_OF_A_BOX}x( ?(coord|coordinate|pos|position))?|pos x", 1
    Y = "y", rf"(?!{_SIZE}){_OF_A_BOX}y( ?(coord|coordinate|pos|position))?|pos y", 1
    AREA = (
        "area",
        r"((floor|required|min|minimum) )?(area|space|size|footprint)s?( (needed|required))?|dimensions?"
        r"|\w*flachen?|surfaces?|superficies?|oppervlakte?|powierzchni[ae]|plocha|площадь|面[积積]",
        2,
    )
    WIDTH = (
        "width",
        rf"{_SIZE} x|x {_SIZE}|{_OF_A_BOX}(widths?|w|breadth|breite|largeur|ancho|larghezza|largura|breedte"
        r"|szerokosc|ширина|宽度?)",
        1,
    )
    LENGTH = (
        "length",
        rf"{_SIZE} y|y {_SIZE}|{_OF_A_BOX}(lengths?|heights?|depths?|l|h|lange|longueur|largo|lunghezza"
        r"|comprimento|lengte|długosc|длина|长度?)",
        1,
    )
    COUNT = "count", rf"copies|(number|no) of (copies|{_DEPARTMENT})|{_DEPARTMENT} count"
    COPY_OF = "copy of", r"(is )?(a )?copy of|interchangeable with"
    MAX_ASPECT = "max aspect", r"(max(imum)? )?aspect( ratio)?( limit)?|shape limit"
    MIN_SIDE = "min side", r"(min(imum)?|shortest|least) side( length)?", 1
    MAY_TURN = (
        "may turn",
        r"(may|can|allow) (be )?(turn(ed)?|rotat(e|ed|ion))|(is )?(turn|rotat)able|rotation allowed|drehbar",
    )
    TURN = "turn", rf"{_OF_A_BOX}(turn(ed)?|rotation|angle)( deg(rees)?)?"
    CLEARANCE = "clearance", r"((min(imum)?|safety|service|maintenance) )?clearances?", 1
    ZONE = "zone", rf"((allowed|permitted) )?zones?{_LABEL}"
    DROP_OFF = "drop off", r"(drop ?off|infeed)( (side|point|at))?|in(put)? (side|point)"
    PICK_UP = "pick up", r"(pick ?up|outfeed)( (side|point|at))?|out(put)? (side|point)"
    OBSTACLE = "obstacle", rf"(obstacle|obstruction|pillar)s?{_LABEL}"
    PASSABLE = "passable", r"(is )?(passable|crossable|drive?able|traversable)|(may|can) (be )?cross(ed)?"
    GATE = "gate", rf"(gate|door)s?{_LABEL}"
    FROM_X = "from x", r"(from|start) x|x ?(1|from|start)", 1
    FROM_Y = "from y", r"(from|start) y|y (from|start)", 1
    TO_X = "to x", r"(to|end) x|x ?(2|to|end)", 1
    TO_Y = "to y", r"(to|end) y|y (to|end)", 1
    ONE_WAY = "one way", r"one ?way"
    BUDGET = "budget", rf"({_MOVE} )?budgets?( (limit|for moves|per period|per year))?"
    CARRY_OVER = "carry over", r"(budgets? )?(carry|carries|roll) ?(over|forward)( unspent)?( budgets?)?"
    RULE = "rule", r"rule|constraint|keep|rule type"
    SETTING = "setting", r"(setting|parameter|option|key|property)s?"
    SKIP = "skip", r"(note|comment|remark|reason|why|meaning)s?|(\w+ )*desc(ription)?|unnamed \d+|index"

    @property
    def heading(self) -> str:
        """How a table that Floorshift writes heads it."""
        hyphened = self.replace(" ", "-") if self in (Role.DROP_OFF, Role.PICK_UP) else self
        return hyphened.title() if self in LINE else hyphened.capitalize()


BOX = (Role.X, Role.Y, Role.WIDTH, Role.LENGTH)
LINE = (Role.FROM_X, Role.FROM_Y, Role.TO_X, Role.TO_Y)
SIZES = (Role.AREA, Role.WIDTH, Role.LENGTH)
FACTS = (
    *(Role.MOVE_COST, Role.MOVE_COST_PER_DISTANCE, Role.CURRENT, Role.FIXED, Role.MOVABLE, Role.ALLOWED),
    *(*SIZES, Role.MAX_ASPECT, Role.COUNT, Role.COPY_OF),
)
"""What makes a list one of departments."""
HALL_FACTS = (Role.MIN_SIDE, Role.MAY_TURN, Role.TURN, Role.CLEARANCE, Role.ZONE, Role.DROP_OFF, Role.PICK_UP)
"""Further facts, for an open floor. Other lists have such headings too."""
WEIGHTS = (Role.LOAD_SIZE, Role.UNIT_COST, Role.FACTOR)
"""What turns an amount into a cost per unit of distance."""
ACCOUNTS = (Role.SCENARIO, Role.PROBABILITY)
_PAIR = (Role.FROM, Role.TO)
_AMOUNTS = (Role.AMOUNT, *WEIGHTS, Role.PERIOD, Role.PRODUCT, Role.ORDER, Role.VERSION, *ACCOUNTS)


class Kind(StrEnum):
    """What a table is. The value is what --table takes."""

    words: str
    """The words by which a title, a sheet or a file names it."""
    needs: tuple[Role, ...]
    """The columns that a list of this kind cannot do without. Routings have several forms."""
    roles: tuple[Role, ...]
    """All the columns that are read."""

    def __new__(
        cls, value: str, words: str = "", needs: tuple[Role, ...] = (), others: tuple[Role, ...] = ()
    ) -> Self:
        kind = str.__new__(cls, value)
        kind._value_, kind.words, kind.needs, kind.roles = value, words, needs, (*needs, *others)
        return kind

    PLACEMENT_COSTS = (
        "placement costs",
        r"placement|(installation|location|site) costs?|rents?",
        (Role.DEPARTMENT, Role.LOCATION, Role.PLACEMENT_COST),
        (Role.PERIOD,),
    )
    UNIT_COSTS = (
        "unit costs",
        r"(unit|handling|transport) (costs?|rates?)|costs? (per|matrix|chart)|^costs?$",
        (*_PAIR, Role.UNIT_COST),
        (Role.PERIOD,),
    )
    APART = "apart", r"apart|separations?|min(imum)? distances?", (*_PAIR, Role.APART)
    TOGETHER = "together", r"together|max(imum)? distances?", (*_PAIR, Role.TOGETHER)
    DISTANCES = (
        "distances",
        r"distances?|dist|travel times?|entfernung(en)?|distanz(en)?|distancias?",
        (*_PAIR, Role.DISTANCE),
        (Role.PERIOD,),
    )
    CLOSENESS = "closeness", r"closeness|relationships?|rel", (*_PAIR, Role.RATING), (Role.PERIOD,)
    FLOWS = (
        "flows",
        r"flows?|trips|loads|pallets|volumes?|traffic|(material)?fluss|flux|flujos?",
        (*_PAIR, Role.AMOUNT),
        _AMOUNTS[1:],
    )
    ROUTINGS = (
        "routings",
        "",
        (),
        (Role.ROUTE, Role.STOP, Role.STEP, Role.DEPARTMENT, Role.START, Role.END, *_AMOUNTS),
    )
    DEMAND = "demand", "", (Role.PRODUCT,), tuple(role for role in _AMOUNTS if role is not Role.PRODUCT)
    WEIGHTS = "weights", "", (Role.RATING, Role.AMOUNT)
    BUDGETS = "budgets", r"budgets?", (Role.BUDGET,), (Role.PERIOD, Role.CARRY_OVER)
    RULES = "rules", "", _PAIR, (Role.RULE, Role.DISTANCE, Role.APART, Role.TOGETHER)
    ADJACENCY = "adjacency", "", (*_PAIR, Role.ADJACENCY_COST)
    LOCATIONS = "locations", "", (Role.LOCATION,), (Role.X, Role.Y, Role.BLOCKED)
    BLOCKED = "blocked", r"^blocked( cells| locations)?$"
    DEPARTMENTS = (
        "departments",
        r"^(departments?|machines|names)$",
        (Role.DEPARTMENT,),
        (Role.NAME, *FACTS, Role.X, Role.Y, *HALL_FACTS, Role.PERIOD),
    )
    SETTINGS = "settings", r"settings|parameters|options"
    FLOOR = (
        "floor",
        r"^((the|today s|todays|current|existing|present|shop|plant|factory) )*"
        r"(floor ?(plan)?|layout|hall|grid)( (today|now|plan|map|drawing|as is|\d+))*$",
    )
    OBSTACLES = "obstacles", r"(obstacles?|obstructions?|pillars|columns)$", BOX, (Role.NAME, Role.PASSABLE)
    ZONES = "zones", r"zones$", (Role.NAME, *BOX)
    AISLES = "aisles", r"(aisles|corridors)$", (), (Role.NAME, *LINE, *BOX, Role.ONE_WAY)
    GATES = "gates", r"(gates|doors)$", (Role.DEPARTMENT, Role.X, Role.Y)
    SKIP = "skip"


FLOW_KINDS = (Kind.FLOWS, Kind.ROUTINGS, Kind.CLOSENESS)
CHART_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS, Kind.CLOSENESS, Kind.PLACEMENT_COSTS)
FIXTURE_KINDS = (Kind.OBSTACLES, Kind.ZONES, Kind.AISLES, Kind.GATES)

_SIGNS: list[tuple[Kind, set[Role], set[Role]]] = [
    (Kind.FLOWS, {*_PAIR}, {Role.AMOUNT}),
    (Kind.RULES, {*_PAIR}, {Role.RULE, Role.APART, Role.TOGETHER}),
    (Kind.ADJACENCY, {*_PAIR}, {Role.ADJACENCY_COST}),
    (Kind.CLOSENESS, {*_PAIR}, {Role.RATING}),
    (Kind.UNIT_COSTS, {*_PAIR}, {Role.UNIT_COST, Role.COST}),
    (Kind.DISTANCES, {*_PAIR}, {Role.DISTANCE}),
    (Kind.FLOWS, {Role.FROM}, {Role.TO}),
    (Kind.ROUTINGS, set(), {Role.ROUTE}),
    (Kind.PLACEMENT_COSTS, {Role.DEPARTMENT, Role.LOCATION}, {Role.PLACEMENT_COST, Role.COST}),
    (Kind.ROUTINGS, {Role.DEPARTMENT, Role.STEP}, {Role.PRODUCT, Role.ORDER}),
    (Kind.DEPARTMENTS, {Role.DEPARTMENT}, {*FACTS, *HALL_FACTS, Role.LOCATION, Role.X}),
    (Kind.ROUTINGS, {Role.DEPARTMENT, Role.AMOUNT}, {Role.PRODUCT, Role.ORDER}),
    (Kind.DEMAND, {Role.PRODUCT}, {Role.AMOUNT, Role.LOAD_SIZE}),
    (Kind.AISLES, {Role.FROM_X}, {Role.TO_X}),
    (Kind.OBSTACLES, {Role.X, Role.Y}, {Role.OBSTACLE}),
    (Kind.GATES, {Role.X, Role.Y}, {Role.GATE}),
    (Kind.ZONES, {Role.X, Role.Y}, {Role.ZONE}),
    (Kind.LOCATIONS, {Role.LOCATION}, {Role.X, Role.BLOCKED}),
    (Kind.BUDGETS, {Role.BUDGET}, {Role.PERIOD}),
    (Kind.WEIGHTS, {Role.RATING}, {Role.AMOUNT}),
    (Kind.SETTINGS, {Role.SETTING}, {Role.AMOUNT}),
]
"""A list is of the first kind for which it has all of some columns, and any of some others."""

SETTINGS: dict[str, tuple[str, str, int]] = {
    "name": (r"(plant|problem|project) name", r"name", 0),
    "cell size": (rf"cell size|({LENGTH}|distance) per cell", "", 1),
    "cell width": (r"cell width", "", 1),
    "cell height": (r"cell (height|length|depth)", "", 1),
    "floor size": (rf"{FLOOR} (size|dimensions)", rf"{FLOOR}|grid|size", 1),
    "floor width": (rf"{FLOOR} width", r"width|w", 1),
    "floor height": (rf"{FLOOR} (height|length|depth)", r"height|length|depth|h|l", 1),
    "floor rows": (rf"({FLOOR}|grid) rows", r"rows", 0),
    "floor columns": (rf"({FLOOR}|grid) columns", r"col(umn)?s", 0),
    "max bays": (r"max(imum)? (number of )?bays", r"bays", 0),
    "margin": (r"wall (margin|clearance)", r"margin", 1),
    "path width": (r"(min(imum)? )?(path|vehicle) width|width of (a |the )?(path|vehicle)s?", "", 1),
    "unit": (r"length units?|units? of length", r"units?", 0),
    "speed": (r"(vehicle|truck|forklift|driving|travel) speed( .*)?", r"speed( .*)?", 0),
    "handling time": (r"(load )?handling time( .*)?", "", 0),
    "risk": ("", r"risk", 0),
    "metric": (r"distance (metric|measure)", r"metric", 0),
    "blocked": (r"blocked (cells|locations)", r"blocked", 0),
    **{key.heading: (key.setting, "", 0) for key in KEYS.values() if key.setting},
    **{str(role): ("", role.words, role.power) for role in (Role.BUDGET, Role.CLEARANCE)},
    **{
        str(role): (rf"(?=\w+ |carry)({role.words})", role.words, role.power)
        for role in (
            *(Role.MOVE_COST_PER_DISTANCE, Role.MOVE_COST, Role.UNIT_COST, Role.CARRY_OVER),
            *(Role.MAX_ASPECT, Role.MIN_SIDE, Role.MAY_TURN),
        )
    },
}
"""The single values. Each has words that name it anywhere, words that do only among settings, and a power."""

_IDLE = re.compile(
    r"\b(scratch\w*|calc(ulation)?|working|check|temp|old|note|staff|headcount|people|employee|worker|hour|hr"
    r"|operator|phone|rank|average|mean|utili[sz]ation|power|energy|kwh?|price|revenue|margin|minute|setup"
    r"|sec(ond)?|cycle|duration|stock|inventory|oee|cost cent(er|re))(s|ing)?(\b|\d)|\btime\b|\bmins?$"
)
"""Words for what has no bearing on a layout."""
_BUSY = re.compile(rf"\b({LOADS}|qty|quantity|demand|volume)\b")
_RATING = re.compile(r"([AEIOUX])(?:[ /-]*\(?\d[\d, ]*\)?)?", re.IGNORECASE)


def power_of(role: str | None) -> int:
    """The power of a length in the values of a column or a setting."""
    return role.power if isinstance(role, Role) else SETTINGS.get(role or "", ("", "", 0))[2]


def _words(heading: str) -> str:
    words = without_units(without_period(heading))
    # "Move cost (€/m)" is not "Move cost (€)".
    return f"{words} per distance" if re.fullmatch(_MOVE_COST, words) and unit_in(heading, -1) else words


@lru_cache(maxsize=2**14)
def role_of(heading: str) -> Role | None:
    """The role that a heading names, leaving aside any period and any unit in it."""
    if unit_in(heading, 2) and not re.search(r"^\d|/|\bper\b", without_period(heading).strip()):
        return Role.AREA
    for words in (_words(heading), plain(without_period(heading))):
        if role := next((role for role in Role if role.words and re.fullmatch(role.words, words)), None):
            return role
    return Role.SKIP if is_total(heading) else None


@lru_cache(maxsize=2**14)
def setting_of(label: str, among_settings: bool = False) -> str | None:
    """The setting that a label names."""
    for words in filter(None, (_words(label), plain(label))):
        for name, (anywhere, everyday, _) in SETTINGS.items():
            if re.fullmatch(f"{anywhere}|{everyday}" if among_settings else anywhere, words):
                return name
    return None


def kind_of(roles: Collection[str | None]) -> Kind | None:
    """The kind of list that has columns of these roles."""
    has, listed = set(roles), list(roles)
    if listed.count(Role.STOP) > 1 or (listed.count(Role.STEP) > 2 and Role.DEPARTMENT not in has):
        return Kind.ROUTINGS
    return next((kind for kind, needed, others in _SIGNS if needed <= has and others & has), None)


@lru_cache(maxsize=2**12)
def kinds_in(title: str) -> tuple[Kind, ...]:
    """The kinds that a title, a sheet's name or a file's name speaks of. What is in brackets counts last."""
    for text in (re.sub(r"[(\[:].*", "", title), title):
        words = re.sub(r"(?<=[a-z])(?=\d)|matrix(?<=\wmatrix)", " ", plain(text))
        if kinds := tuple(kind for kind in Kind if kind.words and re.search(rf"\b({kind.words})\b", words)):
            # "Cost per load and distance" and "Minimum distances" hold the words of later kinds.
            return kinds if kinds[0] in (Kind.DISTANCES, Kind.CLOSENESS) else kinds[:1]
    return ()


def is_idle(*captions: str) -> bool:
    """Whether any of these briefly names what has no bearing on a layout, as "Trips per hour" does not."""
    short = (plain(re.sub(r"(\bper |/ ?)\w+", "", text)) for text in captions if len(text.split()) < 6)
    return any(_IDLE.search(words) and not _BUSY.search(words) for words in short)


def is_height(heading: str) -> bool:
    """Whether a side is called a height, which may run up to the ceiling and not down the plan."""
    return bool(re.search(r"\b(heights?|h)\b", plain(heading)))


def rating_of(cell: object) -> str | None:
    """The letter of a closeness rating, which may be followed by the codes of its reasons."""
    found = _RATING.fullmatch(cell) if isinstance(cell, str) else None
    return found[1].upper() if found else None
