"""Set a department's name in its box, as large as it will go and never past the edges."""

import functools
import unicodedata

import attrs

from floorshift.drawing.pictures.shapes import INK, SMALLEST_LETTERS, Words
from floorshift.drawing.wording import abridged, fitted
from floorshift.layout.floor import Box

_SMALLEST = 10
_LEADING = 1.18

# Each letter's width in bold Arial, in ems, rounded up to that of the widest in its group.
_GROUPS = {
    0.28: " ijlI.,'’/\\|·",
    0.39: "ftr!:;()[]-*`{}",
    0.56: '0123456789aceksvxyzJ#$_"',
    0.62: "bdghnopquFLTZ+<=>?^~×",
    0.73: "ABCDEHKNPRSUVXY&",
    0.84: "wGMOQ",
}
_EMS = {letter: width for width, letters in _GROUPS.items() for letter in letters}


@functools.lru_cache(maxsize=4096)
def ems(text: str) -> float:
    """The most room that the text takes, as a multiple of its size. An unknown letter counts as wide."""
    return sum(map(_letter_ems, unicodedata.normalize("NFD", text)))


def _letter_ems(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.25 if unicodedata.category(letter) == "So" else 1
    return _EMS.get(letter, 0.76 if letter.islower() and letter not in "mæœжмфшщыю" else 1.05)


@attrs.frozen
class Label:
    """Lines of one size, to be centred in a box."""

    lines: tuple[str, ...]
    size: float
    upright: bool = False
    whole: bool = True
    """False when the name had to be cut, or give way to its number."""

    def extent(self, box: Box) -> Box:
        """The part of the box that the lines cover."""
        along = max(map(ems, self.lines), default=0) * self.size
        across = len(self.lines) * self.size * _LEADING
        width, height = (across, along) if self.upright else (along, across)
        x, y = box.centre
        return Box(x - width / 2, y - height / 2, width, height)

    def words(self, box: Box, halo: str, colour: str = INK) -> list[Words]:
        """The lines in their places."""
        (x, y), middle = box.centre, (len(self.lines) - 1) / 2
        words = []
        for number, line in enumerate(self.lines):
            drop = ((number - middle) * _LEADING + 0.35) * self.size
            start = (x + drop, y) if self.upright else (x, y + drop)
            words.append(Words(*start, line, self.size, colour, True, "center", halo, self.upright))
        return words


@functools.lru_cache(maxsize=4096)
def label(name: str, number: int, width: float, height: float, largest: int) -> Label:
    """The name, whole if it can be, and on its side if it must be. Failing that, its number and its start."""
    # Wrapping a little early leaves room for arrows between neighbours.
    snug = fitted(name, 0.72 * width / largest, min(int(height / largest / _LEADING), 2), ems)
    if snug:
        return Label(tuple(snug), largest)
    for upright in (False, True) if height > 1.3 * width else (False,):
        along, across = (height, width) if upright else (width, height)
        for size in (*range(largest, _SMALLEST - 1, -1), SMALLEST_LETTERS):
            if lines := fitted(name, along / size, int(across / size / _LEADING), ems):
                return Label(tuple(lines), size, upright)
    mark, most_lines = f"#{number}", int(height / _SMALLEST / _LEADING)
    if most_lines and ems(mark) * _SMALLEST <= width:
        lines = abridged(f"{mark} {name}", width / _SMALLEST, most_lines, ems)
        return Label(tuple(lines) if lines[0].startswith(mark) else (mark,), _SMALLEST, whole=False)
    # The bare number may still fit, if need be on its side.
    digits, upright = str(number), height > width
    fits = min(max(width, height) / ems(digits), min(width, height) / _LEADING) >= SMALLEST_LETTERS
    return Label((digits,) if fits else (), SMALLEST_LETTERS, upright, whole=False)
