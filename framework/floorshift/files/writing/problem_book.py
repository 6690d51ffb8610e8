"""Write a problem as a workbook of the kind that a planner fills in."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from floorshift.files.reading import from_bytes
from floorshift.files.reading.options import KEYS
from floorshift.files.writing.input_book import Page, Row, workbook
from floorshift.layout import Floats, Grid, InputError, Plant
from floorshift.layout.goods import OTHER_FLOWS, RATED
from floorshift.layout.scenarios import Scenario

Keys = dict[str, Any]
"""Those of a problem file."""

_SIDES = ("x", "y", "width", "height")
_BOX = ["X", "Y", "Width", "Length"]
_AMOUNTS = {name: key.column for name, key in KEYS.items() if key.column}
_SETTINGS = ("metric", "risk", *(name for name, key in KEYS.items() if key.setting))
_FLOOR = {"width": "Floor width", "height": "Floor height"}
_EDGES = {(0, 0.5): "left", (1, 0.5): "right", (0.5, 0): "top", (0.5, 1): "bottom"}
_NO_LIMIT = 1_000_000
_MOST_ROWS = 1_000_000
_ROUNDING = 1e-10
_PACE = {
    "unit": "Length unit",
    "speed": "Speed (distance per minute)",
    "handling_time": "Handling time (min)",
}


def problem_book(problem: Plant, name: str) -> bytes:
    """The problem as an xlsx file, which has been read back. `InputError` if tables cannot say it all."""
    try:
        pages = list(_pages(problem))
        if max(len(page.rows) for page in pages) > _MOST_ROWS:
            raise InputError(f"a sheet would have over {_MOST_ROWS:,} rows.")
        data = workbook(pages)
        for page in _differing(pages, list(_pages(from_bytes(name, data)))):
            raise InputError(f'the sheet "{page}" would read back differently.')
    except InputError as error:
        reason = str(error).partition("\n")[0]
        raise InputError(f"{name}: tables cannot hold this problem: {reason} Write it as .json.") from None
    return data


def _differing(pages: Sequence[Page], others: Sequence[Page]) -> list[str]:
    """The departments may come back in another order, and a sheet keeps only so many digits."""

    def parted(page: Page) -> tuple[list[Any], list[float]]:
        """Its words row by row, and all its numbers."""
        rows = sorted(page.rows, key=lambda row: [cell for cell in row if isinstance(cell, str)])
        words = [[cell if cell is None or isinstance(cell, str) else 0 for cell in row] for row in rows]
        return words, [cell for row in rows for cell in row if isinstance(cell, int | float)]

    first, second = ({page.name: parted(page) for page in some} for some in (pages, others))
    return sorted(first.keys() ^ second.keys()) or [
        name
        for name, (words, numbers) in first.items()
        if words != second[name][0] or not np.allclose(numbers, second[name][1], _ROUNDING, 0)
    ]


def _pages(problem: Plant) -> Iterator[Page]:
    keys = problem.as_dict()
    names, periods, floor = keys["departments"], keys["periods"], keys.get("floor", {})
    locations = keys.get("locations") or _cells(floor)
    boxes = [at for places in keys.get("allowed", {}).values() for at in places if isinstance(at, dict)]
    zones = {box: f"Zone {number}" for number, box in enumerate(sorted(set(map(_place, boxes))), 1)}
    has_area = ~np.isin(names, [*keys.get("sizes", ()), *keys.get("fixed", ())]) & ("areas" in keys)
    amounts = _amounts(keys, has_area)
    changing = {heading: array for heading, array in amounts.items() if not _is_steady(array)}
    steady = {heading: array[0] for heading, array in amounts.items() if heading not in changing}
    kinds = {copy: kind for kind, copies in keys.get("copies", {}).items() if copies[1:] for copy in copies}
    tables: dict[str, list[Keys]] = {
        "Flows": [
            ({"Scenario": name, "Scenario weight": scenario.weight} if name else {}) | row
            for name, scenario in (problem.scenarios or {"": Scenario(problem.flows)}).items()
            for row in _flows(problem, scenario.flows)
        ],
        "Adjacency": [
            dict(zip(("Department 1", "Department 2"), pair["departments"], strict=True))
            | {"Adjacency cost": pair["cost"]}
            for pair in keys.get("adjacency", ())
        ],
        "Departments": [
            {"Department": name, "Copy of": kinds.get(name)}
            | {h: values[i] for h, values in steady.items()}
            | _about(name, has_area[i], keys, zones)
            for i, name in enumerate(names)
        ],
        "Changes": [
            {"Department": name, "Period": period} | {h: array[t, i] for h, array in changing.items()}
            for t, period in enumerate(periods if changing else ())
            for i, name in enumerate(names)
        ],
        "Obstacles": [_obstacle(obstacle) for obstacle in floor.get("obstacles", ())],
        "Zones": [{"Zone": name} | _box(at[:4]) | {"Storey": at[4] or None} for at, name in zones.items()],
        "Lifts": [
            {"Lift": lift.get("name", "")} | _box(_sides(lift)) | {"Distance": lift["distance"]}
            for lift in floor.get("lifts", ())
        ],
        "Aisles": [_aisle(aisle) for aisle in floor.get("aisles", ())],
        "Locations": [
            {"Location": name, "X": x, "Y": y}
            for name, (x, y) in zip(locations, keys.get("coordinates", ()), strict=False)
        ],
        "Distances": _pairs(keys.get("distances"), periods, {"From": locations, "To": locations}, "Distance"),
        "Placement costs": _pairs(
            keys.get("placement_costs"), periods, {"Department": names, "Location": locations}, "Cost"
        ),
        "Rules": [
            {"Rule": key}
            | dict(zip(("Department 1", "Department 2"), rule["departments"], strict=True))
            | {"Distance": rule["distance"]}
            for key in ("apart", "together")
            for rule in keys.get(key, ())
        ],
        "Budgets": [
            {"Period": p, "Budget": most} for p, most in zip(periods, keys.get("budgets", ()), strict=False)
        ],
        "Settings": [{"Setting": name, "Value": value} for name, value in _settings(keys)],
    }
    return (Page(name, (), _rows(records)) for name, records in tables.items() if records)


def _flows(problem: Plant, flows: Floats) -> Iterator[Keys]:
    """A row for each product and rating between each pair. The products have the shares of the mean flows."""
    names = problem.departments
    rates = np.ones(flows.shape) if problem.unit_costs is None else problem.unit_costs
    rates = np.where(rates > 0, rates, 1)
    is_priced = any((rates[one.flows != 0] != 1).any() for one in problem.scenarios.values() or [problem])
    for t, period in enumerate(problem.periods):
        rated = problem.ratings.chart(t) if problem.ratings else 0
        goods, mean = flows[t] - rated, problem.flows[t] - rated
        scale = np.divide(goods, mean, out=np.zeros(goods.shape), where=mean != 0)
        rest = goods - (problem.products.chart(t) * scale if problem.products else 0)
        rest[np.abs(rest) <= _ROUNDING * (np.abs(flows[t]) + np.abs(rated))] = 0
        other = OTHER_FLOWS if problem.products or problem.ratings else None
        rows = [(other, i, j, rest[i, j], rates[t, i, j]) for i, j in np.argwhere(rest).tolist()]
        if legs := problem.products:
            each = zip(legs.owners, legs.sources, legs.targets, legs.flows[t], strict=True)
            rows += [(legs.names[k], i, j, flow * scale[i, j], rates[t, i, j]) for k, i, j, flow in each]
        if legs := problem.ratings:
            each = zip(legs.owners, legs.sources, legs.targets, legs.flows[t], strict=True)
            rows += [(RATED + legs.names[k], i, j, flow, 1) for k, i, j, flow in each]
        first = names.index(min(names))
        # A period with no flows has a 0.
        for product, i, j, flow, rate in [row for row in rows if row[3]] or [(other, first, first, 0, 1)]:
            row = {"Period": period, "Product": product, "From": names[i], "To": names[j]}
            yield row | {"Flow": flow / rate, "Unit cost": rate if is_priced else None}


def _amounts(keys: Keys, has_area: Any) -> dict[str, Any]:
    """Periods × departments under each heading, with NaN for a blank."""
    amounts = {
        heading: np.broadcast_to(np.array(keys[key], float), (len(keys["periods"]), len(has_area))).copy()
        for key, heading in _AMOUNTS.items()
        if key in keys
    }
    if "areas" in keys:
        absent = amounts["Area"][:, ~has_area] == 0
        if (absent != absent[0]).any():
            raise InputError("a department with an exact footprint is absent in some periods.")
        # A blank would be read as the usual limit on the shape, and not as none.
        amounts["Max aspect"] = np.nan_to_num(
            amounts.get("Max aspect", amounts["Area"] * np.nan), nan=_NO_LIMIT
        )
    for heading in amounts.keys() & {"Area", "Max aspect", "Min side"}:
        amounts[heading][:, ~has_area] = np.nan
    for heading in amounts.keys() & {"Min side", "Clearance"}:
        amounts[heading][amounts[heading] == 0] = np.nan
    return amounts


def _about(name: str, has_area: bool, keys: Keys, zones: Mapping[tuple[Any, ...], str]) -> Keys:
    """A department's sides, places and points."""
    today, fixed, allowed = (keys.get(key, {}).get(name) for key in ("current", "fixed", "allowed"))
    if "width" not in keys.get("floor", {}):
        return {"Current": today, "Fixed": fixed, "Allowed": allowed and ", ".join(allowed)}
    size, at = keys.get("sizes", {}).get(name), today or fixed
    if at and size is None:
        is_turned = not has_area and at.get("turn", 0) % 180
        size = [at["width"], at["height"]][:: -1 if is_turned else 1]
    elif at and sorted(size) != sorted([at["width"], at["height"]]):
        raise InputError(f'"{name}" stands today with other sides than its size.')
    about = dict.fromkeys([*_BOX[2:], "May turn", *_BOX[:2], "Turn", "Fixed", "Zone", "Drop-off", "Pick-up"])
    about |= dict(zip(_BOX[2:], size, strict=True)) if size and any(size) else {}
    about |= {"X": at["x"], "Y": at["y"], "Turn": _turn(at, size) or None} if at else {}
    if fixed:
        elsewhere = f"{fixed['x']:.15g}; {fixed['y']:.15g}; {_turn(fixed, size)}"
        about["Fixed"] = (
            "yes" if (_sides(at), _turn(at, size)) == (_sides(fixed), _turn(fixed, size)) else elsewhere
        )
    if today and fixed and today.get("storey") != fixed.get("storey"):
        raise InputError(f'"{name}" is fixed on another storey than it stands on today.')
    about["Storey"] = at and at.get("storey")
    about["May turn"] = "no" if name in keys.get("upright", ()) else None
    about["Zone"] = allowed and ", ".join(zones[_place(zone)] for zone in allowed)
    for end, point in keys.get("points", {}).get(name, {}).items():
        about["Drop-off" if end == "in" else "Pick-up"] = _EDGES.get(
            tuple(point), "{:.15g}; {:.15g}".format(*point)
        )
    return about


def _settings(keys: Keys) -> Iterator[tuple[str, Any]]:
    if "move_cost_table" in keys:
        raise InputError("it has a move_cost_table.")
    floor = {
        key: value
        for key, value in keys.get("floor", {}).items()
        if key not in ("obstacles", "aisles", "lifts")
    }
    if "storeys" in floor:
        floor["storeys"] = "; ".join(floor["storeys"])
    floor |= {key: keys[key] for key in _SETTINGS if key in keys}
    if "width" in floor:
        # Where tables name no metric, footprints get paths.
        floor.setdefault("metric", "rectilinear")
    yield "Name", keys["name"] or "Plant"
    yield from (
        (_FLOOR.get(key) or key.replace("_", " ").capitalize(), value) for key, value in floor.items()
    )
    yield from ((label, keys[key]) for key, label in _PACE.items() if key in keys)
    if "blocked" in keys:
        yield "Blocked", ", ".join(keys["blocked"])
    if "budgets" in keys:
        yield "Carry over", "yes" if keys["carry_over"] else "no"


def _pairs(given: Any, periods: Sequence[str], ends: Mapping[str, Sequence[str]], what: str) -> list[Keys]:
    """A row for each pair, and for each period if there are several."""
    if given is None:
        return []
    array = np.array(given, float, ndmin=3)
    return [
        ({"Period": periods[t]} if len(array) == len(periods) else {})
        | {heading: names[at] for (heading, names), at in zip(ends.items(), pair, strict=True)}
        | {what: array[t, *pair]}
        for t, *pair in np.ndindex(array.shape)
    ]


def _obstacle(obstacle: Keys) -> Keys:
    passable = "yes" if obstacle.get("passable") else None
    return (
        {"Obstacle": obstacle.get("name", "")}
        | _box(_sides(obstacle))
        | {"Passable": passable, "Storey": obstacle.get("storey")}
    )


def _aisle(aisle: Keys) -> Keys:
    line = dict(zip(("From X", "From Y", "To X", "To Y"), [*aisle["from"], *aisle["to"]], strict=True))
    way = "yes" if aisle.get("one_way") else "no"
    return (
        {"Aisle": aisle.get("name", "")}
        | line
        | {"Width": aisle["width"], "One way": way, "Storey": aisle.get("storey")}
    )


def _rows(records: Sequence[Keys]) -> list[Row]:
    """The records under their headings, less the columns that are blank."""
    filled = [
        {h: cell for h, cell in record.items() if cell is not None and cell == cell} for record in records
    ]
    used = {heading for record in filled for heading in record} | {"Budget"}
    headings = [heading for heading in records[0] if heading in used]
    return [headings, *([record.get(heading) for heading in headings] for record in filled)]


def _cells(floor: Keys) -> Sequence[str]:
    return Grid(floor["rows"], floor["columns"]).locations if "rows" in floor else ()


def _is_steady(array: Any) -> bool:
    return np.array_equal(array, np.broadcast_to(array[0], array.shape), equal_nan=True)


def _turn(at: Keys, size: Sequence[float]) -> int:
    return int(at.get("turn", 90 * (at["width"] != size[0])))


def _sides(box: Keys) -> tuple[float, ...]:
    return tuple(box[side] for side in _SIDES)


def _place(box: Keys) -> tuple[Any, ...]:
    return *_sides(box), box.get("storey", "")


def _box(sides: Sequence[float]) -> dict[str, float]:
    return dict(zip(_BOX, sides, strict=True))
