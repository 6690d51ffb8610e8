"""What a column is for, told from its heading."""

import re
import unicodedata
from enum import StrEnum
from functools import lru_cache

from floorshift.files.reading.language.names import is_total, plain
from floorshift.files.reading.language.periods import period_in


class Role(StrEnum):
    """The values are what --column takes."""

    FROM = "from"
    TO = "to"
    AMOUNT = "amount"
    PERIOD = "period"
    UNIT_COST = "unit cost"
    DISTANCE = "distance"
    RATING = "rating"
    PRODUCT = "product"
    ROUTE = "route"
    STOP = "stop"
    STEP = "step"
    START = "start"
    END = "end"
    LOAD_SIZE = "load size"
    DEPARTMENT = "department"
    LOCATION = "location"
    NAME = "name"
    COST = "cost"
    MOVE_COST = "move cost"
    MOVE_COST_PER_DISTANCE = "move cost per distance"
    PLACEMENT_COST = "placement cost"
    CURRENT = "current"
    FIXED = "fixed"
    ALLOWED = "allowed"
    BLOCKED = "blocked"
    X = "x"
    Y = "y"
    AREA = "area"
    WIDTH = "width"
    LENGTH = "length"
    COUNT = "count"
    COPY_OF = "copy of"
    MAX_ASPECT = "max aspect"
    MIN_SIDE = "min side"
    MAY_TURN = "may turn"
    TURN = "turn"
    CLEARANCE = "clearance"
    ZONE = "zone"
    DROP_OFF = "drop off"
    PICK_UP = "pick up"
    OBSTACLE = "obstacle"
    PASSABLE = "passable"
    GATE = "gate"
    FROM_X = "from x"
    FROM_Y = "from y"
    TO_X = "to x"
    TO_Y = "to y"
    ONE_WAY = "one way"
    BUDGET = "budget"
    CARRY_OVER = "carry over"
    RULE = "rule"
    APART = "apart"
    TOGETHER = "together"
    SETTING = "setting"
    SKIP = "skip"


DEPARTMENT_FACTS = frozenset(
    {Role.MOVE_COST, Role.MOVE_COST_PER_DISTANCE, Role.CURRENT, Role.FIXED, Role.ALLOWED}
    | {Role.AREA, Role.WIDTH, Role.LENGTH, Role.MAX_ASPECT, Role.COUNT, Role.COPY_OF}
)
"""The roles of the columns that say something about one department."""

HALL_FACTS = frozenset(
    {Role.MIN_SIDE, Role.MAY_TURN, Role.TURN, Role.CLEARANCE, Role.ZONE, Role.DROP_OFF, Role.PICK_UP}
)
"""Further ones, for an open floor. Other lists have such headings too."""

_DEPARTMENT = (
    r"(department|dept|dep|machine|work ?(center|centre|station|cell)|station|facility|resource|activity"
    r"|abteilung|maschine|arbeitsplatz|departement|atelier|departamento|maquina)s?"
)
_PLACE = r"(location|loc|position|place|cell|bay|site|slot|standort|emplacement|ubicacion)s?"
_LABEL = r"( (name|id|no|nr|number|code))?"
_END = rf"( ({_DEPARTMENT}|{_PLACE}|area|node|process|operation))?{_LABEL}"
_MOVE = r"(move|moving|relocation|rearrangement|shifting|shift|relayout)"
_MOVE_COST = rf"(fixed )?({_MOVE} costs?|costs? (to|of|per) (a )?(move|moving|relocate|relocation))"
_LENGTH = r"(unit )?(of )?(distance|m|met(er|re)|f(oo)?t|cell|length)"
_UNITS = r"( (in )?(m|m2|mm|ft|ft2|sqm|sq ?(m|ft)|met(er|re)s|feet|eur|usd|gbp|kg))?"
_OF_A_BOX = r"((current|today|size|dimensions|footprint|position) )?"
_SIZE = r"(size|dim|dimensions?|footprint)"
_SPOT = r"( (side|point|at))?"
_GOODS = r"(unit|load|trip|pallet|piece|item|part)s?"

_HEADINGS = {
    Role.FROM: rf"(from|source|src|origin|von|de|desde|origen|origine){_END}|{_DEPARTMENT} (from|1|a|i)"
    rf"|first {_DEPARTMENT}",
    Role.TO: rf"(to|dest|dst|destination|target|sink|nach|vers|hasta|hacia|destino){_END}"
    rf"|{_DEPARTMENT} (to|2|b|j)|(second|other) {_DEPARTMENT}",
    Role.PERIOD: r"((fiscal|planning|time) )?(period|year|yr|fy|quarter|month|week|phase|date|jahr|annee|ano"
    rf"|periode|periodo){_LABEL}",
    Role.MOVE_COST_PER_DISTANCE: rf"{_MOVE_COST} (per )?{_LENGTH}( moved)?",
    Role.MOVE_COST: rf"{_MOVE_COST}|{_MOVE}|umzugskosten",
    Role.PLACEMENT_COST: r"(placement|installation|location|site|standing) costs?|rent",
    Role.UNIT_COST: rf"(unit|handling|transport|unit handling) (costs?|rate)( per .*)?"
    rf"|(costs?|rate) (per )?({_GOODS}|{_LENGTH})( .*)?|cost factor",
    Role.COST: r"costs?|kosten|cout|costo|coste",
    Role.LOAD_SIZE: rf"({_GOODS}|qty|quantity|pcs) (per )?(load|trip|pallet|container|batch|bin|move)"
    r"|(load|batch|lot|transfer batch) size|unit load",
    Role.AMOUNT: r"((annual|yearly|monthly|weekly|daily|total|material|number of|no of|planned|forecast) )?"
    r"(flows?|amounts?|quantity|qty|volumes?|loads?|trips|pallets|units|pieces|demand|forecast|frequency|count"
    r"|moves|tonnes|tons|traffic|weight|value|score|menge|fluss|anzahl|bedarf|quantite|flux|flujo|cantidad"
    r"|demanda)( (per|a) \w+| (year|yr|month|week|wk|day|shift|volume|amount|qty|quantity|moved))?",
    Role.APART: r"(keep )?apart|at least( apart)?|min(imum)? (distance|gap|separation)|separation",
    Role.TOGETHER: r"(keep )?together|at most( apart)?|max(imum)? (distance|gap)|within",
    Role.DISTANCE: r"(travel )?(distances?|dist)|met(er|re)s|entfernung|distanz|distancia",
    Role.RATING: r"(closeness|relationship|rel)( (rating|code))?|rating",
    Role.PRODUCT: rf"(product|part|item|sku|article|job|material|family|produkt|teil|produit|producto)s?"
    rf"( family)?{_LABEL}",
    Role.ROUTE: rf"(({_DEPARTMENT}|process|production|operations?|product|part) )?"
    r"(route|routing|sequence|path)s?|process flow|operations|steps|arbeitsplan|gamme|ruta",
    Role.STOP: r"(step|op|operation|stop|stage|process) ?\d+",
    Role.STEP: rf"(step|op|operation|seq|order|stage){_LABEL}|sequence (no|number)",
    Role.CURRENT: rf"(current|currently|today|todays|today s|present|existing|initial|now)"
    rf"( ({_PLACE}|at|layout))?|{_PLACE} (today|now)",
    Role.FIXED: rf"(is )?(fixed|pinned|locked|immovable)( (at|to|in))?( {_PLACE})?",
    Role.ALLOWED: rf"(allowed|permitted|possible|eligible)( (at|in))?( {_PLACE})?",
    Role.BLOCKED: rf"(is )?(blocked|unavailable|unusable)( {_PLACE})?",
    Role.DEPARTMENT: _DEPARTMENT + _LABEL,
    Role.LOCATION: _PLACE + _LABEL,
    Role.NAME: r"names?|ids?|no|nr|number|code|label|aisle",
    Role.X: rf"(?!{_SIZE}){_OF_A_BOX}x( ?(coord|coordinate|pos|position))?",
    Role.Y: rf"(?!{_SIZE}){_OF_A_BOX}y( ?(coord|coordinate|pos|position))?",
    Role.AREA: r"((floor|required|min|minimum) )?(area|space|size|footprint)s?( (needed|required))?"
    r"|dimensions?|m2|sqm|sq ?ft|\w*flachen?|surfaces?|superficies?|oppervlakte?|powierzchni[ae]|plocha"
    r"|площадь|面[积積]",
    Role.WIDTH: rf"{_SIZE} x|x {_SIZE}|{_OF_A_BOX}(widths?|w|breadth|breite|largeur|ancho"
    r"|larghezza|largura|breedte|szerokosc|ширина|宽度?)",
    Role.LENGTH: rf"{_SIZE} y|y {_SIZE}|{_OF_A_BOX}(lengths?|heights?|depths?|l|h|lange|longueur"
    r"|largo|lunghezza|comprimento|lengte|długosc|длина|长度?)",
    Role.COUNT: rf"copies|(number|no) of (copies|{_DEPARTMENT})|{_DEPARTMENT} count",
    Role.COPY_OF: r"(is )?(a )?copy of|interchangeable with",
    Role.MAX_ASPECT: r"(max(imum)? )?aspect( ratio)?( limit)?|shape limit",
    Role.MIN_SIDE: r"(min(imum)?|shortest|least) side( length)?",
    Role.MAY_TURN: r"(may|can|allow) (be )?(turn(ed)?|rotat(e|ed|ion))|(is )?(turn|rotat)able"
    r"|rotation allowed|drehbar",
    Role.TURN: rf"{_OF_A_BOX}(turn(ed)?|rotation|angle)( deg(rees)?)?",
    Role.CLEARANCE: r"((min(imum)?|safety|service|maintenance) )?clearances?",
    Role.ZONE: rf"((allowed|permitted) )?zones?{_LABEL}",
    Role.DROP_OFF: rf"(drop ?off|infeed){_SPOT}|in(put)? (side|point)",
    Role.PICK_UP: rf"(pick ?up|outfeed){_SPOT}|out(put)? (side|point)",
    Role.OBSTACLE: rf"(obstacle|obstruction|pillar)s?{_LABEL}",
    Role.PASSABLE: r"(is )?(passable|crossable|drive?able|traversable)|(may|can) (be )?cross(ed)?",
    Role.GATE: rf"(gate|door)s?{_LABEL}",
    Role.FROM_X: r"(from|start) x|x ?(1|from|start)",
    Role.FROM_Y: r"(from|start) y|y (from|start)",
    Role.TO_X: r"(to|end) x|x ?(2|to|end)",
    Role.TO_Y: r"(to|end) y|y (to|end)",
    Role.ONE_WAY: r"one ?way",
    Role.BUDGET: rf"({_MOVE} )?budgets?( (limit|for moves))?",
    Role.CARRY_OVER: r"(budgets? )?(carry|carries|roll) ?(over|forward)( unspent)?( budgets?)?",
    Role.RULE: r"rule|constraint|keep|rule type",
    Role.SETTING: r"(setting|parameter|option|key|property)s?",
    Role.SKIP: r"(note|comment|remark|description|reason|why|meaning)s?|unnamed \d+|index",
}
_PATTERNS = {role: re.compile(f"({words}){_UNITS}") for role, words in _HEADINGS.items()}


def without_units(text: str) -> str:
    """Plain words, less what is in brackets."""
    return plain(re.sub(r"\(.*?\)|\[.*?\]", " ", text[:300]))


def is_english(text: str, *others: str) -> bool:
    """Whether a table is in the one language in which every word for a size, a cost or a period is known.

    "Name", "Machine" and "Station" are German or French as well, so `others` must bear them out.
    """
    own = (
        r"department|dept|work ?(cent..|cell)|facility|resource|activity|cost|from|source|product|flow|sheet"
    )
    words = plain(text)
    words = " ".join([words, *map(plain, others)]) if re.search(r"\b(name|machine|station)", words) else words
    return all(map(str.isascii, filter(str.isalpha, text))) and bool(re.search(rf"\b({own})s?\d*\b", words))


@lru_cache(maxsize=2**14)
def role_of(heading: str) -> Role | None:
    """The role that a heading names, leaving aside any period in it."""
    for part in (period_in(heading) or "").split():
        heading = heading.replace(part, " ", 1)
    words = without_units(heading)
    # "Move cost (€/m)" is not "Move cost (€)".
    if re.fullmatch(_MOVE_COST, words) and re.search(rf"[(\[].*(/ ?|per ){_LENGTH}\b", heading.lower()):
        return Role.MOVE_COST_PER_DISTANCE
    if re.search(r"\D[ (\[](m2|m\^2|ft2|sq ?m|sq ?ft)[)\]]?$", unicodedata.normalize("NFKC", heading[:300])):
        words = "area" if not re.search(r"/|\bper\b", heading) else words
    role = next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(words)), None)
    return role or (Role.SKIP if is_total(heading) else None)
