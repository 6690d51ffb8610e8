"""A grid of characters on which to draw boxes and write words."""

from collections import defaultdict

from rich.cells import cell_len
from rich.text import Text

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_JUNCTIONS = " │││─┘┐┤─└┌├─┴┬┼"
_ASCII_JUNCTIONS = " |||-+++-+++-+++"


class Canvas:
    """Boxes that share an edge share its line, with the right junction at each corner."""

    def __init__(self, ascii_only: bool) -> None:
        self._junctions = _ASCII_JUNCTIONS if ascii_only else _JUNCTIONS
        self._arms: defaultdict[tuple[int, int], int] = defaultdict(int)
        self._words: dict[tuple[int, int], tuple[str, str]] = {}
        self._shades: dict[tuple[int, int], str] = {}

    def box(self, left: int, top: int, right: int, bottom: int) -> None:
        """Draw a box whose lines run through these columns and rows."""
        for row in (top, bottom):
            for column in range(left, right):
                self._arms[row, column] |= _RIGHT
                self._arms[row, column + 1] |= _LEFT
        for column in (left, right):
            for row in range(top, bottom):
                self._arms[row, column] |= _DOWN
                self._arms[row + 1, column] |= _UP

    def shade(self, left: int, top: int, right: int, bottom: int, mark: str) -> None:
        """Fill these columns and rows, the last included, wherever no line or word comes."""
        self._shades |= {
            (row, column): mark for row in range(top, bottom + 1) for column in range(left, right + 1)
        }

    def write(self, column: int, row: int, words: str, style: str) -> None:
        """Write words, starting at this column."""
        if cell_len(words):
            self._words[row, column] = words, style

    def lines(self) -> list[Text]:
        """Everything drawn and written, row by row."""
        rows, columns = zip(*self._arms, strict=True)
        return [self._line(row, min(columns), max(columns)) for row in range(min(rows), max(rows) + 1)]

    def _line(self, row: int, column: int, last: int) -> Text:
        line = Text(no_wrap=True, overflow="crop")
        while column <= last:
            junction = self._junctions[self._arms.get((row, column), 0)]
            shade = self._shades.get((row, column), "").strip() if junction == " " else ""
            words, style = self._words.get((row, column), (shade, "dim") if shade else (junction, ""))
            line.append(words, style)
            column += cell_len(words)
        line.rstrip()
        return line
