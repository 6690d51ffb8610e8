"""One small plant, the pieces from which its files are written, and how a problem differs from it."""

import json

import numpy as np

from floorshift.files.reading import examine
from floorshift.files.reading.question import joined

NAMES = ["Saw", "Lathe", "Mill", "Weld", "Paint", "Pack"]
NUMBERS, FROM_0, CODES = [1, 2, 3, 4, 5, 6], [0, 1, 2, 3, 4, 5], ["M1", "M2", "M3", "M4", "M5", "M6"]
ROUTES = {
    "Leg": ([0, 1, 2, 5], 40),
    "Rail": ([0, 3, 1, 4, 5], 25),
    "Top": ([2, 4, 3, 5], 13),
    "Pin": ([1, 2, 3], 7),
}
FLOWS = np.zeros((6, 6), int)
for stops, demand in ROUTES.values():
    np.add.at(FLOWS, (stops[:-1], stops[1:]), demand)
LATER = np.where(FLOWS, FLOWS[::-1].T + 21, 0)
APART = np.array([[5 * (abs(i // 3 - j // 3) + abs(i % 3 - j % 3)) for j in range(6)] for i in range(6)])
SIDES = [[5.5, 3.5], [5, 4], [6, 4], [4.5, 4], [5, 2.5], [7.5, 3]]
AREAS, MOVES = [19.25, 20, 24, 18, 12.5, 22.5], [900, 1500, 1200, 400, 3000, 250]
WIDTHS, LENGTHS = zip(*SIDES, strict=True)
POINTS = [[5 * (i % 3), 5 * (i // 3)] for i in range(6)]
PAIRS = [[NAMES[i], NAMES[j], int(FLOWS[i, j])] for i, j in np.argwhere(FLOWS)]
NUMBERED = [[NAMES.index(a) + 1, NAMES.index(b) + 1, amount] for a, b, amount in PAIRS]
STOPS = [(product, [NAMES[at] for at in stops], demand) for product, (stops, demand) in ROUTES.items()]
BARE = FLOWS.tolist()


def chart(matrix=FLOWS, corner=None, down=NAMES, across=NAMES):
    return [[corner, *across], *([name, *row] for name, row in zip(down, matrix.tolist(), strict=True))]


def listed(headings, *columns):
    return [headings.split(), *map(list, zip(*columns, strict=True))][not headings :]


def beside(rows, others, gap=0):
    width, count = max(map(len, rows)) + gap, max(len(rows), len(others))
    rows, others = ([*some, *[[]] * count][:count] for some in (rows, others))
    return [[*a, *[None] * (width - len(a)), *b] for a, b in zip(rows, others, strict=True)]


def gaps(rows):
    return [[cell or None for cell in row] for row in rows]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def lines(rows, separator=","):
    return "".join(separator.join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)


def records(keys, rows):
    return [dict(zip(keys.split(), row, strict=True)) for row in rows]


def summed(rows, across, down):
    rows = [[*rows[0], across], *([*row, sum(row[1:])] for row in rows[1:])]
    return [*rows, [down, *np.sum([row[1:] for row in rows[1:]], axis=0).tolist()]]


TWO, SIZED, ROOMY, FAR = {"flows": [FLOWS, LATER]}, {"sizes": SIDES}, {"areas": AREAS}, {"distances": APART}
HALL, BY_NUMBER, BOTH_WAYS = {"floor": (24, 15)}, {"names": NUMBERS}, {"either_way": True}
BOTH = FLOWS + FLOWS.T
WIDE = [[a, b, amount, int(LATER[NAMES.index(a), NAMES.index(b)])] for a, b, amount in PAIRS]
RATED = [["UOIEA"[min(4, int(BOTH[i, j]) // 10)] if j > i else None for j in range(6)] for i in range(6)]
WEIGHED = {"flows": [np.triu(np.minimum(BOTH // 10, 4), 1)], "either_way": True}
DRAWN = [
    ["Saw", "Saw", None, "Lathe"],
    ["Saw", "Saw", None, "Lathe"],
    ["Mill", "Weld", "Weld", "Pack"],
    ["Mill", "Paint", "Paint", "Pack"],
]


def differences(problem, wanted):
    names, keys = list(map(str, wanted.get("names", NAMES))), problem.as_dict()
    if sorted(problem.departments) != sorted(names):
        return [problem.departments]
    order = [problem.departments.index(name) for name in names]
    flows, right = problem.flows[:, order][:, :, order], np.array(wanted.get("flows", [FLOWS]))
    if wanted.get("either_way"):
        flows, right = (one + one.transpose(0, 2, 1) for one in (flows, right))
    floor = keys.get("floor", {})
    found = {
        "flows": flows,
        "sizes": [keys["sizes"].get(name, [0, 0]) for name in names] if "sizes" in keys else None,
        "areas": problem.areas[0, order] if "areas" in keys else None,
        "move_costs": problem.move_costs[0, order] if "move_costs" in keys else None,
        "distances": None if floor else problem.distances[0] * (1 - np.eye(len(problem.locations))),
        "floor": (floor.get("width"), floor.get("height")) if "floor" in wanted else None,
    }
    return [key for key in found if not np.array_equal(found[key], (wanted | {"flows": right}).get(key))]


def problems_by_answers(files, most=40):
    """The problems to which the offered answers lead, by the likeliest answers first."""
    waiting = [(0, {})]
    while waiting and (most := most - 1):
        rank, options = waiting.pop(0)
        reading = examine(files, options)
        if reading.problem:
            yield reading.problem
        waiting += ((rank + at, joined(options, one.options)) for at, one in enumerate(reading.answers))
        waiting.sort(key=lambda entry: entry[0])


def written(files, text, book):
    for name, content in files.items():
        if name.endswith(".xlsx"):
            yield book(content, name)
        else:
            as_text = json.dumps if name.endswith(".json") else str if isinstance(content, str) else lines
            yield text(as_text(content), name)
