"""A filled-in workbook for a planner to start from."""

import os
from pathlib import Path

from floorshift.files.reading.schema import BOX, LINE, Role
from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.checks import check_destination
from floorshift.files.writing.input_book import Page, Row, floor_page, workbook
from floorshift.layout import InputError


def _headings(*roles: Role) -> Row:
    return [role.heading for role in roles]


_FLOWS = (
    Page(
        "Read me",
        [
            "This workbook describes a small plant. Type your own over it, then run:",
            "floorshift solve THIS-FILE.xlsx --out plan.html",
            "Only the movement of material is required: the Routings sheet, or your own flows.",
            "Delete any sheet or column that you do not need. Add rows and periods freely.",
            "Write each department's name the same way on every sheet. Case and spacing do not matter.",
            "Floorshift says what it read, skipped and assumed. Check those lines on the first run.",
        ],
    ),
    Page(
        "Routings",
        [
            "One row for each product: the departments that it visits, and its loads in each period.",
            "A from-to chart on a sheet for each period, or a list headed From, To and Amount, does as well.",
        ],
        [
            [*_headings(Role.PRODUCT, Role.ROUTE), "Cost per load per metre", 2027, 2028, 2029],
            ["Frames", "Dock > Cutting > Welding > Paint > Assembly > Dock", 0.05, 9000, 5000, 1000],
            ["Brackets", "Dock > Cutting > Bending > Paint > Dock", 0.02, 4000, 4000, 3500],
            ["Cabinets", "Dock > Bending > Assembly > Paint > Dock", 0.05, 500, 6000, 14000],
        ],
    ),
)
_RULES = (
    Page(
        "Rules",
        ['"apart" keeps two departments at least so far from each other, and "together" at most so far.'],
        [["Rule", "Department 1", "Department 2", "Distance"], ["apart", "Welding", "Paint", 20]],
    ),
    Page(
        "Budgets",
        ["The most that moves may cost in each period. A blank is no limit."],
        [_headings(Role.PERIOD, Role.BUDGET), [2027, 5000], [2028, 5000], [2029, 5000]],
    ),
)
_MOVE_SETTINGS: list[Row] = [
    ["Carry over", "yes", "Whether unspent budget is kept for later periods"],
    ["Max moves", None, "The most moves in the whole plan. A blank is no limit"],
]
_CELLS = (
    *_FLOWS,
    Page(
        "Departments",
        [
            "Move cost is paid each time that a department changes place.",
            "Fixed holds it at one location. Allowed lists where it may stand. Blank is anywhere.",
        ],
        [
            _headings(Role.DEPARTMENT, Role.MOVE_COST, Role.FIXED, Role.ALLOWED),
            ["Dock", 0, "A1", None],
            ["Cutting", 1500, None, None],
            ["Bending", 1200, None, None],
            ["Welding", 2000, None, None],
            ["Paint", 9000, None, "B1, C1, D1"],
            ["Assembly", 800, None, None],
        ],
    ),
    floor_page(
        [
            "Draw the plant as it stands today, one department to a cell. # is blocked, and a blank is free.",
            "The letters and numbers along the edges name the locations. Extend them to enlarge the plant.",
        ],
        [["Dock", "Cutting", "Paint", "#"], ["Bending", "Welding", None, "Assembly"]],
    ),
    *_RULES,
    Page(
        "Settings",
        ["Lengths may be in any one unit. To mix units, name each in its heading, as in Width (mm)."],
        [
            ["Setting", "Value", "Meaning"],
            ["Cell width", 10, "From the middle of one cell to the next, across"],
            ["Cell height", 10, "The same, down"],
            ["Metric", "rectilinear", "Along aisles. Write euclidean for straight lines"],
            *_MOVE_SETTINGS,
        ],
    ),
)
_MACHINES = (
    *_FLOWS,
    Page(
        "Departments",
        [
            "Width (across) and Length (down) give an exact footprint. With an Area, any rectangle will do.",
            "Clearance is kept free of other departments. Copies, under Count, are interchangeable.",
            "X and Y are today's top left corner, and Turn is in degrees clockwise. Fixed holds it there.",
            "Goods arrive at the Drop-off side and leave from the Pick-up side, before any turn.",
        ],
        [
            _headings(
                *(Role.DEPARTMENT, Role.WIDTH, Role.LENGTH, Role.AREA, Role.MAX_ASPECT, Role.MAY_TURN),
                *(Role.CLEARANCE, Role.COUNT, Role.MOVE_COST, Role.X, Role.Y, Role.TURN, Role.FIXED),
                *(Role.ZONE, Role.DROP_OFF, Role.PICK_UP),
            ),
            ["Cutting", 8, 4, None, None, "yes", 1, 1, 1500, 26, 3, 0, "no", None, "left", "right"],
            ["Bending", 5, 3, None, None, "yes", 1, 1, 1200, 3, 16, 90, "no", None, "left", "left"],
            ["Welding", 5, 5, None, None, "yes", 2, 1, 2000, 4, 3, 0, "no", "Extraction", None, None],
            ["Paint", 9, 5, None, None, "no", 1, 1, 9000, 28, 17, 0, "yes", None, "left", "top"],
            ["Assembly", 8, 6, 48, 3, None, None, 1, 800, 12, 16, None, "no", None, None, None],
        ],
    ),
    Page(
        "Gates",
        ["Where goods enter or leave. A gate takes no room. Keep it out of a corner, where no vehicle fits."],
        [_headings(Role.GATE, Role.X, Role.Y), ["Dock", 0, 13]],
    ),
    Page(
        "Obstacles",
        ["Nothing may stand on these, and trips cross only passable ones. (0, 0) is the floor's top left."],
        [
            _headings(Role.OBSTACLE, *BOX, Role.PASSABLE),
            ["Office", 36, 0, 4, 6, "no"],
            ["Pillar", 22, 8, 0.5, 0.5, "no"],
            ["Drain cover", 14, 8, 2, 1, "yes"],
        ],
    ),
    Page(
        "Zones",
        ["A department that names zones lies wholly within one of them. A name may have several rows."],
        [_headings(Role.ZONE, *BOX), ["Extraction", 0, 0, 20, 11]],
    ),
    Page(
        "Aisles",
        [
            "Centre lines, across or down. Nothing stands on an aisle. Aisles join where their lines meet.",
            "Trips follow them. Delete this sheet to have the paths between the machines designed for you.",
        ],
        [
            ["Aisle", *_headings(*LINE, Role.WIDTH, Role.ONE_WAY)],
            ["Main", 0, 13, 40, 13, 3, "no"],
            ["Spur", 24, 13, 24, 25, 2, "no"],
        ],
    ),
    *_RULES,
    Page(
        "Settings",
        ["Lengths may be in any one unit. To mix units, name each in its heading, as in Width (mm)."],
        [
            ["Setting", "Value", "Meaning"],
            ["Floor width", 40, "Across"],
            ["Floor height", 25, "Down"],
            ["Margin", 0.5, "Kept free along the walls and round the obstacles"],
            ["Path width", 1.5, "The width that a vehicle needs"],
            ["Metric", None, "Blank for trips as they are driven. Write rectilinear for a block layout"],
            *_MOVE_SETTINGS,
        ],
    ),
)


def write_template(path: str | os.PathLike[str], machines: bool = False) -> None:
    """Write a workbook that explains itself and solves as it is. A file that is there is never replaced."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{os.fspath(path)}: the template is a workbook. Give a name that ends in .xlsx.")
    if os.path.lexists(path):
        raise InputError(f"{os.fspath(path)}: this file is already there. Choose another name.")
    check_destination(path)
    write_whole(path, workbook(_MACHINES if machines else _CELLS))
