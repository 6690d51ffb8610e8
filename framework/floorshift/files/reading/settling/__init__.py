"""Settle, once, what each table and each of its columns is. What is not certain is asked."""

from collections.abc import Sequence

from floorshift.files.reading.cutting.block import Block
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.schema import CHART_KINDS, FLOW_KINDS, Kind, Role
from floorshift.files.reading.settling import charts, departments, leftovers, periods, rows
from floorshift.files.reading.settling.amounts import settle_amounts
from floorshift.files.reading.settling.columns import (
    check_one_each,
    check_settings,
    settle_columns,
    settle_height,
)
from floorshift.files.reading.settling.kinds import table_of
from floorshift.files.reading.settling.scenarios import settle_scenarios
from floorshift.files.reading.settling.sources import settle_sources
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.table import STATED, Table

_LISTED = [kind for kind in Kind if kind not in (Kind.SKIP, Kind.FLOOR, Kind.BLOCKED, Kind.SETTINGS)]
"""The kinds that have rows and columns to settle."""


def settle(blocks: Sequence[Block], survey: Survey, origin: str) -> None:
    """Fill the survey with a table for each block. The flows come first, since they name the departments."""
    survey.stated.count_labels(blocks)
    survey.tables += (table_of(block, survey) for block in blocks)
    _trim_charts(survey)
    _settle_flows(survey, origin)
    _settle_departments(survey)
    for table in survey.of(*_LISTED):
        if table.kind not in (*FLOW_KINDS, Kind.DEMAND):
            _settle_table(table, survey)
        if table.kind is Kind.DEPARTMENTS:
            departments.check_strangers(table, survey)
        if not table.is_chart:
            check_one_each(table)
    for table in survey.of(Kind.SETTINGS):
        check_settings(table)
    settle_height(survey)
    periods.date_others(survey)
    leftovers.check_leftovers(survey)


def _trim_charts(survey: Survey) -> None:
    found = [table for table in survey.tables if table.is_chart]
    names: dict[Kind | None, set[str]] = {chart.kind: set() for chart in found}
    for chart in found:
        names[chart.kind].update(names_in(chart), (key_of(column.heading) for column in chart.columns))
    for chart in found:
        rows.settle_lines(chart, survey)
        known = set[str]().union(*(some for kind, some in names.items() if kind is not chart.kind))
        survey.tables += charts.trim(chart, survey, known)
    for table in [table for table in survey.tables if table.why == STATED]:
        if (kinds := survey.stated.table(table.block).kinds)[1:]:
            survey.tables.remove(table)
            survey.tables += charts.halves(table, kinds)


def _settle_flows(survey: Survey, origin: str) -> None:
    settle_sources(survey, origin)
    leftovers.find_demand(survey)
    for table in survey.of(*FLOW_KINDS, Kind.DEMAND):
        _settle_table(table, survey)
    for table in survey.of(Kind.DEMAND) + survey.of(Kind.FLOWS, Kind.ROUTINGS):
        if not table.is_chart:
            settle_amounts(table, survey)
    leftovers.check_one_demand(survey)
    periods.settle_periods(survey)
    survey.names = {key: name for table in survey.of(*FLOW_KINDS) for key, name in names_in(table).items()}


def _settle_departments(survey: Survey) -> None:
    leftovers.doubt_drawings(survey)
    departments.find_departments(survey)
    for table in survey.of(Kind.DEPARTMENTS):
        if not table.margin_of:
            rows.settle_lines(table, survey)
        departments.settle_names(table, survey)
        departments.settle_facts(table)
    for table in survey.of(Kind.DEPARTMENTS):
        departments.check_numbers(table, survey)
    leftovers.settle_points(survey)


def _settle_table(table: Table, survey: Survey) -> None:
    """Settle what a table's rows are about, and which of them count."""
    if not table.is_chart:
        if table.kind is not Kind.DEPARTMENTS:
            rows.settle_lines(table, survey)
        settle_columns(table, survey)
    rows.settle_rows(table, survey)
    periods.settle_dates(table)
    settle_scenarios(table, survey)
    amounts = [cell for column in table.all(Role.AMOUNT) for cell in set(column.cells)]
    if table.kind in (*CHART_KINDS, Kind.ROUTINGS, Kind.DEMAND) and (
        not table.rows or set(amounts) == {None}
    ):
        table.ask(f"this table has no {'amounts' if table.rows else 'rows'}. Fill it in.", table.needless())
