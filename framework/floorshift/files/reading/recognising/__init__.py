"""Decide what each table is: by an option, or else by its cells, with its headings and titles as hints."""

from collections.abc import Collection, Iterator

import attrs

from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Form, Said, Stated, Table, found_transposed
from floorshift.files.reading.finding.headings import kind_of
from floorshift.files.reading.language.kinds import CHART_KINDS, FIXTURE_KINDS, Kind, kinds_in, rating_of
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, HALL_FACTS, Role, role_of
from floorshift.files.reading.language.settings import setting_of
from floorshift.files.reading.recognising import departments, unheaded
from floorshift.files.reading.recognising.lists import with_roles_from_cells
from floorshift.files.reading.recognising.margins import trimmed
from floorshift.files.reading.recognising.squares import told_apart
from floorshift.files.reading.recognising.verdict import FLOW_KINDS, STATED, Verdict
from floorshift.layout.fields import excerpt

__all__ = ["FLOW_KINDS", "STATED", "Verdict", "recognise", "told_apart"]

_PAIR_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS, Kind.CLOSENESS, Kind.APART, Kind.TOGETHER)
_PATTERNS = {
    Role.FROM: "two columns draw on the same names, beside a column of values",
    Role.ROUTE: "a column lists stops, beside a column of numbers",
    Role.STOP: "several columns draw on the same names, beside a column of numbers",
    Role.STEP: "a column counts the steps of each product",
    Role.PRODUCT: "each product has rows of its own",
}


def recognise(table: Table, said: Said, stated: Stated) -> Iterator[Verdict]:
    """What a table is. Loose cells may hold several, and so may the halves of a chart."""
    kind = said.kinds[0] if said.kinds else None
    if said.kinds == (Kind.SKIP,) or (table.sheet.hidden and kind is None):
        yield Verdict(Kind.SKIP, table, STATED if kind else "its sheet is hidden")
    elif table.form is Form.SETTINGS:
        yield Verdict(Kind.SETTINGS, table, "it names settings")
    elif kind is Kind.FLOOR or (kind is None and _is_drawing(table)):
        yield Verdict(Kind.FLOOR, table, STATED if kind else _why(table, Kind.FLOOR))
    else:
        yield from _by_form(table, said, stated)


def _by_form(table: Table, said: Said, stated: Stated) -> Iterator[Verdict]:
    table = unheaded.as_stated(table, stated) or table
    for verdict in _FORMS[table.form](table, next(iter(said.kinds), None), stated):
        # A chart among loose cells has an address of its own.
        halves = said.kinds if said.kinds[1:] else stated.table(verdict.table).kinds
        if halves[1:] and verdict.table.form is Form.CHART:
            for half, one in zip((1, -1), halves, strict=True):
                yield Verdict(one, attrs.evolve(verdict.table, half=half), STATED)
        else:
            yield verdict


def _named(table: Table, among: Collection[Kind]) -> Kind | None:
    """The kind that the nearest caption speaks of."""
    for caption in table.captions:
        kinds = [kind for kind in kinds_in(caption) if kind in among]
        if len(kinds) == 1:
            return kinds[0]
        # A sheet, a file or a sentence may well speak of all that follows.
        if kinds and caption not in table.captions[-2:] and len(caption.split()) < 6:
            ways = (Way(f"the table holds {kind}", table.calling(kind)) for kind in kinds)
            table.ask(f'"{caption}" could mean {" or ".join(kinds)}.', *ways)
    return None


def _why(table: Table, kind: Kind) -> str:
    caption = next((caption for caption in table.captions if kind in kinds_in(caption)), None)
    return f'it is called "{excerpt(caption)}"' if caption else "its headings say so"


def _list(table: Table, stated_kind: Kind | None, stated: Stated) -> Iterator[Verdict]:
    table = attrs.evolve(table, headings=[stated.heading(table, heading) for heading in table.headings])
    if table.rows and (stated_kind or kind_of(table.headings)) in (Kind.FLOWS, Kind.ROUTINGS):
        table = with_roles_from_cells(table)
    kind = kind_of(table.headings) or Kind.SKIP
    if stated_kind:
        facts = stated_kind is Kind.DEPARTMENTS
        yield Verdict(stated_kind, departments.with_fact_roles(table) if facts else table, STATED)
        return
    if (
        Role.X in table.roles
        and Role.DEPARTMENT not in table.roles
        and (fixture := _named(table, FIXTURE_KINDS))
    ):
        yield Verdict(fixture, table, _why(table, fixture))
        return
    if kind is Kind.DEPARTMENTS:
        yield _about_departments(table, stated)
        return
    named, is_vague = None, kind is Kind.FLOWS and not any(_says_flow(h.text) for h in table.headings)
    if kind is Kind.DISTANCES or is_vague:
        named = _named(table, _PAIR_KINDS if is_vague else (Kind.APART, Kind.TOGETHER))
    pattern = next(
        (why for role, why in _PATTERNS.items() if any(h.guessed and h.role is role for h in table.headings)),
        None,
    )
    why = _why(table, named) if named else pattern or "its headings say so"
    yield Verdict(named or kind, table, why, sure=bool(named) or not pattern, is_guess=is_vague and not named)


def _says_flow(heading: str) -> bool:
    return role_of(heading) is Role.AMOUNT and plain(heading) not in ("value", "weight", "score", "amount")


def _about_departments(table: Table, stated: Stated) -> Verdict:
    table = departments.with_fact_roles(table)
    if table.roles & {*DEPARTMENT_FACTS, *HALL_FACTS, Role.LOCATION}:
        return Verdict(Kind.DEPARTMENTS, table, "its headings say so", sure=Role.DEPARTMENT in table.roles)
    # Locations that are numbered from 1 look like periods.
    if kind := _named(table, [Kind.PLACEMENT_COSTS]):
        chart = attrs.evolve(table, form=Form.CHART, headings=table.headings[1:])
        return Verdict(kind, trimmed(chart, stated, square=False), _why(table, kind))
    return Verdict(Kind.SKIP, table, "", sure=False)


def _chart(table: Table, stated_kind: Kind | None, stated: Stated) -> Iterator[Verdict]:
    body = [cell for row in table.rows[:50] for column, cell in table.cells(row) if column != table.side]
    letters = sum(rating_of(cell) not in (None, "X") for cell in body)
    is_rated = letters > sum(is_number(cell) and key_of(cell) != "0" for cell in body)
    kind = stated_kind or (Kind.CLOSENESS if is_rated else _named(table, CHART_KINDS))
    chart = trimmed(table, stated, square=kind is not Kind.PLACEMENT_COSTS)
    if kind is None:
        is_sure = len(chart.headings) > 1 or not chart.sheet.name
        yield Verdict(Kind.FLOWS, chart, "it is a chart, and nothing says otherwise", is_sure, is_guess=True)
    elif stated_kind or is_rated:
        yield Verdict(kind, chart, STATED if stated_kind else "it holds the letters of ratings")
    else:
        # A relationship chart of numbers holds the weights themselves.
        yield Verdict(Kind.FLOWS if kind is Kind.CLOSENESS else kind, chart, _why(table, kind))


def _is_drawing(table: Table) -> bool:
    """Whether a table is called the floor, and is not a list, a chart of numbers or settings."""
    if table.form is Form.LIST or not any(Kind.FLOOR in kinds_in(caption) for caption in table.captions):
        return False
    if _named(table, (Kind.FLOOR, *CHART_KINDS)) is not Kind.FLOOR:
        return False
    first = table.left + (table.form is Form.CHART)
    cells = [cell for row in table.rows for column, cell in table.cells(row) if column >= first]
    numbers = [cell for cell in cells if is_number(cell)]
    names = sum(is_word(cell) and not rating_of(cell) for cell in cells)
    if table.form is Form.CHART:
        return 2 * names > len(cells)
    return not _are_settings(table) and (2 * names >= len(numbers) or len(set(numbers)) == len(numbers))


def _are_settings(table: Table) -> bool:
    names = {setting_of(cell, among_settings=True) for row in table.rows[:20] for _, cell in table.cells(row)}
    return bool(names - {None, "blocked", "name"})


def _loose(table: Table, stated_kind: Kind | None, stated: Stated) -> Iterator[Verdict]:
    kind = stated_kind or _named(table, (*CHART_KINDS, Kind.BUDGETS, Kind.SETTINGS, Kind.FLOOR, Kind.BLOCKED))
    why = STATED if stated_kind else _why(table, kind or Kind.SKIP)
    if kind in (Kind.BLOCKED, Kind.SETTINGS) or (kind is Kind.FLOOR and _are_settings(table)):
        yield Verdict(Kind.BLOCKED if kind is Kind.BLOCKED else Kind.SETTINGS, table, why)
    elif budgets := unheaded.budgets(table, named=kind is Kind.BUDGETS):
        yield Verdict(Kind.BUDGETS, budgets, why)
    elif Role.X in unheaded.listed(table).roles and (stated_kind or _named(table, FIXTURE_KINDS)):
        yield from _list(unheaded.listed(table), stated_kind, stated)
    elif found := list(_shaped(table, kind, stated_kind, stated)):
        yield from found
    elif kind in (None, Kind.DEPARTMENTS) and (listed := departments.from_loose(table, stated)):
        yield Verdict(Kind.DEPARTMENTS, listed, why, sure=bool(stated_kind))
    elif stated_kind:
        yield from _list(unheaded.listed(table), stated_kind, stated)
    else:
        yield Verdict(Kind.FLOOR, table, "it shows every department, and nothing else", sure=False)


def _shaped(table: Table, kind: Kind | None, stated_kind: Kind | None, stated: Stated) -> Iterator[Verdict]:
    """The charts and the lists of pairs among loose cells. In a workbook, they may well be scratch work."""
    if stated_kind in (Kind.DEPARTMENTS, Kind.DEMAND, Kind.SKIP) and not stated.table(table).kinds[1:]:
        return
    is_called = bool(stated_kind) or kind in CHART_KINDS
    shapes = unheaded.shapes(table, is_called, stated)
    if not shapes and len(table.rows) < min(12, table.right - table.left):
        across = (one for one in found_transposed(table, stated) if one.form is Form.LIST)
        shapes = [one for one in across if kind_of(one.headings) in FLOW_KINDS]
    for shape in shapes:
        # An option that names a first cell speaks only of the table there.
        own = stated.table(shape).kinds[:1] if shape.address != table.address else ()
        said = (
            own[0] if own else stated_kind if shape is shapes[0] or not stated.names(table.address) else None
        )
        for verdict in _FORMS[shape.form](shape, said, stated):
            titled = any(kinds_in(caption) for caption in shape.captions[:-1])
            is_sure = said or titled or not table.sheet.name or verdict.kind is not Kind.FLOWS
            yield verdict if is_sure else attrs.evolve(verdict, sure=False)


_FORMS = {Form.LIST: _list, Form.CHART: _chart, Form.LOOSE: _loose}
