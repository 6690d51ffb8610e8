"""A filled-in workbook for a planner to start from."""

import os
from pathlib import Path

from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.checks import check_destination
from floorshift.files.writing.input_book import Page, floor_page, workbook
from floorshift.layout import InputError

_PAGES = (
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
            ["Product", "Route", "Cost per load per metre", 2027, 2028, 2029],
            ["Frames", "Dock > Cutting > Welding > Paint > Assembly > Dock", 0.05, 9000, 5000, 1000],
            ["Brackets", "Dock > Cutting > Bending > Paint > Dock", 0.02, 4000, 4000, 3500],
            ["Cabinets", "Dock > Bending > Assembly > Paint > Dock", 0.05, 500, 6000, 14000],
        ],
    ),
    Page(
        "Departments",
        [
            "Move cost is paid each time that a department changes place.",
            "Fixed holds it at one location. Allowed lists where it may stand. Blank is anywhere.",
        ],
        [
            ["Department", "Move cost", "Fixed", "Allowed"],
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
    Page(
        "Rules",
        ['"apart" keeps two departments at least so far from each other, and "together" at most so far.'],
        [["Rule", "Department 1", "Department 2", "Distance"], ["apart", "Welding", "Paint", 20]],
    ),
    Page(
        "Budgets",
        ["The most that moves may cost in each period. A blank is no limit."],
        [["Period", "Budget"], [2027, 5000], [2028, 5000], [2029, 5000]],
    ),
    Page(
        "Settings",
        ["Lengths may be in any unit, so long as it is the same everywhere."],
        [
            ["Setting", "Value", "Meaning"],
            ["Cell width", 10, "From the middle of one cell to the next, across"],
            ["Cell height", 10, "The same, down"],
            ["Metric", "rectilinear", "Along aisles. Write euclidean for straight lines"],
            ["Carry over", "yes", "Whether unspent budget is kept for later periods"],
        ],
    ),
)


def write_template(path: str | os.PathLike[str]) -> None:
    """Write a workbook that explains itself and solves as it is. A file that is there is never replaced."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{os.fspath(path)}: the template is a workbook. Give a name that ends in .xlsx.")
    if os.path.lexists(path):
        raise InputError(f"{os.fspath(path)}: this file is already there. Choose another name.")
    check_destination(path)
    write_whole(path, workbook(_PAGES))
