"""Settle the lists of departments: which they are, which column names them, and what the others say."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from floorshift.files.reading.language.names import key_of, plain, spelling_of, without_number
from floorshift.files.reading.language.numerals import are_counted, is_serial, is_value, is_word, sides_in
from floorshift.files.reading.notes import few
from floorshift.files.reading.question import Answer, joined
from floorshift.files.reading.schema import (
    FACTS,
    FLOW_KINDS,
    HALL_FACTS,
    Kind,
    Role,
    is_height,
    is_idle,
    role_of,
)
from floorshift.files.reading.settling.evidence import GLANCE, has_values, matrix_of, numbers_in
from floorshift.files.reading.settling.kinds import called
from floorshift.files.reading.settling.lists import as_list
from floorshift.files.reading.settling.patterns import patterns_in
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.table import KEEP, STATED, Column, Table
from floorshift.layout.fields import listing

_SIDES, _PLACE = (Role.WIDTH, Role.LENGTH), (Role.X, Role.Y)
_READINGS: list[tuple[Role, ...]] = [
    *[_SIDES, (Role.AREA, Role.MOVE_COST), (Role.MOVE_COST, Role.AREA), _PLACE, (*_SIDES, Role.SKIP)],
    *[(*_SIDES, Role.MOVE_COST), (Role.COUNT, *_SIDES), (*_PLACE, *_SIDES), (*_SIDES, *_PLACE)],
]
"""What several unknown columns may be, the likeliest first."""
_COUNT = re.compile(r"count|qty|quantity|number|units|anzahl|menge|quantite|cantidad")
_COUNTS = {str(count) for count in range(1, 31)}
_ENGLISH = re.compile(r"\b(department|dept|work ?(cent..|cell)|facility|resource|activity|cost)s?\b")
_HINTS = re.compile(
    r"space|area|size|foot|\bsq|dim|wid|len|dep|cost|mov|reloc|count|qty|\bno\b|num|[€$£]|^.{0,3}$"
)
"""In English, numbers under a heading with none of these are no sizes, costs or counts."""


def known_names(column: Column, survey: Survey) -> int:
    """How many departments a column names, or names a numbered copy of."""
    keys = set(map(key_of, set(column.cells[:5000])))
    return len({key if key in survey.names else without_number(key)[0] for key in keys} & survey.names.keys())


def _key(table: Table, survey: Survey) -> Column | None:
    """The column that names most of the departments in the flows, if any names some."""
    naming = table.all(Role.DEPARTMENT, Role.NAME, Role.ZONE, Role.PRODUCT, None)
    # Any numbers have some of the names of numbered departments.
    known = {
        c: n
        for c in naming
        if (n := known_names(c, survey)) and (c.role or n == len(survey.names) or not has_values(c))
    }
    return max(known, key=lambda c: (c.is_stated, known[c], c.role is Role.DEPARTMENT), default=None)


def name_column(table: Table) -> Column | None:
    """A column of words that all differ."""
    described = [column for column in table.all(Role.SKIP) if "desc" in plain(column.heading)]
    columns = table.all(Role.DEPARTMENT) + table.all(Role.NAME) + table.all(None) + described
    worded = (c for c in columns if c.cells and all(map(is_word, c.cells)) and not sides_in(c.cells[0]))
    return next((column for column in worded if len(set(map(key_of, column.cells))) == len(table.rows)), None)


def find_departments(survey: Survey) -> None:
    """An unknown table is about them if a column or a row names them, or it has a row for each."""
    for table in survey.of(Kind.ZONES):
        if table.why != STATED and _names_them(table, survey):
            table.take_for(Kind.DEPARTMENTS, "it lists the names in the flows")
    for table in survey.of(None):
        ends = (
            column for pattern in patterns_in(table) if pattern.kind is Kind.FLOWS for column in pattern.roles
        )
        if any(map(has_values, ends)) or (is_idle(*table.captions[:-1]) and not table.one(*FACTS)):
            continue
        blocks = [table.block, table.block.transposed()] if len(table.block.rows) < GLANCE else [table.block]
        views = [as_list(block, survey) for block in blocks]
        found = (view for test in (_names_them, _counts_them) for view in views if test(view, survey))
        if view := next(found, None):
            survey.tables[survey.tables.index(table)] = view.take_for(
                Kind.DEPARTMENTS, "it has a row for each"
            )


def _names_them(table: Table, survey: Survey) -> bool:
    if not (key := _key(table, survey)):
        return False
    known, distinct = known_names(key, survey), len(set(key.cells) - {None})
    is_paired = any(known_names(c, survey) > 1 for c in table.all(None) if c is not key and not has_values(c))
    if is_paired or distinct < 0.8 * len(table.rows):
        return False
    if table.one(*FACTS, *HALL_FACTS) or called(table, [Kind.DEPARTMENTS], by_file=True):
        return 2 * known >= distinct or (
            bool(table.one(*FACTS)) and not has_values(key) and not table.one(Role.X)
        )
    is_titled = any(role_of(caption) in FACTS for caption in table.captions)
    has_more = any(has_values(column) for column in table.columns if column is not key)
    has_more |= bool(key.role and has_values(key) and known == len(survey.names) and name_column(table))
    return has_more and 2 * known >= (distinct if is_titled else max(distinct, len(survey.names)))


def _counts_them(table: Table, survey: Survey) -> bool:
    sheet, values = table.block.sheet, [column for column in table.columns if has_values(column)]
    if len(table.rows) != len(survey.names) or len(values) > min(6, max(3, len(table.rows) - 1)):
        return False
    neighbours = [other.kind for other in survey.tables if other.block.sheet is sheet]
    is_meant = table.one(*FACTS) or not sheet.name or any(kind in FLOW_KINDS for kind in neighbours)
    if name_column(table):
        is_listed = is_meant or values or called(table, [Kind.DEPARTMENTS]) or sheet.name == "index"
        return bool(is_listed) and are_counted(survey.names)
    is_even = all(all(map(is_value, column.cells)) for column in table.columns)
    return len(values) == len(table.columns) and bool(is_meant or (is_even and len(neighbours) == 1))


def settle_names(table: Table, survey: Survey) -> None:
    """Find the column that the flows go by. Where they go by numbers, take the names beside those."""
    key, names = _key(table, survey), name_column(table)
    is_as_long = len(table.rows) == len(survey.names)
    is_bare = all(flows.top is None and flows.is_chart for flows in survey.of(*FLOW_KINDS))
    is_unkeyed = not key or (is_bare and known_names(key, survey) < len(table.rows))
    if names and is_unkeyed and is_as_long and are_counted(survey.names):
        survey.aliases |= dict(zip(sorted(survey.names, key=int), map(spelling_of, names.cells), strict=True))
        survey.notes.assumed(f"Assumed that the flows are in the order of the names at {table.address}.")
        key = names
    elif key and names and names is not key and (names.role or has_values(key)):
        codes, shown = (key, names) if has_values(key) else (names, key)
        survey.aliases |= dict(zip(map(key_of, codes.cells), map(spelling_of, shown.cells), strict=True))
    elif not key and not names and is_as_long:
        table.columns.insert(0, key := _in_order(table, survey))
    elif not key and (table.one(Role.COPY_OF) or (names and set(survey.aliases.values()) & set(names.cells))):
        key = table.one(Role.DEPARTMENT) or names
    if not key:
        text = f"no name here is in the flows, which have {listing(survey.names.values(), 3)}."
        table.ask(f"{text} Use the same names.", table.needless(), column=names)
    for column in [*table.all(Role.DEPARTMENT), *filter(None, [names])]:
        column.role = Role.NAME
    key.role = Role.DEPARTMENT


def _in_order(table: Table, survey: Survey) -> Column:
    """The names for rows that have none: those of a chart, or numbers. A list's order is only a guess."""
    charts = [
        flows for flows in survey.of(*FLOW_KINDS) if flows.is_chart and len(flows.rows) == len(table.rows)
    ]
    chart = max(charts, key=lambda chart: chart.block.sheet is table.block.sheet, default=None)
    order = [*survey.names.values()]
    if chart:
        order = (
            [*names_in(chart).values()] if table.block.turned else [*map(spelling_of, chart.columns[0].cells)]
        )
    elif not any(map(is_word, order)):
        order.sort(key=lambda name: (len(name), name))
    elif table.why != STATED:
        guess = table.holding(Kind.DEPARTMENTS, f"they are in the order {few(order, 12)}")
        table.ask(
            "there are as many rows here as departments, and no names. Put them in.", guess, table.needless()
        )
    return Column(None, "", list(order))


def settle_facts(table: Table) -> None:
    """Give columns the roles that their cells, their neighbours or the table's title leave no doubt of."""
    for column in table.columns:
        cells = [cell for cell in column.cells if cell is not None]
        if column.role is None and cells and all(map(sides_in, cells)):
            column.take_for(Role.AREA)
        elif _COUNT.fullmatch(plain(column.heading)) and _are_counts(column) and not is_serial(cells):
            column.take_for(Role.COUNT)
    sides = [column for column in table.all(*_SIDES) if not column.period]
    # A footprint has two sides. Beside a width and a length, a third is a height.
    for column in (column for column in sides if sides[2:] and is_height(column.heading)):
        column.take_for(Role.SKIP)
    if len(sides := [column for column in sides if column.role in _SIDES]) == 2 and not table.one(Role.WIDTH):
        sides[0].take_for(Role.WIDTH)
    titled = next((role for text in table.captions if text[1:] and (role := role_of(text)) in FACTS), None)
    if titled and not table.one(titled) and not (titled is Role.AREA and sides):
        vague = table.all(Role.COST, Role.LOCATION, Role.AMOUNT) or _unknown(table)
        for column in vague if len(vague) == 1 or all(column.period for column in vague) else ():
            column.take_for(titled)
    for column in table.all(Role.LOCATION):
        column.role = Role.SKIP if table.one(Role.CURRENT) else Role.CURRENT


def _unknown(table: Table) -> list[Column]:
    columns = (
        c for c in table.columns if c.role not in (*Kind.DEPARTMENTS.roles, Role.SKIP) and has_values(c)
    )
    return [
        c
        for c in columns
        if not is_idle(c.heading) and not (c.cells[3:] and are_counted(map(key_of, c.cells)))
    ]


def _are_counts(column: Column) -> bool:
    """Whether a column could say how many there are of each: small whole numbers, mostly with a 1."""
    keys = set(map(key_of, column.cells)) - {""}
    is_named = re.search(r"count|qty|quantity|number|machines|\bno\b", plain(column.heading))
    return keys <= _COUNTS and bool(
        is_named or 2 * list(map(key_of, column.cells)).count("1") >= len(column.cells)
    )


def check_numbers(table: Table, survey: Survey) -> None:
    """Ask about numbers that might be sizes, costs or counts that are given nowhere else."""
    unknown, is_margin = _unknown(table), bool(table.margin_of)
    if _ENGLISH.search(plain(" ".join(column.heading for column in table.columns))) and not is_margin:
        are_moves_free = (
            survey.periods[1:]
            and not survey.gives(Role.MOVE_COST)
            and "move_costs" not in survey.options.keys
        )
        unknown = [column for column in unknown if are_moves_free or _HINTS.search(column.heading.lower())]
    answers = list(_readings(table, unknown, survey))[:6]
    if is_margin and unknown and all(column.heading for column in unknown):
        answers.append(table.saying(dict.fromkeys(unknown, Role.DEPARTMENT), "it is a department too"))
    if answers or (is_margin and unknown):
        text = f"there is a number for each department in {few(map(table.label, unknown))}"
        table.ask(
            f"{text}, and nothing says what it is.", *answers, table.without(*unknown), column=unknown[0]
        )


def _readings(table: Table, unknown: Sequence[Column], survey: Survey) -> Iterator[Answer]:
    """Those that would change the plan."""
    given = {role for role in (*FACTS, *_PLACE) if survey.gives(role)}
    has_places = survey.has_locations or survey.of(Kind.FLOOR)
    given |= {*_PLACE} if has_places else set()
    if survey.has_locations or Role.AREA in given or given >= {*_SIDES}:
        given |= {Role.AREA, *_SIDES}
    can_move = survey.periods[1:] or has_places or given & {Role.CURRENT, Role.X} or Role.AREA not in given
    if "move_costs" in survey.options.keys or not can_move:
        given.add(Role.MOVE_COST)
    ways = [dict(zip(unknown, roles, strict=True)) for roles in _READINGS if len(roles) == len(unknown)]
    if unknown[1:] and all(column.period for column in unknown):
        ways = [dict.fromkeys(unknown, role) for role in (Role.MOVE_COST, Role.AREA)]
    singles = (*(_SIDES if given & {*_SIDES} else [Role.AREA]), Role.MOVE_COST, Role.COUNT)
    ways += [{column: role} for column in unknown for role in singles]
    for way in sorted(ways, key=lambda way: sum(_is_odd(column, way[column], survey) for column in way)):
        if not given & {*way.values()} and all(
            _are_counts(c) for c, role in way.items() if role is Role.COUNT
        ):
            yield table.saying(way)


def _is_odd(column: Column, role: Role, survey: Survey) -> bool:
    """Whether a column ill suits a role. No size is 0, a cost is large and round, and a count is small."""
    numbers = numbers_in(column.cells)
    is_round = survey.periods[1:] and np.median(numbers) >= 200 and not (numbers % 10).any()
    is_cost, is_count = is_round or re.search("cost|mov|reloc", plain(column.heading)), _are_counts(column)
    if role in (Role.AREA, *_SIDES):
        return bool(is_cost or (is_count and np.median(numbers) <= 2) or (numbers <= 0).any())
    return role is Role.MOVE_COST and is_count


def check_strangers(table: Table, survey: Survey) -> None:
    """Ask about a row that is not in the flows, if it has nothing but a name, or would hold all the rest."""
    key, sides = table.all(Role.DEPARTMENT)[0], table.all(Role.WIDTH) + table.all(Role.LENGTH)
    others, kept = [column for column in table.columns if column is not key], survey.stated.rows(table, KEEP)
    sizes = matrix_of(sides) if len(sides) == 2 and table.rows[3:] else np.zeros((len(table.rows), 2))
    for spot in table.spots(key):
        name = key_of(spot.cell)
        if spot.row in kept or {name, without_number(name)[0]} & survey.names.keys() or survey.aliases:
            continue
        keep, skip = (
            table.saying_of([spot.row], *said)
            for said in ((KEEP, "it is a department"), ("skip", "it is only a title"))
        )
        if others and all(column.cells[spot.row] is None for column in others):
            spot.ask(f'"{spot.text}" has no flows, and nothing beside it.', skip, keep)
        if 2 * sizes[spot.row].prod() > sizes.prod(axis=1).sum() and not table.one(Role.X):
            floor = joined(skip.options, {"floor_size": "{:.15g}x{:.15g}".format(*sizes[spot.row])})
            spot.ask(
                f'"{spot.text}" has no flows, and would hold all the rest.',
                Answer("it is the floor", floor),
                keep,
            )
