"""The two plain-text forms in which benchmarks are published. Both wrap their rows anywhere."""

import math
import re
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from floorshift.files.reading.sheets import Source
from floorshift.layout import Grid, InputError
from floorshift.layout.distances import distances_between
from floorshift.layout.fields import Floats, excerpt
from floorshift.layout.limits import MAX_LOCATIONS, MAX_NUMBER

_REMARK = re.compile(r"(#|//|%|!|-- )[^\r\n]*")

Reading = tuple[dict[str, Any], str]
"""The keys of a problem file, and a note of what was read."""


def is_qaplib(source: Source) -> bool:
    """Whether a file starts with a size, and is named .dat or holds just two matrices of that size."""
    head = "" if source.is_workbook or source.is_drawing else _REMARK.sub("", source.text[:10_000])
    start = re.match(r"\s*(\d{1,9})([ \t]+[\d.]+)?[ \t]*[\r\n]", head)
    if not start:
        return False
    if source.name.lower().endswith(".dat"):
        return not start[2] or len(head.split()) > 4
    size, text = int(start[1]), _REMARK.sub("", source.text)
    has_remarks = len(text) < len(source.text)
    firsts = (word.replace(".", "", has_remarks) for word in head.split()[:9])
    if not 1 < size <= MAX_LOCATIONS or not all(map(str.isdecimal, firsts)):
        return False
    words = text.split(maxsplit=2 * size**2 + 3)
    if len(words) - bool(start[2]) != 1 + 2 * size**2:
        return False
    if not has_remarks:
        return True
    # Remarks may be titles, over the flows of two periods. Only distances have no gaps and are symmetric.
    first, second = _numbers(source, text)[-2 * size**2 :].reshape(2, size, size)
    return all(_likeness_to_distances(first)[:5]) != all(_likeness_to_distances(second)[:5])


def qaplib(source: Source) -> Reading:
    """A one-period problem from n, perhaps the optimum, and two matrices."""
    numbers = _numbers(source, _REMARK.sub("", source.text))
    size = _size(source, numbers[0])
    if len(numbers) - 2 * size**2 not in (1, 2):
        raise InputError(
            f"{source.name}: a QAPLIB file of size {size} has {2 * size**2:,} numbers after the size, but "
            f"this has {len(numbers) - 1:,}. Fetch it again, or correct the size."
        )
    first, second = numbers[-2 * size**2 :].reshape(2, size, size)
    first_is_floor = _likeness_to_distances(first) > _likeness_to_distances(second)
    flows, distances = (second, first) if first_is_floor else (first, second)
    note = (
        f"Read {source.name} as a QAPLIB problem of size {size}, with its "
        f"{'first' if first_is_floor else 'second'} matrix as the distances."
    )
    return {"name": source.stem, "flows": flows, "distances": distances}, note


def is_benchmark(folder: Path) -> bool:
    """Whether a folder holds an input*.txt and files of periods."""
    return bool(_text_files(folder, "input") and _text_files(folder, "data"))


def benchmark(folder: Path) -> Reading:
    """A problem from an input file (sizes, a layout, move costs) and a file of two matrices per period."""
    inputs, period_files = _text_files(folder, "input"), _text_files(folder, "data")
    if inputs[1:]:
        raise InputError(f"{folder}: there are {len(inputs)} input files. Keep one problem in a folder.")
    source = Source.open(inputs[0])
    # The last word, if it is no number, is the stem of the data files' names.
    numbers = _numbers(source, source.text.rstrip().removesuffix("data"))
    size = _size(source, numbers[0] if len(numbers) > 1 else 0)
    if len(numbers) != 2 + 2 * size:
        raise InputError(
            f"{source.name}: this has {len(numbers)} numbers. Give the numbers of departments and periods, "
            f"a layout of {size} departments, and {size} move costs."
        )
    if numbers[1] != len(period_files):
        raise InputError(
            f"{source.name}: this gives {numbers[1]:g} periods, but the folder has {len(period_files)} "
            "data files. Give one for each period."
        )
    flows, distances = np.stack([_two_matrices(Source.open(file), size) for file in period_files], axis=1)
    keys = {
        "name": folder.resolve().name,
        "flows": flows,
        **_floor(distances),
        "move_costs": numbers[2 + size :],
    }
    return keys, (
        f"Read {folder} as a published benchmark of {size} departments and {len(period_files)} periods. "
        "Skipped its starting layout, as the benchmark does."
    )


def _floor(distances: Floats) -> dict[str, Any]:
    """The grid that has these distances in every period, so that plans can be drawn, or else themselves."""
    size = distances.shape[-1]
    for grid in (Grid(rows, size // rows) for rows in range(1, size + 1) if size % rows == 0):
        if (distances == distances_between(grid.coordinates, grid.metric)).all():
            return {"floor": attrs.asdict(grid)}
    return {"distances": distances[0] if (distances == distances[0]).all() else distances}


def _text_files(folder: Path, prefix: str) -> list[Path]:
    return sorted(folder.glob(f"{prefix}*.txt"), key=lambda file: (len(file.name), file.name))


def _two_matrices(source: Source, size: int) -> Floats:
    numbers = _numbers(source, source.text)
    if len(numbers) != 2 * size**2:
        raise InputError(
            f"{source.name}: this has {len(numbers):,} numbers. Give {size} × {size} flows, "
            "and then as many distances."
        )
    return numbers.reshape(2, size, size)


def _numbers(source: Source, text: str) -> Floats:
    numbers = []
    for line, words in enumerate(text.splitlines(), 1):
        for word in words.split():
            try:
                numbers.append(float(word))
            except ValueError:
                numbers.append(math.nan)
            if not abs(numbers[-1]) <= MAX_NUMBER:
                raise InputError(
                    f'{source.name}, line {line}: "{excerpt(word)}" is not a usable number. Mend it.'
                )
    return np.array(numbers)


def _size(source: Source, size: float) -> int:
    if not (1 <= size <= MAX_LOCATIONS and size == int(size)):
        raise InputError(f"{source.name}: the size is {size:g}. Give one from 1 to {MAX_LOCATIONS:,}.")
    return int(size)


def _likeness_to_distances(matrix: Floats) -> tuple[bool | int, ...]:
    """Marks, the most telling first. The cost is the same either way, but a floor has symmetries to use."""
    apart = matrix[~np.eye(len(matrix), dtype=bool)]
    shortcuts = sum(int((matrix[:, [via]] + matrix[via] < matrix).sum()) for via in range(len(matrix))[:30])
    return (
        bool((matrix >= 0).all()),
        bool(apart.any()),
        bool((apart == 0).sum() <= apart.size / 4),
        bool((matrix == matrix.T).all()),
        not matrix.diagonal().any(),
        -shortcuts,
        -int((apart == 0).sum()),
    )
