"""Read a plan back: from a result file, or from a table or a workbook that a planner may have edited."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from floorshift.files.plans.cells import Names
from floorshift.files.plans.entries import Entry, entries_in
from floorshift.files.reading.sheets import Sheet, Source
from floorshift.layout import InputError, Plan, Plant, Problem, fields
from floorshift.layout.hall.rectangles import SIDES
from floorshift.layout.hall.rectangles import checked as checked_rectangle
from floorshift.result import RESULT_FORMAT


def read_plan(path: str | os.PathLike[str], problem: Plant) -> Plan:
    """The plan for this problem in a .json, .csv or .xlsx file that Floorshift wrote, edited or not.

    It places every department, though it may break rules: `problem.price(plan).broken` names them.
    """
    source = Source.open(path)
    if source.is_json:
        origin, plan = source.name, _in_result(source)
    else:
        sheet, entries = entries_in(source, problem)
        origin, plan = sheet.where(), _assembled(sheet, entries, problem)
    try:
        problem.price(plan)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return problem.decode(problem.encode(plan)) if isinstance(problem, Problem) else plan


def _in_result(source: Source) -> Plan:
    result = source.json
    if not isinstance(result, dict):
        result = {}
    version = result.get("format", RESULT_FORMAT)
    if isinstance(version, int | float) and version > RESULT_FORMAT:
        raise InputError(
            f"{source.name}: this result is in format {version}, which is newer than this Floorshift reads "
            f"({RESULT_FORMAT}). Upgrade Floorshift."
        )
    if "plan" not in result:
        raise InputError(f'{source.name}: there is no "plan" key. Give a result that `solve --out` wrote.')
    plan: Plan = result["plan"]
    return plan


def _assembled(sheet: Sheet, entries: Iterator[Entry], problem: Plant) -> Plan:
    periods, departments = Names("period", problem.periods), Names("department", problem.departments)
    layouts: dict[str, dict[str, Entry]] = {period: {} for period in problem.periods}
    for entry in entries:
        period, department = periods[entry.period], departments[entry.department]
        if (first := layouts[period].setdefault(department, entry)) is not entry:
            raise entry.department.error(
                f'in period {period} "{department}" is also in cell {first.department.name}. '
                "Give each department one place: to swap two, change both cells."
            )
    if not isinstance(problem, Problem):
        return [[_rectangle(*placed) for placed in layout.items()] for layout in layouts.values()]
    if missing := [period for period, layout in layouts.items() if not layout]:
        raise InputError(
            f"{sheet.where()}: there is no layout for {fields.listing(missing)}. Give every period."
        )
    locations = Names("location", problem.locations)
    return [_on_locations(layout, locations, problem) for layout in layouts.values()]


def _on_locations(layout: Mapping[str, Entry], locations: Names, problem: Problem) -> list[str | None]:
    standing_at: dict[str, str] = {}
    for department, entry in layout.items():
        location = locations[entry.place[0]]
        if (other := standing_at.setdefault(location, department)) != department:
            raise entry.place[0].error(
                f'{location} is already taken by "{other}" (cell {layout[other].department.name}). '
                "Give each department a location of its own."
            )
    return [standing_at.get(location) for location in problem.locations]


def _rectangle(department: str, entry: Entry) -> dict[str, Any]:
    sides = {side: cell.number() for side, cell in zip(SIDES, entry.place, strict=True)}
    try:
        return {"department": department, **checked_rectangle(department, sides)}
    except InputError as error:
        raise entry.department.error(str(error)) from None
