"""Settle which tables give the flows, where only their shape says so, and refuse files that give none."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import are_counted, is_nothing, is_number, is_word
from floorshift.files.reading.language.periods import period_in
from floorshift.files.reading.notes import few, span_name
from floorshift.files.reading.question import Answer, QuestionError
from floorshift.files.reading.schema import CHART_KINDS, FLOW_KINDS, PAIR, Kind, Role, is_idle, kinds_in
from floorshift.files.reading.settling.charts import bare_chart
from floorshift.files.reading.settling.evidence import are_distances, is_full, square_of
from floorshift.files.reading.settling.kinds import patterns_in
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.table import STATED, Spot, Table, without
from floorshift.layout.fields import excerpt
from floorshift.layout.limits import MAX_LOCATIONS

_FORMS = "Give a from-to chart, a list of from, to and amount, or routings. `floorshift template` writes one."


def by_hand(table: Table) -> str:
    """How to name a block of cells, as the end of a message."""
    cells = f"{table.block.home}!{span_name(table.block.span)}"
    return f'Any block can be named by hand, as in --table "{cells}=flows" and --column B=from.'


def settle_sources(survey: Survey, origin: str) -> None:
    """Drop the look-alikes of flows that are about other things, and ask if the rest may be distances."""
    tables = survey.of(*FLOW_KINDS) or _refuse_no_flows(survey, origin)
    for column in (column for table in tables if table.is_sure for column in table.all(*PAIR)):
        if len(cells := list(dict.fromkeys(column.cells))) > 2 * MAX_LOCATIONS:  # Half may label subtotals.
            limit = f"this is past the limit of {MAX_LOCATIONS:,} departments. Check the column's heading."
            Spot(column, column.cells.index(cells[MAX_LOCATIONS])).ask(limit)
    names = {table: set(names_in(table)) for table in tables if tables[1:]}

    def oddness(table: Table) -> tuple[int, ...]:
        is_odd = is_idle(*table.captions[:-1]), are_distances(square_of(table)), are_counted(names[table])
        return *is_odd, -len(names[table])

    leading = [table for table in names if table.is_sure] or sorted(names, key=oddness)[:1]
    known = {key for table in leading for key in names[table]}
    for table in (t for t in names if t not in leading and not _has_bearing(t, names[t], known)):
        survey.tables[:] = [one for one in survey.tables if one.margin_of is not table]
        table.take_for(Kind.SKIP, "it is about other things")
    first, *others = survey.of(*FLOW_KINDS)
    if not others and first.why != STATED and not survey.has_locations:
        _check_not_distances(first)
    for chart in (table for table in survey.of(*CHART_KINDS) if table.is_chart):
        _check_direction(chart)
        if are_counted(names_in(chart)) and len(chart.all(Role.DEPARTMENT)) == len(chart.rows):
            _settle_numbered(chart, survey)


def _has_bearing(table: Table, names: set[str], known: set[str]) -> bool:
    """Whether a chart or a list of pairs is about the departments, or about as many places."""
    is_dated, square = any(map(period_in, table.captions[:-1])), square_of(table)
    if is_idle(*table.captions[:-1]) and not (is_dated or are_distances(square)):
        return False
    if not table.block.sheet.name or (not are_counted(names) and 2 * len(names & known) > len(names)):
        return True  # A file is given on purpose.
    is_shaped = len({*square.diagonal()}) <= len(square) / 2 if table.is_chart else is_full(square)
    return len(names) >= len(known) - (names <= known) and (is_dated or is_shaped)


def _halved(chart: Table) -> Iterator[Answer]:
    """To save room, some put the distances in one half of a chart and the flows in the other."""
    square = square_of(chart)
    halves = np.triu(square, 1), np.tril(square, -1)
    above, below = map(are_distances, halves)
    if chart.is_chart and all(half.any() for half in halves) and above != below:
        distances = halves[below][halves[below] > 0]
        # Among few departments flows pass for distances by chance, but seldom with one the sum of two others.
        in_line = np.isin(distances, np.add.outer(distances[:30], distances[:30])).any()
        if distances.max() >= 2 * distances.min() and (len(square) > 4 or (in_line and not chart.is_sure)):
            kinds, side = ("distances/flows", "above") if above else ("flows/distances", "below")
            yield chart.holding(kinds, f"those {side} the diagonal are distances, and the rest flows")


def _check_not_distances(table: Table) -> None:
    for column in (c for c in table.all(Role.DISTANCE) if is_full(square_of(table, Role.DISTANCE))):
        today = table.holding("flows/distances", "those are between the departments as they stand today")
        column.ask(f"{column.label} has a distance for every pair.", today, without(column))
    are_flows = table.holding(Kind.FLOWS, "they are all flows")
    for halved in _halved(table):
        table.ask("half of these numbers look like distances.", halved, are_flows)
    kinds = {kind for caption in table.captions for kind in kinds_in(caption)}
    is_suspect = Kind.DISTANCES in kinds or (Kind.FLOWS not in kinds and are_distances(square_of(table)))
    if is_suspect and not table.is_sure:
        table.ask("these may be distances, and no other table gives flows. Add the flows.", are_flows)


def _check_direction(chart: Table) -> None:
    """Planners write "To \\ From" over charts that run either way."""
    ends = [word for word in plain(chart.captions[0]).split() if word in PAIR]
    is_backwards = ends[:1] == ["to"] or list(map(plain, chart.block.titles[:1])) == ["from"]
    square = square_of(chart) if is_backwards and not chart.block.turned else np.eye(1)
    if chart.why != STATED and (square != square.T).any():
        up = chart.holding(f"{chart.kind} transposed", "it runs from each column to each row")
        down = chart.holding(str(chart.kind), "it runs from each row to each column")
        chart.ask('this chart has "To" at its side, or "From" over it.', up, down)


def _settle_numbered(chart: Table, survey: Survey) -> None:
    """A chart that only counts its departments has those of a chart of its size that names them."""
    columns, side, note = chart.all(Role.DEPARTMENT), chart[Role.FROM], survey.notes.assumed
    if is_bare := side.at is None and chart.top is None:
        cells = np.array([column.cells for column in columns], object)
        if not all(map(is_nothing, cells.diagonal())) and {None} in ({*cells.diagonal(at)} for at in (1, -1)):
            chart.ask("this triangle has no names and no diagonal. Add either, with zeros on the diagonal.")
    if chart.kind in (Kind.DISTANCES, Kind.PLACEMENT_COSTS):
        return
    for other in (t for t in survey.of(*FLOW_KINDS) if sum(map(is_word, names_in(t).values())) > 1):
        names = list(names_in(other).values())
        if other.is_chart and len(names) == len(columns) and not any(map(is_number, names)):
            lent = dict(zip((key_of(column.heading) for column in columns), names, strict=True))
            side.cells = [lent[key_of(cell)] for cell in side.cells]
            for column in columns:
                column.heading = lent[key_of(column.heading)]
            note(f"Assumed that {{}} has the names of {other.address}, in order.", chart.address)
            return
        if chart.top is None and chart.is_sure:
            chart.ask("this chart has no names, and other flows have. Put them in.")
    if is_bare:
        note("Numbered the rows and columns of {} from 1, for want of names.", chart.address)


def _refuse_no_flows(survey: Survey, origin: str) -> NoReturn:
    charts = [table for table in survey.of(*CHART_KINDS) if table.is_chart and table.why != STATED]
    answers = [answer for chart in charts for answer in _halved(chart)]
    # Distances are never offered as flows, but a chart with gaps may be.
    answers += (c.holding(Kind.FLOWS) for c in charts if not is_full(square_of(c)))
    unknown = [t for t in survey.of(None, Kind.DEMAND) if not t.kind or any(patterns_in(t))]
    unknown += (t for t in survey.of(Kind.SKIP) if t.why != STATED and not t.block.sheet.hidden)
    if not unknown:
        only = f", only {few(str(table.kind) for table in survey.read)}" if survey.read else ""
        raise QuestionError(origin, f"no flows were found{only}. {_FORMS}", *answers)
    table = max(unknown, key=lambda table: (any(patterns_in(table)), len(table.rows) * len(table.columns)))
    answers += (pattern.answer for pattern in patterns_in(table))
    if bare_chart(table.block, True) and all(c.has_values and not c.role for c in table.columns[1:]):
        answers.append(table.holding(Kind.FLOWS, "goods go from each row to each column"))
    if table.block.sheet.separator.strip() and len(table.columns) < 3 and not table.kind:
        answers.append(Answer("spaces divide the cells", {"separator": "space"}))
    first = excerpt(table.block.text(table.block.rows[0]), 60)
    text = f'no flows were found, and this table, which begins "{first}", was not read.'
    raise QuestionError(table.place(), f"{text} {_FORMS} {by_hand(table)}", *answers)
