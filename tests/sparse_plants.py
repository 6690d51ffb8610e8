"""Problems with few flows."""

import numpy as np

from floorshift import Grid, Problem


def planted(rows, columns, seed, *, kept=0.75, periods=1, scrambled=False, **keys):
    """A problem whose flows all join neighbours in one hidden layout, and the cost of that layout held.

    With `scrambled` the floor is a bare matrix, in which all that are not neighbours are 2 to 10 apart.
    """
    rng, floor = np.random.default_rng(seed), Grid(rows, columns)
    distances = np.abs(floor.coordinates[:, None] - floor.coordinates).sum(axis=2)
    tied = np.triu(distances == 1) & (rng.random(distances.shape) < kept)
    order = rng.permutation(len(tied))
    flows = (tied * rng.integers(1, 50, (periods, *tied.shape)))[:, order][:, :, order]
    far = np.triu(rng.integers(2, 11, tied.shape))
    site = {"distances": np.where(distances > 1, far + far.T, distances)} if scrambled else {"floor": floor}
    return Problem(flows=flows, **site, **keys), flows.sum()
