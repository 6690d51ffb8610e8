import numpy as np
import pytest

import floorshift
from floorshift.layout.cells.geometry import separable_shape, symmetries


def distances(*grid, **keys):
    return floorshift.Problem(flows=[[0]], floor=floorshift.Grid(*grid, **keys)).distances


def test_rows_and_columns_are_found_from_the_distances_alone():
    assert separable_shape(distances(3, 5, cell_width=2)) == (3, 5)
    assert separable_shape(distances(3, 5, metric="euclidean")) is None


@pytest.mark.parametrize(("grid", "count"), [((2, 3), 4), ((3, 3), 8), ((3, 3, 2), 4), ((1, 5), 2)])
def test_a_grid_has_its_reflections_and_a_square_its_turns_too(grid, count):
    (matrix,) = distances(*grid)
    found = symmetries(matrix[None])
    assert len(found) == count
    assert found[0].tolist() == list(range(len(matrix)))
    assert all((matrix[np.ix_(image, image)] == matrix).all() for image in found)


def test_one_longer_aisle_breaks_the_symmetry():
    matrix = distances(2, 3).copy()
    matrix[0, 4, 5] += 1
    assert len(symmetries(matrix)) == 1
