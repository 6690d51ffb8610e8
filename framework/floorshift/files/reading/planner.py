"""From a planner's files to a problem: find the tables, decide what each is, and build."""

from collections.abc import Iterator, Sequence
from typing import NoReturn

from floorshift.files.reading.building import Draft, build
from floorshift.files.reading.doubt import DoubtError, Way
from floorshift.files.reading.finding import Form, Stated, Table, find_tables, prepared
from floorshift.files.reading.language.kinds import CHART_KINDS, Kind
from floorshift.files.reading.language.numerals import is_word
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.ledger import Ledger, entry_for
from floorshift.files.reading.notes import Notes, few
from floorshift.files.reading.options import Options
from floorshift.files.reading.path_width import with_paths
from floorshift.files.reading.problem_file import IS_A_RESULT, problem_from
from floorshift.files.reading.recognising import FLOW_KINDS, STATED, Verdict, recognise, told_apart, unheaded
from floorshift.files.reading.sheets import Sheet, Source, sheets_of, text_of
from floorshift.layout import HallProblem, InputError, Plant
from floorshift.layout.fields import excerpt


def read_tables(origin: str, sources: Sequence[Source], options: Options, notes: Notes) -> Plant:
    """The problem that the tables in these files describe."""
    stated = Stated(options)
    opened = [sheet for source in sources for sheet in sheets_of(source, options.separator, stated.skips)]
    notes.sheets = opened
    _refuse_results(opened)
    ledger = Ledger([prepared(sheet, stated) for sheet in opened])
    found = [entry for sheet in ledger.sheets for entry in find_tables(sheet, ledger.home(sheet), stated)]
    verdicts: list[Verdict] = []
    try:
        verdicts += (verdict for table, said in found for verdict in recognise(table, said, stated))
        verdicts = told_apart(verdicts, floor_is_given=bool(options.floor or options.floor_size))
        if not any(verdict.kind in FLOW_KINDS for verdict in verdicts):
            _refuse_no_flows(origin, verdicts)
        draft = Draft(verdicts, options, stated, ledger, notes)
        build(draft)
    except InputError:
        notes.tables += (entry_for(verdict) for verdict in verdicts if verdict.sure)
        stated.check_all_met(so_far=True)
        raise
    stated.check_all_met()
    ledger.account(draft.verdicts, draft.used, notes)
    _check_every_file_counts(sources, draft)
    keys = {"name": sources[0].stem} | draft.keys
    problem = problem_from(origin, keys, draft.options, notes.lines(keys["departments"], keys["periods"]))
    # Half of an aisle with no width would be a vehicle that slips between machines that touch.
    if (
        isinstance(problem, HallProblem)
        and problem.floor.metric == "aisles"
        and not problem.floor.vehicle_width
    ):
        return with_paths(problem, origin)
    return problem


def _refuse_results(sheets: Sequence[Sheet]) -> None:
    """What `solve --out` wrote has departments and flows too, and would read as a wrong problem."""
    for sheet in sheets:
        top = [cell for row in sheet.rows[:1] for cell in row]
        if top[-2:] == ["moved from", "move cost"] or top[:2] + top[3:4] == [
            "Between",
            "And",
            "Mean distance",
        ]:
            raise InputError(f"{sheet.file}: {IS_A_RESULT}")


def _check_every_file_counts(sources: Sequence[Source], draft: Draft) -> None:
    """A workbook may have sheets that are none of our business, but a file is given on purpose."""
    counted = {v.table.sheet.file for v in [*draft.used, *(v for v in draft.verdicts if v.why == STATED)]}
    for name in (source.name for source in sources if source.name not in counted):
        message = "no table in this file is of use. Check it against the manual, or leave it out."
        tables = [verdict.table for verdict in draft.verdicts if verdict.table.sheet.file == name]
        if not tables:
            raise InputError(f"{name}: {message}")
        raise DoubtError(
            f"{name}: {message}", Way("it has no bearing on the plan", {"tables": {name: "skip"}})
        )


def _refuse_no_flows(origin: str, verdicts: Sequence[Verdict]) -> NoReturn:
    advice = (
        "Give a from-to chart, a list of from, to and amount, or products with their routes and demand. "
        "`floorshift template` writes an example."
    )
    unknown = [verdict.table for verdict in verdicts if not verdict.sure]
    charts = [v for v in verdicts if v.kind in CHART_KINDS and v.why != STATED]
    ways = [
        Way(f"the {v.kind} at {v.table.address} are flows", v.table.calling(Kind.FLOWS)) for v in charts[:3]
    ]
    if not unknown:
        only = f", only {few(verdict.kind for verdict in verdicts)}" if verdicts else ""
        raise DoubtError(f"{origin}: no flows were found{only}. {advice}", *ways)
    table = max(unknown, key=lambda table: len(table.rows))
    first = few(f'"{excerpt(text_of(cell), 30)}"' for _, cell in table.cells(table.top))
    message = f"no flows were found, and this table, which begins {first}, was not read. {advice}"
    if table.sheet.separator.strip():
        ways.append(Way("spaces divide the cells", {"separator": "space"}))
    table.ask(message, *_as_flows(table), *ways)


def _as_flows(table: Table) -> Iterator[Way]:
    """Flows from one set of names to another, which no name shared between them gives away."""
    if table.form is not Form.LOOSE:
        return
    listed = unheaded.listed(table)
    ends = [h for h in listed.headings if is_word(table.sheet.cell(table.rows[-1], h.column))]
    if len(ends) == 2 < len(listed.headings):
        when = f"goods go from the names in {listed.label(ends[0])} to those in {listed.label(ends[1])}"
        yield Way(when, listed.stating(ends, Role.FROM, Role.TO))
    elif (
        len(ends) == 1
        and len(listed.headings) > 2
        and not any(h.role or h.period for h in listed.headings[1:])
    ):
        yield Way("goods go from the name of each row to that of each column", table.calling(Kind.FLOWS))
