import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from floorshift.layout import Grid, Problem
from floorshift.layout.floor import Box
from plants import hall_result, workshop


def floor_with(**keys):
    return Problem(flows=[[0]], **keys).drawn_floor


def cell_distances(floor):
    cells = np.array([(site.column, site.row) for site in floor.sites])
    return np.abs(cells[:, None] - cells).sum(axis=2)


def test_a_grid_keeps_its_rows_columns_and_blocked_cells():
    floor = workshop(floor=Grid(2, 3), blocked=["B2"]).drawn_floor
    assert [(s.name, s.column, s.row) for s in floor.sites if s.blocked] == [("B2", 1, 1)]
    assert (floor.columns, floor.rows, floor.caption) == (3, 2, "")


def test_coordinates_are_drawn_in_proportion():
    a, b, c = (site.box for site in floor_with(coordinates=[[5, 5], [15, 5], [35, 25]]).sites)
    assert (c.x - a.x, c.y - a.y) == pytest.approx((3 * (b.x - a.x), 2 * (b.x - a.x)))


@pytest.mark.parametrize("near", [[0, 0], [0.01, 0]])
def test_coordinates_too_close_to_tell_apart_give_a_schematic(near):
    assert floor_with(coordinates=[[0, 0], near, [50, 50]]).caption.startswith("Schematic")


def test_a_grid_is_recovered_from_its_distances_in_any_order():
    points = np.random.default_rng(1).permutation(list(itertools.product(range(3), range(5))))
    distances = np.abs(points[:, None] - points).sum(axis=2)
    floor = floor_with(distances=distances * 7)
    assert (cell_distances(floor) == distances).all()
    assert floor.caption.startswith("Schematic")


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=1, max_size=9), st.booleans())
def test_no_two_locations_ever_share_a_cell_or_overlap(points, distances_only):
    points = np.array(points)
    keys = (
        {"distances": np.abs(points[:, None] - points).sum(axis=2)}
        if distances_only
        else {"coordinates": points}
    )
    sites = floor_with(**keys).sites
    assert len({(site.column, site.row) for site in sites}) == len(points)
    for a, b in itertools.combinations((site.box for site in sites), 2):
        assert max(a.x - b.right, b.x - a.right, a.y - b.bottom, b.y - a.bottom) > -1e-9


def test_a_rectangle_snaps_to_the_nearest_cells_and_stops_at_the_walls():
    floor = hall_result().problem.drawn_floor
    assert floor.snapped(Box(3.1, 2, 20, 2), columns=24, rows=6) == (6, 2, 24, 4)
