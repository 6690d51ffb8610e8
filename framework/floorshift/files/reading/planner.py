"""From a planner's files to a problem: find the tables, decide what each is, and build."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import StrEnum
from pathlib import PurePath
from typing import TypeVar

from floorshift.files.reading.building import build
from floorshift.files.reading.finding import Table, find_tables
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.notes import Notes, few, label
from floorshift.files.reading.options import Options, option
from floorshift.files.reading.problem_file import IS_A_RESULT, problem_from
from floorshift.files.reading.recognising import FLOW_KINDS, Verdict, names_for, recognise
from floorshift.files.reading.sheets import Sheet, Source, sheets_of, text_of
from floorshift.layout import InputError, Plant, fields
from floorshift.layout.cells.grid import cell_name

Choice = TypeVar("Choice", bound=StrEnum)


def read_tables(origin: str, sources: Sequence[Source], options: Options) -> Plant:
    """The problem that the tables in these files describe."""
    kinds, roles = _choices("tables", options.tables, Kind), _choices("columns", options.columns, Role)
    sheets = [
        sheet
        for source in sources
        for sheet in sheets_of(source, options.separator, lambda name: kinds.get(key_of(name)) is Kind.SKIP)
    ]
    _refuse_results(sheets)
    tables = [table for sheet in sheets for table in find_tables(sheet, roles)]
    _check_options_apply(options, sheets, tables)
    verdicts = [verdict for table in tables for verdict in recognise(table, kinds)]
    if not any(verdict.kind in FLOW_KINDS for verdict in verdicts):
        raise InputError(_no_flows(origin, verdicts))

    notes = Notes()
    keys, used = build(verdicts, options, notes)
    _account_for(sheets, verdicts, used, notes)
    _check_every_file_counts(sources, [*used, *(v for v in verdicts if kinds.keys() & names_for(v.table))])
    keys.setdefault("name", sources[0].stem)
    return problem_from(origin, keys, options, notes.lines(keys["departments"], keys["periods"]))


def _choices(key: str, given: Mapping[str, str], known: type[Choice]) -> dict[str, Choice]:
    values = [str(choice) for choice in known]
    word = "kind of table" if key == "tables" else "role of a column"
    return {key_of(name): known(fields.member(key, plain(str(v)), values, word)) for name, v in given.items()}


def _refuse_results(sheets: Sequence[Sheet]) -> None:
    """What `solve --out` wrote has departments and flows too, and would read as a wrong problem."""
    for sheet in sheets:
        top = [cell for row in sheet.rows[:1] for cell in row]
        if top[-2:] == ["moved from", "move cost"] or top[:3] == ["Between", "And", "Flow, both ways"]:
            raise InputError(f"{sheet.file}: {IS_A_RESULT}")


def _check_options_apply(options: Options, sheets: Sequence[Sheet], tables: Sequence[Table]) -> None:
    """A misspelt name in an option would otherwise settle nothing, and say nothing."""
    names = [*(key_of(sheet.name) for sheet in sheets), *(name for t in tables for name in names_for(t))]
    headings = [text_of(cell) for table in tables for _, cell in table.cells(table.top)]
    for key, given, known in (("tables", options.tables, names), ("columns", options.columns, headings)):
        for name in given:
            if key_of(name) not in map(key_of, known):
                advice = fields.suggestion(name, dict.fromkeys(filter(None, known)))
                raise InputError(f'{option(key)} names "{name}", which is not in the files. {advice}')


def _check_every_file_counts(sources: Sequence[Source], counted: Sequence[Verdict]) -> None:
    """A workbook may have sheets that are none of our business, but a file is given on purpose."""
    files = {verdict.table.sheet.file for verdict in counted}
    for name in (source.name for source in sources if source.name not in files):
        raise InputError(
            f"{name}: no table in this file is of use. Check its headings against the manual, say what it "
            f"is with {option('tables', PurePath(name).name + '=KIND')}, or leave it out."
        )


def _no_flows(origin: str, verdicts: Sequence[Verdict]) -> str:
    advice = "Give a from-to chart, a list headed From, To and Amount, or routings headed Product and Route"
    unknown = [verdict.table for verdict in verdicts if not verdict.sure or verdict.kind is Kind.SKIP]
    if not unknown:
        kinds = few(verdict.kind for verdict in verdicts)
        only = f", only {kinds}. If that is wrong, say {option('tables', 'NAME=flows')}" if verdicts else ""
        return f"{origin}: no flows were found{only}. {advice}. `floorshift template` writes an example."
    table = max(unknown, key=lambda table: len(table.rows))
    first = few(f'"{text_of(cell)[:30]}"' for _, cell in table.cells(table.top))
    return (
        f"{table.sheet.where(table.top, table.left)}: no flows were found, and this table, which begins "
        f"{first}, was not read. {advice}; or say what a column is with {option('columns', 'HEADING=from')}, "
        f"or what the table is with {option('tables', table.address + '=flows')}."
    )


def _account_for(
    sheets: Sequence[Sheet], verdicts: Sequence[Verdict], used: Sequence[Verdict], notes: Notes
) -> None:
    """Note every table as read or skipped."""
    read = defaultdict(list)
    for verdict in used:
        table = verdict.table
        notes.read(verdict.kind, table.sheet)
        read[table.sheet.file, table.sheet.name].append(table)
        for row in table.remarks:
            notes.skipped(f"the remark in row {row + 1} of {label(table.sheet)}")
        for note in table.sheet.notes:
            notes.assumed(note)
    for sheet in sheets:
        if (sheet.file, sheet.name) not in read:
            notes.skipped(f"hidden {label(sheet)}" if sheet.hidden else label(sheet))
    taken = set(map(id, used))
    for table in (verdict.table for verdict in verdicts if id(verdict) not in taken):
        others = read.get((table.sheet.file, table.sheet.name), [])
        is_title = (
            table.heading_row is None and len(table.rows) < 3 and all(table.top < o.top for o in others)
        )
        if others and not is_title:
            notes.skipped(f"the table at {cell_name(table.top, table.left)} of {label(table.sheet)}")
