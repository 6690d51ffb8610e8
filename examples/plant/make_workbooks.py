"""Write the three workbooks beside this script, or in the folder given. All the plants are made up."""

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
        [
            "Areas are in square metres, and blank in a year of absence. X, Y, Width and Height are today's.",
            "Move costs cover new drains and hygienic walls, and the days of lost output.",
        ],
        [
            ["Department", *(f"Area {year}" for year in YEARS[:4]), "Max aspect", "Move cost", *SIDES],
            ["Goods in", 120, 120, 120, 120, 4, 7500, 0, 0, 12, 10],
            ["Preparation", 180, 180, 180, 180, 3, 20000, 0, 10, 12, 15],
            ["Cooking", 130, 130, 130, 130, 3, 35000, 12, 12, 10, 13],
            ["Jar line", 120, 120, None, None, 5, 45000, 12, 0, 10, 12],
            ["Packing", 90, 90, 90, 90, 4, 12500, 22, 0, 10, 9],
            ["Cold store", 160, 160, 160, 160, 3, 30000, 22, 9, 10, 16],
            ["Drinks line", 150, 150, 150, 150, 5, 25000, 32, 0, 6, 25],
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
            ["Cost per load per metre", 0.12],
        ],
    ),
]

# A machine shop laid out by process, whose gearbox work gives way to pump impellers.
PARTS = [
    ("Shafts", "Bar store > Saw > Lathe > Furnace > Grinder > Washer > Inspection", [3000, 2400, 1600]),
    (
        "Gears",
        "Bar store > Saw > Lathe > Hobber > Deburring > Furnace > Grinder > Assembly",
        [2200, 1400, 600],
    ),
    ("Housings", "Goods in > Mill > Drill > Deburring > Washer > Paint > Assembly", [1800, 1300, 700]),
    ("Impellers", "Goods in > Lathe > Five-axis > Deburring > Washer > Inspection", [800, 4200, 7500]),
    ("Bar", "Goods in > Bar store", [2600, 1900, 1100]),
    ("Gearboxes", "Assembly > Packing > Dispatch", [2000, 1400, 700]),
    ("Finished parts", "Inspection > Packing > Dispatch", [3800, 6600, 9100]),
    ("Tools for turning", "Tool room > Lathe", [600, 600, 600]),
    ("Tools for milling", "Tool room > Mill > Five-axis", [300, 500, 700]),
]

_ = None
MACHINES = [
    ["Department", "Width", "Length", "X", "Y", "Turn", "Clearance", "Move cost", "Drop-off", "Pick-up"],
    ["Saw", 5, 2.5, 12, 4, 0, 1, 1200, "left", "right"],
    ["Lathe 1", 4.5, 2.5, 18.5, 4, 0, 1, 2500, "bottom", "bottom"],
    ["Lathe 2", 4.5, 2.5, 24, 4, 0, 1, 2500, "bottom", "bottom"],
    ["Lathe 3", 4.5, 2.5, 29.5, 4, 0, 1, 2500, "bottom", "bottom"],
    ["Drill", 3, 3, 35, 3.5, 0, 1, 900, _, _],
    ["Mill 1", 4.5, 3.5, 15, 9.5, 180, 1, 3500, "bottom", "bottom"],
    ["Mill 2", 4.5, 3.5, 21, 9.5, 180, 1, 3500, "bottom", "bottom"],
    ["Hobber", 4, 3, 27, 9.5, 0, 1, 3000, _, _],
    ["Five-axis", 6, 4, 15, 15.5, 0, 1.5, 9000, "bottom", "bottom"],
    ["Deburring", 5, 3, 22.5, 16.5, 0, 0.5, 600, _, _],
    ["Washer", 6, 2.5, 29, 17, 0, 0.5, 2000, "left", "right"],
    ["Furnace", 7.5, 5, 11, 22.5, 0, 2, 0, "top", "top"],
    ["Grinder 1", 4.5, 3, 21, 22.5, 0, 1, 4000, _, _],
    ["Grinder 2", 4.5, 3, 26.5, 22.5, 0, 1, 4000, _, _],
    ["Paint", 7, 4.5, 33.5, 22.5, 0, 1, 12000, "top", "top"],
    ["Inspection", 5, 4, 4, 15, 0, 1, 3000, _, _],
    ["Bar store", 10, 5, 0.5, 1.5, _, _, 2500, _, _],
    ["Tool room", 7, 4, 3, 9.5, _, _, 1500, _, _],
    ["Assembly", 7, 5, 40, 14.5, _, _, 1500, _, _],
    ["Packing", 7, 5, 42, 22.5, _, _, 800, _, _],
]
FURTHER = {
    "Department": ["Area", "Max aspect", "May turn", "Fixed", "Zone"],
    "Furnace": [_, _, _, "yes", _],
    "Paint": [_, _, "no", _, "Extraction"],
    "Bar store": [50, 3, _, _, _],
    "Tool room": [28, 2, _, _, _],
    "Assembly": [35, 2, _, _, _],
    "Packing": [35, 2, _, _, _],
}

SHOP = [
    Page(
        "Routings",
        ["Pallet loads a year. Any lathe, mill or grinder will do, and each takes an equal share."],
        [["Product", "Route", *YEARS[:3]], *([name, route, *loads] for name, route, loads in PARTS)],
    ),
    Page(
        "Departments",
        [
            "Width and Length are a machine's footprint. A department with an Area may change its shape.",
            "X and Y are today's top left corner. Goods arrive at the Drop-off and leave from the Pick-up.",
        ],
        [[*row, *FURTHER.get(str(row[0]), [_] * 5)] for row in MACHINES],
    ),
    Page("Gates", [], [["Gate", "X", "Y"], ["Goods in", 0, 8], ["Dispatch", 50, 21]]),
    Page(
        "Obstacles",
        ["The yard is the missing corner of the building."],
        [
            ["Obstacle", "X", "Y", "Width", "Length"],
            ["Yard", 40, 0, 10, 12],
            ["Offices", 0, 20, 10, 10],
            ["Fire wall", 19.5, 22.5, 0.5, 7.5],
            *([f"Column {number}", 13 + 6 * number, 14.25, 0.5, 0.5] for number in (1, 2, 3)),
        ],
    ),
    Page(
        "Zones",
        ["The paint booth must stand under the roof fans."],
        [["Zone", "X", "Y", "Width", "Length"], ["Extraction", 32, 22.5, 18, 7.5]],
    ),
    Page(
        "Aisles",
        ["Centre lines. The cross aisles are too narrow for two trucks to pass."],
        [
            ["Aisle", "From X", "From Y", "To X", "To Y", "Width", "One way"],
            ["North", 0, 8, 38, 8, 3, "no"],
            ["South", 12, 21, 50, 21, 3, "no"],
            ["West", 13, 21, 13, 8, 2, "yes"],
            ["East", 37, 8, 37, 21, 2, "yes"],
        ],
    ),
    Page(
        "Rules",
        ["The saw shakes the measuring machine. The distance is between their edges."],
        [["Rule", "Department 1", "Department 2", "Distance"], ["apart", "Saw", "Inspection", 8]],
    ),
    Page(
        "Budgets",
        ["The most that moves may cost in each year."],
        [["Period", "Budget"], [2027, 12000], [2028, 12000], [2029, 12000]],
    ),
    Page(
        "Settings",
        ["Lengths are in metres."],
        [
            ["Setting", "Value"],
            ["Name", "Machine shop"],
            ["Floor width", 50],
            ["Floor height", 30],
            ["Margin", 0.5],
            ["Path width", 1.5],
            ["Carry over", "no"],
            ["Cost per load per metre", 0.05],
        ],
    ),
]

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
    for name, pages in {"plant": PLANT, "unequal": UNEQUAL, "shop": SHOP}.items():
        (folder / f"{name}.xlsx").write_bytes(workbook(pages))
