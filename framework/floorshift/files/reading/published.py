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
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")

Reading = tuple[dict[str, Any], list[str]]
"""The keys of a problem file, and notes of what was read."""


def is_qaplib(source: Source) -> bool:
    """Whether a file starts with a size, and is named .dat or holds just two matrices of that size."""
    head = _REMARK.sub("", source.text[:10_000]) if source.is_text else ""
    start = re.match(r"\s*(\d{1,9})([ \t]+[\d.]+)?[ \t]*[\r\n]", head)
    if not start:
        return False
    if source.name.lower().endswith(".dat"):
        return not start[2] or len(head.split()) > 4
    size, text = int(start[1]), _REMARK.sub("", source.text)
    has_remarks, count = len(text) < len(source.text), 2 * size**2
    are_whole = all(word.replace(".", "", has_remarks).isdecimal() for word in head.split()[:9])
    is_complete = are_whole and len(text.split(None, count + 3)) == count + 1 + bool(start[2])
    if not (is_complete and 1 < size <= MAX_LOCATIONS):
        return False
    # Remarks may be titles, over the flows of two periods. Only distances have no gaps and are symmetric.
    charts = _numbers(source, text if has_remarks else "")[-count:].reshape(-1, size, size)
    return not has_remarks or sum(all(_likeness_to_distances(chart)[:5]) for chart in charts) == 1


def qaplib(source: Source) -> Reading:
    """A one-period problem from n, perhaps the optimum, and two matrices."""
    numbers = _numbers(source, _REMARK.sub("", source.text))
    size = _size(source, numbers[0])
    if len(numbers) - 2 * size**2 not in (1, 2):
        usual = f"a QAPLIB file of size {size} has {2 * size**2:,} numbers after the size"
        raise InputError(f"{source.name}: {usual}, but this has {len(numbers) - 1:,}. Fetch it again.")
    first, second = numbers[-2 * size**2 :].reshape(2, size, size)
    which = "first" if _likeness_to_distances(first) > _likeness_to_distances(second) else "second"
    flows, distances = (second, first) if which == "first" else (first, second)
    note = f"Read {source.name} as a QAPLIB problem of size {size}, with its {which} matrix as the distances."
    return {"name": source.stem, "flows": flows, "distances": distances}, [note]


def is_benchmark(folder: Path) -> bool:
    """Whether a folder holds an input*.txt and files of periods."""
    return bool(_text_files(folder, "input") and _text_files(folder, "data"))


def benchmark(folder: Path) -> Reading:
    """A problem from an input file (sizes, a layout, move costs) and a file of two matrices per period."""
    (first, *others), files = _text_files(folder, "input"), _text_files(folder, "data")
    if others:
        raise InputError(f"{folder}: there are several input files. Keep one problem in a folder.")
    source = Source.open(first)
    numbers = _numbers(source, source.text.rstrip().removesuffix("data"))  # That names the other files.
    size = _size(source, numbers[0] if len(numbers) > 1 else 0)
    _check_count(source, numbers, 2 + 2 * size, f"n, T, a layout of {size} departments, and move costs")
    if numbers[1] != len(files):
        fault = f"this gives {numbers[1]:g} periods, but the folder has {len(files)} data files"
        raise InputError(f"{source.name}: {fault}. Give one for each period.")
    periods = []
    for data in map(Source.open, files):
        periods.append(_numbers(data, data.text))
        _check_count(data, periods[-1], 2 * size**2, f"{size} × {size} flows, and then as many distances")
    flows, distances = np.reshape(periods, (-1, 2, size, size)).swapaxes(0, 1)
    keys = {"name": folder.resolve().name, "flows": flows, "move_costs": numbers[2 + size :]}
    read = f"Read {folder} as a published benchmark of {size} departments and {len(files)} periods."
    return keys | _floor(distances), [f"{read} Skipped its starting layout, as the benchmark does."]


def _floor(distances: Floats) -> dict[str, Any]:
    """The grid that has these distances in every period, so that plans can be drawn, or else themselves."""
    size = distances.shape[-1]
    for grid in (Grid(rows, size // rows) for rows in range(1, size + 1) if size % rows == 0):
        if (distances == distances_between(grid.coordinates, grid.metric)).all():
            return {"floor": attrs.asdict(grid)}
    return {"distances": distances[0] if (distances == distances[0]).all() else distances}


def _text_files(folder: Path, prefix: str) -> list[Path]:
    return sorted(folder.glob(f"{prefix}*.txt"), key=lambda file: (len(file.name), file.name))


def _check_count(source: Source, numbers: Floats, count: int, wanted: str) -> None:
    if len(numbers) != count:
        raise InputError(f"{source.name}: this has {len(numbers):,} numbers. Give {wanted}.")


def _numbers(source: Source, text: str) -> Floats:
    numbers = []
    for line, word in ((at, word) for at, words in enumerate(text.splitlines(), 1) for word in words.split()):
        numbers.append(float(word) if _NUMBER.fullmatch(word) else math.nan)
        if not abs(numbers[-1]) <= MAX_NUMBER:
            raise InputError(f'{source.name}, line {line}: "{excerpt(word)}" is no usable number. Mend it.')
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
