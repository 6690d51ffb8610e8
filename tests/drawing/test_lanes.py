"""The lanes are what the vehicle sweeps: no more, and no less."""

import pytest

from driven_plants import walled_result
from floorshift.drawing import lanes
from floorshift.layout.floor import Box, Way
from plants import report_on


def test_the_lanes_run_from_door_to_door():
    scene = report_on(walled_result()).scenes[0]
    assert set(scene.lanes) == {Box(0, 2, 2, 6), Box(0, 6, 14, 2), Box(12, 2, 2, 6)}
    assert [(one.leaves.at, one.arrives.at) for one in scene.drives] == [((1, 2), (13, 2))]


@pytest.mark.parametrize("saw", [Box(2, 0, 1, 1), Box(3, 0.5, 0, 0)])
def test_a_lane_does_not_reach_back_past_the_door_of_a_small_machine_or_a_gate(saw):
    way = Way("Saw", "Mill", 1, 5, ((saw.centre, (7.5, 0.5)),))
    drives = lanes.drives_of([way], {"Saw": saw, "Mill": Box(7, 0, 1, 1)})
    assert lanes.lanes_of(drives, 4) == [Box(3, -1.5, 4, 4)]


def test_a_block_layout_has_ways_but_no_lanes():
    scene = report_on(walled_result(metric="rectilinear")).scenes[0]
    assert ([way.length for way in scene.ways], scene.lanes) == ([22], [])
