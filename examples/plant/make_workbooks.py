"""Write plant.xlsx and unequal.xlsx beside this script, or in the folder given. Both plants are made up."""

import sys
from pathlib import Path

from floorshift.files.writing.input_book import Page, floor_page, workbook

YEARS = [2027, 2028, 2029, 2030, 2031]
SIDES = ["X", "Y", "Width", "Height"]

# A maker of steel furniture, whose lockers and shelving give way to wired cabinets.
PRODUCTS = [
    (
        "Lockers",
        "Dock > Steel store > Laser > Press brake > Spot welding > Powder coat > Assembly > Packing > Dock",
        [9200, 8000, 5200, 2800, 1500],
    ),
    (
        "Shelving",
        "Dock > Steel store > Punching > Roll forming > Powder coat > Packing > Dock",
        [7400, 6600, 4800, 2200, 900],
    ),
    (
        "Workbenches",
        "Dock > Steel store > Sawing > Robot welding > Powder coat > Assembly > Packing > Dock",
        [2600, 2700, 2700, 2800, 2800],
    ),
    (
        "Charger cabinets",
        "Dock > Steel store > Laser > Press brake > Robot welding > Powder coat > Wiring > Testing > Packing"
        " > Dock",
        [300, 1200, 4600, 7800, 9400],
    ),
    (
        "Battery racks",
        "Dock > Steel store > Sawing > Robot welding > Powder coat > Assembly > Wiring > Testing > Dock",
        [0, 0, 900, 4200, 7600],
    ),
    ("Locks and hinges", "Dock > Parts store > Assembly", [2400, 2100, 1500, 1100, 900]),
    ("Electrical kits", "Dock > Parts store > Wiring", [150, 700, 3400, 7600, 10800]),
]

DEPARTMENTS = [
    ("Dock", 0, "A2", None),
    ("Steel store", 9000, None, None),
    ("Parts store", 3000, None, None),
    ("Laser", 16000, None, None),
    ("Punching", 8000, None, None),
    ("Sawing", 2500, None, None),
    ("Press brake", 7000, None, None),
    ("Roll forming", 9000, None, None),
    ("Spot welding", 3500, None, None),
    ("Robot welding", 12000, None, None),
    ("Powder coat", 60000, None, "D1:E3"),
    ("Assembly", 4000, None, None),
    ("Wiring", 2500, None, None),
    ("Testing", 5000, None, None),
    ("Packing", 3000, None, None),
]

TODAY = [
    ["Steel store", "Laser", "Press brake", "Spot welding", "Robot welding", "Sawing"],
    ["Dock", "Punching", "Roll forming", "Powder coat", "#", None],
    ["Parts store", "Packing", "Assembly", None, "Wiring", "Testing"],
]

PLANT = [
    Page(
        "Routings",
        ["Pallet loads a year. Lockers and shelving give way to charger cabinets and battery racks."],
        [["Product", "Route", *YEARS], *([name, route, *loads] for name, route, loads in PRODUCTS)],
    ),
    Page(
        "Departments",
        ["Move costs cover rigging and lost output. Powder coat needs the extraction in bays D and E."],
        [["Department", "Move cost", "Fixed", "Allowed"], *DEPARTMENTS],
    ),
    floor_page(["The plant as it stands today. # is the substation."], TODAY),
    Page(
        "Rules",
        ["Welding upsets the instruments in Testing."],
        [["Rule", "Department 1", "Department 2", "Distance"], ["apart", "Robot welding", "Testing", 24]],
    ),
    Page(
        "Settings",
        ["Lengths are in metres."],
        [
            ["Setting", "Value"],
            ["Name", "Steel furniture plant"],
            ["Metres per cell", 12],
            ["Cost per load per metre", 0.06],
        ],
    ),
]

# A food plant whose drinks, made in an extension at the far end, take over from sauces in jars.
UNEQUAL = [
    Page(
        "Routings",
        ["Pallet loads a year. Drinks grow, and the jar line closes after 2028."],
        [
            ["Product", "Route", *YEARS[:4]],
            [
                "Sauces",
                "Goods in > Preparation > Cooking > Jar line > Packing > Cold store",
                5200,
                3000,
                0,
                0,
            ],
            ["Soups", "Goods in > Preparation > Cooking > Packing > Cold store", 900, 1400, 2000, 2200],
            ["Salads", "Goods in > Preparation > Packing > Cold store", 2400, 2900, 3100, 3300],
            ["Drinks", "Goods in > Preparation > Drinks line > Cold store", 900, 3500, 11000, 15000],
            ["Packaging", "Goods in > Packing", 1500, 1500, 1300, 1200],
        ],
    ),
    Page(
        "Departments",
        ["Areas are in square metres, and a blank is a year of absence. X, Y, Width and Height are today's."],
        [
            ["Department", *(f"Area {year}" for year in YEARS[:4]), "Max aspect", "Move cost", *SIDES],
            ["Goods in", 120, 120, 120, 120, 4, 1500, 0, 0, 12, 10],
            ["Preparation", 180, 180, 180, 180, 3, 4000, 0, 10, 12, 15],
            ["Cooking", 130, 130, 130, 130, 3, 7000, 12, 12, 10, 13],
            ["Jar line", 120, 120, None, None, 5, 9000, 12, 0, 10, 12],
            ["Packing", 90, 90, 90, 90, 4, 2500, 22, 0, 10, 9],
            ["Cold store", 160, 160, 160, 160, 3, 6000, 22, 9, 10, 16],
            ["Drinks line", 150, 150, 150, 150, 5, 5000, 32, 0, 6, 25],
        ],
    ),
    Page(
        "Floor",
        ["Lengths are in metres."],
        [
            ["Setting", "Value"],
            ["Name", "Food plant"],
            ["Floor width", 38],
            ["Floor height", 25],
            ["Max bays", 5],
            ["Cost per load per metre", 0.12],
        ],
    ),
]

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
    (folder / "plant.xlsx").write_bytes(workbook(PLANT))
    (folder / "unequal.xlsx").write_bytes(workbook(UNEQUAL))
