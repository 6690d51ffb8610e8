"""The geometry of many rectangles, against counting unit squares."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from floorshift.layout.hall import rectangles

box = st.tuples(*[st.integers(0, 6)] * 2, *[st.integers(1, 4)] * 2)
boxes = st.lists(box, min_size=1, max_size=5)


def squares(*some):
    return {
        square
        for x, y, width, height in np.array(some, int).reshape(-1, 4).tolist()
        for square in itertools.product(range(x, x + width), range(y, y + height))
    }


@given(box, box, st.integers(0, 3))
def test_a_gap_is_how_far_one_can_grow_before_it_overlaps_the_other(one, other, reach):
    a, b = np.array([one], float), np.array([other], float)
    assert (rectangles.gaps(a, b) < reach) == bool(squares(rectangles.grown(a, reach)) & squares(other))
    assert rectangles.within(a, b, 0) == (squares(one) <= squares(other))
    assert squares(rectangles.common(a, b)) == squares(one) & squares(other)


@given(boxes)
def test_the_covered_area_counts_each_square_once(some):
    assert rectangles.covered_area(np.array(some, float)) == len(squares(*some))


@given(boxes, boxes)
def test_a_rectangle_is_free_exactly_if_it_lies_in_one_of_the_largest_free_ones(taken, tried):
    rooms = rectangles.free_of(np.array([[0, 0, 10, 10.0]]), np.array(taken, float), 1e-9)
    assert squares(rooms) == squares((0, 0, 10, 10)) - squares(*taken)
    assert rectangles.within(rooms, rooms, 0).sum() == len(rooms)
    held = rectangles.within(np.array(tried, float), rooms, 0).any(axis=1)
    assert held.tolist() == [not squares(one) & squares(*taken) for one in tried]
