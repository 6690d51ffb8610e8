"""Settle, once, what each table and each of its columns is. What is not certain is asked."""

from collections.abc import Sequence

from floorshift.files.reading.schema import CHART_KINDS, FIXTURE_KINDS, FLOW_KINDS, SIZES, Kind, Role
from floorshift.files.reading.settling import charts, columns, departments, leftovers, periods, rows
from floorshift.files.reading.settling.accounts import settle_accounts
from floorshift.files.reading.settling.kinds import table_of
from floorshift.files.reading.settling.sources import settle_sources
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.table import STATED, Block, Table


def settle(blocks: Sequence[Block], survey: Survey, origin: str) -> None:
    """Fill the survey with a table for each block. The flows come first, since they name the departments."""
    survey.stated.count_labels(blocks)
    survey.tables += (table_of(block, survey) for block in blocks)
    _trim_charts(survey)
    _settle_flows(survey, origin)
    _settle_departments(survey)
    for table in survey.read:
        if table.kind not in (*FLOW_KINDS, Kind.DEMAND, Kind.FLOOR, Kind.BLOCKED, Kind.SETTINGS):
            _settle_table(table, survey)
        if not table.is_chart:
            columns.check_headings(table)
    for table in survey.of(Kind.DEPARTMENTS):
        departments.check_strangers(table, survey)
    columns.settle_height(survey)
    periods.date_others(survey)
    leftovers.check_leftovers(survey)


def _trim_charts(survey: Survey) -> None:
    places = {key for table in survey.of(Kind.DISTANCES) for key in names_in(table)}
    for chart in [table for table in survey.tables if table.is_chart]:
        rows.settle_lines(chart, survey)
        survey.tables += charts.trim(chart, survey, places if chart.kind is not Kind.DISTANCES else set())
    for table in [table for table in survey.tables if table.why == STATED]:
        if (kinds := survey.stated.table(table.block)[0])[1:]:
            survey.tables.remove(table)
            survey.tables += charts.halves(table, kinds)


def _settle_flows(survey: Survey, origin: str) -> None:
    settle_sources(survey, origin)
    leftovers.find_demand(survey)
    for table in survey.of(*FLOW_KINDS, Kind.DEMAND):
        _settle_table(table, survey)
    for table in survey.of(Kind.DEMAND) + survey.of(Kind.FLOWS, Kind.ROUTINGS):
        if not table.is_chart:
            columns.settle_amounts(table, survey)
    for table in survey.of(Kind.ROUTINGS):
        leftovers.check_one_demand(table, survey)
    periods.settle_periods(survey)
    survey.names = {key: name for table in survey.of(*FLOW_KINDS) for key, name in names_in(table).items()}


def _settle_departments(survey: Survey) -> None:
    for table in (table for table in survey.of(Kind.FLOOR) if table.why != STATED):
        if sum(c.has_values for c in table.columns) > 1 and not any(map(survey.named_in, table.columns)):
            table.kind = None  # What is called the floor has columns of numbers, and no department.
    departments.find_departments(survey)
    for table in survey.of(Kind.DEPARTMENTS):
        if not table.margin_of:
            rows.settle_lines(table, survey)
        departments.settle_names(table, survey)
        departments.settle_facts(table)
    for table in survey.of(Kind.DEPARTMENTS):
        departments.check_numbers(table, survey)
    departments.settle_points(survey)
    for table in () if survey.gives(*SIZES) or survey.of(Kind.FLOOR) else survey.of(*FIXTURE_KINDS):
        table.take_for(Kind.SKIP, "no department has a size")


def _settle_table(table: Table, survey: Survey) -> None:
    """Settle what a table's rows are about, and which of them count."""
    if not table.is_chart:
        if table.kind is not Kind.DEPARTMENTS:
            rows.settle_lines(table, survey)
        columns.settle_columns(table, survey)
    rows.settle_rows(table, survey)
    periods.settle_dates(table)
    settle_accounts(table, survey)
    amounts = {cell for column in table.all(Role.AMOUNT) for cell in set(column.cells)}
    if table.kind in (*CHART_KINDS, Kind.ROUTINGS, Kind.DEMAND) and (not table.rows or amounts == {None}):
        table.ask(f"this table has no {'amounts' if table.rows else 'rows'}. Fill it in.")
