import numpy as np

from floorshift.drawing.pictures.arrows import Router, outline
from floorshift.layout.floor import Box

LEFT, MIDDLE, RIGHT = (Box(x, 90, 60, 20) for x in (20, 120, 220))


def route(source, target):
    return Router([LEFT, MIDDLE, RIGHT], Box(0, 0, 300, 200), swing=80).route(source, target, 4)


def test_an_arrow_between_neighbours_is_straight_and_starts_at_their_edges():
    way = route(LEFT, MIDDLE)
    assert np.allclose(way[[0, -1]], [[80, 100], [120, 100]], atol=1)
    assert np.allclose(way[:, 1], 100)


def test_an_arrow_goes_round_a_name_in_its_way():
    x, y = route(LEFT, RIGHT).T
    assert (np.abs(y[(x > 120) & (x < 180)] - 100) > 10).all()


def test_no_arrow_is_drawn_between_boxes_in_one_place():
    assert route(LEFT, LEFT) is None


def test_a_flow_both_ways_has_a_point_at_each_end():
    way = np.array([[0.0, 0], [50, 0]])
    assert {(0, 0), (50, 0)} <= set(outline(way, 4, two_way=True))
    assert (0, 0) not in outline(way, 4, two_way=False)
