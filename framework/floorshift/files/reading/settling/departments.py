"""Settle the lists of departments: which they are, which column names them, and what the others say."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from floorshift.files.reading.language.names import guess, key_of, speaks_of, without_number
from floorshift.files.reading.language.numerals import are_counted, is_serial, is_value, is_word, sides_in
from floorshift.files.reading.notes import few
from floorshift.files.reading.question import THEY_DIFFER, UNMATCHED, Answer
from floorshift.files.reading.schema import FACTS, FLOW_KINDS, HALL_FACTS, SIZES, Kind, Role, is_idle, role_of
from floorshift.files.reading.settling.evidence import matrix_of, numbers_in
from floorshift.files.reading.settling.kinds import called, patterns_in
from floorshift.files.reading.settling.lists import across
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import GLANCE, KEEP, STATED, Column, Spot, Table, saying, without
from floorshift.layout.fields import listing

_SIDES, _PLACE = (Role.WIDTH, Role.LENGTH), (Role.X, Role.Y)
_READINGS: list[tuple[Role, ...]] = [
    *[_SIDES, (Role.AREA, Role.MOVE_COST), (Role.MOVE_COST, Role.AREA), _PLACE, (*_SIDES, Role.SKIP)],
    *[(*_SIDES, Role.MOVE_COST), (Role.COUNT, *_SIDES), (*_PLACE, *_SIDES), (*_SIDES, *_PLACE)],
]
"""What several unknown columns may be, the likeliest first."""
_NAMING = (Role.DEPARTMENT, Role.NAME, Role.COPY_OF)
_COUNTS = {str(count) for count in range(1, 31)}


def name_column(table: Table) -> Column | None:
    """A column of words that all differ."""
    described = [column for column in table.all(Role.SKIP) if "desc" in column.heading.lower()]
    columns = table.all(Role.DEPARTMENT) + table.all(Role.NAME) + table.all(None) + described
    worded = (c for c in columns if c.cells and all(map(is_word, c.cells)) and not sides_in(c.cells[0]))
    return next((column for column in worded if len(column.keys) == len(table.rows)), None)


def measures(table: Table, strictly: bool = True) -> list[Column]:
    """The unread columns that could be sizes, places, costs or counts, or could say which are fixed.

    `strictly`, English headings must hint at that, since the usual ones would have been known.
    """
    is_english = strictly and speaks_of("english", *(column.heading for column in table.columns))
    read = (*(table.kind or Kind.SKIP).roles, Role.SKIP, Role.NAME, Role.PERIOD)
    columns = [c for c in table.columns if c.role not in read and (c.has_values or _are_ticks(c))]
    columns = [c for c in columns if not (is_idle(c.heading) or speaks_of("mass", c.heading))]
    columns = [c for c in columns if not (c.cells[3:] and are_counted(map(key_of, c.cells)))]
    return [column for column in columns if not is_english or speaks_of("measure", column.heading)]


def _are_ticks(column: Column) -> bool:
    keys = column.keys if column.table.kind is Kind.DEPARTMENTS else ()
    return 0 < len(keys) < 3 and all(speaks_of("yes", key) or speaks_of("no", key) for key in keys)


def find_departments(survey: Survey) -> None:
    """An unknown table is about them if a column or a row names them, or it has a row for each."""
    for table in survey.of(Kind.ZONES):
        if table.why != STATED and _names_them(table, survey):
            table.take_for(Kind.DEPARTMENTS, "it lists the names in the flows")
    for table in survey.of(None):
        ends = (end for pattern in patterns_in(table) if pattern.kind is Kind.FLOWS for end in pattern.roles)
        if any(end.has_values for end in ends) or (is_idle(*table.captions[:-1]) and not table.one(*FACTS)):
            continue
        views = [table, across(table, survey)] if len(table.block.rows) < GLANCE else [table]
        found = (view for test in (_names_them, _counts_them) for view in views if test(view, survey))
        if view := next(found, None):
            survey.replace(table, view.take_for(Kind.DEPARTMENTS, "it has a row for each"))


def _key(table: Table, survey: Survey) -> Column | None:
    """The column that names most of the departments. Any numbers have some of the names of numbered ones."""
    columns = table.all(Role.DEPARTMENT, Role.NAME, Role.ZONE, Role.PRODUCT, None)
    known = {column: len(survey.named_in(column)) for column in columns}
    naming = [c for c in known if known[c] and (c.role or known[c] == len(survey.names) or not c.has_values)]
    return max(naming, key=lambda c: (c.is_stated, known[c], c.role is Role.DEPARTMENT), default=None)


def _names_them(table: Table, survey: Survey) -> bool:
    if not (key := _key(table, survey)):
        return False
    known, distinct, others = len(survey.named_in(key)), len(key.keys), set(table.columns) - {key}
    is_paired = any(len(survey.named_in(c)) > 1 for c in others if not (c.role or c.has_values))
    if is_paired or distinct < 0.8 * len(table.rows):
        return False
    if table.one(*FACTS, *HALL_FACTS) or called(table, [Kind.DEPARTMENTS], by_file=True):
        return 2 * known >= distinct or not (key.has_values or table.one(Role.X) or not table.one(*FACTS))
    is_titled = any(role_of(caption) in FACTS for caption in table.captions)
    is_legend = key.role and key.has_values and known == len(survey.names) and name_column(table)
    has_more = bool(is_legend) or any(column.has_values for column in others)
    return has_more and 2 * known >= (distinct if is_titled else max(distinct, len(survey.names)))


def _counts_them(table: Table, survey: Survey) -> bool:
    sheet, values = table.block.sheet, [column for column in table.columns if column.has_values]
    if len(table.rows) != len(survey.names) or len(values) > min(6, max(3, len(table.rows) - 1)):
        return False
    neighbours = [other.kind for other in survey.tables if other.block.sheet is sheet]
    is_meant = table.one(*FACTS) or not sheet.name or any(kind in FLOW_KINDS for kind in neighbours)
    if name_column(table):
        return bool(is_meant or values or called(table, [Kind.DEPARTMENTS])) and are_counted(survey.names)
    is_even = len(neighbours) == 1 and all(is_value(cell) for column in values for cell in column.cells)
    return values == table.columns and bool(is_meant or is_even)


def settle_names(table: Table, survey: Survey) -> None:
    """Find the column that the flows go by. Where they go by numbers, take the names beside those."""
    key, names, is_as_long = _key(table, survey), name_column(table), len(table.rows) == len(survey.names)
    is_bare = all(flows.top is None and flows.is_chart for flows in survey.of(*FLOW_KINDS))
    is_unkeyed = not key or (is_bare and len(survey.named_in(key)) < len(table.rows))
    if names and is_unkeyed and is_as_long and are_counted(survey.names):
        survey.aliases |= dict(zip(sorted(survey.names, key=int), map(text_of, names.cells), strict=True))
        survey.notes.assumed(f"Assumed that the flows are in the order of the names at {table.address}.")
        key = names
    elif key and names and names is not key and (names.role or key.has_values):
        codes, shown = (key, names) if key.has_values else (names, key)
        survey.aliases |= dict(zip(map(key_of, codes.cells), map(text_of, shown.cells), strict=True))
    elif not key and not names and is_as_long:
        key = table.add(None, "", _in_order(table, survey))
    elif not key and (table.one(Role.COPY_OF) or (names and set(survey.aliases.values()) & set(names.cells))):
        key = table.one(Role.DEPARTMENT) or names
    if not key:
        table.ask(f"no name here is in the flows, which have {listing(survey.names.values(), 3)}. Use those.")
    for column in [*table.all(Role.DEPARTMENT), *filter(None, [names])]:
        column.role = Role.NAME
    key.role = Role.DEPARTMENT


def _in_order(table: Table, survey: Survey) -> list[str]:
    """The names for rows that have none: those of a chart, or numbers. A list's order is only a guess."""
    charts = [one for one in survey.of(*FLOW_KINDS) if one.is_chart and len(one.rows) == len(table.rows)]
    if chart := max(charts, key=lambda chart: chart.block.sheet is table.block.sheet, default=None):
        return [*(names_in(chart).values() if table.block.turned else map(text_of, chart.columns[0].cells))]
    if not any(map(is_word, order := [*survey.names.values()])):
        return sorted(order, key=lambda name: (len(name), name))
    if table.why != STATED:
        in_order = table.holding(Kind.DEPARTMENTS, f"they are in the order {few(order, 12)}")
        table.ask("there are as many rows here as departments, and no names. Put them in.", in_order)
    return order


def settle_facts(table: Table) -> None:
    """Give columns the roles that their cells, their neighbours or the table's title leave no doubt of."""
    for column in table.columns:
        cells = [cell for cell in column.cells if cell is not None]
        if column.role is None and cells and all(map(sides_in, cells)):
            column.take_for(Role.AREA)
        elif speaks_of("count", column.heading) and column.keys <= _COUNTS and not is_serial(cells):
            column.take_for(Role.COUNT)
    sides = [column for column in table.all(*_SIDES) if not column.period]
    for column in (column for column in sides if sides[2:] and speaks_of("height", column.heading)):
        column.take_for(Role.SKIP)  # A footprint has two sides. Beside those, a third is upward.
    if len(sides := [column for column in sides if column.role in _SIDES]) == 2 and not table.one(Role.WIDTH):
        sides[0].take_for(Role.WIDTH)
    titled = next((role for text in table.captions if text[1:] and (role := role_of(text)) in FACTS), None)
    if titled and not table.one(titled) and not (titled is Role.AREA and sides):
        vague = table.all(Role.COST, Role.LOCATION, Role.AMOUNT) or measures(table, strictly=False)
        for column in vague if len(vague) == 1 or all(column.period for column in vague) else ():
            column.take_for(titled)
    for column in table.all(Role.LOCATION):
        column.role = Role.SKIP if table.one(Role.CURRENT) else Role.CURRENT


def check_numbers(table: Table, survey: Survey) -> None:
    """Ask about numbers that might be sizes, places, costs or counts that are given nowhere else."""
    given = {role for role in (*FACTS, *_PLACE) if survey.gives(role)}
    given |= {Role.MOVE_COST} if "move_costs" in survey.options.keys else set()
    are_moves_free = survey.periods[1:] and Role.MOVE_COST not in given
    unknown = measures(table, strictly=not (table.margin_of or are_moves_free))
    answers = list(_readings(unknown, given, survey))[:6]
    if table.margin_of and all(column.heading for column in unknown):
        answers.append(saying(dict.fromkeys(unknown, Role.DEPARTMENT), "it is a department too"))
    if unknown and (answers or table.margin_of):
        text = f"there is a value for each department in {few(column.label for column in unknown)}"
        unknown[0].ask(f"{text}, and nothing says what it is.", *answers, without(*unknown))


def _readings(unknown: Sequence[Column], given: set[Role], survey: Survey) -> Iterator[Answer]:
    """Those that would change the plan."""
    has_places = survey.has_locations or survey.of(Kind.FLOOR)
    is_placed = given & {Role.CURRENT, Role.X} or survey.of(Kind.FLOOR)
    ticked = [column for column in unknown if _are_ticks(column)]
    unknown = [column for column in unknown if column.has_values]
    if survey.has_locations or Role.AREA in given or given >= {*_SIDES}:
        given |= {*SIZES}
    can_move = survey.periods[1:] or has_places or is_placed or Role.AREA not in given
    given |= {*_PLACE * bool(has_places), *[Role.MOVE_COST] * (not can_move)}
    ways = [dict(zip(unknown, roles, strict=True)) for roles in _READINGS if len(roles) == len(unknown)]
    if unknown[1:] and all(column.period for column in unknown):
        ways = [dict.fromkeys(unknown, role) for role in (Role.MOVE_COST, Role.AREA)]
    singles = (*(_SIDES if given & {*_SIDES} else [Role.AREA]), Role.MOVE_COST, Role.COUNT)
    ways += [{column: role} for column in unknown for role in singles]
    if is_placed and not given & {Role.FIXED, Role.MOVABLE}:
        yield from (column.saying(role) for column in ticked for role in (Role.FIXED, Role.MOVABLE))
    odd = [[role for column, role in way.items() if _is_odd(column, role, survey)] for way in ways]
    for roles, way in sorted(zip(odd, ways, strict=True), key=lambda pair: len(pair[0])):
        if not given & {*way.values()} and Role.COUNT not in roles:
            yield saying(way)


def _is_odd(column: Column, role: Role, survey: Survey) -> bool:
    """Whether a column ill suits a role. No size is 0, a cost is large and round, and a count is small."""
    numbers = numbers_in(column.cells)
    is_count = column.keys <= _COUNTS and (np.median(numbers) == 1 or speaks_of("several", column.heading))
    is_round = survey.periods[1:] and np.median(numbers) >= 200 and not (numbers % 10).any()
    is_size = not (is_count or is_round or speaks_of("money", column.heading)) and numbers.min() > 0
    return not (is_size if role in SIZES else is_count == (role is Role.COUNT))


def settle_points(survey: Survey) -> None:
    """Where departments have no sizes, names with an X and a Y are locations."""
    for table in () if survey.gives(*SIZES) else survey.of(Kind.DEPARTMENTS, None):
        is_due = table.kind or (len(table.rows) >= len(survey.names) and not survey.has_locations)
        if is_due and all(map(table.one, _PLACE)) and not table.one(*SIZES):
            if table.one(*FACTS):
                survey.tables.append(facts := table.copy())
                facts.columns = [column for column in facts.columns if column.role not in _PLACE]
            counted = Column(table, None, "", [float(number + 1) for number in range(len(table.rows))])
            name = table.one(Role.DEPARTMENT) or name_column(table) or table.one(Role.NAME) or counted
            table.columns = [attrs.evolve(name, role=Role.LOCATION), *table.all(*_PLACE)]
            table.take_for(Kind.LOCATIONS, "it has an X and a Y for each name")


def check_strangers(table: Table, survey: Survey) -> None:
    """Ask about a row that is not in the flows, if it may be a slip, a title, or the floor itself."""
    key, copies, kept = table[Role.DEPARTMENT], table[Role.COPY_OF], survey.stated.rows(table, KEEP)
    known = {*survey.names, *survey.aliases, *map(key_of, survey.aliases.values())}
    odd = key.rows_where(lambda cell: not {key_of(cell), without_number(key_of(cell))[0]} & known)
    odd = [row for row in odd if row not in kept and not copies.cells[row]]
    naming = (c for one in survey.of(Kind.DEPARTMENTS, Kind.GATES) for c in one.all(*_NAMING))
    listed = set(survey.aliases).union(*map(survey.named_in, naming))
    left_out = [name for one, name in survey.names.items() if one not in listed]
    # A list of all that a firm owns has far more than its flows use.
    are_many = len(odd) > (1 + (role_of(key.heading) is Role.DEPARTMENT)) * (len(table.rows) - len(odd) + 1)
    is_doubtful = are_many or 0 < min(2, len(left_out)) <= len(odd)
    if is_doubtful and survey.options.skip_unmatched:
        survey.notes.assumed("Left out {}, for want of flows.", *(text_of(key.cells[row]) for row in odd))
        table.keep(sorted(set(range(len(table.rows))) - set(odd)))
        return
    sides = matrix_of([table[side] for side in _SIDES]) * (len(table.rows) > 3 and not table.one(Role.X))
    for spot in (Spot(key, row) for row in odd[:GLANCE]):
        keep = table.saying_of([spot.row], KEEP, "it is a department")
        skip = table.saying_of([spot.row], Role.SKIP, "it is only a title")
        if 2 * sides[spot.row].prod() > sides.prod(axis=1).sum():
            floor = {**skip.options, "floor_size": "{:.15g}x{:.15g}".format(*sides[spot.row])}
            spot.ask(f'"{spot.text}" would hold all the rest.', Answer("it is the floor", floor), keep)
        if table.columns[1:] and all(c.cells[spot.row] is None for c in table.columns if c is not key):
            spot.ask(f'"{spot.text}" has no flows, and nothing beside it.', skip, keep)
        if ((near := guess(spot.text, left_out)) or is_doubtful) and not survey.options.exact_names:
            advice = f"{near or f'Is it one of {listing(left_out, 4)}?'} Then mend it." * bool(left_out)
            text = f'"{spot.text}" is not a department named elsewhere. {advice}'.strip()
            answers = Answer("such rows take a place too", THEY_DIFFER.options), UNMATCHED
            spot.ask(text, *(answers if left_out else answers[::-1]))
