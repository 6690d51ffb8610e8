"""Decide what a number for each department says of them, or ask."""

import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from floorshift.files.reading.building.beside import lined_up
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.flows import Flows
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Form, Heading, Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_number, is_serial, is_word
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.recognising import STATED, Verdict
from floorshift.files.reading.recognising.departments import are_counts, with_fact_roles
from floorshift.files.reading.recognising.evidence import numbers_in

_SIDES, _PLACE = (Role.WIDTH, Role.LENGTH), (Role.X, Role.Y)
_READINGS = [
    *[(Role.AREA,), (Role.MOVE_COST,), _SIDES, (Role.AREA, Role.MOVE_COST), (Role.MOVE_COST, Role.AREA)],
    *[(Role.AREA, Role.SKIP), (Role.SKIP, Role.AREA), (*_SIDES, Role.MOVE_COST), (Role.MOVE_COST, *_SIDES)],
    *[(*_SIDES, Role.SKIP), (Role.SKIP, *_SIDES), (*_PLACE, *_SIDES), (*_SIDES, *_PLACE)],
]
"""What so many columns may be, the likeliest first."""
_IDLE = re.compile(
    r"\b(scratch|calc|working|check|temp|old|note|staff|headcount|people|employee|worker|hour|shift|phone"
    r"|rank|average|mean|share|percent|utili[sz]ation|power)"
)
"""Words for what has no bearing on a layout."""
_WHY = "it has a number for each department"


def read_vectors(draft: Draft, flows: Flows) -> None:
    """Add to the draft's tables those cells that line up with the departments."""
    for sheet in draft.ledger.sheets:
        for table, chart in lined_up(sheet, draft):
            table = _with_roles(table, draft, flows)
            unknown = [h for h in table.headings if h.role not in _KNOWN and _has_numbers(table, h)]
            if unknown:
                _check_harmless(table, unknown, chart, draft)
            _offer(table, draft, flows)


_KNOWN = DEPARTMENT_FACTS | {*_PLACE, Role.DEPARTMENT, Role.NAME, Role.SKIP}


def _has_numbers(table: Table, heading: Heading) -> bool:
    return 2 * sum(map(is_number, table.sheet.column(table.rows, heading.column))) > len(table.rows)


def _with_roles(table: Table, draft: Draft, flows: Flows) -> Table:
    """Roles from options, words and cells. Numbers that count the rows or sum the flows are idle."""
    headings = []
    key = next((h.column for h in table.headings if h.role is Role.DEPARTMENT and h.guessed), None)
    names = table.names or ([] if key is None else table.sheet.column(table.rows, key))
    order = [draft.departments.find(name) for name in names] or list(range(len(table.rows)))
    for heading in (draft.stated.heading(table, heading) for heading in table.headings):
        cells = table.sheet.column(table.rows, heading.column)
        if heading.role not in _KNOWN:
            numbers = np.nan_to_num(numbers_in(table.sheet, table.rows, [heading.column])[:, 0])
            if is_serial(cells) or (all(map(is_word, cells)) and _may_name(cells, draft)):
                heading = heading.guess(Role.NAME)
            elif _IDLE.search(plain(heading.text)) or flows.sum_to(order, numbers):
                heading = heading.guess(Role.SKIP)
        headings.append(heading)
    return with_fact_roles(attrs.evolve(table, headings=headings))


def _may_name(cells: Sequence[object], draft: Draft) -> bool:
    is_short = all(len(str(cell).split()) < 4 and str(cell)[0].isalnum() for cell in cells)
    return is_short and len(set(cells)) == len(cells) == len(draft.departments)


def _check_harmless(table: Table, unknown: list[Heading], chart: Table | None, draft: Draft) -> None:
    """Stop at numbers that might be sizes or costs, unless the words around them are understood."""
    strangers = chart.strangers[type(chart.sheet) is type(table.sheet)] if chart else ()
    odd = [heading for heading in unknown if heading.column in strangers]
    is_understood = chart is None and any(role_of(h.text) for h in table.headings if h.text[1:])
    is_idle = any(_IDLE.search(plain(caption)) for caption in table.captions[:-1])
    is_alone = not table.sheet.name and not any(v.table.home == table.home for v in draft.used)
    is_named = chart or Role.DEPARTMENT in table.roles
    # Among other scratch work, a column is as long as the list of departments by chance.
    is_lost = (
        not is_named
        and table.sheet.name
        and len(draft.ledger.unread(table.sheet)) > len([*table.places()]) + 3
    )
    ways = list(_ways(table, unknown, draft))
    if not odd and (not ways or (not is_alone and (is_understood or is_idle or is_lost))):
        return
    ways = ways[:5]
    if odd:
        ways.append(Way("it is a department too", table.stating(odd, *[Role.DEPARTMENT] * len(odd))))
    ways.append(Way("they have no bearing on the plan", table.stating(unknown, *[Role.SKIP] * len(unknown))))
    table.ask(
        f"there is a number for each department in {', '.join(map(table.label, unknown))}, "
        "and nothing says what these numbers are.",
        *ways,
        column=unknown[0].column,
    )


def _ways(table: Table, unknown: list[Heading], draft: Draft) -> Iterator[Way]:
    """The readings that would change the plan."""
    options, given = (
        draft.options,
        {role for v in draft.verdicts if v.sure for role in v.table.roles} | table.roles,
    )
    idle: set[Role] = set()
    if options.floor or draft.offered(Kind.DISTANCES, Kind.LOCATIONS) or given & {Role.AREA, Role.WIDTH}:
        idle |= {Role.AREA, *_SIDES}
    if options.move_cost is not None or Role.MOVE_COST in given:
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
        elif len(rest) == 3 and _multiply(table, rest):
            readings = [(*_SIDES, Role.SKIP), (Role.SKIP, Role.SKIP, Role.AREA)]
        for roles in (roles for roles in readings if not idle.intersection(roles)):
            said = sorted(
                zip([*counted, *rest], [Role.COUNT] * len(counted) + [*roles], strict=True),
                key=lambda pair: pair[0].column,
            )
            words = ", ".join("something else" if role is Role.SKIP else role for _, role in said)
            yield Way(
                f"they give each one's {words}", table.stating([h for h, _ in said], *(r for _, r in said))
            )


def _multiply(table: Table, headings: Sequence[Heading]) -> bool:
    first, second, third = numbers_in(table.sheet, table.rows, [h.column for h in headings]).T
    return bool(np.allclose(first * second, third, rtol=0.01))


def _offer(table: Table, draft: Draft, flows: Flows) -> None:
    names = [
        h
        for h in table.headings
        if h.role is Role.NAME and is_word(table.sheet.cell(table.rows[0], h.column))
    ]
    is_bare = all(t.form is Form.CHART and t.heading_row is None and not t.has_side for t in flows.tables)
    if names and flows.tables and is_bare and draft.departments.find("1") is not None:
        headings = [h for h in table.headings if h.role not in (Role.NAME, Role.DEPARTMENT)]
        table = attrs.evolve(table, names=(), headings=[names[0], *headings])
    elif not table.roles & DEPARTMENT_FACTS:
        if any(heading.stated for heading in table.headings):
            draft.add(Verdict(Kind.SKIP, table, STATED))
        return
    elif not table.names and Role.DEPARTMENT not in table.roles:
        table.names = _order(table, draft, flows)
    draft.add(Verdict(Kind.DEPARTMENTS, table, STATED if any(h.stated for h in table.headings) else _WHY))


def _order(table: Table, draft: Draft, flows: Flows) -> list[str]:
    """The departments in the order that numbers with no names beside them are likeliest to follow."""
    names = draft.departments.names
    if all(key_of(name).isdecimal() and len(name) < 10 for name in names):
        return sorted(names, key=lambda name: int(key_of(name)))
    order = [names[at] for at in flows.order()]
    draft.notes.assumed(f"Assumed that the numbers at {table.address} are for {{}}, in that order.", *order)
    return order
