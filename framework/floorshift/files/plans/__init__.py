"""Read a plan back: from a result file, or a table, workbook or drawing that a planner may have edited."""

import os
from collections.abc import Iterator

from floorshift.engine.outcome import RESULT_FORMAT
from floorshift.files.plans.rows import rows_in
from floorshift.files.reading.sheets import Sheet, Source
from floorshift.layout import InputError, Plan, Plant, Row, fields
from floorshift.system.extras import require


def read_plan(path: str | os.PathLike[str], problem: Plant) -> Plan:
    """Read a plan for `problem` from `path`: a .json, .csv, .xlsx or .dxf that was written, edited or not.

    Returns a layout for each period. It may break rules: `problem.price(plan).broken` names them.
    Raises `InputError` if the file cannot be read or does not place every department.
    """
    source = Source.open(path)
    if source.is_drawing:
        require("dxf", f"{source.name}: a drawing", InputError)
        from floorshift.files.plans.drawing import plan_in

        return plan_in(source, problem)
    if source.is_json:
        origin, plan = source.name, _in_result(source)
    else:
        sheet, rows = rows_in(source, problem)
        origin, plan = sheet.where(), _assembled(sheet, rows, problem)
    try:
        problem.price(plan)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return plan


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


def _assembled(sheet: Sheet, rows: Iterator[Row], problem: Plant) -> Plan:
    layouts: dict[str, dict[str, Row]] = {period: {} for period in problem.periods}
    for row in rows:
        period = row["period"].one_of(problem.periods, "period")
        department = row["department"].one_of(problem.departments, "department")
        if (first := layouts[period].setdefault(department, row)) is not row:
            raise row["department"].error(
                f'in period {period} "{department}" is also in cell {first["department"].name}. '
                "Give each department one place: to swap two, change both cells."
            )
    plan = [problem.from_rows(layout) for layout in layouts.values()]
    try:
        problem.price(plan)
    except InputError:
        # On some floors a period may be empty, so this is a fault only if the problem finds it one.
        if missing := [period for period, layout in layouts.items() if not layout]:
            raise InputError(
                f"{sheet.where()}: there is no layout for {fields.listing(missing)}. Give every period."
            ) from None
    return plan
