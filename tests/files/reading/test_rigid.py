"""Only --reshape turns a width and a length into an area."""

import json

import numpy as np
import pytest

import floorshift
from floorshift.files.reading import read

FLOWS = [["From", "To", 2027, 2028], ["Press", "Store", 6, 5]]
SIDES = [["Department", "Width", "Length"], ["Press", 8, 2], ["Store", 5, 4]]
FLOOR = [["Floor width", 30], ["Floor height", 20]]
BOTH = {"Press": [8, 2], "Store": [5, 4]}


@pytest.fixture
def shop(book):
    return lambda **sheets: book({"Flows": FLOWS, "Departments": SIDES, "Settings": FLOOR} | sheets)


@pytest.mark.parametrize(
    ("settings", "options"), [([["Max aspect", 3]], {}), ([], {"max_aspect": 3}), ([["Max bays", 2]], {})]
)
def test_a_limit_meant_for_a_store_leaves_the_press_as_it_is(settings, options, shop):
    rows = [["Department", "Width", "Length", "Area"], ["Press", 8, 2], ["Store", None, None, 40]]
    problem = read(shop(Departments=rows, Settings=FLOOR + settings), **options)
    assert (problem.sizes, problem.areas[0].tolist()) == ({"Press": [8, 2]}, [16, 40])


def test_a_limit_on_a_footprint_is_skipped_aloud(shop):
    problem = read(shop(Departments=[[*SIDES[0], "Max aspect"], SIDES[1], [*SIDES[2], 3]]))
    assert problem.sizes == BOTH
    assert "Kept the exact sides of Store, which a max aspect" in " ".join(problem.notes)


@pytest.mark.parametrize(("limit", "sizes"), [(None, BOTH), (3, {"Press": [8, 2]})])
def test_areas_that_are_worked_out_from_the_sides_leave_them_exact(limit, sizes, shop):
    rows = [[*SIDES[0], "Area", "Max aspect"], [*SIDES[1], 16], [*SIDES[2], 20, limit]]
    assert read(shop(Departments=rows)).sizes == sizes


@pytest.mark.parametrize("seed", range(12))
def test_machines_keep_their_sides_on_a_floor_that_is_nine_tenths_full(seed, book):
    rng = np.random.default_rng(seed)
    sizes = {f"M{n}": [rng.integers(6, 17) / 2, rng.integers(4, 11) / 2] for n in range(20)}
    side = (sum(width * length for width, length in sizes.values()) / 0.9) ** 0.5
    flows = [["From", "To", "Amount"], *(["M0", name, 1] for name in list(sizes)[1:])]
    file = book({"Flows": flows, "Departments": [SIDES[0], *([name, *size] for name, size in sizes.items())]})
    assert read(file, floor_size=(1.25 * side, 0.8 * side), metric="rectilinear").sizes == sizes


def test_sides_that_change_are_refused_until_reshaping_is_asked_for(shop, refusal):
    headings = ["Department", "Width 2027", "Width 2028", "Length"]
    file = shop(Departments=[headings, ["Press", 8, 8, 2], ["Store", 5, 6, 4]])
    assert 'cell B3: the width of "Store" changes between periods' in refusal(file)
    assert "reshape=True" in refusal(file)
    assert read(file, reshape=True).areas.tolist() == [[16, 20], [16, 24]]


def test_a_machine_that_arrives_later_is_rigid_too(shop):
    rows = [["Department", "Size 2027", "Size 2028"], ["Press", None, "8 x 2"], ["Store", "5 x 4", "5 x 4"]]
    problem = read(shop(Departments=rows))
    assert (problem.sizes, problem.present.tolist()) == (BOTH, [[False, True], [True, True]])


@pytest.mark.parametrize("as_json", [False, True])
def test_a_footprint_that_cannot_fit_is_refused_with_a_way_out_that_works(as_json, shop, text):
    file, options = shop(), {"floor_size": "7x7", "metric": "rectilinear"}
    if as_json:
        file = text(json.dumps(read(file).as_dict()), "shop.json")
    with pytest.raises(floorshift.RulesError, match=r'"Press" \(8 × 2\) fits in no free part.*--reshape'):
        floorshift.solve(read(file, **options), generations=1)
    reshaped = read(file, **options, reshape=True)
    assert (reshaped.sizes, reshaped.areas[0].tolist()) == ({}, [16, 20])
    assert not floorshift.solve(reshaped, generations=1).pricing.broken


def test_a_search_that_finds_no_room_names_the_option(shop):
    assert "--reshape" in read(shop(), floor_size="8x6", metric="rectilinear").tightest()
    assert "--reshape" not in read(shop(), floor_size="8x6", reshape=True).tightest()
