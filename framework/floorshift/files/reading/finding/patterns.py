"""Tell what a list's columns are for from their cells, where the headings say nothing that is known."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, groupby, islice, pairwise

from floorshift.files.reading.language.kinds import rating_of
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import are_counted, is_number, is_serial, is_word, sides_in
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.language.routes import ARROWS, stops_of
from floorshift.files.reading.sheets import Cell, Sheet

SAMPLE = 200
"""The rows to look at."""
_WIDEST = 60

Cells = Mapping[int, Sequence[Cell]]
"""The cells of some columns, by column."""


def roles_in(sheet: Sheet, rows: Sequence[int], columns: Sequence[int]) -> dict[int, Role]:
    """The columns that make these rows a list of flows or of routes. There are none if they are neither."""
    cells = {column: sheet.column(rows[:SAMPLE], column) for column in columns[:_WIDEST]}
    words = {at: line for at, line in cells.items() if _mostly(list(map(is_word, filter(None, line))))}
    numbers = {
        at: line for at, line in cells.items() if _mostly([is_number(c) for c in line if c is not None])
    }
    rated = [at for at, line in words.items() if all(map(rating_of, filter(None, line)))]
    if rated and len(cells) <= 5 and not rated[1:]:
        others = {at: line for at, line in words.items() if at not in rated}
        ends = _shared_names(others) or _numbered_ends(others, numbers)
        if Role.FROM in ends.values():
            return ends | {rated[0]: Role.RATING}
    if len(rated) > 2:
        return {}
    roles = _shared_names(words) or _routes(words) or _steps(words, numbers) or _orders(cells, numbers)
    roles = roles or _numbered_ends(words, numbers)
    if Role.FROM not in roles.values() and Role.PRODUCT not in roles.values():
        named = (at for at, line in words.items() if at not in roles and len(set(line)) == len(line))
        roles |= dict.fromkeys(sorted(named)[: bool(roles)], Role.PRODUCT)
    # Steps show enough by themselves, and may have their demand elsewhere.
    return roles if numbers.keys() - roles.keys() or Role.DEPARTMENT in roles.values() else {}


def are_routes(cells: Sequence[Cell]) -> bool:
    """Whether cells list stops. Unlike the parts of a code or a date, a stop may come at any place."""
    texts = [cell for cell in cells if isinstance(cell, str) and len(cell) < 2000 and not sides_in(cell)]
    for arrow in ARROWS:
        routes = [stops_of(text, arrow) for text in texts if not is_period(text)]
        places = defaultdict(set)
        for stops in routes:
            for place, stop in enumerate(stops):
                places[key_of(stop)].add(place)
        is_prose = arrow == ARROWS[-1] and any(len(stop) > 3 for stop in places)
        roaming = sum(len(at) > 1 for at in places.values())
        if _mostly([len(stops) > 1 for stops in routes]) and not is_prose:
            return arrow == ARROWS[0] or (roaming > 1 and 4 * roaming >= len(places))
    return False


def _mostly(marks: Sequence[bool]) -> bool:
    return 3 * sum(marks) > 2 * len(marks)


def _kinship(first: Sequence[Cell], second: Sequence[Cell]) -> float:
    """From 0 to 1: how far two columns draw on the same names, without repeating each other."""
    ones, others = ({key_of(cell) for cell in line if cell is not None} for line in (first, second))
    differing = sum(key_of(a) != key_of(b) for a, b in zip(first, second, strict=True)) / len(first)
    return len(ones & others) / len(ones | others) * differing**2 * (len(ones | others) > 1)


def _shared_names(words: Cells) -> dict[int, Role]:
    """Two columns that draw on the same names are from and to. More, side by side, are a route's stops."""
    kin = {pair: _kinship(*map(words.__getitem__, pair)) for pair in combinations(words, 2)}
    if max(kin.values(), default=0) < 0.12:
        return {}
    first, second = max(kin, key=kin.__getitem__)
    family = {first, second}
    for _ in words:
        family |= {at for pair, share in kin.items() if share and family & {*pair} for at in pair}
    if len(family) > 2:
        return {at: Role.STOP for at in words if min(family) <= at <= max(family)}
    # A route of one stop may have the name that another starts from.
    is_routed = _routes(words, ARROWS[0]) or (
        kin[first, second] < 0.3 and are_routes(words[first]) != are_routes(words[second])
    )
    return {} if is_routed else {first: Role.FROM, second: Role.TO}


def _routes(words: Cells, arrow: str = "") -> dict[int, Role]:
    found = (at for at, line in words.items() if re.search(arrow, str(line[0])) and are_routes(line))
    return dict.fromkeys(sorted(found)[:1], Role.ROUTE)


def _steps(words: Cells, numbers: Cells) -> dict[int, Role]:
    """A row for each step: a product's rows stand together, and a number counts up afresh within each."""
    for product, names in words.items():
        groups = [[at for at, _ in group] for _, group in groupby(enumerate(names), lambda pair: pair[1])]
        stations = [at for at, line in words.items() if at != product and 2 < len(set(line)) < len(line)]
        if len(stations) == 1 and 1 < len(groups) == len(set(names)) <= len(names) / 2:
            for step, line in numbers.items():
                if all(is_serial([line[at] for at in group], tens=True) for group in groups):
                    return {product: Role.PRODUCT, step: Role.STEP, stations[0]: Role.DEPARTMENT}
            # With no steps, the same demand all down each product's rows shows that they are one route.
            for amount, line in numbers.items():
                if len(set(line)) > 2 and all(
                    len({line[at] for at in group} - {None}) == 1 for group in groups
                ):
                    return {product: Role.PRODUCT, stations[0]: Role.DEPARTMENT, amount: Role.AMOUNT}
    return {}


def _orders(cells: Cells, numbers: Cells) -> dict[int, Role]:
    """A column for each department, in which each row numbers the ones that it visits."""
    columns = list(numbers)
    for part in (columns[:-1], columns[1:]) if len(columns) > 3 and len(cells) > len(columns) else ():
        rows = [
            [key for key in map(key_of, row) if key not in ("", "0")]
            for row in zip(*map(numbers.__getitem__, part), strict=True)
        ]
        if rows[2:] and all(row[1:] and are_counted(row) for row in rows):
            return dict.fromkeys(part, Role.STEP)
    return {}


def _numbered_ends(words: Cells, numbers: Cells) -> dict[int, Role]:
    """Neighbours that between them number the departments. Beside a name of its own, a row is no flow."""
    if any(len(set(line)) == len(line) for line in words.values()):
        return {}
    diagonal = [line[at] for at, line in enumerate(numbers.values()) if at < len(line)]
    if (
        len(diagonal) > 3
        and len(set(diagonal)) == 1
        and len(next(iter(numbers.values()))) <= len(numbers) + 1
    ):
        return {}  # It is a chart.
    kin = {}
    for (first, ones), (second, others) in islice(pairwise(numbers.items()), 3):
        keys = {key_of(cell) for cell in (*ones, *others) if is_number(cell)}
        if second == first + 1 and len(ones) > 3 and all(map(str.isdecimal, keys)):
            counted = are_counted(keys, tens=True)
            kin[first] = _kinship(ones, others) * (1 if counted else 0.5) * (len(keys) > 2)
    best = max(kin, key=kin.__getitem__, default=None)
    return {} if best is None or kin[best] < 0.3 else {best: Role.FROM, best + 1: Role.TO}
