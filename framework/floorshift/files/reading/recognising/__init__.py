"""Decide what each table is: by an option, or else by its headings, its titles and its cells."""

from collections.abc import Collection, Iterator, Mapping
from pathlib import PurePath

import attrs

from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.finding.headings import kind_of
from floorshift.files.reading.language.kinds import CHART_KINDS, Kind, kinds_in, rating_of
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.language.settings import setting_of
from floorshift.files.reading.options import option
from floorshift.files.reading.recognising import departments, unheaded

FLOW_KINDS = (Kind.FLOWS, Kind.ROUTINGS, Kind.CLOSENESS)
_PAIR_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS, Kind.CLOSENESS, Kind.APART, Kind.TOGETHER)


@attrs.frozen
class Verdict:
    """What a table is. One that is not `sure` gives way to tables that are, or must prove itself."""

    kind: Kind
    table: Table
    sure: bool = True


def names_for(table: Table) -> list[str]:
    """The keys by which --table may name a table, the most particular first."""
    file = PurePath(table.sheet.file)
    names = [table.address, table.corner, *table.titles, table.sheet.name, str(file), file.name, file.stem]
    return [key_of(name) for name in names if name]


def recognise(table: Table, stated: Mapping[str, Kind]) -> Iterator[Verdict]:
    """What a table is. A chart with further columns about its departments is two tables."""
    kind = next((stated[name] for name in names_for(table) if name in stated), None)
    if kind is Kind.SKIP or (table.sheet.hidden and kind is None):
        yield Verdict(Kind.SKIP, table)
    elif table.form is Form.SETTINGS:
        yield Verdict(Kind.SETTINGS, table)
    elif kind is Kind.FLOOR or (kind is None and _is_drawing(table)):
        yield Verdict(Kind.FLOOR, table)
    elif table.form is Form.LIST:
        yield _list(table, kind)
    elif table.form is Form.CHART:
        chart, facts = departments.without_facts(table)
        yield Verdict(kind or _chart_kind(chart), chart)
        if facts:
            yield Verdict(Kind.DEPARTMENTS, facts)
    else:
        yield _loose(table, kind)


def _named(table: Table, among: Collection[Kind]) -> Kind | None:
    """The kind that the nearest caption speaks of."""
    for caption in table.captions:
        kinds = [kind for kind in kinds_in(caption) if kind in among]
        if len(kinds) == 1:
            return kinds[0]
        # A sheet or a file may well be named for all that it holds.
        if kinds and caption not in table.captions[-2:]:
            table.refuse(
                f'"{caption}" could mean {" or ".join(kinds)}. '
                f"Say which with {option('tables', f'{table.address}={kinds[0]}')}."
            )
    return None


def _list(table: Table, stated: Kind | None) -> Verdict:
    kind = kind_of(table.headings) or Kind.SKIP
    if stated:
        return Verdict(stated, table)
    if kind is Kind.DISTANCES:
        kind = _named(table, (Kind.APART, Kind.TOGETHER)) or kind
    elif kind is Kind.FLOWS and not any(_says_flow(heading.text) for heading in table.headings):
        kind = _named(table, _PAIR_KINDS) or kind
    elif kind is Kind.DEPARTMENTS:
        return _about_departments(table)
    return Verdict(kind, table)


def _says_flow(heading: str) -> bool:
    return role_of(heading) is Role.AMOUNT and plain(heading) not in ("value", "weight", "score", "amount")


def _about_departments(table: Table) -> Verdict:
    table = departments.with_roles_from_title(table)
    roles = {heading.role for heading in table.headings}
    if roles & {*DEPARTMENT_FACTS, Role.LOCATION}:
        return Verdict(Kind.DEPARTMENTS, table, sure=Role.DEPARTMENT in roles)
    # Locations that are numbered from 1 look like periods.
    if _named(table, [Kind.PLACEMENT_COSTS]):
        return Verdict(
            Kind.PLACEMENT_COSTS, attrs.evolve(table, form=Form.CHART, headings=table.headings[1:])
        )
    return Verdict(Kind.SKIP, table)


def _chart_kind(table: Table) -> Kind:
    body = [cell for row in table.rows[:50] for column, cell in table.cells(row) if column != table.side]
    letters = sum(rating_of(cell) not in (None, "X") for cell in body)
    if letters > sum(is_number(cell) and key_of(cell) != "0" for cell in body):
        return Kind.CLOSENESS
    kind = _named(table, CHART_KINDS)
    # A relationship chart of numbers holds the weights themselves.
    return Kind.FLOWS if kind in (None, Kind.CLOSENESS) else kind


def _is_drawing(table: Table) -> bool:
    """Whether a table is called the floor, and is not a list, a chart of numbers or settings."""
    if table.form is Form.LIST or _named(table, (Kind.FLOOR, *CHART_KINDS)) is not Kind.FLOOR:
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


def _loose(table: Table, stated: Kind | None) -> Verdict:
    kind = stated or _named(table, (*CHART_KINDS, Kind.BUDGETS, Kind.SETTINGS, Kind.FLOOR, Kind.BLOCKED))
    if kind is Kind.BLOCKED:
        return Verdict(kind, table)
    if kind is Kind.SETTINGS or (kind is Kind.FLOOR and _are_settings(table)):
        return Verdict(Kind.SETTINGS, table)
    if budgets := unheaded.budgets(table, named=kind is Kind.BUDGETS):
        return Verdict(Kind.BUDGETS, budgets)
    if kind in (None, Kind.DEPARTMENTS) and (listed := departments.from_loose(table)):
        return Verdict(Kind.DEPARTMENTS, listed, sure=bool(stated))
    shaped = unheaded.chart(table) or unheaded.pairs(table)
    if shaped and (stated or kind in CHART_KINDS):
        found = _chart_kind(shaped) if shaped.form is Form.CHART else kind
        sure = bool(stated) or kind is not Kind.FLOWS or _has_nearby_title(table)
        return Verdict(stated or found or Kind.FLOWS, shaped, sure)
    if stated:
        return Verdict(stated, unheaded.listed(table))
    if shaped and unheaded.may_be_flows(shaped):
        return Verdict(
            _chart_kind(shaped), shaped, sure=not table.sheet.name or bool(kinds_in(shaped.corner))
        )
    return Verdict(Kind.FLOOR, table, sure=False)


def _has_nearby_title(table: Table) -> bool:
    return not table.sheet.name or any(Kind.FLOWS in kinds_in(caption) for caption in table.captions[:-1])
