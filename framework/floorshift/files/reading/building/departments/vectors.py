"""Decide what a number for each department says of them, or ask."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

import attrs
import numpy as np

from floorshift.files.reading.building.departments.beside import lined_up
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.flows import Flows
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Form, Heading, Table
from floorshift.files.reading.language.kinds import Kind, is_idle
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_number, is_serial, is_word
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, HALL_FACTS, Role, is_english
from floorshift.files.reading.notes import label
from floorshift.files.reading.recognising import STATED, Verdict
from floorshift.files.reading.recognising.departments import are_counts, with_fact_roles
from floorshift.files.reading.recognising.evidence import numbers_in
from floorshift.files.reading.sheets import text_of
from floorshift.layout.fields import Floats

_SIDES, _PLACE = (Role.WIDTH, Role.LENGTH), (Role.X, Role.Y)
_KNOWN = DEPARTMENT_FACTS | HALL_FACTS | {*_PLACE, Role.DEPARTMENT, Role.NAME, Role.SKIP}
_READINGS = [
    *[
        (Role.AREA,),
        (Role.MOVE_COST,),
        _SIDES,
        (Role.AREA, Role.MOVE_COST),
        (Role.MOVE_COST, Role.AREA),
        _PLACE,
    ],
    *[(Role.AREA, Role.SKIP), (Role.SKIP, Role.AREA), (*_SIDES, Role.MOVE_COST), (Role.MOVE_COST, *_SIDES)],
    *[(*_SIDES, Role.SKIP), (Role.SKIP, *_SIDES), (*_PLACE, *_SIDES), (*_SIDES, *_PLACE)],
]
"""What so many columns may be, the likeliest first."""
_WHY = "it has a number for each department"


def read_vectors(draft: Draft, flows: Flows) -> None:
    """Add to the draft's tables those cells that line up with the departments."""
    for verdict in (v for v in draft.verdicts if v.kind is Kind.DEPARTMENTS and (v.sure or v in draft.used)):
        table = _with_roles(verdict.table, draft, flows)
        _check_harmless(table, None, draft, is_understood=Role.DEPARTMENT in table.roles)
    for sheet in draft.ledger.sheets:
        for table, chart in lined_up(sheet, draft):
            table = _with_roles(table, draft, flows)
            _check_harmless(table, chart, draft)
            _offer(table, draft, flows)


def _has_numbers(table: Table, heading: Heading) -> bool:
    return 2 * sum(map(is_number, table.sheet.column(table.rows, heading.column))) > len(table.rows)


def _with_roles(table: Table, draft: Draft, flows: Flows) -> Table:
    """Roles from options, words and cells. Numbers that count the rows or sum the flows are idle."""
    headings = []
    keys = sorted(table.headings, key=lambda heading: not heading.guessed)
    key = next((heading.column for heading in keys if heading.role is Role.DEPARTMENT), None)
    names = table.names or ([] if key is None else table.sheet.column(table.rows, key))
    order = [draft.departments.find(name) for name in names] or list(range(len(draft.departments)))[
        : len(table.rows)
    ]
    for heading in (draft.stated.heading(table, heading) for heading in table.headings):
        cells = table.sheet.column(table.rows, heading.column)
        if heading.role not in _KNOWN and not heading.stated:
            numbers = np.nan_to_num(numbers_in(table.sheet, table.rows, [heading.column])[:, 0])
            if is_serial(cells) or (all(map(is_word, cells)) and _may_name(cells, draft)):
                heading = heading.guess(Role.NAME)
            elif is_idle(heading.text) or flows.explain(order, numbers) or _are_ranks(numbers):
                heading = heading.guess(Role.SKIP)
        headings.append(heading)
    return with_fact_roles(attrs.evolve(table, headings=headings))


def _are_ranks(numbers: Floats) -> bool:
    return len(numbers) > 3 and sorted(numbers) == list(range(1, len(numbers) + 1))


def _may_name(cells: Sequence[object], draft: Draft) -> bool:
    is_short = all(len(str(cell).split()) < 4 and str(cell)[0].isalnum() for cell in cells)
    return is_short and len(set(cells)) == len(cells) == len(draft.departments)


def _check_harmless(table: Table, chart: Table | None, draft: Draft, is_understood: bool = False) -> None:
    """Stop at numbers that might be sizes or costs, unless their surroundings say that they are not."""
    others = {Role.LOCATION, Role.PERIOD}
    unknown = [h for h in table.headings if h.role not in _KNOWN | others and _has_numbers(table, h)]
    ways = list(_ways(table, unknown, draft))[:6] if unknown else []
    strangers = chart.strangers[type(chart.sheet) is type(table.sheet)] if chart else ()
    if odd := [heading for heading in unknown if heading.column in strangers]:
        ways.append(Way("it is a department too", table.stating(odd, *[Role.DEPARTMENT] * len(odd))))
    elif not ways or (table.sheet.name and not chart and _is_scratch(table, draft)):
        return
    elif is_understood or (not chart and _is_understood(table, unknown, draft)):
        sentence = "Assumed that the number for each department in {} has no bearing on the plan (--column)."
        draft.notes.assumed(sentence, *(f"{table.label(h)} of {label(table.sheet)}" for h in unknown))
        return
    table.ask(
        f"there is a number for each department in {', '.join(map(table.label, unknown))}, "
        "and nothing says what these numbers are.",
        *ways,
        Way("they have no bearing on the plan", table.stating(unknown, *[Role.SKIP] * len(unknown))),
        column=unknown[0].column,
    )


def _is_scratch(table: Table, draft: Draft) -> bool:
    """Among other cells, or beside other names, a column is as long as the list of departments by chance."""
    if is_idle(*table.captions[:-1]):
        return True
    if Role.DEPARTMENT in table.roles or _named_within(table, draft):
        return False
    has_names = any(is_word(cell) for _, cell in table.cells(table.rows[0]))
    is_crowded = len(draft.ledger.unread(table.sheet)) > len([*table.places()]) + 3
    return is_crowded or (has_names and not draft.departments.are_numbered)


def _named_within(table: Table, draft: Draft) -> list[str]:
    """The department of each row, if a column has their names among other words, as in "1. Saw"."""
    names = sorted(draft.departments.names, key=len, reverse=True)
    for heading in () if draft.departments.are_numbered else table.headings:
        texts = (f" {plain(text_of(cell))} " for cell in table.sheet.column(table.rows, heading.column))
        found = [*takewhile(bool, (next((n for n in names if f" {plain(n)} " in t), "") for t in texts))]
        if len(set(found)) == len(table.rows):
            return found
    return []


def _is_understood(table: Table, unknown: Sequence[Heading], draft: Draft) -> bool:
    """In English a size would have been known, unless its heading hints at one or it comes as two sides."""
    if not table.sheet.name and all(verdict.table.home != table.home for verdict in draft.used):
        return False  # A file is given on purpose.
    if any(re.search(r"space|area|size|foot|\bsq|dimen", plain(heading.text)) for heading in unknown):
        return False
    numbers = np.nan_to_num(numbers_in(table.sheet, table.rows, [h.column for h in unknown if not h.role]))
    sums = numbers.sum(axis=0)
    are_sides = len(sums) == 2 and (numbers % 1).any() and max(sums) < 2 * min(sums)
    return is_english(table.words, *(verdict.table.words for verdict in draft.used[:3])) and not are_sides


def _ways(table: Table, unknown: list[Heading], draft: Draft) -> Iterator[Way]:
    """The readings that would change the plan."""
    options, given = (
        draft.options,
        {role for v in draft.verdicts if v.sure for role in v.table.roles} | table.roles,
    )
    idle: set[Role] = set()
    if options.floor or draft.offered(Kind.DISTANCES, Kind.LOCATIONS) or given & {Role.AREA, Role.WIDTH}:
        idle |= {Role.AREA, *_SIDES}
    if Role.X in given or _has_floor(draft):
        idle |= {*_PLACE}
    if "move_costs" in options.keys or Role.MOVE_COST in given:
        idle.add(Role.MOVE_COST)
    if (
        not draft.periods[1:]
        and Role.AREA in idle
        and not draft.offered(Kind.FLOOR)
        and Role.CURRENT not in given
    ):
        idle.add(Role.MOVE_COST)
    counts = [heading for heading in unknown if are_counts(table, heading)][:1]
    for counted in [counts, []] if counts else [[]]:
        rest = [heading for heading in unknown if heading not in counted]
        readings = [roles for roles in [(), *_READINGS] if len(roles) == len(rest)]
        if len(rest) > 1 and all(heading.period for heading in rest):
            readings = [(role,) * len(rest) for role in (Role.MOVE_COST, Role.AREA)]
        numbers = np.nan_to_num(numbers_in(table.sheet, table.rows, [heading.column for heading in rest]))
        readings.sort(key=lambda roles: _oddness(roles, numbers, over_time=bool(draft.periods[1:])))
        for roles in (roles for roles in readings if not idle.intersection(roles)):
            said = sorted(
                zip([*counted, *rest], [Role.COUNT] * len(counted) + [*roles], strict=True),
                key=lambda pair: pair[0].column,
            )
            words = ", ".join("something else" if role is Role.SKIP else role for _, role in said)
            yield Way(
                f"they give each one's {words}", table.stating([h for h, _ in said], *(r for _, r in said))
            )


def _oddness(roles: Sequence[Role], numbers: Floats, over_time: bool) -> int:
    """How many columns ill suit their role. No size is 0, and a cost is mostly large and round."""
    is_dear = over_time & (np.median(numbers, axis=0) >= 200) & (numbers % 10 == 0).all(axis=0)
    is_no_size = np.array(is_dear | (numbers <= 0).any(axis=0))
    return sum(role in (Role.AREA, *_SIDES) and bool(is_no_size[at]) for at, role in enumerate(roles))


def _offer(table: Table, draft: Draft, flows: Flows) -> None:
    names = [
        h
        for h in table.headings
        if h.role is Role.NAME and is_word(table.sheet.cell(table.rows[0], h.column))
    ]
    is_bare = all(t.form is Form.CHART and t.heading_row is None and not t.has_side for t in flows.tables)
    has_facts, is_keyed = (
        bool(table.roles & DEPARTMENT_FACTS),
        bool(table.names or Role.DEPARTMENT in table.roles),
    )
    kind = Kind.DEPARTMENTS
    is_meant = is_keyed or names or not table.sheet.name or any(heading.stated for heading in table.headings)
    if table.roles >= {*_PLACE} and is_meant and not has_facts and not _has_floor(draft):
        kind = Kind.LOCATIONS
        table.names = table.names or [str(at + 1) for at in range(len(table.rows))]
    elif (
        names
        and flows.tables
        and draft.departments.are_numbered
        and (is_bare or (has_facts and not is_keyed))
    ):
        headings = [h for h in table.headings if h.role not in (Role.NAME, Role.DEPARTMENT)]
        table = attrs.evolve(table, names=(), headings=[names[0], *headings])
    elif not has_facts:
        if any(heading.stated for heading in table.headings):
            draft.add(Verdict(Kind.SKIP, table, STATED))
        return
    elif not is_keyed:
        table.names = _named_within(table, draft) or _order(table, draft, flows)
    draft.add(Verdict(kind, table, STATED if any(h.stated for h in table.headings) else _WHY))


def _has_floor(draft: Draft) -> bool:
    is_sized = any(
        verdict.sure and verdict.table.roles & {Role.AREA, Role.WIDTH} for verdict in draft.verdicts
    )
    return bool(is_sized or draft.options.floor or draft.offered(Kind.DISTANCES, Kind.LOCATIONS, Kind.FLOOR))


def _order(table: Table, draft: Draft, flows: Flows) -> list[str]:
    """The departments in the order that numbers with no names beside them are likeliest to follow."""
    names = draft.departments.names
    if all(key_of(name).isdecimal() and len(name) < 10 for name in names):
        return sorted(names, key=lambda name: int(key_of(name)))
    order = [names[at] for at in flows.order()]
    draft.notes.assumed(f"Assumed that the numbers at {table.address} are for {{}}, in that order.", *order)
    return order
