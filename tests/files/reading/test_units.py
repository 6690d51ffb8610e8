"""Lengths come out in the unit of the floor, whichever unit each is given in."""

import pytest

from floorshift.files.reading import read

FLOWS = [["From", "To", "Trips"], ["Saw", "Mill", 6]]
METRES = [["Floor width (m)", 30], ["Floor height (m)", 20]]
MILLIMETRES = [["Department", "Width (mm)", "Length (mm)"], ["Saw", 4000, 2500], ["Mill", 3000, 3000]]
SIZES = {"Saw": [4, 2.5], "Mill": [3, 3]}


@pytest.fixture
def shop(book):
    return lambda **sheets: book({"Flows": FLOWS, "Departments": MILLIMETRES, "Settings": METRES} | sheets)


@pytest.mark.parametrize(
    "rows",
    [
        MILLIMETRES,
        [["Department", "Width cm", "Length_mm"], ["Saw", 400, 2500], ["Mill", 300, 3000]],
        [["Department", "Width", "Length"], [None, "mm", "[cm]"], ["Saw", 4000, 250], ["Mill", 3000, 300]],
        [["Department", "Width", "Length"], ["Saw", "4000 mm", "2.5 m"], ["Mill", "3 m", "300cm"]],
        [["Department", "Size"], ["Saw", "4000 x 2500 mm"], ["Mill", "3 x 3 m"]],
        [["Department", "Size (mm)"], ["Saw", "4000 x 2500"], ["Mill", "3000 x 3000"]],
        [["Department", "Width", "Length", "Unit"], ["Saw", 4000, 2500, "mm"], ["Mill", 3, 3, "m"]],
        [["All sizes in mm"], ["Department", "Width", "Length"], *MILLIMETRES[1:]],
    ],
)
def test_a_unit_may_stand_in_a_heading_a_row_a_cell_a_column_or_a_title(rows, shop):
    assert read(shop(Departments=rows)).sizes == SIZES


@pytest.mark.parametrize(
    "remark",
    ["To mix units, name each in its heading, as in Width (mm).", "The old drawings of this hall were in ft"],
)
def test_a_remark_that_only_mentions_a_unit_sets_none(remark, shop):
    rows = [[remark], ["Department", "Width", "Length"], ["Saw", 4, 2.5], ["Mill", 3, 3]]
    assert read(shop(Departments=rows)).sizes == SIZES


def test_feet_do_not_pass_for_metres(shop):
    rows = [["Department", "Area (sq ft)", "Min side (ft)"], ["Saw", 100, 5], ["Mill", 200, 10]]
    problem = read(shop(Departments=rows))
    assert problem.areas[0] == pytest.approx([9.290304, 18.580608])
    assert problem.min_side[0] == pytest.approx([1.524, 3.048])


def test_with_no_unit_for_the_floor_the_sizes_give_it(shop):
    problem = read(shop(Settings=[["Path width (m)", 1.5], ["Clearance", 1.2, "m"]]))
    assert (problem.floor.path_width, problem.clearances.tolist()) == (1500, [1200, 1200])


def test_the_building_the_rules_and_the_costs_per_length_are_converted_too(shop):
    problem = read(
        shop(
            Flows=[[*FLOWS[0], "Cost per load per ft"], [*FLOWS[1], 0.3048]],
            Obstacles=[
                ["Obstacle", "X (cm)", "Y (cm)", "Width (cm)", "Length (cm)"],
                ["Pit", 900, 50, 100, 200],
            ],
            Rules=[["From", "To", "Min distance (mm)"], ["Saw", "Mill", 2500]],
            Settings=[*METRES, ["Move cost (€/cm)", 2]],
        )
    )
    assert problem.floor.obstacles == ({"x": 9, "y": 0.5, "width": 1, "height": 2, "name": "Pit"},)
    assert (problem.apart[0].distance, problem.flows.sum(), problem.move_costs_per_distance.max()) == (
        2.5,
        6,
        200,
    )


@pytest.mark.parametrize("options", [{}, {"floor_size": "30x20"}])
def test_a_floor_that_the_sizes_cannot_share_a_unit_with_is_asked_about(options, shop, answered):
    settings = [["Max moves", 3]] if options else [["Floor width", 30], ["Floor height", 20]]
    problem, [question] = answered(shop(Settings=settings), **options)
    assert "do not suit a floor of 30 × 20" in question
    assert problem.sizes == SIZES


def test_a_length_with_no_unit_among_several_units_is_asked_about(shop, answered):
    rows = [
        [*row, *more] for row, more in zip(MILLIMETRES, [["X", "Y"], [500, 0], [9000, 2000]], strict=True)
    ]
    problem, [question] = answered(shop(Departments=rows))
    assert "cell D2: this names no unit" in question
    assert problem.current["Mill"] == {"x": 9, "y": 2, "width": 3, "height": 3}


def test_distances_and_rules_on_locations_share_a_unit(book):
    distances = [["Distances (ft)"], [None, "A", "B"], ["A", 0, 100], ["B", 100, 0]]
    rules = [["From", "To", "Max distance (m)"], ["Saw", "Mill", 60.96]]
    problem = read(book({"Flows": FLOWS, "Site": distances, "Rules": rules}))
    assert (problem.distances.max(), problem.together[0].distance) == (100, 200)
