"""Structure in a distance matrix that a search can use: rows and columns, and mirror images."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Floats


def separable_shape(distances: Floats) -> tuple[int, int] | None:
    """Rows and columns such that each distance (… × L × L) is one across plus one down, if there are any."""
    for rows, columns in sorted(_shapes(distances.shape[-1]), key=sum):
        cells = distances.reshape(-1, rows, columns, rows, columns)
        down, across = cells[:, :, :1, :, :1], cells[:, :1, :, :1, :]
        if (
            1 < rows < rows * columns
            and _close(cells[:, -1], (down[:, -1] + across[:, 0]))
            and _close(cells, down + across)
        ):
            return rows, columns
    return None


def symmetries(distances: Floats) -> NDArray[np.intp]:
    """The reflections and turns of a grid that keep every distance (… × L × L), the identity first."""
    count = distances.shape[-1]
    found = {tuple(range(count)): None}
    for shape in _shapes(count):
        grid = np.arange(count).reshape(shape)
        for turned in (grid, grid.T) if shape[0] == shape[1] else (grid,):
            for image in (
                turned.ravel(),
                turned[::-1].ravel(),
                turned[:, ::-1].ravel(),
                turned.ravel()[::-1],
            ):
                if tuple(image) in found or not _close(distances[..., image[0], image], distances[..., 0, :]):
                    continue
                if _close(distances[..., image[:, None], image], distances):
                    found[tuple(image)] = None
    return np.array(list(found)[:8])


def neighbours(distances: Floats, places: NDArray[np.uint32], draws: int) -> NDArray[np.uint32]:
    """L × draws: for each location the nearest others among `places`, each as often as it should be drawn.

    The chance falls with a place's rank. Those equally near share theirs, so a grid has no favoured side.
    """
    gaps = distances[:, places]
    gaps[places, np.arange(len(places))] = np.inf
    order = np.argsort(gaps, axis=1, kind="stable")[:, :draws]
    gaps = np.take_along_axis(gaps, order, axis=1)
    rank = (gaps[:, None] < gaps[:, :, None]).sum(axis=2) + (gaps[:, None] <= gaps[:, :, None]).sum(axis=2)
    shares = (np.exp(-rank / 7) * np.isfinite(gaps) + 1e-30).cumsum(axis=1)
    marks = (np.arange(draws) + 0.5) / draws * shares[:, -1:]
    return places[np.take_along_axis(order, (shares[:, None] < marks[:, :, None]).sum(axis=2), axis=1)]


def _shapes(count: int) -> Iterator[tuple[int, int]]:
    return ((rows, count // rows) for rows in range(1, count + 1) if count % rows == 0)


def _close(one: Floats, other: Floats) -> bool:
    """Equal but for rounding, and so exactly equal for whole numbers."""
    return bool((np.abs(one - other) <= 4e-16 * np.abs(one).max(initial=0)).all())
